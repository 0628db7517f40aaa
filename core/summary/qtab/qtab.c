#include "core/summary/qtab/qtab.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/group/order.h"
#include "core/summary/qtab/cells.h"
#include "core/summary/tally.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

enum { BYTES_PER_CELL = 80 }; /* for counting, the totals and the table form */

/* Rows are counted by slot, which needs no more than their codes. Only then is it known which
 * slots are levels of the table, and in what order. */
typedef struct {
    const dy_table *table;
    const dy_qtab_options *options;
    dy_slots *slots;
    dy_tally tally;
    const dy_column **levels;
    int32_t *targets; /* for each cell of the tally: that of the table, or -1 */
} crossing;

static bool keeps_unused(const crossing *job, const dy_column *column) {
    return column->type == DY_FACTOR && !job->options->drop && !job->options->first_seen;
}

/* A slot for each value, and after those for each reason for missing. All are levels, so the slot
 * that stands for missing values stays empty. */
static bool slots_with_reasons(dy_context *cx, const dy_column *column, dy_group_order order,
                               dy_slots *slots) {
    dy_table *keys = dy_table_of(cx, "value", column);
    const dy_groups *groups = keys && dy_table_add(cx, keys, "reason", column->reasons)
                                  ? dy_group(cx, keys, order)
                                  : NULL;
    const int32_t *rows = groups ? dy_group_first_rows(cx, groups) : NULL;
    if (!rows)
        return false;
    *slots = dy_slots_of_groups(groups);
    slots->count++;
    slots->keys = dy_column_take(cx, column, rows, groups->count);
    return slots->keys != NULL;
}

static bool choose_slots(dy_context *cx, crossing *job) {
    const dy_table *table = job->table;
    /* Direct slots save grouping a column, but only while the cells that they leave empty are few
     * beside the rows. */
    double cells = 1, affordable = 65536 + (double)table->rows / 16;
    bool first_seen = job->options->first_seen;
    for (size_t i = 0; i < table->count; i++) {
        const dy_column *column = table->columns[i];
        dy_slots *slots = &job->slots[i];
        size_t most = first_seen ? 0 : (size_t)(affordable / cells);
        dy_group_order order = first_seen ? DY_GROUPS_FIRST_SEEN : DY_GROUPS_SORTED;
        bool by_reason = job->options->keep_missing && column->reasons && column->type != DY_FACTOR;
        if (by_reason ? !slots_with_reasons(cx, column, order, slots)
                      : !dy_choose_slots(cx, column, keeps_unused(job, column) ? SIZE_MAX : most,
                                         order, slots))
            return false;
        cells *= (double)slots->count;
    }
    if (cells > (double)DY_MAX_ROWS / 4)
        return dy_fail(cx, "the cross-tab would have %.3g cells, which is too many", cells);
    return dy_memory_admits(cx, cells * BYTES_PER_CELL, "the cross-tab");
}

/* The slots that are a dimension's levels, in their order. Its cells lie `stride` apart. */
static int32_t *choose_levels(dy_context *cx, const crossing *job, size_t dimension, size_t stride,
                              size_t *count) {
    const dy_slots *slots = &job->slots[dimension];
    const dy_column *column = job->table->columns[dimension];
    bool *used = dy_alloc_zero(cx, slots->count, sizeof *used);
    int32_t *chosen = dy_alloc(cx, slots->count, sizeof *chosen);
    if (!used || !chosen)
        return NULL;
    for (size_t cell = 0; cell < job->tally.cells; cell++)
        if (job->tally.rows[cell] > 0)
            used[cell / stride % slots->count] = true;
    *count = 0;
    for (size_t slot = 0; slot < slots->count; slot++)
        if (slot == slots->missing ? used[slot] && job->options->keep_missing
                                   : used[slot] || keeps_unused(job, column))
            chosen[(*count)++] = (int32_t)slot;
    if (column->type != DY_TEXT || slots->keys)
        return chosen;
    dy_sort_key key = {.column = dy_slot_values(cx, slots, chosen, *count)};
    int32_t *order = key.column ? dy_order(cx, &key, 1) : NULL;
    for (size_t i = 0; order && i < *count; i++)
        order[i] = chosen[order[i]];
    return order;
}

/* Finds the levels, and builds the targets up a dimension at a time. */
static bool map_cells(dy_context *cx, crossing *job) {
    size_t stride = 1, size = 1;
    const int32_t *inner = &(int32_t){0};
    for (size_t i = 0; i < job->table->count; i++) {
        size_t count, slots = job->slots[i].count;
        const int32_t *chosen = choose_levels(cx, job, i, stride, &count);
        job->levels[i] = chosen ? dy_slot_values(cx, &job->slots[i], chosen, count) : NULL;
        job->targets = job->levels[i] ? dy_alloc(cx, stride * slots, sizeof(int32_t)) : NULL;
        if (!job->targets)
            return false;
        memset(job->targets, -1, stride * slots * sizeof(int32_t));
        for (size_t level = 0; level < count; level++)
            for (size_t cell = 0; cell < stride; cell++)
                if (inner[cell] >= 0)
                    job->targets[(size_t)chosen[level] * stride + cell] =
                        inner[cell] + (int32_t)(level * size);
        inner = job->targets;
        stride *= slots;
        size *= count;
    }
    return true;
}

static double *gather_cells(dy_context *cx, const crossing *job, const dy_qtab *qtab,
                            bool weighted) {
    double *cells = dy_alloc_zero(cx, dy_qtab_part_start(qtab, DY_QTAB_PARTS), sizeof *cells);
    if (!cells)
        return NULL;
    for (size_t cell = 0; cell < job->tally.cells; cell++)
        if (job->targets[cell] >= 0)
            cells[job->targets[cell]] =
                weighted ? dy_cell_amount(&job->tally, cell) : job->tally.rows[cell];
    dy_qtab_add_totals(qtab, cells);
    return cells;
}

/* The statistic of one part's cells. Rows outside the table go to one more group. */
static const dy_column *compute_part(dy_context *cx, const crossing *job, const dy_qtab *qtab,
                                     const dy_column *numbers, int part) {
    size_t start = dy_qtab_part_start(qtab, part),
           size = dy_qtab_part_start(qtab, part + 1) - start;
    dy_column *groups =
        dy_column_new(cx, DY_INTEGER, dy_storage_for(0, (int64_t)size), job->tally.cells);
    dy_groups *cells = dy_object(cx, sizeof *cells, NULL);
    if (!groups || !cells)
        return NULL;
    *cells = (dy_groups){.rows = job->table->rows, .count = dy_max_size(size, 1)};
    for (size_t cell = 0; cell < job->tally.cells; cell++) {
        int32_t target = job->targets[cell];
        size_t group = target < 0 ? size : dy_qtab_total_of(qtab, (size_t)target, part) - start;
        dy_write_codes(groups, cell, 1, &(int32_t){(int32_t)group});
        if (target < 0 && job->tally.rows[cell] > 0)
            cells->count = size + 1;
    }
    cells->ids = dy_column_lookup(cx, groups, numbers);
    const dy_column *values =
        cells->ids ? job->options->statistic(job->options->data, cells) : NULL;
    return values ? dy_column_slice(cx, values, 0, size) : NULL;
}

static const dy_column *compute_cells(dy_context *cx, const crossing *job, const dy_qtab *qtab) {
    const dy_column *numbers = dy_cell_numbers(cx, job->slots, job->table->count);
    const dy_column *parts[DY_QTAB_PARTS];
    int count = dy_qtab_part_count(qtab);
    for (int part = 0; numbers && part < count; part++) {
        dy_scope scope = dy_scope_open(cx);
        parts[part] = dy_scope_return(cx, scope, compute_part(cx, job, qtab, numbers, part));
        if (!parts[part])
            return NULL;
    }
    return numbers ? dy_column_concat(cx, parts, (size_t)count) : NULL;
}

static const dy_column *sum_cells(dy_context *cx, const crossing *job, const dy_qtab *qtab,
                                  double *counts) {
    double *sums = job->options->weights ? gather_cells(cx, job, qtab, true) : counts;
    size_t size = dy_qtab_part_start(qtab, DY_QTAB_PARTS);
    const dy_column *cells = sums ? dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, size, sums) : NULL;
    return cells && sums == counts ? dy_column_cast(cx, cells, DY_INTEGER) : cells;
}

const dy_value *dy_cross_tabulate(dy_context *cx, const dy_table *dimensions,
                                  const dy_qtab_options *options) {
    size_t count = dimensions->count;
    crossing job = {dimensions, options, .slots = dy_alloc_zero(cx, count, sizeof(dy_slots)),
                    .levels = dy_alloc(cx, count, sizeof(dy_column *))};
    if (!job.slots || !job.levels || !choose_slots(cx, &job) ||
        !dy_tally_rows(cx, job.slots, count, options->weights, &job.tally) || !map_cells(cx, &job))
        return NULL;
    dy_qtab *qtab = dy_qtab_new(cx, job.levels, count, options->content);
    double *counts = qtab ? gather_cells(cx, &job, qtab, false) : NULL;
    if (!counts)
        return NULL;
    qtab->additive = !options->statistic;
    qtab->weighted = options->weights && qtab->additive;
    const dy_column *cells =
        qtab->additive ? sum_cells(cx, &job, qtab, counts) : compute_cells(cx, &job, qtab);
    return dy_qtab_finish(cx, qtab, dimensions, cells, counts);
}
