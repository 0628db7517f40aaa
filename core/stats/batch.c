#include "core/stats/batch.h"

#include "core/base/system.h"

#include <math.h>

static const int32_t one_group[DY_BLOCK];

DY_VECTORISED static bool any_nan(const double *values, size_t count) {
    int64_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= isnan(values[i]) ? -1 : 0;
    return found != 0;
}

DY_VECTORISED static bool any_missing(const int64_t *values, size_t count) {
    int64_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= values[i] == DY_MISSING ? -1 : 0;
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

DY_VECTORISED static void keep_groups(const int32_t *groups, size_t count, uint32_t first,
                                      uint32_t span, uint8_t *restrict keep) {
    for (size_t i = 0; i < count; i++)
        keep[i] &= (uint32_t)groups[i] - first < span;
}

DY_VECTORISED static void number_rows(size_t start, size_t count, int64_t *rows) {
    for (size_t i = 0; i < count; i++)
        rows[i] = (int64_t)(start + i);
}

/* The batch may already be in the buffer: rows only move towards the front. */
static void compact(dy_batch *batch, const uint8_t *keep, dy_batch_buffer *buffer) {
    uint16_t kept[DY_BLOCK];
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        kept[count] = (uint16_t)i;
        count += keep[i];
    }
    batch->count = count;
    if (batch->values) {
        for (size_t i = 0; i < count; i++)
            buffer->values[i] = batch->values[kept[i]];
        batch->values = buffer->values;
    }
    if (batch->integers) {
        for (size_t i = 0; i < count; i++)
            buffer->integers[i] = batch->integers[kept[i]];
        batch->integers = buffer->integers;
    }
    if (batch->weights) {
        for (size_t i = 0; i < count; i++)
            buffer->weights[i] = batch->weights[kept[i]];
        batch->weights = buffer->weights;
    }
    if (batch->grouped) {
        for (size_t i = 0; i < count; i++)
            buffer->groups[i] = batch->groups[kept[i]];
        batch->groups = buffer->groups;
    }
}

/* Reads the values, and tells whether any is to be left out, in which case `keep` says which. */
static bool read_values(const dy_batch_source *source, size_t start, dy_batch *batch,
                        dy_batch_buffer *buffer, uint8_t *keep) {
    const dy_column *column = source->sample->column;
    size_t count = batch->count;
    bool gaps = true;
    if (source->reading == DY_READ_DOUBLES) {
        batch->values = dy_read_doubles(column, start, count, buffer->values);
        gaps = any_nan(batch->values, count);
    } else if (source->reading == DY_READ_INTEGERS) {
        batch->integers = dy_read_integers(column, start, count, buffer->integers);
        gaps = any_missing(batch->integers, count);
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
    uint8_t keep[DY_BLOCK];
    bool gaps = read_values(source, start, &batch, buffer, keep);
    if (sample->groups)
        batch.groups = dy_read_ids(sample->groups->ids, start, count, buffer->groups);
    if (sample->weights)
        batch.weights = dy_read_doubles(sample->weights, start, count, buffer->weights);
    bool odd_weights = batch.weights && !all_positive(batch.weights, count);
    if (!gaps && !odd_weights && !source->group_count)
        return batch;
    if (!gaps)
        memset(keep, 1, count);
    if (odd_weights)
        keep_weighted(batch.weights, count, !source->skip_zero_weights, keep);
    if (source->group_count)
        keep_groups(batch.groups, count, (uint32_t)source->first_group,
                    (uint32_t)source->group_count, keep);
    compact(&batch, keep, buffer);
    return batch;
}
