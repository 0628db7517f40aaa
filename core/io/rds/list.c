/* Lists as nested data, and as the JSON text that a column of them becomes. */
#include "core/io/json/json.h"
#include "core/io/rds/meaning.h"
#include "core/table/block.h"
#include "core/table/builder.h"

/* NULL without an error when nothing in it has a name. An empty list may be one with names. */
static const dy_column *names_of(dy_context *cx, const dy_rds_item *item) {
    const char **names = dy_alloc(cx, item->length, sizeof *names);
    bool has_any = item->length == 0 && dy_rds_attribute(item, "names");
    for (size_t i = 0; names && i < item->length; i++) {
        names[i] = dy_rds_name_at(item, i);
        has_any |= names[i] != NULL;
    }
    return has_any ? dy_column_of_strings(cx, names, item->length) : NULL;
}

static const dy_value *list_of(dy_context *cx, dy_losses *losses, const dy_rds_item *list,
                               const char *name) {
    const dy_value **items = dy_alloc(cx, list->length, sizeof *items);
    for (size_t i = 0; items && i < list->length; i++) {
        const char *own = dy_rds_name_at(list, i);
        items[i] = dy_rds_value(cx, losses, list->entries[i].item, own ? own : name);
        if (!items[i] || (i % DY_BLOCK == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return items ? dy_value_of_list(cx, items, list->length, names_of(cx, list)) : NULL;
}

static const dy_value *make_value(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                                  const char *name) {
    if (dy_rds_is_frame(item) || (item->values && dy_rds_attribute(item, "dim")))
        return dy_value_of_table(cx, dy_rds_table(cx, losses, item));
    if (dy_rds_is_column(item)) {
        bool has_names = item->values && dy_rds_attribute(item, "names");
        return dy_value_of_named(cx, dy_rds_column(cx, losses, item, name),
                                 has_names ? names_of(cx, item) : NULL);
    }
    if (item->kind == DY_ITEM_LIST)
        return list_of(cx, losses, item, name);
    if (item->kind == DY_ITEM_SYMBOL)
        return dy_value_of_string(cx, item->name);
    if (item->kind == DY_ITEM_CODE)
        dy_note_loss(cx, losses, "functions, formulas and environments became NULL", "%s", name);
    return dy_value_new(cx, DY_VALUE_NULL);
}

const dy_value *dy_rds_value(dy_context *cx, dy_losses *losses, const dy_rds_item *item,
                             const char *name) {
    dy_scope scope = dy_scope_open(cx);
    const dy_value *value = make_value(cx, losses, item, name);
    return dy_scope_return(cx, scope, dy_failed(cx) ? NULL : value);
}

static void put(dy_context *cx, dy_buffer *out, const char *word) {
    dy_buffer_append(cx, out, word, strlen(word));
}

/* What comes before a member. One without a name, among others with one, goes by its position. */
static void put_key(dy_context *cx, dy_buffer *out, const char *name, size_t position) {
    put(cx, out, position > 0 ? "," : "");
    if (!name)
        dy_buffer_printf(cx, out, "\"%zu\"", position + 1);
    else
        dy_append_json_string(cx, out, dy_text_of(name));
    put(cx, out, ":");
}

static void put_records(dy_context *cx, dy_buffer *out, const dy_table *table) {
    put(cx, out, "[");
    for (size_t row = 0; table->count > 0 && row < table->rows && !dy_failed(cx); row++) {
        put(cx, out, row > 0 ? ",{" : "{");
        for (size_t i = 0; i < table->count; i++) {
            put_key(cx, out, dy_table_name(table, i), i);
            dy_append_json_cell(cx, out, table->columns[i], row);
        }
        put(cx, out, "}");
    }
    put(cx, out, "]");
}

/* A vector is an array. Only within a list does a lone value stand bare. */
static void put_value(dy_context *cx, dy_buffer *out, const dy_value *value, bool in_list) {
    if (value->kind == DY_VALUE_NULL) {
        put(cx, out, "null");
    } else if (value->kind == DY_VALUE_TABLE) {
        put_records(cx, out, value->table);
    } else if (in_list && value->column && value->column->length == 1 && !value->names) {
        dy_append_json_cell(cx, out, value->column, 0);
    } else {
        size_t count = value->column ? value->column->length : value->count;
        put(cx, out, value->names ? "{" : "[");
        for (size_t i = 0; i < count && !dy_failed(cx); i++) {
            if (value->names)
                put_key(cx, out, dy_value_name(value, i), i);
            else
                put(cx, out, i > 0 ? "," : "");
            if (value->column)
                dy_append_json_cell(cx, out, value->column, i);
            else
                put_value(cx, out, value->items[i], true);
        }
        put(cx, out, value->names ? "}" : "]");
    }
}

const dy_column *dy_rds_list_column(dy_context *cx, dy_losses *losses, const dy_rds_item *list,
                                    const char *name) {
    dy_builder *texts = dy_builder_new(cx, DY_TEXT);
    dy_buffer *out = dy_buffer_new(cx);
    for (size_t row = 0; row < list->length && !dy_failed(cx); row++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_value *value = dy_rds_value(cx, losses, list->entries[row].item, name);
        out->size = 0;
        if (value && value->kind != DY_VALUE_NULL)
            put_value(cx, out, value, false);
        dy_append_text(cx, texts, (dy_text){out->size > 0 ? out->data : NULL, out->size});
        dy_scope_close(cx, scope);
        if (row % DY_BLOCK == 0)
            dy_proceed(cx);
    }
    dy_column *column = dy_failed(cx) ? NULL : dy_builder_finish(cx, texts);
    return column && dy_column_set_label(cx, column, dy_rds_string_attribute(list, "label"))
               ? column
               : NULL;
}
