#include "core/summary/chart/chart.h"

#include "core/group/order.h"
#include "core/stats/breaks.h"
#include "core/stats/statistic.h"
#include "core/summary/finite.h"
#include "core/summary/profile.h"
#include "core/table/take.h"

#include <math.h>

static bool check_measured(dy_context *cx, const dy_table *variables, size_t position) {
    dy_type type = variables->columns[position]->type;
    if (!dy_type_is_coded(type))
        return true;
    return dy_fail(cx, "`%s` is a %s column, and this chart needs numbers or dates",
                   dy_table_name(variables, position), dy_type_name(type));
}

/* Gives each row its cell: a bin of the breaks, or else of an even grid over the axes. */
typedef struct {
    const dy_breaks *breaks;
    size_t axes, bins;
    const dy_column *const *columns;
    dy_bounds bounds[2];
    dy_column *cells;
} cell_job;

static void place_in_bins(const dy_breaks *breaks, const double *values, size_t count,
                          int32_t *cells) {
    double bins_per_unit = dy_bins_per_unit(breaks);
    for (size_t i = 0; i < count; i++)
        cells[i] = isfinite(values[i]) ? (int32_t)dy_bin_of(breaks, values[i], bins_per_unit) : -1;
}

static void place_on_axis(dy_bounds bounds, size_t bins, const double *values, size_t count,
                          int32_t *cells) {
    double bins_per_unit = (double)bins / (bounds.high - bounds.low);
    int32_t last = (int32_t)bins - 1;
    for (size_t i = 0; i < count; i++) {
        double place = (values[i] - bounds.low) * bins_per_unit;
        int32_t bin = place < last ? (int32_t)fmax(place, 0) : last;
        cells[i] = cells[i] >= 0 && isfinite(values[i]) ? cells[i] * (last + 1) + bin : -1;
    }
}

static bool cell_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    cell_job *job = data;
    double buffer[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        int32_t cells[DY_BLOCK] = {0};
        for (size_t axis = 0; axis < job->axes; axis++) {
            const double *values = dy_read_doubles(job->columns[axis], start, count, buffer);
            if (job->breaks)
                place_in_bins(job->breaks, values, count, cells);
            else
                place_on_axis(job->bounds[axis], job->bins, values, count, cells);
        }
        dy_write_codes(job->cells, start, count, cells);
    }
    return true;
}

/* By the keys and then by one more column, which is the last of the groups' keys. */
static dy_groups *group_within_keys(dy_context *cx, const dy_chart_input *input, const char *name,
                                    const dy_column *column) {
    dy_table *keys = dy_table_new(cx, column->length);
    if (!keys || (input->keys && !dy_table_add_all(cx, keys, input->keys)) ||
        !dy_table_add_unique(cx, keys, name, column))
        return NULL;
    return dy_group(cx, keys, DY_GROUPS_SORTED);
}

/* By the keys and by cells over the first `axes` variables. With `breaks`, which this fills, the
 * cells are round bins. */
static dy_groups *group_by_cell(dy_context *cx, const dy_chart_input *input, size_t axes,
                                dy_breaks *breaks) {
    const dy_table *variables = input->variables;
    cell_job job = {
        .breaks = breaks, .axes = axes, .bins = input->bins, .columns = variables->columns};
    for (size_t i = 0; i < variables->count; i++)
        if (!check_measured(cx, variables, i) ||
            (i < axes && !dy_find_bounds(cx, job.columns[i], &job.bounds[i])))
            return NULL;
    if (breaks) {
        dy_bounds x = job.bounds[0].low <= job.bounds[0].high ? job.bounds[0] : (dy_bounds){0};
        dy_round_breaks(job.columns[0]->type, x.low, x.high, input->bins, breaks);
    }
    int64_t cells = (int64_t)(axes == 1 ? input->bins : input->bins * input->bins);
    job.cells = dy_column_new(cx, DY_INTEGER, dy_storage_for(0, cells), variables->rows);
    if (!job.cells || !dy_parallel(cx, variables->rows, DY_PIECE, cell_piece, &job))
        return NULL;
    return group_within_keys(cx, input, "cell", job.cells);
}

static const dy_column *cell_of(const dy_groups *groups) {
    return groups->keys->columns[groups->keys->count - 1];
}

/* A row for each group, with its first `count` keys. */
static dy_table *table_of_keys(dy_context *cx, const dy_groups *groups, size_t count) {
    dy_table *table = dy_table_new(cx, groups->count);
    for (size_t i = 0; table && i < count; i++)
        if (!dy_table_add(cx, table, dy_table_name(groups->keys, i), groups->keys->columns[i]))
            return NULL;
    return table;
}

static dy_table *without_empty_cells(dy_context *cx, const dy_table *table,
                                     const dy_groups *groups) {
    int32_t *rows = dy_alloc(cx, table->rows, sizeof *rows);
    if (!rows)
        return NULL;
    size_t count = 0;
    for (size_t row = 0; row < table->rows; row++)
        if (!dy_is_missing(cell_of(groups), row))
            rows[count++] = (int32_t)row;
    return dy_table_take(cx, table, rows, count);
}

static bool add_counts(dy_context *cx, dy_table *table, const dy_groups *groups,
                       const dy_column *weights) {
    int32_t *sizes = dy_group_sizes(cx, groups);
    dy_column *counts = sizes ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, table->rows, sizes) : NULL;
    if (!dy_table_add_unique(cx, table, "N", counts))
        return false;
    if (!weights)
        return true;
    dy_column *sums = dy_compute_statistic(cx, &(dy_sample){.column = weights, .groups = groups},
                                           (dy_statistic){.kind = DY_STAT_SUM, .fill = true});
    return sums && dy_column_set_label(cx, sums, NULL) &&
           dy_table_add_unique(cx, table, "WeightSum", sums);
}

static bool add_statistic(dy_context *cx, dy_table *table, const dy_chart_input *input,
                          const dy_groups *groups, size_t position, dy_statistic_kind kind) {
    dy_sample sample = {.column = dy_finite_values(cx, input->variables->columns[position]),
                        .groups = groups,
                        .weights = dy_statistic_takes_weights(kind) ? input->weights : NULL};
    return sample.column &&
           dy_table_add_unique(cx, table, dy_table_name(input->variables, position),
                               dy_compute_statistic(cx, &sample, (dy_statistic){.kind = kind}));
}

static bool add_means(dy_context *cx, dy_table *table, const dy_chart_input *input,
                      const dy_groups *groups) {
    for (size_t i = 1; i < input->variables->count; i++)
        if (!check_measured(cx, input->variables, i) ||
            !add_statistic(cx, table, input, groups, i, DY_STAT_MEAN))
            return false;
    return true;
}

/* The edge of each group's bin: the lower for a shift of 0, and the upper for 1. */
static dy_column *edges_of(dy_context *cx, const dy_breaks *breaks, size_t shift,
                           const dy_column *x, const dy_groups *groups) {
    const dy_column *edges = dy_edge_column(cx, x, breaks);
    edges = edges ? dy_column_slice(cx, edges, shift, breaks->bins) : NULL;
    return edges ? dy_column_lookup(cx, edges, cell_of(groups)) : NULL;
}

dy_table *dy_chart_histogram(dy_context *cx, const dy_chart_input *input) {
    const dy_column *x = input->variables->columns[0];
    dy_breaks breaks;
    dy_groups *groups = group_by_cell(cx, input, 1, &breaks);
    dy_table *table = groups ? table_of_keys(cx, groups, groups->keys->count - 1) : NULL;
    if (!table || !dy_table_add_unique(cx, table, "From", edges_of(cx, &breaks, 0, x, groups)) ||
        !dy_table_add_unique(cx, table, "To", edges_of(cx, &breaks, 1, x, groups)) ||
        !add_counts(cx, table, groups, input->weights))
        return NULL;
    return without_empty_cells(cx, table, groups);
}

/* Within the groups that its first `keys` columns make. */
static dy_table *longest_first(dy_context *cx, const dy_table *bars, size_t keys) {
    dy_sort_key *order = dy_alloc(cx, keys + 1, sizeof *order);
    for (size_t i = 0; order && i <= keys; i++)
        order[i] =
            (dy_sort_key){bars->columns[i < keys ? i : bars->count - 1], .descending = i == keys};
    const int32_t *rows = order ? dy_order(cx, order, keys + 1) : NULL;
    return rows ? dy_table_take(cx, bars, rows, bars->rows) : NULL;
}

dy_table *dy_chart_bars(dy_context *cx, const dy_chart_input *input) {
    dy_groups *groups = group_within_keys(cx, input, dy_table_name(input->variables, 0),
                                          input->variables->columns[0]);
    dy_table *table = groups ? table_of_keys(cx, groups, groups->keys->count) : NULL;
    if (!table || !add_counts(cx, table, groups, input->weights) ||
        !add_means(cx, table, input, groups))
        return NULL;
    return input->by_size ? longest_first(cx, table, groups->keys->count - 1) : table;
}

dy_table *dy_chart_points(dy_context *cx, const dy_chart_input *input) {
    dy_groups *groups = group_by_cell(cx, input, 2, NULL);
    dy_table *table = groups ? table_of_keys(cx, groups, groups->keys->count - 1) : NULL;
    int32_t *rows = table ? dy_group_first_rows(cx, groups) : NULL;
    dy_table *points = rows ? dy_table_take(cx, input->variables, rows, groups->count) : NULL;
    if (!points || !dy_table_add_all(cx, table, points) ||
        !add_counts(cx, table, groups, input->weights))
        return NULL;
    return without_empty_cells(cx, table, groups);
}

dy_table *dy_chart_lines(dy_context *cx, const dy_chart_input *input) {
    dy_groups *groups = group_by_cell(cx, input, 1, NULL);
    dy_table *table = groups ? table_of_keys(cx, groups, groups->keys->count - 1) : NULL;
    if (!table || !add_statistic(cx, table, input, groups, 0, DY_STAT_MIN) ||
        !add_means(cx, table, input, groups))
        return NULL;
    return without_empty_cells(cx, table, groups);
}
