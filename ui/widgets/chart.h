/* Lines or points on labelled axes, in braille or in ASCII, with a legend for several series. */
#ifndef UI_WIDGETS_CHART_H
#define UI_WIDGETS_CHART_H

#include "core/table/column.h"
#include "ui/terminal/draw.h"

typedef struct {
    const char *name;
    const double *x, *y; /* a value that is not finite leaves a gap */
    size_t count;
    const double *low, *high; /* optional: an interval around each y */
} ui_chart_series;

typedef struct {
    const char *title; /* optional */
    dy_type type;      /* integers get whole ticks; dates are days, and date-times seconds */
    bool logarithmic;  /* as for a ui_axis */
} ui_chart_axis;

typedef struct {
    bool lines; /* join each series' points, in their order */
    bool ascii;
    ui_chart_axis x, y;
    const ui_chart_series *series;
    size_t count;
    /* Optional: one of the series, which is drawn over the others and is always in the legend. */
    const ui_chart_series *current;
    const double *cursor; /* optional: an x to mark with a vertical rule */
} ui_chart;

/* The axes span all the points. The time taken grows with their number. */
void ui_chart_draw(dy_context *cx, const ui_chart *chart, ui_area area);

#endif
