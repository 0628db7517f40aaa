/* Arguments that say how to group: formulas, names, columns, lists and tables. */
#include "core/lang/evaluate.h"
#include "core/lang/select.h"

static bool add_key(dy_call *call, dy_table *keys, const char *name, const dy_value *value,
                    const dy_node *node) {
    const dy_column *column = dy_require_column(call->cx, call->frame, value, node);
    bool ok = column &&
              dy_table_add_unique(call->cx, keys, name, dy_spread(call->cx, call->frame, value));
    dy_place_error(call->cx, node);
    return ok;
}

/* Each key is named after the code that gave it, unless it has a name. */
static const dy_table *keys_of_value(dy_call *call, const char *parameter, const dy_value *value,
                                     size_t rows) {
    dy_context *cx = call->cx;
    const dy_node *node = dy_arg_node(call, parameter);
    if (value->table && value->table->rows != rows)
        return dy_arg_error(call, parameter, "has %zu rows, but the data has %zu",
                            value->table->rows, rows);
    dy_table *keys = dy_table_new(cx, rows);
    if (!keys)
        return NULL;
    if (value->table)
        dy_table_add_all(cx, keys, value->table);
    else if (value->kind != DY_VALUE_LIST)
        add_key(call, keys, dy_node_name(cx, node, parameter), value, node);
    bool spelt_out = node && dy_node_is_call(node, "list") && node->count == value->count;
    for (size_t i = 0; i < value->count && !dy_failed(cx); i++) {
        const dy_node *item = spelt_out ? node->children[i] : NULL;
        const char *name = dy_value_name(value, i);
        add_key(call, keys, name ? name : dy_node_name(cx, item, dy_format(cx, "Group.%zu", i + 1)),
                value->items[i], item);
    }
    if (keys->count == 0)
        return dy_arg_error(call, parameter, "has nothing to group by");
    return dy_failed(cx) ? NULL : keys;
}

const dy_groups *dy_arg_groups(dy_call *call, const char *parameter, size_t rows) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value)
        return NULL;
    if (value->kind == DY_VALUE_NULL) {
        const dy_groups *groups = call->frame->groups;
        if (!groups || groups->rows == rows)
            return groups;
        return dy_fail_null(call->cx,
                            "%s() is given %zu values, but the grouped table has %zu rows",
                            call->function->name, rows, groups->rows);
    }
    const dy_table *keys = keys_of_value(call, parameter, value, rows);
    return keys ? dy_group(call->cx, keys, dy_call_group_order(call)) : NULL;
}

/* As in collapse, `a * b` and `a:b` in a formula just name both. */
static bool list_terms(dy_context *cx, const dy_node *node, dy_buffer *terms) {
    bool joins =
        dy_node_is_call(node, "+") || dy_node_is_call(node, "*") || dy_node_is_call(node, ":");
    if (!joins)
        return dy_buffer_append(cx, terms, &(dy_argument){.node = node}, sizeof(dy_argument));
    for (size_t i = 0; i < node->count; i++)
        if (!list_terms(cx, node->children[i], terms))
            return false;
    return true;
}

static const dy_argument *terms_of(dy_context *cx, const dy_node *side, size_t *count) {
    dy_buffer *terms = dy_buffer_new(cx);
    if (!terms || !dy_buffer_reserve(cx, terms, 0) || !list_terms(cx, side, terms))
        return NULL;
    *count = terms->size / sizeof(dy_argument);
    return (const dy_argument *)(const void *)terms->data;
}

static bool keys_of_formula(dy_call *call, const dy_node *formula, const dy_table *table,
                            dy_keys *result) {
    dy_context *cx = call->cx;
    size_t count = 0;
    const dy_node *left = formula->count == 2 ? formula->children[0] : NULL;
    if (left && !(left->kind == DY_NODE_NAME && strcmp(left->name, ".") == 0)) {
        const dy_argument *terms = terms_of(cx, left, &count);
        if (!terms || !(result->left = dy_select(call, table, terms, count)))
            return false;
        if (dy_arg_given(call, "cols"))
            dy_warn(cx, "%s() does not use `cols`, as the left of the formula names the columns",
                    call->function->name);
    }
    const dy_argument *terms = terms_of(cx, formula->children[formula->count - 1], &count);
    dy_selection *used = terms ? dy_selection_new(cx, count) : NULL;
    dy_table *keys = used ? dy_table_new(cx, table->rows) : NULL;
    if (!keys)
        return false;
    dy_frame frame = {call->frame->workspace, .data = table, .parent = call->frame};
    dy_call inside = *call;
    inside.frame = &frame;
    for (size_t i = 0; i < count; i++) {
        const dy_node *term = terms[i].node;
        size_t position =
            term->kind == DY_NODE_NAME ? dy_table_find(table, term->name) : DY_NO_COLUMN;
        if (position != DY_NO_COLUMN && dy_table_column(keys, term->name))
            continue;
        if (position != DY_NO_COLUMN)
            used->positions[used->count++] = position;
        if (!add_key(&inside, keys, dy_node_name(cx, term, NULL), dy_evaluate(cx, &frame, term),
                     term))
            return false;
    }
    result->keys = keys;
    result->used = used;
    return true;
}

/* Whether a value picks columns, as opposed to being the key itself. */
static bool names_columns(const dy_table *table, const dy_value *value) {
    const dy_column *column = value->column;
    if (!column || column->length != table->rows)
        return column || value->kind == DY_VALUE_FUNCTION;
    bool all = column->type == DY_TEXT && column->length > 0;
    for (size_t i = 0; all && i < column->length; i++)
        all =
            !dy_is_missing(column, i) && dy_table_column(table, dy_get_text(column, i, NULL).data);
    return all;
}

bool dy_arg_keys(dy_call *call, const char *parameter, const dy_table *table, dy_keys *keys) {
    dy_context *cx = call->cx;
    *keys = (dy_keys){.used = dy_selection_new(cx, 0)};
    const dy_argument *argument = dy_find_argument(call, parameter);
    const dy_node *node = argument ? argument->node : NULL;
    bool bare = node && node->kind == DY_NODE_NAME && dy_table_column(table, node->name);
    const dy_value *value =
        node && !argument->value ? dy_evaluate_in(call, table, node) : dy_arg(call, parameter);
    if (!value || !keys->used || value->kind == DY_VALUE_NULL)
        return !dy_failed(cx);
    if (value->formula)
        return keys_of_formula(call, value->formula, table, keys);
    if (!bare && !names_columns(table, value))
        return (keys->keys = keys_of_value(call, parameter, value, table->rows)) != NULL;
    bool by_code = bare || (node && value->function);
    const dy_selection *used = dy_select(
        call, table, by_code ? &(dy_argument){.node = node} : &(dy_argument){.value = value}, 1);
    dy_table *chosen = used ? dy_table_select(cx, table, used) : NULL;
    if (chosen && chosen->count == 0)
        chosen = dy_arg_error(call, parameter, "has nothing to group by");
    dy_place_error(cx, node);
    if (!chosen)
        return false;
    dy_table_set_groups(chosen, NULL);
    dy_table_set_index(chosen, NULL);
    keys->used = used;
    keys->keys = chosen;
    return true;
}
