#include "ui/wizards/values.h"

#include "core/lang/compose.h"
#include "core/report/display.h"
#include "core/table/block.h"
#include "core/table/codebook.h"

enum { LONGEST_NAME = 400 };

static void destroy(void *object) {
    ui_values *list = object;
    dy_release(list->values);
    dy_release(list->items);
}

static const char *name_of(dy_context *cx, const dy_column *values, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text code = dy_get_text(values, row, buffer);
    if (!code.data)
        return "(missing)";
    const char *label = values->codebook ? dy_value_label(values, row).data : NULL;
    int size = (int)dy_utf8_prefix(code, LONGEST_NAME);
    if (label)
        return dy_format(cx, "%.*s %s", size, code.data, label);
    return size > 0 ? dy_format(cx, "%.*s", size, code.data) : "(empty)";
}

const ui_values *ui_list_values(dy_context *cx, const dy_table *counts) {
    ui_values *list = counts ? dy_object(cx, sizeof *list, destroy) : NULL;
    ui_items *items = list ? ui_items_new(cx) : NULL;
    if (!items)
        return NULL;
    list->items = dy_retain(items);
    list->values = dy_retain(counts->columns[0]);
    for (size_t i = 0; i < counts->rows; i++) {
        const char *rows = dy_counted(cx, (size_t)dy_get_integer(counts->columns[1], i), "row");
        if (!ui_items_add(cx, items, name_of(cx, list->values, i), rows))
            return NULL;
    }
    return dy_failed(cx) ? NULL : list;
}

const char *ui_values_condition(dy_context *cx, const ui_values *values, const char *name,
                                const size_t *choices, size_t count) {
    if (count == 1)
        return dy_compose_equals(cx, name, values->values, choices[0]);
    const char *column = dy_quote_name(cx, name);
    dy_buffer *list = dy_buffer_new(cx);
    bool missing = false;
    for (size_t i = 0; list && i < count; i++) {
        const char *code = dy_quote_value(cx, values->values, choices[i]);
        if (dy_is_missing(values->values, choices[i]))
            missing = true;
        else if (code)
            dy_buffer_printf(cx, list, "%s%s", list->size > 0 ? ", " : "", code);
    }
    if (!list || dy_failed(cx))
        return NULL;
    if (missing)
        return dy_format(cx, "(%s %%in%% c(%s) | is.na(%s))", column, dy_buffer_text(list), column);
    return dy_format(cx, "%s %%in%% c(%s)", column, dy_buffer_text(list));
}
