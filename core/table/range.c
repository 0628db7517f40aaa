/* The range of a column of whole numbers, which decides how narrow it and its groups can be. */
#include "core/base/system.h"
#include "core/table/block.h"

#define NO_RANGE ((dy_integer_range){INT64_MAX, INT64_MIN, 0})

static void widen_range(dy_integer_range *range, dy_integer_range part) {
    range->low = part.low < range->low ? part.low : range->low;
    range->high = part.high > range->high ? part.high : range->high;
    range->missing += part.missing;
}

DY_VECTORISED static dy_integer_range range_of_64(const int64_t *values, size_t count) {
    dy_integer_range range = NO_RANGE;
    for (size_t i = 0; i < count; i++) {
        int64_t for_low = values[i] == DY_MISSING ? INT64_MAX : values[i];
        range.low = for_low < range.low ? for_low : range.low;
        range.high = values[i] > range.high ? values[i] : range.high;
        range.missing += values[i] == DY_MISSING;
    }
    return range;
}

/* Each width has a loop in lanes of its own size, for at most a block. Taking one from every value
 * wraps the missing one round to the top, where it cannot be the least. */

static dy_integer_range range_of_lanes(int64_t below, int64_t high, size_t missing, size_t count) {
    return missing == count ? (dy_integer_range){INT64_MAX, INT64_MIN, count}
                            : (dy_integer_range){below + 1, high, missing};
}

DY_VECTORISED static dy_integer_range range_of_8(const int8_t *values, size_t count) {
    int8_t below = INT8_MAX, high = INT8_MIN;
    uint16_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        int8_t less = (int8_t)(uint8_t)((uint8_t)values[i] - 1U);
        below = (int8_t)(less < below ? less : below);
        high = (int8_t)(values[i] > high ? values[i] : high);
        missing = (uint16_t)(missing + (values[i] == INT8_MIN));
    }
    return range_of_lanes(below, high, missing, count);
}

DY_VECTORISED static dy_integer_range range_of_16(const int16_t *values, size_t count) {
    int16_t below = INT16_MAX, high = INT16_MIN;
    uint16_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        int16_t less = (int16_t)(uint16_t)((uint16_t)values[i] - 1U);
        below = (int16_t)(less < below ? less : below);
        high = (int16_t)(values[i] > high ? values[i] : high);
        missing = (uint16_t)(missing + (values[i] == INT16_MIN));
    }
    return range_of_lanes(below, high, missing, count);
}

DY_VECTORISED static dy_integer_range range_of_32(const int32_t *values, size_t count) {
    int32_t below = INT32_MAX, high = INT32_MIN;
    uint32_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t less = (int32_t)((uint32_t)values[i] - 1U);
        below = less < below ? less : below;
        high = values[i] > high ? values[i] : high;
        missing += values[i] == INT32_MIN;
    }
    return range_of_lanes(below, high, missing, count);
}

static dy_integer_range range_of_block(const dy_column *column, size_t start, size_t count) {
    switch (column->storage) {
    case DY_INT8:
        return range_of_8((const int8_t *)column->data + start, count);
    case DY_INT16:
        return range_of_16((const int16_t *)column->data + start, count);
    case DY_INT32:
        return range_of_32((const int32_t *)column->data + start, count);
    default:
        return range_of_64((const int64_t *)column->data + start, count);
    }
}

typedef struct {
    const dy_column *column;
    dy_integer_range *pieces;
} range_job;

static bool range_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const range_job *job = data;
    dy_integer_range range = NO_RANGE;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK)
        widen_range(&range, range_of_block(job->column, start, dy_block_size(start, piece.end)));
    job->pieces[piece.index] = range;
    return true;
}

bool dy_find_integer_range(dy_context *cx, const dy_column *column, dy_integer_range *range) {
    dy_scope scope = dy_scope_open(cx);
    size_t pieces = dy_piece_count(column->length, DY_PIECE);
    range_job job = {column, dy_alloc(cx, pieces, sizeof *job.pieces)};
    bool ok = job.pieces && dy_parallel(cx, column->length, DY_PIECE, range_piece, &job);
    *range = NO_RANGE;
    for (size_t i = 0; ok && i < pieces; i++)
        widen_range(range, job.pieces[i]);
    dy_scope_close(cx, scope);
    return ok;
}
