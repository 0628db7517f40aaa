/* Refusing a table from its counted size, before any of it is allocated. */
#ifndef DY_RESHAPE_SIZE_CHECK_H
#define DY_RESHAPE_SIZE_CHECK_H

#include "core/base/context.h"

/* `verb` is what would make it, such as "join". The message gives the size. */
bool dy_table_fits(dy_context *cx, const char *verb, size_t rows, size_t columns, double bytes);
/* For a preview: clears the error that dy_table_fits has just set, and returns its message. */
const char *dy_take_refusal(dy_context *cx);

#endif
