#include "core/group/named.h"

#include "core/group/groups.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"

const dy_result_type dy_rows_result = {0};
const dy_result_type dy_cells_result = {.flags = DY_RESULT_CELLS};

const dy_value *dy_row_value(dy_context *cx, const dy_table *row) {
    if (row->count == 0)
        return dy_value_new(cx, DY_VALUE_NULL);
    const dy_column **parts = dy_alloc(cx, row->count, sizeof *parts);
    for (size_t i = 0; parts && i < row->count; i++) {
        /* Each label describes its own column, and none the whole row. */
        dy_column *plain = dy_without_codebook(cx, row->columns[i]);
        if (!plain || !dy_column_set_label(cx, plain, NULL))
            return NULL;
        parts[i] = plain;
    }
    const dy_column *names = parts ? dy_column_of_pool(cx, DY_TEXT, row->names) : NULL;
    return names ? dy_value_of_named(cx, dy_column_concat(cx, parts, row->count), names) : NULL;
}

const dy_value *dy_cells_value(dy_context *cx, const dy_value *value) {
    if (!value || !dy_result_is(value, DY_RESULT_CELLS))
        return value;
    const dy_table *form = value->table;
    const dy_selection *others = dy_selection_others(cx, NULL, form->count - 1);
    const dy_table *levels = others ? dy_table_select(cx, form, others) : NULL;
    const dy_column *names = levels ? dy_row_names(cx, levels) : NULL;
    return names ? dy_value_of_named(cx, form->columns[form->count - 1], names) : NULL;
}
