#include "core/stats/columns.h"

#include "core/base/parallel.h"

typedef struct {
    const dy_table *table;
    const dy_selection *selection;
    dy_column_function compute;
    const void *job;
    const dy_column **results; /* retained */
} map_job;

static bool map_piece(dy_context *cx, void *data, dy_piece piece) {
    const map_job *job = data;
    for (size_t i = piece.start; i < piece.end && !dy_failed(cx); i++) {
        size_t position = job->selection->positions[i];
        dy_scope scope = dy_scope_open(cx);
        job->results[i] = dy_retain(job->compute(cx, job->table->columns[position], job->job));
        dy_scope_close(cx, scope);
        if (cx->error.status == DY_INVALID)
            dy_prefix_error(cx, "column `%s`", dy_table_name(job->table, position));
    }
    return !dy_failed(cx);
}

const dy_column **dy_compute_columns(dy_context *cx, const dy_table *table,
                                     const dy_selection *selection, dy_column_function compute,
                                     const void *job) {
    size_t count = selection->count;
    map_job map = {table, selection, compute, job, dy_alloc_zero(cx, count, sizeof(dy_column *))};
    if (!map.results)
        return NULL;
    if (table->rows >= 4 * (size_t)DY_PIECE)
        map_piece(cx, &map, (dy_piece){.end = count});
    else
        dy_parallel(cx, count, DY_PIECE / (table->rows + DY_BLOCK / 16) + 1, map_piece, &map);
    for (size_t i = 0; i < count; i++) {
        if (map.results[i] && !dy_failed(cx))
            dy_hold(cx, map.results[i]);
        dy_release(map.results[i]);
    }
    return dy_failed(cx) ? NULL : map.results;
}
