/* What the door answers at once. */
#include "ui/rows/rows.h"

#include "core/reshape/rows.h"
#include "core/table/take.h"

const dy_table *ui_rows_schema(dy_context *cx, const dy_value *value) {
    const dy_table *schema = dy_take_rows(cx, value->table, &(int32_t){0}, 0);
    /* A table must stay usable when memory runs out, and it describes itself as well. */
    return schema ? schema : value->table;
}

size_t ui_rows_count(const dy_value *value) {
    return value->table ? value->table->rows : 0;
}

const dy_column *ui_rows_window(dy_context *cx, const ui_table *table, size_t position,
                                size_t first, size_t count) {
    return dy_column_slice(cx, table->value->table->columns[position], first,
                           dy_min_size(count, table->row_count - first));
}

const dy_table *ui_rows_record(dy_context *cx, const ui_table *table, size_t row) {
    return dy_table_take(cx, ui_rows_head(table), &(int32_t){(int32_t)row}, row < table->row_count);
}

const dy_table *ui_rows_head(const ui_table *table) {
    return table->value->table ? table->value->table : table->schema;
}

const dy_column *ui_rows_sample(dy_context *cx, const ui_table *table, size_t position,
                                dy_sampling sampling) {
    return dy_column_sample(cx, table->value->table->columns[position], sampling);
}

dy_display ui_rows_display(dy_context *cx, const ui_table *table, size_t position,
                           const dy_display_options *options) {
    const dy_column *empty = table->schema->columns[position];
    const dy_column *sample = ui_rows_sample(cx, table, position, DY_DISPLAY_SAMPLING);
    dy_display display = dy_display_for(sample ? sample : empty, options);
    display.column = empty;
    return display;
}

bool ui_rows_same_table(const dy_value *a, const dy_value *b) {
    return a == b || (a->table && a->table == b->table);
}

bool ui_rows_same_column(const dy_value *a, size_t in_a, const dy_value *b, size_t in_b) {
    return a->table->columns[in_a] == b->table->columns[in_b];
}

size_t ui_rows_find_series(const ui_table *table, const dy_column *column, const dy_index *index) {
    const dy_table *data = table->value->table;
    for (size_t i = 0; data && index && index == data->roles.index && i < data->count; i++)
        if (data->columns[i] == column)
            return i;
    return DY_NO_COLUMN;
}

const dy_index *ui_rows_index(const dy_workspace *workspace, const char *name) {
    return dy_workspace_get(workspace, name)->table->roles.index;
}
