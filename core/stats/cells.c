#include "core/stats/cells.h"

#include "core/stats/arrays.h"

enum { KEYS_TO_A_LINE = 8 };

typedef struct {
    dy_cells *cells;
    const bool *wanted;
    bool gathering;
} pass_job;

static void gather_batch(const pass_job *job, const dy_batch *batch, int32_t *found,
                         uint32_t *cursors) {
    uint64_t keys[DY_BLOCK];
    double kept_values[DY_BLOCK], kept_weights[DY_BLOCK];
    const double *values = batch->values, *weights = batch->weights;
    const bool *wanted = job->wanted;
    size_t count = batch->count;
    if (wanted) {
        uint8_t keep[DY_BLOCK];
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            keep[i] = wanted[found[i]];
        dy_keep_items(values, sizeof *values, keep, count, kept_values);
        if (weights) {
            dy_keep_items(weights, sizeof *weights, keep, count, kept_weights);
            weights = kept_weights;
        }
        count = dy_keep_items(found, sizeof *found, keep, count, found);
        values = kept_values;
    }
    dy_keyed items = job->cells->items;
    size_t total = job->cells->starts[job->cells->count];
    dy_make_keys(values, count, keys);
    for (size_t i = 0; i < count; i++) {
        size_t place = cursors[found[i]]++;
        __builtin_prefetch(items.keys + dy_min_size(place + KEYS_TO_A_LINE, total), 1);
        items.keys[place] = keys[i];
        if (weights)
            items.weights[place] = weights[i];
    }
}

static uint32_t *cursors_of(const dy_cells *cells, size_t part) {
    return cells->part_cursors + part * (cells->count + DY_COUNTER_GAP);
}

/* Counts one part's rows by cell, or gathers them. */
static bool pass_part(dy_context *cx, void *data, dy_piece piece) {
    const pass_job *job = data;
    const dy_cells *cells = job->cells;
    uint32_t *cursors = cursors_of(cells, piece.index);
    size_t rows = cells->sample->column->length;
    size_t start = rows * piece.start / cells->parts, end = rows * piece.end / cells->parts;
    dy_batch_source source = {.sample = cells->sample};
    dy_batch_buffer buffer;
    int32_t found[DY_BLOCK];
    if (job->gathering)
        for (size_t cell = 0; cell < cells->count; cell++)
            cursors[cell] += cells->starts[cell];
    else
        memset(cursors, 0, cells->count * sizeof *cursors);
    for (size_t at = start; at < end; at += DY_BLOCK) {
        if (at > start && (at - start) % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
        dy_batch batch = dy_read_batch(&source, at, end, &buffer);
        dy_find_cells(&cells->buckets, &batch, found);
        if (job->gathering)
            gather_batch(job, &batch, found, cursors);
        else
            dy_count_places(found, batch.count, cursors);
    }
    return true;
}

/* Turns the parts' counts into their places within each cell, and puts its size in `ranks`. */
static bool join_parts(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const dy_cells *cells = data;
    uint32_t *restrict sizes = cells->ranks + 1;
    memset(sizes + piece.start, 0, (piece.end - piece.start) * sizeof *sizes);
    for (size_t part = 0; part < cells->parts; part++) {
        uint32_t *restrict cursors = cursors_of(cells, part);
        for (size_t cell = piece.start; cell < piece.end; cell++) {
            uint32_t count = cursors[cell];
            cursors[cell] = sizes[cell];
            sizes[cell] += count;
        }
    }
    return true;
}

bool dy_count_cells(dy_context *cx, dy_cells *cells) {
    size_t rows = cells->sample->column->length;
    cells->count = dy_sample_group_count(cells->sample) * cells->buckets.count;
    /* Counts are exact and the gathering is stable, so the parts may follow the threads. */
    size_t affordable = 2 * rows / dy_max_size(cells->count, DY_PIECE);
    cells->parts = dy_max_size(1, dy_min_size(dy_threads(cx), affordable));
    cells->part_cursors =
        dy_alloc(cx, cells->parts * (cells->count + DY_COUNTER_GAP), sizeof(uint32_t));
    cells->ranks = dy_alloc(cx, cells->count + 1, sizeof(uint32_t));
    pass_job job = {.cells = cells};
    if (!cells->part_cursors || !cells->ranks ||
        !dy_parallel(cx, cells->parts, 1, pass_part, &job) ||
        !dy_parallel(cx, cells->count, DY_PIECE / 4, join_parts, cells))
        return false;
    uint32_t total = 0;
    cells->ranks[0] = 0;
    for (size_t cell = 1; cell <= cells->count; cell++) {
        total += cells->ranks[cell];
        cells->ranks[cell] = total;
    }
    return true;
}

bool dy_gather_cells(dy_context *cx, dy_cells *cells, const bool *wanted) {
    const uint32_t *ranks = cells->ranks;
    cells->starts = wanted ? dy_alloc(cx, cells->count + 1, sizeof(uint32_t)) : cells->ranks;
    if (!cells->starts)
        return false;
    cells->starts[0] = 0;
    for (size_t cell = 0, end = 0; wanted && cell < cells->count; cell++) {
        end += (size_t)wanted[cell] * (ranks[cell + 1] - ranks[cell]);
        cells->starts[cell + 1] = (uint32_t)end;
    }
    size_t total = cells->starts[cells->count];
    cells->items.keys = dy_alloc(cx, total, sizeof(uint64_t));
    cells->items.weights = cells->sample->weights ? dy_alloc(cx, total, sizeof(double)) : NULL;
    if (!cells->items.keys || (cells->sample->weights && !cells->items.weights))
        return false;
    pass_job job = {.cells = cells, .wanted = wanted, .gathering = true};
    return total == 0 || dy_parallel(cx, cells->parts, 1, pass_part, &job);
}

/* How many of the ascending numbers are below the limit. */
static size_t count_below(const uint32_t *numbers, size_t count, size_t limit) {
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (numbers[middle] < limit)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

void dy_cells_of_piece(const dy_cells *cells, dy_piece piece, size_t *first, size_t *end) {
    *first = count_below(cells->starts, cells->count, piece.start);
    *end = count_below(cells->starts, cells->count, piece.end);
}

size_t dy_cell_of_rank(const dy_cells *cells, size_t first, size_t rank) {
    return first + count_below(cells->ranks + first, cells->buckets.count, rank + 1) - 1;
}

static bool sort_cells_piece(dy_context *cx, void *data, dy_piece piece) {
    const dy_cells *cells = data;
    size_t first, end, largest = 0;
    dy_cells_of_piece(cells, piece, &first, &end);
    for (size_t cell = first; cell < end; cell++)
        largest = dy_max_size(largest, cells->starts[cell + 1] - cells->starts[cell]);
    dy_keyed spare = {dy_alloc(cx, largest, sizeof(uint64_t)),
                      dy_alloc(cx, cells->items.weights ? largest : 0, sizeof(double))};
    if (!spare.keys || !spare.weights)
        return false;
    for (size_t cell = first; cell < end; cell++) {
        size_t size = cells->starts[cell + 1] - cells->starts[cell];
        if (size > 1 &&
            !dy_sort_keyed(cx, dy_keyed_from(cells->items, cells->starts[cell]), spare, size))
            return false;
    }
    return true;
}

bool dy_sort_cells(dy_context *cx, dy_cells *cells) {
    return cells->buckets.exact ||
           dy_parallel(cx, cells->starts[cells->count], DY_PIECE / 4, sort_cells_piece, cells);
}
