#include "core/shape/rows.h"

#include "core/base/system.h"
#include "core/group/index.h"

typedef struct {
    const dy_column *condition;
    size_t *starts; /* by piece: first its count of true rows, then where they go */
    int32_t *rows;
} true_rows_job;

DY_VECTORISED static size_t count_true(const int32_t *flags, size_t count) {
    uint32_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += flags[i] == 1;
    return found;
}

static bool count_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const true_rows_job *job = data;
    int32_t buffer[DY_BLOCK];
    size_t found = 0;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        found += count_true(dy_read_codes(job->condition, start, count, buffer), count);
    }
    job->starts[piece.index] = found;
    return true;
}

static bool list_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const true_rows_job *job = data;
    int32_t buffer[DY_BLOCK], rows[DY_BLOCK], *out = job->rows + job->starts[piece.index];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end), found = 0;
        const int32_t *flags = dy_read_codes(job->condition, start, count, buffer);
        /* Every row is written and only the true ones are kept, so there is no branch to miss. */
        for (size_t i = 0; i < count; i++) {
            rows[found] = (int32_t)(start + i);
            found += flags[i] == 1;
        }
        memcpy(out, rows, found * sizeof *rows);
        out += found;
    }
    return true;
}

int32_t *dy_true_rows(dy_context *cx, const dy_column *condition, size_t *count) {
    size_t pieces = dy_piece_count(condition->length, DY_PIECE);
    true_rows_job job = {.condition = condition, .starts = dy_alloc(cx, pieces, sizeof(size_t))};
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
