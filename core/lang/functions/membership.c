#include "core/lang/functions/membership.h"

#include "core/group/factor.h"
#include "core/group/match.h"
#include "core/lang/functions/picking.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"

/* As in a comparison: strings meet labels and dates, and otherwise numbers become strings. */
static const dy_column *comparable_with(dy_context *cx, const dy_column *column,
                                        const dy_column *other) {
    if (dy_columns_comparable(column, other))
        return column;
    if (dy_type_is_coded(column->type))
        return dy_type_is_temporal(other->type) ? dy_column_cast(cx, column, other->type) : column;
    if (!dy_type_is_coded(other->type) || dy_type_is_temporal(column->type))
        return column;
    return dy_has_value_labels(column) ? dy_factor_of_labels(cx, column)
                                       : dy_column_cast(cx, column, DY_TEXT);
}

static const dy_table *keys_for(dy_context *cx, const dy_table *table, const dy_table *other) {
    dy_table *keys = dy_table_new(cx, table->rows);
    for (size_t i = 0; keys && i < table->count; i++)
        if (!dy_table_add(cx, keys, dy_table_name(table, i),
                          comparable_with(cx, table->columns[i], other->columns[i])))
            return NULL;
    return keys;
}

typedef struct {
    const dy_matcher *matcher;
    dy_column *result;
    int variant;
    int32_t unmatched;
} match_job;

static bool match_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const match_job *job = data;
    int32_t rows[DY_BLOCK], unmatched = job->unmatched;
    bool wanted = job->variant == DY_MATCH_FOUND;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        dy_matcher_find(job->matcher, start, count, rows);
        if (job->variant == DY_MATCH_POSITION)
            for (size_t i = 0; i < count; i++)
                ((int32_t *)job->result->data)[start + i] = rows[i] < 0 ? unmatched : rows[i] + 1;
        else
            for (size_t i = 0; i < count; i++)
                ((int8_t *)job->result->data)[start + i] = (int8_t)((rows[i] >= 0) == wanted);
    }
    return true;
}

static const dy_table *candidates(dy_call *call) {
    const dy_value *value = dy_arg(call, "table");
    if (!value || value->kind != DY_VALUE_NULL)
        return dy_arg_rows(call, "table");
    return dy_table_of(call->cx, "x", dy_column_of_missing(call->cx, NULL, 0));
}

const dy_value *dy_run_match(dy_call *call) {
    dy_context *cx = call->cx;
    if (call->frame->groups && dy_arg(call, "table"))
        return dy_argument_varies(call, dy_find_argument(call, "table")) ? dy_run_each_group(call)
                                                                         : dy_run_by_row(call);
    const dy_table *x = dy_arg_rows(call, "x"), *table = candidates(call);
    const dy_column *nomatch = dy_arg_column(call, "nomatch");
    match_job job = {.variant = call->function->variant, .unmatched = INT32_MIN};
    if (nomatch && !(nomatch->length == 1 && dy_is_missing(nomatch, 0)))
        job.unmatched = (int32_t)dy_arg_integer(call, "nomatch", -INT32_MAX, INT32_MAX);
    if (dy_failed(cx))
        return NULL;
    if (x->count != table->count || x->count == 0)
        return dy_fail_null(cx, "%zu columns cannot be matched with %zu", x->count, table->count);
    const dy_table *left = keys_for(cx, x, table), *right = keys_for(cx, table, x);
    bool positions = job.variant == DY_MATCH_POSITION;
    bool ok = left && right && (job.matcher = dy_matcher_new(cx, left, right)) &&
              (job.result = dy_column_new(cx, positions ? DY_INTEGER : DY_LOGICAL,
                                          positions ? DY_INT32 : DY_INT8, x->rows)) &&
              dy_parallel(cx, x->rows, DY_PIECE, match_piece, &job);
    return ok ? dy_value_of_column(cx, job.result) : NULL;
}
