/* The value of the functions that say what a pivot would do. */
#ifndef DY_LANG_FUNCTIONS_RESHAPE_PIVOT_PREVIEW_H
#define DY_LANG_FUNCTIONS_RESHAPE_PIVOT_PREVIEW_H

#include "core/reshape/pivot/pivot.h"

/* A row of its counts, with the preview as the detail; NULL for NULL. */
const dy_value *dy_value_of_pivot_preview(dy_context *cx, const dy_pivot_preview *preview);

#endif
