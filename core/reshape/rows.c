#include "core/reshape/rows.h"

#include "core/base/parallel.h"
#include "core/base/system.h"
#include "core/base/word.h"
#include "core/group/roles.h"
#include "core/table/convert.h"
#include "core/table/route.h"

/* For each value of a byte, which of its bits are set. */
typedef struct {
    int32_t places[256][8];
    uint32_t counts[256];
} bit_table;

typedef struct {
    const int8_t *flags;
    bit_table table;
    int32_t *starts; /* by piece: first its count of true rows, then where they go */
    int32_t *rows;
} true_rows_job;

DY_VECTORISED static int32_t count_true(const int8_t *flags, size_t count) {
    int32_t found = 0;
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

/* TRUE is the only odd flag, and the product gathers the lowest bits of eight bytes. */
static inline size_t true_bits(const int8_t *flags) {
    return (dy_load_word((const char *)flags) & DY_EACH_BYTE(1)) * 0x0102040810204080U >> 56;
}

/* Of a zeroed table. */
static void tabulate_bits(bit_table *table) {
    for (size_t bits = 1; bits < 256; bits++) {
        size_t rest = bits & (bits - 1);
        table->counts[bits] = table->counts[rest] + 1;
        table->places[bits][0] = __builtin_ctzll(bits);
        memcpy(&table->places[bits][1], table->places[rest], 7 * sizeof(int32_t));
    }
}

/* Eight rows are written each time and only the true ones kept, so there is no branch to miss. */
DY_VECTORISED static size_t list_block(const true_rows_job *job, size_t start, size_t end,
                                       int32_t *restrict rows) {
    size_t found = 0;
    for (; start + 8 <= end; start += 8) {
        size_t bits = true_bits(job->flags + start);
        for (size_t i = 0; i < 8; i++)
            rows[found + i] = (int32_t)start + job->table.places[bits][i];
        found += job->table.counts[bits];
    }
    for (; start < end; start++)
        if (job->flags[start] == 1)
            rows[found++] = (int32_t)start;
    return found;
}

static bool list_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const true_rows_job *job = data;
    int32_t rows[DY_BLOCK], *out = job->rows + job->starts[piece.index];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t found = list_block(job, start, start + dy_block_size(start, piece.end), rows);
        memcpy(out, rows, found * sizeof *rows);
        out += found;
    }
    return true;
}

int32_t *dy_true_rows(dy_context *cx, const dy_column *condition, size_t *count) {
    condition = dy_column_narrow(cx, condition);
    if (!condition)
        return NULL;
    size_t length = condition->length, pieces = dy_piece_count(length, DY_PIECE);
    true_rows_job job = {.flags = condition->data, .starts = dy_alloc(cx, pieces, sizeof(int32_t))};
    if (!job.starts || !dy_parallel(cx, length, DY_PIECE, count_piece, &job))
        return NULL;
    tabulate_bits(&job.table);
    *count = dy_counts_to_places(job.starts, 1, pieces, NULL);
    job.rows = dy_alloc(cx, *count, sizeof *job.rows);
    return job.rows && dy_parallel(cx, length, DY_PIECE, list_piece, &job) ? job.rows : NULL;
}

dy_table *dy_take_rows(dy_context *cx, const dy_table *table, const int32_t *rows, size_t count) {
    dy_table *result = dy_table_take(cx, table, rows, count);
    if (result)
        dy_table_set_roles(result, dy_roles_take(cx, &table->roles, rows, count));
    return dy_failed(cx) ? NULL : result;
}
