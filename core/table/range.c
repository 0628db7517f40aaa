/* The range of a column of whole numbers, which decides how narrow it and its groups can be. */
#include "core/base/system.h"
#include "core/table/block.h"

#define NO_RANGE ((dy_integer_range){INT64_MAX, INT64_MIN, 0})

static void widen_range(dy_integer_range *range, dy_integer_range part) {
    range->low = part.low < range->low ? part.low : range->low;
    range->high = part.high > range->high ? part.high : range->high;
    range->missing += part.missing;
}

DY_VECTORISED static dy_integer_range range_of_wide(const int64_t *values, size_t count) {
    dy_integer_range range = NO_RANGE;
    for (size_t i = 0; i < count; i++) {
        int64_t for_low = values[i] == DY_MISSING ? INT64_MAX : values[i];
        range.low = for_low < range.low ? for_low : range.low;
        range.high = values[i] > range.high ? values[i] : range.high;
        range.missing += values[i] == DY_MISSING;
    }
    return range;
}

/* In 32-bit lanes, which have instructions for the least and the greatest. */
DY_VECTORISED static dy_integer_range range_of_narrow(const int32_t *values, size_t count,
                                                      int32_t missing_value) {
    int32_t low = INT32_MAX, high = INT32_MIN;
    uint32_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t absent = -(int32_t)(values[i] == missing_value);
        int32_t for_low = (values[i] & ~absent) | (INT32_MAX & absent);
        low = for_low < low ? for_low : low;
        high = values[i] > high ? values[i] : high;
        missing -= (uint32_t)absent;
    }
    return missing == count ? (dy_integer_range){INT64_MAX, INT64_MIN, count}
                            : (dy_integer_range){low, high, missing};
}

DY_VECTORISED static dy_integer_range range_of_block(const dy_column *column, size_t start,
                                                     size_t count) {
    int32_t values[DY_BLOCK];
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            values[i] = ((const int8_t *)column->data)[start + i];
        return range_of_narrow(values, count, INT8_MIN);
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            values[i] = ((const int16_t *)column->data)[start + i];
        return range_of_narrow(values, count, INT16_MIN);
    case DY_INT32:
        return range_of_narrow((const int32_t *)column->data + start, count, INT32_MIN);
    default:
        return range_of_wide((const int64_t *)column->data + start, count);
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
