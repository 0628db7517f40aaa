/* The numbers behind charts, as tidy tables whose size depends on the chart and not on the data.
 *
 * Each table starts with the key columns and is sorted by them. A count is the column N, which
 * WeightSum follows when there are weights. Values that are missing or infinite have no place on an
 * axis and are left out. */
#ifndef DY_SUMMARY_CHART_CHART_H
#define DY_SUMMARY_CHART_CHART_H

#include "core/table/result.h"

typedef struct {
    const dy_table *variables; /* x, then every y */
    const dy_table *keys;      /* NULL, or the columns that make the groups */
    const dy_column *weights;  /* NULL, or checked by dy_check_weights */
    size_t bins;
    bool by_size; /* bars are sorted within their groups, longest first */
} dy_chart_input;

/* From, To and the count of every bin that holds a row. A bin includes From and not To. */
dy_table *dy_chart_histogram(dy_context *cx, const dy_chart_input *input);
/* Each value of x, missing included, with its count, and then the mean of y if there is one. */
dy_table *dy_chart_bars(dy_context *cx, const dy_chart_input *input);
/* Variable (before the keys), N, Min, Low, Q1, Median, Q3, High and Max of each variable. Low and
 * High are Tukey's whiskers: the furthest values within 1.5 interquartile ranges of the box. */
dy_table *dy_chart_boxes(dy_context *cx, const dy_chart_input *input);
/* x, y and a count: the first point in each cell of a grid of bins by bins stands for all in it. */
dy_table *dy_chart_points(dy_context *cx, const dy_chart_input *input);
/* x and the mean of each y. Values of x in the same one of `bins` steps count as their lowest. */
dy_table *dy_chart_lines(dy_context *cx, const dy_chart_input *input);

typedef enum {
    DY_HISTOGRAM,
    DY_BAR_CHART,
    DY_BOX_PLOT,
    DY_SCATTER_PLOT,
    DY_LINE_CHART
} dy_chart_kind;

/* One of those tables as a value, which is plain data but can be drawn. Where a variable is the
 * logarithm of a column, `logs_of` has that column, under its name, in the variable's place; else
 * the variable again. */
const dy_value *dy_value_of_chart(dy_context *cx, dy_chart_kind kind, const dy_table *table,
                                  const dy_chart_input *input, const dy_table *logs_of);

#endif
