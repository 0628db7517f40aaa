#include "core/reshape/pivot/grid.h"

#include "core/base/limits.h"
#include "core/base/system.h"
#include "core/group/factor.h"
#include "core/reshape/pivot/parts.h"
#include "core/reshape/rows.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

enum { MOST_CELLS_PER_ROW = 2 }; /* of a grid that is full enough for a group for every cell */

typedef struct {
    const dy_table *values;
    dy_column *any;
} presence_job;

static bool find_any_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const presence_job *job = data;
    uint8_t present[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        uint8_t *any = (uint8_t *)job->any->data + start;
        memset(any, 0, count);
        for (size_t v = 0; v < job->values->count; v++) {
            dy_read_presence(job->values->columns[v], start, count, present);
            for (size_t i = 0; i < count; i++)
                any[i] |= present[i];
        }
    }
    return true;
}

/* With remove_missing, a row without any value takes no part in a wider pivot. */
static bool choose_rows(dy_context *cx, const dy_pivot *pivot, dy_pivot_grid *grid) {
    size_t rows = pivot->data->rows, count = 0;
    presence_job job = {.values = dy_pivot_columns(cx, pivot->data, pivot->values)};
    grid->values = job.values;
    if (!job.values || !pivot->remove_missing || pivot->kind == DY_PIVOT_RECAST)
        return job.values != NULL;
    job.any = dy_column_new(cx, DY_LOGICAL, DY_INT8, rows);
    if (!job.any || !dy_parallel(cx, rows, DY_PIECE, find_any_piece, &job))
        return false;
    if (!memchr(job.any->data, 0, rows))
        return true;
    grid->rows = dy_true_rows(cx, job.any, &count);
    grid->values = grid->rows ? dy_table_take(cx, job.values, grid->rows, count) : NULL;
    return grid->values != NULL;
}

static const dy_table *remaining(dy_context *cx, const dy_pivot *pivot, const dy_pivot_grid *grid,
                                 const dy_selection *selection) {
    const dy_table *table = dy_pivot_columns(cx, pivot->data, selection);
    return table && grid->rows ? dy_table_take(cx, table, grid->rows, grid->values->rows) : table;
}

static dy_column *new_zeros(dy_context *cx, size_t rows) {
    void *zeros = dy_alloc_zero(cx, rows, 1);
    return zeros ? dy_column_wrap(cx, DY_INTEGER, DY_INT8, rows, zeros) : NULL;
}

/* Without ids, all rows are one. */
static bool place_rows(dy_context *cx, const dy_pivot *pivot, dy_pivot_grid *grid) {
    const dy_table *ids = remaining(cx, pivot, grid, pivot->ids);
    if (!ids)
        return false;
    if (ids->count == 0) {
        grid->down = new_zeros(cx, ids->rows);
        grid->ids = dy_table_new(cx, ids->rows > 0);
        return grid->down && grid->ids;
    }
    const dy_groups *groups =
        dy_group(cx, ids, pivot->sort_ids ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    if (!groups)
        return false;
    grid->down = groups->ids;
    grid->ids = groups->keys;
    /* Keys have no reasons for being missing, but the first row's should come back. */
    bool has_reasons = false;
    for (size_t i = 0; i < ids->count; i++)
        has_reasons = has_reasons || ids->columns[i]->reasons;
    if (has_reasons) {
        const int32_t *firsts = dy_group_first_rows(cx, groups);
        grid->ids = firsts ? dy_table_take(cx, ids, firsts, groups->count) : NULL;
    }
    return grid->ids != NULL;
}

typedef struct {
    const dy_column *major, *minor;
    int32_t stride;
    dy_column *out;
} combine_job;

DY_VECTORISED static void combine_block(const int32_t *major, const int32_t *minor, int32_t stride,
                                        size_t count, int32_t *restrict out) {
    for (size_t i = 0; i < count; i++)
        out[i] = major[i] * stride + minor[i];
}

static bool combine_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const combine_job *job = data;
    int32_t major[DY_BLOCK], minor[DY_BLOCK], out[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        combine_block(dy_read_ids(job->major, start, count, major),
                      dy_read_ids(job->minor, start, count, minor), job->stride, count, out);
        dy_write_codes(job->out, start, count, out);
    }
    return true;
}

/* major * stride + minor, which is below `count`. */
static const dy_column *combine(dy_context *cx, const dy_column *major, const dy_column *minor,
                                size_t stride, size_t count) {
    combine_job job = {
        major, minor, (int32_t)stride,
        dy_column_new(cx, DY_INTEGER, dy_storage_for(0, (int64_t)count), major->length)};
    size_t rows = major->length;
    return job.out && dy_parallel(cx, rows, dy_even_piece(rows), combine_piece, &job) ? job.out
                                                                                      : NULL;
}

static bool has_levels(const dy_column *column) {
    return column->type == DY_FACTOR || dy_has_value_labels(column);
}

/* A column for every combination of levels, those of the first name varying fastest. */
static bool place_all_columns(dy_context *cx, const dy_pivot *pivot, const dy_table *names,
                              dy_pivot_grid *grid) {
    const dy_column **levels = dy_alloc(cx, names->count, sizeof *levels);
    size_t width = 1;
    for (size_t i = 0; levels && i < names->count; i++) {
        const dy_column *places;
        bool sort = (pivot->sort_names && names->count == 1) || has_levels(names->columns[i]);
        levels[i] = dy_list_levels(cx, names->columns[i],
                                   sort ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN, &places);
        if (!levels[i])
            return false;
        size_t wider = width * levels[i]->length;
        if (wider > DY_MAX_COLUMNS)
            return dy_fail(cx, "%zu combinations of names pass the limit of %zu columns", wider,
                           DY_MAX_COLUMNS);
        grid->across = i == 0 ? places : combine(cx, places, grid->across, width, wider);
        if (!grid->across)
            return false;
        width = wider;
    }
    grid->names = levels ? dy_cross_levels(cx, names, levels, width) : NULL;
    return grid->names != NULL;
}

static bool place_columns(dy_context *cx, const dy_pivot *pivot, dy_pivot_grid *grid) {
    const dy_table *names = remaining(cx, pivot, grid, pivot->names);
    if (!names)
        return false;
    if (pivot->keep_unused && dy_has_factor(names))
        return place_all_columns(cx, pivot, names, grid);
    /* As in collapse, levels give the order only when there are no labels. */
    bool sort = pivot->sort_names || (names->count == 1 && has_levels(names->columns[0]) &&
                                      !pivot->labels && !pivot->ignore_levels);
    const dy_groups *groups = dy_group(cx, names, sort ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    if (!groups)
        return false;
    grid->across = groups->ids;
    grid->names = groups->keys;
    return true;
}

/* A column's labels are those of its first row. */
static bool find_labels(dy_context *cx, const dy_pivot *pivot, dy_pivot_grid *grid) {
    const dy_table *labels = remaining(cx, pivot, grid, pivot->labels);
    dy_groups columns = {
        .rows = grid->across->length, .count = grid->names->rows, .ids = grid->across};
    const int32_t *firsts = labels ? dy_group_first_rows(cx, &columns) : NULL;
    if (!firsts)
        return false;
    size_t used = 0, pairs;
    for (size_t column = 0; column < columns.count; column++)
        used += firsts[column] >= 0;
    for (size_t i = 0; pivot->check_duplicates && i < labels->count; i++) {
        if (!dy_distinct_rows(cx, (const dy_column *[]){grid->across, labels->columns[i]}, 2,
                              &pairs))
            return false;
        if (pairs > used)
            return dy_fail(cx, "the labels in `%s` vary among rows with the same names",
                           dy_table_name(labels, i));
    }
    grid->labels = dy_table_take(cx, labels, firsts, columns.count);
    return grid->labels != NULL;
}

bool dy_lay_out_grid(dy_context *cx, const dy_pivot *pivot, dy_pivot_grid *grid) {
    *grid = (dy_pivot_grid){0};
    return choose_rows(cx, pivot, grid) && place_rows(cx, pivot, grid) &&
           place_columns(cx, pivot, grid) && (!pivot->labels || find_labels(cx, pivot, grid));
}

static const dy_table *first_rows(dy_context *cx, const dy_table *table, size_t limit) {
    dy_table *head = dy_table_new(cx, dy_min_size(table->rows, limit));
    for (size_t i = 0; head && i < table->count; i++)
        if (!dy_table_add(cx, head, dy_table_name(table, i),
                          dy_column_slice(cx, table->columns[i], 0, head->rows)))
            return NULL;
    return head;
}

bool dy_crop_grid(dy_context *cx, size_t height, size_t width, dy_pivot_grid *grid) {
    size_t length = grid->down->length, count = 0;
    dy_column *inside = dy_column_new(cx, DY_LOGICAL, DY_INT8, length);
    if (!inside)
        return false;
    int32_t down_buffer[DY_BLOCK], across_buffer[DY_BLOCK];
    for (size_t start = 0; start < length; start += DY_BLOCK) {
        size_t size = dy_block_size(start, length);
        const int32_t *down = dy_read_ids(grid->down, start, size, down_buffer);
        const int32_t *across = dy_read_ids(grid->across, start, size, across_buffer);
        int8_t *flags = (int8_t *)inside->data + start;
        for (size_t i = 0; i < size; i++)
            flags[i] = (int8_t)((down[i] < (int32_t)height) & (across[i] < (int32_t)width));
    }
    int32_t *rows = dy_true_rows(cx, inside, &count);
    if (!rows)
        return false;
    grid->values = dy_table_take(cx, grid->values, rows, count);
    grid->down = dy_column_take(cx, grid->down, rows, count);
    grid->across = dy_column_take(cx, grid->across, rows, count);
    grid->ids = first_rows(cx, grid->ids, height);
    grid->names = first_rows(cx, grid->names, width);
    if (dy_failed(cx))
        return false;
    for (size_t i = 0; grid->rows && i < count; i++)
        rows[i] = grid->rows[rows[i]];
    grid->rows = rows;
    return true;
}

const dy_groups *dy_group_cells(dy_context *cx, const dy_pivot_grid *grid, bool compact) {
    size_t rows = grid->down->length, cells = grid->ids->rows * grid->names->rows;
    if (compact || cells > dy_min_size(MOST_CELLS_PER_ROW * rows, DY_MAX_ROWS)) {
        dy_table *keys = dy_table_new(cx, rows);
        return keys && dy_table_add(cx, keys, "column", grid->across) &&
                       dy_table_add(cx, keys, "row", grid->down)
                   ? dy_group(cx, keys, DY_GROUPS_SORTED)
                   : NULL;
    }
    dy_groups *groups = dy_alloc(cx, 1, sizeof *groups);
    if (!groups)
        return NULL;
    *groups = (dy_groups){.rows = rows, .count = cells};
    groups->ids = combine(cx, grid->across, grid->down, grid->ids->rows, cells);
    return groups->ids ? groups : NULL;
}
