#include "core/stats/batch.h"

#include "core/base/system.h"
#include "core/stats/arrays.h"

#include <math.h>

static const int32_t one_group[DY_BLOCK];

DY_VECTORISED static bool any_nan(const double *values, size_t count) {
    int64_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= isnan(values[i]) ? -1 : 0;
    return found != 0;
}

DY_VECTORISED static bool all_positive(const double *values, size_t count) {
    int64_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= values[i] > 0 ? 0 : -1;
    return found == 0;
}

DY_VECTORISED static void keep_weighted(const double *weights, size_t count, bool zeros,
                                        uint8_t *restrict keep) {
    for (size_t i = 0; i < count; i++)
        keep[i] = isnan(weights[i]) || (!zeros && weights[i] == 0) ? 0 : keep[i];
}

DY_VECTORISED static size_t count_in_groups(const int32_t *groups, size_t count, uint32_t first,
                                            uint32_t span) {
    uint32_t inside = 0;
    for (size_t i = 0; i < count; i++)
        inside += (uint32_t)groups[i] - first < span;
    return inside;
}

DY_VECTORISED static void keep_groups(const int32_t *groups, size_t count, uint32_t first,
                                      uint32_t span, uint8_t *restrict keep) {
    for (size_t i = 0; i < count; i++)
        keep[i] &= (uint32_t)groups[i] - first < span;
}

DY_VECTORISED static void number_rows(size_t start, size_t count, int64_t *rows) {
    for (size_t i = 0; i < count; i++)
        rows[i] = (int64_t)(start + i);
}

DY_VECTORISED static size_t count_kept(const uint8_t *keep, size_t count) {
    uint16_t kept = 0;
    for (size_t i = 0; i < count; i++)
        kept += keep[i];
    return kept;
}

/* The batch may already be in the buffer: rows only move towards the front. */
static void compact(dy_batch *batch, const uint8_t *keep, dy_batch_buffer *buffer) {
    size_t all = batch->count;
    if (batch->grouped) {
        batch->count = dy_keep_items(batch->groups, sizeof(int32_t), keep, all, buffer->groups);
        batch->groups = buffer->groups;
    }
    if (batch->weights) {
        batch->count = dy_keep_items(batch->weights, sizeof(double), keep, all, buffer->weights);
        batch->weights = buffer->weights;
    }
    if (batch->values) {
        batch->count = dy_keep_items(batch->values, sizeof(double), keep, all, buffer->values);
        batch->values = buffer->values;
    } else if (batch->integers) {
        batch->count = dy_keep_items(batch->integers, sizeof(int64_t), keep, all, buffer->integers);
        batch->integers = buffer->integers;
    } else {
        batch->count = count_kept(keep, all);
    }
}

/* Reads the values, and tells whether any is to be left out, in which case `keep` says which. */
static bool read_values(const dy_batch_source *source, size_t start, dy_batch *batch,
                        dy_batch_buffer *buffer, uint8_t *keep) {
    const dy_column *column = source->sample->column;
    size_t count = batch->count;
    bool gaps = true; /* or that there may be: narrow values are quicker to test before widening */
    if (source->reading == DY_READ_DOUBLES || source->reading == DY_READ_GAPS_TOO) {
        batch->values = dy_read_doubles(column, start, count, buffer->values);
        gaps = source->reading == DY_READ_DOUBLES &&
               (column->storage != DY_FLOAT64 || any_nan(batch->values, count));
    } else if (source->reading == DY_READ_INTEGERS) {
        batch->integers = dy_read_integers(column, start, count, buffer->integers);
    } else if (source->reading == DY_READ_ROWS) {
        number_rows(start, count, buffer->integers);
        batch->integers = buffer->integers;
        gaps = !source->sample->keep_missing;
    }
    if (gaps)
        dy_read_presence(column, start, count, keep);
    return gaps && memchr(keep, 0, count);
}

dy_batch dy_read_batch(const dy_batch_source *source, size_t start, size_t end,
                       dy_batch_buffer *buffer) {
    const dy_sample *sample = source->sample;
    size_t count = dy_block_size(start, end);
    dy_batch batch = {.count = count, .groups = one_group, .grouped = sample->groups != NULL};
    if (sample->groups)
        batch.groups = dy_read_ids(sample->groups->ids, start, count, buffer->groups);
    /* Where rows come in the order of their groups, most blocks are all inside or all outside. */
    uint32_t first = (uint32_t)source->first_group, span = (uint32_t)source->group_count;
    size_t inside = span ? count_in_groups(batch.groups, count, first, span) : count;
    if (inside == 0)
        return (dy_batch){0};
    uint8_t keep[DY_BLOCK];
    bool gaps = read_values(source, start, &batch, buffer, keep);
    if (sample->weights)
        batch.weights = dy_read_doubles(sample->weights, start, count, buffer->weights);
    bool odd_weights = batch.weights && !all_positive(batch.weights, count);
    if (!gaps && !odd_weights && inside == count)
        return batch;
    if (!gaps)
        memset(keep, 1, count);
    if (odd_weights)
        keep_weighted(batch.weights, count, !source->skip_zero_weights, keep);
    if (inside < count)
        keep_groups(batch.groups, count, first, span, keep);
    compact(&batch, keep, buffer);
    return batch;
}
