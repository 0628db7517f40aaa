#include "core/lang/functions/subset.h"

#include "core/group/index.h"
#include "core/group/named.h"
#include "core/lang/functions/columnwise.h"
#include "core/report/layout.h"
#include "core/reshape/rows.h"
#include "core/table/take.h"

#include <math.h>

const dy_table *dy_arg_rows(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    return value && value->column ? dy_table_of(call->cx, "x", dy_arg_column(call, parameter))
                                  : dy_arg_table(call, parameter);
}

static const dy_result_type *type_of_part(const dy_value *value) {
    if (dy_result_is(value, DY_RESULT_CELLS))
        return &dy_cells_result;
    return value->type == &dy_matrix_result || value->type == &dy_bare_matrix_result ? value->type
                                                                                     : NULL;
}

const dy_value *dy_value_rows(dy_context *cx, const dy_value *value, const int32_t *rows,
                              size_t count) {
    if (!value || !rows)
        return NULL;
    if (!value->column) {
        const dy_table *table = dy_value_table_form(cx, value);
        const dy_result_type *type = type_of_part(value);
        return table ? dy_value_of_result(cx, dy_take_rows(cx, table, rows, count), type, NULL)
                     : NULL;
    }
    dy_value *result =
        dy_value_of_named(cx, dy_column_take(cx, value->column, rows, count),
                          value->names ? dy_column_take(cx, value->names, rows, count) : NULL);
    if (result && value->index)
        result->index = dy_retain(dy_index_take(cx, value->index, rows, count));
    return dy_failed(cx) ? NULL : result;
}

const dy_value *dy_list_items(dy_context *cx, const dy_value *list, const int32_t *positions,
                              size_t count) {
    const dy_value **items = positions ? dy_alloc(cx, count, sizeof *items) : NULL;
    if (!items)
        return NULL;
    for (size_t i = 0; i < count; i++)
        items[i] = list->items[positions[i]];
    return dy_value_of_list(cx, items, count, dy_column_take(cx, list->names, positions, count));
}

dy_column *dy_mark_others(dy_context *cx, const int32_t *rows, size_t count, size_t total) {
    dy_column *marks = rows ? dy_column_new(cx, DY_LOGICAL, DY_INT8, total) : NULL;
    if (!marks)
        return NULL;
    memset(marks->data, true, total);
    for (size_t i = 0; i < count; i++)
        ((int8_t *)marks->data)[rows[i]] = false;
    return marks;
}

static int32_t *rows_by_condition(dy_context *cx, const dy_column *condition, size_t total,
                                  size_t *count) {
    if (condition->length == 1 && total != 1)
        condition = dy_column_repeat(cx, condition, total, 1);
    if (!condition)
        return NULL;
    if (condition->length != total)
        return dy_fail_null(cx, "the condition has %zu values, but there are %zu rows",
                            condition->length, total);
    return dy_true_rows(cx, condition, count);
}

int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count) {
    if (!which)
        return NULL;
    if (which->type == DY_LOGICAL)
        return rows_by_condition(cx, which, total, count);
    if (!dy_type_is_numeric(which->type))
        return dy_fail_null(cx,
                            "rows are chosen by a condition or by their numbers, not by %s values",
                            dy_type_name(which->type));
    int32_t *rows = dy_alloc(cx, which->length, sizeof *rows);
    if (!rows)
        return NULL;
    bool drops = which->length > 0 && dy_get_double(which, 0) < 0;
    for (size_t i = 0; i < which->length; i++) {
        double number = dy_get_double(which, i);
        double row = drops ? -number : number;
        if (!(row >= 1 && row <= (double)total) || row != floor(row))
            return dy_fail_null(
                cx, "there is no row %g among %zu; for a condition, compare, as in x == 1", number,
                total);
        rows[i] = (int32_t)row - 1;
    }
    *count = which->length;
    if (!drops)
        return rows;
    const dy_column *kept = dy_mark_others(cx, rows, *count, total);
    return kept ? dy_true_rows(cx, kept, count) : NULL;
}
