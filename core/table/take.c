#include "core/table/take.h"

#include "core/base/limits.h"
#include "core/base/system.h"
#include "core/table/block.h"

/* Where the rows to take come from: an array, a column, or a count that wraps round. */
typedef struct {
    const int32_t *array;
    const dy_column *column;
    size_t each, cycle;
} row_source;

typedef struct {
    const dy_column *from;
    dy_column *to;
    const row_source *rows;
} take_job;

static const int32_t *read_rows(const row_source *source, size_t start, size_t count,
                                int32_t *buffer) {
    if (source->array)
        return source->array + start;
    if (source->column)
        return dy_read_ids(source->column, start, count, buffer);
    size_t row = start / source->each % source->cycle, left = source->each - start % source->each;
    for (size_t i = 0; i < count;) {
        for (size_t end = dy_min_size(count, i + left); i < end; i++)
            buffer[i] = (int32_t)row;
        left = source->each;
        row = row + 1 == source->cycle ? 0 : row + 1;
    }
    return buffer;
}

DY_VECTORISED static bool any_absent(const int32_t *rows, size_t count) {
    int32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= rows[i];
    return bits < 0;
}

/* Always inlined, with a constant size. */
__attribute__((always_inline)) static inline void gather(const char *from, const char *missing,
                                                         const int32_t *rows, size_t count,
                                                         char *restrict to, size_t size) {
    if (!any_absent(rows, count)) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * size, from + (size_t)rows[i] * size, size);
        return;
    }
    /* Choosing the address and not the value keeps the loop free of branches, so that many cache
     * misses are under way at once. */
    uintptr_t to_missing = (uintptr_t)missing - (uintptr_t)from;
    for (size_t i = 0; i < count; i++) {
        uintptr_t absent = (uintptr_t)((intptr_t)rows[i] >> 31);
        uintptr_t offset = ((uintptr_t)rows[i] * size & ~absent) | (to_missing & absent);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the address lies in one of two objects
        memcpy(to + i * size, (const char *)((uintptr_t)from + offset), size);
    }
}

void dy_gather(const dy_column *from, const int32_t *rows, size_t count, dy_column *to,
               size_t start) {
    size_t size = dy_storage_size(from->storage);
    int64_t missing;
    dy_write_missing(&(dy_column){.storage = from->storage, .data = &missing}, 0, 1);
    char *out = (char *)to->data + start * size;
    if (size == 1)
        gather(from->data, (const char *)&missing, rows, count, out, 1);
    else if (size == 2)
        gather(from->data, (const char *)&missing, rows, count, out, 2);
    else if (size == 4)
        gather(from->data, (const char *)&missing, rows, count, out, 4);
    else
        gather(from->data, (const char *)&missing, rows, count, out, 8);
}

static bool take_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const take_job *job = data;
    int32_t buffer[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        dy_gather(job->from, read_rows(job->rows, start, count, buffer), count, job->to, start);
    }
    return true;
}

/* The whole column over and over, which needs no row numbers. */
static bool tile_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const take_job *job = data;
    size_t size = dy_storage_size(job->from->storage);
    for (size_t at = piece.start, count; at < piece.end; at += count) {
        size_t row = at % job->from->length;
        count = dy_min_size(piece.end - at, job->from->length - row);
        memcpy((char *)job->to->data + at * size, (const char *)job->from->data + row * size,
               count * size);
    }
    return true;
}

static dy_column *take(dy_context *cx, const dy_column *column, const row_source *rows,
                       size_t count) {
    if (!column)
        return NULL;
    take_job job = {column, dy_column_like(cx, column, count), rows};
    bool tiled = rows->each == 1 && rows->cycle >= 64;
    if (!job.to ||
        !dy_parallel(cx, count, dy_even_piece(count), tiled ? tile_piece : take_piece, &job))
        return NULL;
    if (column->reasons) {
        dy_column_set_reasons(job.to, take(cx, column->reasons, rows, count));
        if (!job.to->reasons)
            return NULL;
    }
    return job.to;
}

dy_column *dy_column_take(dy_context *cx, const dy_column *column, const int32_t *rows,
                          size_t count) {
    return take(cx, column, &(row_source){.array = rows}, count);
}

dy_column *dy_column_lookup(dy_context *cx, const dy_column *column, const dy_column *rows) {
    return rows ? take(cx, column, &(row_source){.column = rows}, rows->length) : NULL;
}

dy_column *dy_column_repeat(dy_context *cx, const dy_column *column, size_t each, size_t times) {
    if (!column)
        return NULL;
    double length = (double)column->length * (double)each * (double)times;
    if (length > (double)DY_MAX_ROWS)
        return dy_fail_null(cx, "%.0f rows are more than the limit of %zu", length, DY_MAX_ROWS);
    if (column->length == 1) {
        each = (size_t)length;
        times = 1;
    }
    return take(cx, column, &(row_source){.each = each, .cycle = column->length},
                column->length * each * times);
}

dy_column *dy_column_slice(dy_context *cx, const dy_column *column, size_t start, size_t count) {
    dy_column *slice = column ? dy_column_like(cx, column, count) : NULL;
    if (!slice)
        return NULL;
    size_t size = dy_storage_size(column->storage);
    if (count > 0)
        memcpy(slice->data, (const char *)column->data + start * size, count * size);
    if (column->reasons) {
        dy_column_set_reasons(slice, dy_column_slice(cx, column->reasons, start, count));
        if (!slice->reasons)
            return NULL;
    }
    return slice;
}
