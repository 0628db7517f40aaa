#include "core/table/value.h"

#include "core/table/names.h"

#include "core/base/limits.h"
#include "core/table/block.h"

/* Applies dy_release or its opposite to all that the value refers to. */
static void each_reference(const dy_value *value, void (*apply)(const void *block)) {
    for (size_t i = 0; i < value->count; i++)
        apply(value->items[i]);
    const void *fields[] = {value->items,  value->names,  value->column,
                            value->index,  value->owners, value->table,
                            value->detail, value->source, value->formula};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        apply(fields[i]);
}

static void retain(const void *block) {
    dy_retain(block);
}

static void destroy_value(void *object) {
    each_reference(object, dy_release);
}

dy_value *dy_value_new(dy_context *cx, dy_value_kind kind) {
    dy_value *value = dy_object(cx, sizeof *value, destroy_value);
    if (value)
        value->kind = kind;
    return value;
}

dy_value *dy_value_of_column(dy_context *cx, const dy_column *column) {
    dy_value *value = column ? dy_value_new(cx, DY_VALUE_COLUMN) : NULL;
    if (value)
        value->column = dy_retain(column);
    return value;
}

dy_value *dy_value_of_named(dy_context *cx, const dy_column *column, const dy_column *names) {
    dy_value *value = dy_failed(cx) ? NULL : dy_value_of_column(cx, column);
    if (value)
        value->names = dy_retain(names);
    return value;
}

dy_value *dy_value_of_table(dy_context *cx, const dy_table *table) {
    dy_value *value = table ? dy_value_new(cx, DY_VALUE_TABLE) : NULL;
    if (value)
        value->table = dy_retain(table);
    return value;
}

dy_value *dy_value_copy(dy_context *cx, const dy_value *value) {
    dy_value *copy = value ? dy_value_new(cx, value->kind) : NULL;
    if (copy) {
        *copy = *value;
        each_reference(copy, retain);
    }
    return copy;
}

dy_value *dy_value_of_list(dy_context *cx, const dy_value *const *items, size_t count,
                           const dy_column *names) {
    dy_value *list = dy_failed(cx) ? NULL : dy_value_new(cx, DY_VALUE_LIST);
    if (!list || !(list->items = dy_retain(dy_alloc(cx, count, sizeof *items))))
        return NULL;
    list->names = dy_retain(names);
    list->depth = 1;
    for (size_t i = 0; i < count; i++) {
        list->items[list->count++] = dy_retain(items[i]);
        list->depth = items[i]->depth < list->depth ? list->depth : items[i]->depth + 1;
    }
    if (list->depth > DY_MAX_NESTING)
        return dy_fail_null(cx, "lists are nested deeper than the limit of %d", DY_MAX_NESTING);
    return list;
}

dy_value *dy_value_of_flag(dy_context *cx, bool flag) {
    return dy_value_of_column(cx, dy_column_of_integers(cx, DY_LOGICAL, &(int64_t){flag}, 1));
}

dy_value *dy_value_of_integer(dy_context *cx, int64_t number) {
    return dy_value_of_column(cx, dy_column_of_integers(cx, DY_INTEGER, &number, 1));
}

dy_value *dy_value_of_double(dy_context *cx, double number) {
    return dy_value_of_column(cx, dy_column_of_doubles(cx, &number, 1));
}

dy_value *dy_value_of_string(dy_context *cx, const char *string) {
    return string ? dy_value_of_column(cx, dy_column_of_strings(cx, &string, 1)) : NULL;
}

dy_value *dy_value_like(dy_context *cx, const dy_value *model, const dy_column *column) {
    dy_value *value = dy_value_of_named(cx, column, model->names);
    if (!value)
        return NULL;
    value->index = dy_retain(model->index);
    value->per_group = model->per_group;
    value->owners = dy_retain(model->owners);
    return value;
}

const char *dy_value_name(const dy_value *value, size_t position) {
    dy_text name = value->names ? dy_get_text(value->names, position, NULL) : (dy_text){NULL, 0};
    return name.size > 0 ? name.data : NULL;
}

const char *dy_value_describe(const dy_value *value) {
    static const char *const kinds[] = {[DY_VALUE_NULL] = "NULL",
                                        [DY_VALUE_TABLE] = "a table",
                                        [DY_VALUE_LIST] = "a list",
                                        [DY_VALUE_FORMULA] = "a formula",
                                        [DY_VALUE_FUNCTION] = "a function"};
    static const char *const types[][2] = {[DY_LOGICAL] = {"a logical column", "a logical value"},
                                           [DY_INTEGER] = {"an integer column", "an integer"},
                                           [DY_DOUBLE] = {"a numeric column", "a number"},
                                           [DY_TEXT] = {"a character column", "a string"},
                                           [DY_FACTOR] = {"a factor", "a factor"},
                                           [DY_DATE] = {"a Date column", "a date"},
                                           [DY_DATETIME] = {"a POSIXct column", "a date-time"}};
    if (value->kind != DY_VALUE_COLUMN)
        return kinds[value->kind];
    return types[value->column->type][value->column->length == 1];
}

static const dy_pool *column_names(dy_context *cx, const dy_value *list) {
    dy_text *wanted = dy_alloc(cx, list->count, sizeof *wanted);
    for (size_t i = 0; wanted && i < list->count; i++)
        wanted[i] = dy_text_of(dy_value_name(list, i));
    return wanted ? dy_distinct_names(cx, wanted, list->count) : NULL;
}

/* NULL, as a JSON record has for an absent answer, is a missing value. */
static const dy_table *list_table_form(dy_context *cx, const dy_value *list) {
    size_t rows = list->count > 0;
    for (size_t i = list->count; i-- > 0;)
        rows = list->items[i]->column ? list->items[i]->column->length : rows;
    const dy_pool *names = column_names(cx, list);
    dy_table *table = names ? dy_table_new(cx, rows) : NULL;
    for (size_t i = 0; table && i < list->count; i++) {
        const dy_value *item = list->items[i];
        if (item->kind != DY_VALUE_NULL && (!item->column || item->column->length != rows))
            return dy_fail_null(cx, "this list is not a table, as its items are not columns of one "
                                    "length; unlist2d() or rowbind() can make one of it");
        if (!dy_table_add(cx, table, dy_pool_text(names, i).data,
                          item->column ? item->column : dy_column_of_missing(cx, NULL, rows)))
            return NULL;
    }
    return table;
}

const dy_table *dy_value_table_form(dy_context *cx, const dy_value *value) {
    if (value->table)
        return value->table;
    if (value->kind == DY_VALUE_LIST)
        return list_table_form(cx, value);
    if (value->kind != DY_VALUE_COLUMN)
        return dy_fail_null(cx, "%s has no table form", dy_value_describe(value));
    dy_table *table = dy_table_new(cx, value->column->length);
    bool ok = table && (!value->names || dy_table_add(cx, table, "name", value->names)) &&
              dy_table_add(cx, table, "value", value->column);
    return ok ? table : NULL;
}
