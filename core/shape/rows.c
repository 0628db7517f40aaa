#include "core/shape/rows.h"

#include "core/base/system.h"
#include "core/group/index.h"
#include "core/table/convert.h"

#include <endian.h>

typedef struct {
    const int8_t *flags;
    size_t *starts; /* by piece: first its count of true rows, then where they go */
    int32_t *rows;
} true_rows_job;

DY_VECTORISED static size_t count_true(const int8_t *flags, size_t count) {
    uint32_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += flags[i] == 1;
    return found;
}

static bool count_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const true_rows_job *job = data;
    job->starts[piece.index] = count_true(job->flags + piece.start, piece.end - piece.start);
    return true;
}

/* A bit for each of at most 64 flags. TRUE is the only odd one, and the product gathers the lowest
 * bits of eight bytes. */
static inline uint64_t true_bits(const int8_t *flags, size_t count) {
    uint64_t eights[8] = {0}, bits = 0;
    memcpy(eights, flags, count);
    for (size_t i = 0; i < 8; i++)
        bits |= (le64toh(eights[i]) & 0x0101010101010101U) * 0x0102040810204080U >> 56 << 8 * i;
    return bits;
}

static bool list_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const true_rows_job *job = data;
    int32_t *out = job->rows + job->starts[piece.index];
    for (size_t start = piece.start; start < piece.end; start += 64) {
        uint64_t bits = piece.end - start >= 64 ? true_bits(job->flags + start, 64)
                                                : true_bits(job->flags + start, piece.end - start);
        for (; bits; bits &= bits - 1)
            *out++ = (int32_t)start + __builtin_ctzll(bits);
    }
    return true;
}

int32_t *dy_true_rows(dy_context *cx, const dy_column *condition, size_t *count) {
    if (!(condition = dy_column_narrow(cx, condition)))
        return NULL;
    size_t pieces = dy_piece_count(condition->length, DY_PIECE);
    true_rows_job job = {.flags = condition->data, .starts = dy_alloc(cx, pieces, sizeof(size_t))};
    if (!job.starts || !dy_parallel(cx, condition->length, DY_PIECE, count_piece, &job))
        return NULL;
    *count = 0;
    for (size_t i = 0; i < pieces; i++) {
        size_t found = job.starts[i];
        job.starts[i] = *count;
        *count += found;
    }
    job.rows = dy_alloc(cx, *count, sizeof *job.rows);
    return job.rows && dy_parallel(cx, condition->length, DY_PIECE, list_piece, &job) ? job.rows
                                                                                      : NULL;
}

dy_table *dy_take_rows(dy_context *cx, const dy_table *table, const int32_t *rows, size_t count) {
    dy_table *result = dy_table_take(cx, table, rows, count);
    if (result && table->groups)
        dy_table_set_groups(result, dy_groups_take(cx, table->groups, rows, count));
    if (result && table->index)
        dy_table_set_index(result, dy_index_take(cx, table->index, rows, count));
    return dy_failed(cx) ? NULL : result;
}
