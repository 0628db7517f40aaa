/* A chart's table made ready for drawing. */
#ifndef UI_PANES_CHART_FIGURE_H
#define UI_PANES_CHART_FIGURE_H

#include "ui/pane.h"
#include "ui/panes/chart/plan.h"

/* Reference-counted, and retains what it points to. */
typedef struct {
    const ui_chart_plan *plan;
    const dy_table *table;     /* as core/summary/chart/chart.h describes it */
    const dy_value *estimates; /* that it was made from, under a survey design; else NULL */
    /* With those, the ends of their intervals, laid out like `numbers` from the first y on. */
    double *lows, *highs;
    size_t keys; /* its leading columns that name the groups */
    size_t groups;
    size_t *starts;   /* group g has the rows from starts[g] to starts[g + 1] */
    double *totals;   /* of each group's last column, without a bar for missing values */
    double *numbers;  /* the columns after the keys, end to end */
    double low, high; /* of what lies along the horizontal axis */
} ui_figure;

/* The columns after the keys. */
enum { UI_BIN_FROM, UI_BIN_TO, UI_BIN_N };
enum { UI_BAR_VALUE, UI_BAR_N };
enum {
    UI_BOX_N,
    UI_BOX_MIN,
    UI_BOX_LOW,
    UI_BOX_Q1,
    UI_BOX_MEDIAN,
    UI_BOX_Q3,
    UI_BOX_HIGH,
    UI_BOX_MAX
};

static inline const double *ui_figure_column(const ui_figure *figure, size_t column) {
    return figure->numbers + column * figure->table->rows;
}

/* The height of a bin, or the length of a bar. */
static inline const double *ui_figure_sizes(const ui_figure *figure) {
    return ui_figure_column(figure, figure->table->count - figure->keys - 1);
}

/* Whether bars are means of a second variable, and not counts. */
static inline bool ui_figure_shows_means(const ui_figure *figure) {
    return figure->plan->variables->count > 1;
}

typedef struct {
    ui_scroll items; /* bars, boxes, the groups of a histogram, or series */
    double at;       /* along a histogram or a line */
} ui_figure_cursor;

/* A ui_work whose input is the plan. */
const void *ui_make_figure(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                           const void *input);

/* The row of the figure's estimates for an item at one of the table's rows. */
size_t ui_figure_estimate(const ui_figure *figure, size_t item, size_t row);
/* The series of one group: one for each y. */
size_t ui_figure_series_each(const ui_figure *figure);
size_t ui_figure_item_count(const ui_figure *figure);
size_t ui_figure_group_of(const ui_figure *figure, size_t row);
bool ui_figure_is_missing_bar(const ui_figure *figure, size_t row);
/* A bin's or a bar's share of its group's values that are present, as in descr. That of the bar for
 * missing values is of the whole group. */
double ui_figure_share(const ui_figure *figure, size_t row);
/* The row under the cursor, of a figure that has rows. */
size_t ui_figure_row(const ui_figure *figure, const ui_figure_cursor *cursor);

#endif
