#include "core/summary/tally.h"

#include "core/base/system.h"
#include "core/stats/arrays.h"
#include "core/table/take.h"

#include <math.h>

bool dy_direct_slots(dy_context *cx, const dy_column *column, size_t most, dy_slots *slots) {
    *slots = (dy_slots){.source = column};
    if (most == 0 || column->storage > DY_INT32)
        return true;
    dy_integer_range range = {.high = column->pool ? (int64_t)column->pool->count - 1 : 1};
    if (!column->pool && column->type != DY_LOGICAL && !dy_find_integer_range(cx, column, &range))
        return false;
    size_t span = range.low <= range.high ? (size_t)(range.high - range.low) + 1 : 0;
    if (span < most)
        *slots = (dy_slots){span + 1, span, column, .low = span ? range.low : 0};
    return true;
}

bool dy_choose_slots(dy_context *cx, const dy_column *column, size_t most, dy_group_order order,
                     dy_slots *slots) {
    if (!dy_direct_slots(cx, column, most, slots))
        return false;
    if (slots->count > 0)
        return true;
    const dy_groups *groups = dy_group_column(cx, column, order);
    if (!groups)
        return false;
    *slots = dy_slots_of_groups(groups);
    slots->keys = groups->keys->columns[0];
    for (size_t slot = 0; slot < groups->count; slot++)
        if (dy_is_missing(slots->keys, slot))
            slots->missing = slot;
    slots->count += slots->missing == groups->count;
    return true;
}

dy_slots dy_bin_slots(const dy_column *column, const double *edges, size_t bins) {
    return (dy_slots){bins + 1, bins, column, .edges = edges};
}

dy_slots dy_slots_of_groups(const dy_groups *groups) {
    return (dy_slots){groups->count, groups->count, groups->ids, .low = 0};
}

const dy_column *dy_slot_values(dy_context *cx, const dy_slots *slots, const int32_t *chosen,
                                size_t count) {
    if (slots->keys) {
        int32_t *rows = dy_alloc(cx, count, sizeof *rows);
        for (size_t i = 0; rows && i < count; i++)
            rows[i] = (size_t)chosen[i] == slots->missing ? -1 : chosen[i];
        return rows ? dy_column_take(cx, slots->keys, rows, count) : NULL;
    }
    dy_column *values = dy_column_like(cx, slots->source, count);
    for (size_t i = 0; values && i < count; i++) {
        int64_t value = (size_t)chosen[i] == slots->missing ? DY_MISSING : slots->low + chosen[i];
        dy_write_integers(values, i, 1, &value);
    }
    return values;
}

/* Missing is the lowest value of its storage, so less `low` it wraps round to beyond every slot. */
static inline uint32_t slot_of(int32_t value, uint32_t low, uint32_t last) {
    uint32_t slot = (uint32_t)value - low;
    return slot < last ? slot : last;
}

DY_VECTORISED static void add_slots(const dy_slots *slots, size_t start, size_t count,
                                    uint32_t *restrict cells) {
    uint32_t low = (uint32_t)slots->low, size = (uint32_t)slots->count;
    const void *data = slots->source->data;
    if (slots->source->storage == DY_INT8)
        for (size_t i = 0; i < count; i++)
            cells[i] = cells[i] * size + slot_of(((const int8_t *)data)[start + i], low, size - 1);
    else if (slots->source->storage == DY_INT16)
        for (size_t i = 0; i < count; i++)
            cells[i] = cells[i] * size + slot_of(((const int16_t *)data)[start + i], low, size - 1);
    else
        for (size_t i = 0; i < count; i++)
            cells[i] = cells[i] * size + slot_of(((const int32_t *)data)[start + i], low, size - 1);
}

/* There are few bins, so comparing with every edge beats a search. NaN passes them all. */
DY_VECTORISED static void add_bins(const dy_slots *slots, size_t start, size_t count,
                                   uint32_t *restrict cells) {
    double buffer[DY_BLOCK], bins[DY_BLOCK];
    const double *values = dy_read_doubles(slots->source, start, count, buffer);
    for (size_t i = 0; i < count; i++)
        bins[i] = isnan(values[i]) ? 1.0 : 0.0;
    for (size_t bin = 1; bin < slots->missing; bin++) {
        double edge = slots->edges[bin];
        for (size_t i = 0; i < count; i++)
            bins[i] += values[i] < edge ? 0.0 : 1.0;
    }
    for (size_t i = 0; i < count; i++)
        cells[i] = cells[i] * (uint32_t)slots->count + (uint32_t)(int32_t)bins[i];
}

typedef struct {
    const dy_slots *dimensions;
    size_t count;
    const dy_column *weights;
    dy_tally parts; /* of every piece, one after another */
    dy_column *numbers;
} counting;

static void find_cells(const counting *job, size_t start, size_t count, uint32_t *cells) {
    memset(cells, 0, count * sizeof *cells);
    for (size_t i = job->count; i-- > 0;) {
        if (job->dimensions[i].edges)
            add_bins(&job->dimensions[i], start, count, cells);
        else
            add_slots(&job->dimensions[i], start, count, cells);
    }
}

static void weigh_block(const uint32_t *cells, const double *weights, size_t count,
                        uint32_t *restrict weightless, dy_cell_weights *restrict totals) {
    for (size_t i = 0; i < count; i++) {
        dy_cell_weights *total = &totals[cells[i]];
        if (fabs(weights[i]) > 0) {
            if (total->rows++ == 0)
                total->first = weights[i];
            total->sum += weights[i];
            total->last = weights[i];
        } else {
            weightless[cells[i]]++;
        }
    }
}

static bool count_piece(dy_context *cx, void *data, dy_piece piece) {
    const counting *job = data;
    size_t offset = piece.index * job->parts.cells;
    uint32_t cells[DY_BLOCK], *rows = job->parts.rows + offset;
    double buffer[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
        find_cells(job, start, count, cells);
        if (job->weights)
            weigh_block(cells, dy_read_doubles(job->weights, start, count, buffer), count, rows,
                        job->parts.weights + offset);
        else
            dy_count_places((const int32_t *)cells, count, rows);
    }
    for (size_t cell = 0; job->weights && cell < job->parts.cells; cell++)
        rows[cell] += job->parts.weights[offset + cell].rows;
    return true;
}

/* Adds the later pieces to the first, in order. */
static void merge_pieces(dy_tally *parts, size_t pieces) {
    for (size_t offset = parts->cells; offset < pieces * parts->cells; offset += parts->cells) {
        for (size_t cell = 0; cell < parts->cells; cell++)
            parts->rows[cell] += parts->rows[offset + cell];
        for (size_t cell = 0; parts->weights && cell < parts->cells; cell++) {
            dy_cell_weights *total = &parts->weights[cell], part = parts->weights[offset + cell];
            if (part.rows > 0)
                *total = (dy_cell_weights){total->sum + part.sum,
                                           total->rows ? total->first : part.first, part.last,
                                           total->rows + part.rows};
        }
    }
}

static size_t cell_count(const dy_slots *dimensions, size_t count) {
    size_t cells = 1;
    for (size_t i = 0; i < count; i++)
        cells *= dimensions[i].count;
    return cells;
}

bool dy_tally_rows(dy_context *cx, const dy_slots *dimensions, size_t count,
                   const dy_column *weights, dy_tally *tally) {
    size_t rows = dimensions[0].source->length, cells = cell_count(dimensions, count);
    /* Pieces grow with the cells, so that their partial counts stay small beside the data. */
    size_t piece_size = DY_PIECE * (1 + 16 * cells / DY_PIECE);
    size_t pieces = dy_max_size(dy_piece_count(rows, piece_size), 1);
    counting job = {dimensions, count, weights, .parts = {.cells = cells}};
    job.parts.rows = dy_alloc_zero(cx, pieces * cells, sizeof(uint32_t));
    if (weights)
        job.parts.weights = dy_alloc_zero(cx, pieces * cells, sizeof(dy_cell_weights));
    if (!job.parts.rows || (weights && !job.parts.weights) ||
        !dy_parallel(cx, rows, piece_size, count_piece, &job))
        return false;
    merge_pieces(&job.parts, pieces);
    *tally = job.parts;
    return true;
}

static bool number_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const counting *job = data;
    uint32_t cells[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        find_cells(job, start, count, cells);
        dy_write_codes(job->numbers, start, count, (const int32_t *)cells);
    }
    return true;
}

dy_column *dy_cell_numbers(dy_context *cx, const dy_slots *dimensions, size_t count) {
    size_t rows = dimensions[0].source->length, cells = cell_count(dimensions, count);
    counting job = {dimensions, count,
                    .numbers =
                        dy_column_new(cx, DY_INTEGER, dy_storage_for(0, (int64_t)cells), rows)};
    return job.numbers && dy_parallel(cx, rows, DY_PIECE, number_piece, &job) ? job.numbers : NULL;
}
