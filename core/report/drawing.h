/* A result as a chart, described without a size or a medium. It borrows from its scope. */
#ifndef DY_REPORT_DRAWING_H
#define DY_REPORT_DRAWING_H

#include "core/table/result.h"

/* The first three run along the horizontal axis, one below the other, each beside its category. */
typedef enum {
    DY_DRAW_BARS,
    DY_DRAW_BOXES,
    DY_DRAW_DOTS,
    DY_DRAW_BINS,
    DY_DRAW_POINTS,
    DY_DRAW_LINES
} dy_mark_kind;

/* What a kind has no use for, and what is missing, is NaN. */
typedef struct {
    size_t series;        /* a line's marks are neighbours, in order */
    const char *category; /* neighbours that have the same share its name */
    double x, y;          /* a box's x is its median */
    double from, to;      /* the ends of a bin or a box */
    double low, high;     /* an interval or whiskers: around x, but for a line around y */
} dy_mark;

typedef struct {
    const char *title; /* or NULL */
    dy_type type;
    bool logarithmic;
    bool shares; /* so that 1 reads 100% */
} dy_drawing_axis;

typedef struct dy_drawing {
    dy_mark_kind kind;
    dy_drawing_axis x, y;
    bool from_zero;            /* dots are to be compared with 0 */
    const char *legend;        /* what tells the series apart, or NULL */
    const char *const *series; /* their names; none when there is just one */
    size_t series_count;
    const dy_mark *marks;
    size_t count;
} dy_drawing;

/* Estimates with their intervals, from a table form that has the columns estimate, conf.low and
 * conf.high, after those that name its rows. The first `keys` of those are groups; if the last
 * group is a time, the estimates make lines along it. */
dy_drawing *dy_draw_estimates(dy_context *cx, const dy_table *form, size_t keys);

/* The labels or values that a row has in the columns from `first` up to `end`, joined by commas. */
const char *dy_name_of_row(dy_context *cx, const dy_table *table, size_t first, size_t end,
                           size_t row);

#endif
