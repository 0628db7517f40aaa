/* A panel's shape in words, for its overview and for the index wizard alike. */
#ifndef DY_SUMMARY_PANEL_LAYOUT_H
#define DY_SUMMARY_PANEL_LAYOUT_H

#include "core/table/table.h"

typedef struct {
    const char *size, *time, *balance, *gaps;
    const char *repeats; /* NULL when there are none */
} dy_panel_phrases;

/* `shape` is from dy_panel_shape. A failure leaves the error set. */
dy_panel_phrases dy_describe_panel(dy_context *cx, const dy_table *shape, bool ascii);

#endif
