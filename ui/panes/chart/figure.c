#include "ui/panes/chart/figure.h"

#include "core/summary/estimate/estimate.h"
#include "core/table/block.h"
#include "core/table/take.h"

#include <math.h>

/* Every point is drawn for every frame, which must stay quick. */
enum { MOST_POINTS = 1000000, MOST_SERIES = 20000 };

static void destroy(void *object) {
    ui_figure *figure = object;
    dy_release(figure->plan);
    dy_release(figure->table);
    dy_release(figure->estimates);
    dy_release(figure->lows);
    dy_release(figure->highs);
    dy_release(figure->starts);
    dy_release(figure->totals);
    dy_release(figure->numbers);
}

static bool same_value(const dy_column *column, size_t a, size_t b) {
    if (dy_is_missing(column, a) || dy_is_missing(column, b))
        return dy_is_missing(column, a) == dy_is_missing(column, b);
    if (dy_type_is_real(column->type))
        return dy_get_double(column, a) == dy_get_double(column, b);
    return dy_get_integer(column, a) == dy_get_integer(column, b);
}

static void find_groups(ui_figure *figure) {
    const dy_table *table = figure->table;
    for (size_t row = 0; row < table->rows; row++) {
        bool same = row > 0;
        for (size_t key = 0; same && key < figure->keys; key++)
            same = same_value(table->columns[key], row - 1, row);
        if (!same)
            figure->starts[figure->groups++] = row;
        if (!ui_figure_is_missing_bar(figure, row))
            figure->totals[figure->groups - 1] += ui_figure_sizes(figure)[row];
    }
    figure->starts[figure->groups] = table->rows;
}

static void span(ui_figure *figure, const double *values) {
    for (size_t row = 0; row < figure->table->rows; row++) {
        if (isfinite(values[row])) {
            figure->low = fmin(figure->low, values[row]);
            figure->high = fmax(figure->high, values[row]);
        }
    }
}

static void find_range(ui_figure *figure) {
    ui_chart_kind kind = figure->plan->kind;
    figure->low = figure->high = kind == UI_BARS ? 0 : NAN;
    if (kind == UI_BARS)
        span(figure, ui_figure_sizes(figure));
    if (kind == UI_BARS && figure->estimates) {
        span(figure, figure->lows);
        span(figure, figure->highs);
    }
    for (size_t column = UI_BIN_FROM; kind == UI_HISTOGRAM && column <= UI_BIN_TO; column++)
        span(figure, ui_figure_column(figure, column));
    for (size_t column = UI_BOX_MIN; kind == UI_BOXES && column <= UI_BOX_MAX; column++)
        span(figure, ui_figure_column(figure, column));
    if (isnan(figure->low))
        figure->low = figure->high = 0;
}

/* Estimates in the shape of the chart's table: the keys and x, for bars n, and then each y. */
static const dy_table *table_of_estimates(dy_context *cx, const ui_figure *figure) {
    const ui_chart_plan *plan = figure->plan;
    const dy_value *value = figure->estimates;
    size_t each = ui_figure_series_each(figure), rows = value->table->rows / each;
    size_t keys = dy_estimate_of(value)->keys;
    dy_table *table = dy_table_new(cx, rows);
    int32_t *taken = dy_alloc(cx, rows, sizeof *taken);
    for (size_t y = 0; y < each && !dy_failed(cx); y++) {
        for (size_t row = 0; row < rows; row++)
            taken[row] = (int32_t)ui_figure_estimate(figure, y, row);
        for (size_t key = 0; y == 0 && key < keys; key++)
            dy_table_add(cx, table, dy_table_name(value->table, key),
                         dy_column_take(cx, value->table->columns[key], taken, rows));
        if (!ui_figure_shows_means(figure))
            dy_table_add_unique(cx, table, plan->names->names[0],
                                dy_estimate_column(value, DY_ESTIMATE_LEVEL));
        if (plan->kind == UI_BARS)
            dy_table_add_unique(cx, table, "n", dy_estimate_column(value, DY_ESTIMATE_CASES));
        dy_table_add_unique(
            cx, table, "estimate",
            dy_column_take(cx, dy_estimate_column(value, DY_ESTIMATE_VALUE), taken, rows));
    }
    return dy_failed(cx) ? NULL : table;
}

static double *interval_ends(dy_context *cx, const ui_figure *figure, dy_estimate_field field) {
    const dy_column *column = dy_estimate_column(figure->estimates, field);
    size_t rows = column->length / ui_figure_series_each(figure);
    double *ends = dy_alloc(cx, column->length, sizeof *ends);
    for (size_t i = 0; ends && i < column->length; i++)
        ends[i] = dy_get_double(column, ui_figure_estimate(figure, i / rows, i % rows));
    return ends;
}

const void *ui_make_figure(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                           const void *input) {
    (void)workspace;
    const ui_chart_plan *plan = input;
    const dy_table *table = value->table;
    ui_figure *figure = dy_object(cx, sizeof *figure, destroy);
    if (!figure)
        return NULL;
    figure->plan = dy_retain(plan);
    if (plan->estimated) {
        figure->estimates = dy_retain(value);
        figure->lows = dy_retain(interval_ends(cx, figure, DY_ESTIMATE_LOW));
        figure->highs = dy_retain(interval_ends(cx, figure, DY_ESTIMATE_HIGH));
        if (!(table = table_of_estimates(cx, figure)))
            return NULL;
    }
    figure->table = dy_retain(table);
    figure->keys = plan->keys->count + (plan->kind == UI_BOXES ? 1 : 0);
    size_t columns = table->count - figure->keys;
    figure->starts = dy_retain(dy_alloc(cx, table->rows + 1, sizeof(size_t)));
    figure->numbers = dy_retain(dy_alloc(cx, table->rows * columns, sizeof(double)));
    figure->totals = dy_retain(dy_alloc_zero(cx, table->rows, sizeof(double)));
    if (!figure->starts || !figure->totals || !figure->numbers)
        return NULL;
    for (size_t column = 0; column < columns; column++)
        for (size_t row = 0; row < table->rows; row++)
            figure->numbers[column * table->rows + row] =
                dy_get_double(table->columns[figure->keys + column], row);
    find_groups(figure);
    find_range(figure);
    if (plan->kind >= UI_POINTS && (ui_figure_item_count(figure) > MOST_SERIES ||
                                    table->rows * ui_figure_series_each(figure) > MOST_POINTS))
        return dy_fail_null(cx, "%s are too many to draw: filter the rows, or group by less (b)",
                            dy_counted(cx, ui_figure_item_count(figure), "group"));
    return figure;
}

size_t ui_figure_estimate(const ui_figure *figure, size_t item, size_t row) {
    size_t each = ui_figure_series_each(figure);
    return row * each + item % each;
}

size_t ui_figure_series_each(const ui_figure *figure) {
    return figure->plan->kind == UI_LINES ? figure->plan->variables->count - 1 : 1;
}

size_t ui_figure_item_count(const ui_figure *figure) {
    return figure->plan->kind == UI_BARS ? figure->table->rows
                                         : figure->groups * ui_figure_series_each(figure);
}

size_t ui_figure_group_of(const ui_figure *figure, size_t row) {
    size_t low = 0, high = figure->groups;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (figure->starts[middle] <= row)
            low = middle;
        else
            high = middle;
    }
    return low;
}

bool ui_figure_is_missing_bar(const ui_figure *figure, size_t row) {
    return figure->plan->kind == UI_BARS &&
           dy_is_missing(figure->table->columns[figure->keys + UI_BAR_VALUE], row);
}

double ui_figure_share(const ui_figure *figure, size_t row) {
    double size = ui_figure_sizes(figure)[row];
    double present = figure->totals[ui_figure_group_of(figure, row)];
    return size / (ui_figure_is_missing_bar(figure, row) ? present + size : present);
}

size_t ui_figure_row(const ui_figure *figure, const ui_figure_cursor *cursor) {
    size_t item = dy_min_size(cursor->items.cursor, ui_figure_item_count(figure) - 1);
    if (figure->plan->kind == UI_BARS)
        return item;
    size_t group = item / ui_figure_series_each(figure), row = figure->starts[group];
    bool along = figure->plan->kind == UI_HISTOGRAM || figure->plan->kind == UI_LINES;
    while (along && row + 1 < figure->starts[group + 1] &&
           ui_figure_column(figure, 0)[row + 1] <= cursor->at)
        row++;
    return row;
}
