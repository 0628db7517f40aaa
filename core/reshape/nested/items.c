#include "core/reshape/nested/items.h"

#include "core/table/take.h"

bool dy_list_start(dy_context *cx, dy_list_builder *list, bool named) {
    list->items = dy_buffer_new(cx);
    list->names = named ? dy_builder_new(cx, DY_TEXT) : NULL;
    return list->items && (list->names || !named);
}

bool dy_list_append(dy_context *cx, dy_list_builder *list, const char *name, const dy_value *item) {
    return item && dy_buffer_append(cx, list->items, &item, sizeof item) &&
           (!list->names || dy_append_text(cx, list->names, dy_text_of(name ? name : "")));
}

dy_value *dy_list_finish(dy_context *cx, dy_list_builder *list) {
    const dy_value *const *items = (const dy_value *const *)(const void *)list->items->data;
    return dy_value_of_list(cx, items, list->items->size / sizeof *items,
                            list->names ? dy_builder_finish(cx, list->names) : NULL);
}

const dy_value *dy_as_list(dy_context *cx, const dy_value *value) {
    if (value->kind == DY_VALUE_LIST)
        return value;
    const dy_table *table = value->table;
    if (!table && value->kind != DY_VALUE_COLUMN)
        return dy_fail_null(cx, "%s has no items", dy_value_describe(value));
    size_t count = table ? table->count : value->column->length;
    const dy_value **items = dy_alloc(cx, count, sizeof *items);
    for (size_t i = 0; items && i < count; i++) {
        items[i] = dy_value_of_column(cx, table ? table->columns[i]
                                                : dy_column_slice(cx, value->column, i, 1));
        if (!items[i])
            return NULL;
    }
    return dy_value_of_list(cx, items, count,
                            table ? dy_column_of_pool(cx, DY_TEXT, table->names) : value->names);
}
