#include "ui/wizards/values.h"

#include "core/group/groups.h"
#include "core/group/order.h"
#include "core/lang/compose.h"
#include "core/report/display.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

enum { MOST_VALUES = 20000, LONGEST_NAME = 400 };

static void destroy(void *object) {
    ui_values *list = object;
    dy_release(list->values);
    dy_release(list->items);
}

/* The groups to list: all in their order, or the largest first. */
static const int32_t *choose_groups(dy_context *cx, const dy_groups *groups, int32_t *sizes) {
    if (groups->count > MOST_VALUES) {
        dy_column *column = dy_column_wrap(cx, DY_INTEGER, DY_INT32, groups->count, sizes);
        return column ? dy_order(cx, &(dy_sort_key){column, .descending = true}, 1) : NULL;
    }
    return dy_order(cx, &(dy_sort_key){.column = groups->keys->columns[0]}, 1);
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

const void *ui_list_values(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                           const void *input) {
    (void)workspace;
    (void)input;
    if (value->kind != DY_VALUE_COLUMN)
        return dy_fail_null(cx, "that column is gone");
    const dy_groups *groups = dy_group_column(cx, value->column, DY_GROUPS_UNSPECIFIED);
    int32_t *sizes = groups ? dy_group_sizes(cx, groups) : NULL;
    const int32_t *chosen = sizes ? choose_groups(cx, groups, sizes) : NULL;
    ui_values *list = chosen ? dy_object(cx, sizeof *list, destroy) : NULL;
    ui_items *items = list ? ui_items_new(cx) : NULL;
    if (!items)
        return NULL;
    list->items = dy_retain(items);
    list->values = dy_retain(dy_column_take(cx, groups->keys->columns[0], chosen,
                                            dy_min_size(groups->count, MOST_VALUES)));
    for (size_t i = 0; list->values && i < list->values->length; i++) {
        const char *name = name_of(cx, list->values, i);
        if (!name ||
            !ui_items_add(cx, items, name, dy_counted(cx, (size_t)sizes[chosen[i]], "row")))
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
