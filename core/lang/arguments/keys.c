/* Arguments that give groups, weights or times: as formulas, names, columns, lists or tables. */
#include "core/group/grouping.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"
#include "core/table/take.h"

static bool add_key(dy_call *call, dy_table *keys, const char *name, const dy_value *value,
                    const dy_node *node) {
    const dy_column *column = dy_require_column(call->cx, call->frame, value, node);
    bool ok = name && column &&
              dy_table_add_unique(call->cx, keys, name, dy_spread(call->cx, call->frame, value));
    dy_place_error(call->cx, node);
    return ok;
}

/* Short names such as max() and between() take groups where other packages take a number. */
static void *wrong_length(dy_call *call, const char *parameter, size_t length, size_t rows) {
    return dy_arg_error(call, parameter,
                        "needs a value to group by for each of the %zu rows, but has %zu", rows,
                        length);
}

/* Each item is named after the code that gave it, unless it has a name. */
static bool add_listed_keys(dy_call *call, dy_table *keys, const dy_value *list,
                            const dy_node *node) {
    dy_context *cx = call->cx;
    bool spelt_out = dy_node_is_call(node, "list") && node->count == list->count;
    for (size_t i = 0; i < list->count; i++) {
        const dy_node *item = spelt_out ? node->children[i] : NULL;
        const char *name = dy_value_name(list, i);
        if (!name)
            name = dy_node_name(cx, item, dy_format(cx, "Group.%zu", i + 1));
        if (!add_key(call, keys, name, list->items[i], item))
            return false;
    }
    return true;
}

/* The groups of a GRP object. NULL, without an error, for another value. */
static const dy_groups *ready_groups(dy_call *call, const char *parameter, const dy_value *value,
                                     size_t rows) {
    const dy_grouping *grouping = dy_grouping_of(value);
    if (grouping && grouping->groups->rows != rows)
        return dy_arg_error(call, parameter, "groups %zu rows, but the data has %zu",
                            grouping->groups->rows, rows);
    return grouping ? grouping->groups : NULL;
}

static bool keys_of_groups(dy_context *cx, dy_keys *result) {
    const dy_groups *groups = result->groups;
    dy_table *keys = groups ? dy_table_new(cx, groups->rows) : NULL;
    for (size_t i = 0; keys && i < groups->keys->count; i++)
        if (!dy_table_add(cx, keys, dy_table_name(groups->keys, i),
                          dy_column_lookup(cx, groups->keys->columns[i], groups->ids)))
            return false;
    result->keys = keys;
    result->listed = true;
    return keys != NULL;
}

static const dy_table *keys_of_value(dy_call *call, const char *parameter, const dy_value *value,
                                     size_t rows) {
    dy_context *cx = call->cx;
    const dy_node *node = dy_arg_node(call, parameter);
    if (value->table && value->table->rows != rows)
        return dy_arg_error(call, parameter, "has %zu rows, but the data has %zu",
                            value->table->rows, rows);
    if (value->column && !value->per_group && value->column->length != rows)
        return wrong_length(call, parameter, value->column->length, rows);
    dy_table *keys = dy_table_new(cx, rows);
    if (!keys)
        return NULL;
    if (value->table)
        dy_table_add_all(cx, keys, value->table);
    else if (value->kind == DY_VALUE_LIST)
        add_listed_keys(call, keys, value, node);
    else
        add_key(call, keys, dy_node_name(cx, node, parameter), value, node);
    if (dy_failed(cx))
        return NULL;
    return keys->count > 0 ? keys : dy_arg_error(call, parameter, "has nothing to group by");
}

const dy_groups *dy_arg_ordered_groups(dy_call *call, const char *parameter, size_t rows,
                                       dy_group_order order) {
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
    if (dy_grouping_of(value))
        return ready_groups(call, parameter, value, rows);
    const dy_table *keys = keys_of_value(call, parameter, value, rows);
    return keys ? dy_group(call->cx, keys, order) : NULL;
}

const dy_groups *dy_arg_groups(dy_call *call, const char *parameter, size_t rows) {
    return dy_arg_ordered_groups(call, parameter, rows, dy_call_group_order(call));
}

typedef struct {
    dy_context *cx;
    dy_buffer *terms;
} term_list;

/* As in collapse, `a * b` and `a:b` in a formula just name both. Stops on a failure. */
static dy_walk_step list_term(const dy_visit *at, void *job) {
    const term_list *list = job;
    const dy_node *node = at->node;
    if (dy_node_is_call(node, "+") || dy_node_is_call(node, "*") || dy_node_is_call(node, ":"))
        return DY_WALK_INTO;
    dy_argument term = {.node = node};
    return dy_buffer_append(list->cx, list->terms, &term, sizeof term) ? DY_WALK_PAST
                                                                       : DY_WALK_STOP;
}

static const dy_argument *terms_of(dy_context *cx, const dy_node *side, size_t *count) {
    dy_buffer *terms = dy_buffer_new(cx);
    if (!terms || !dy_buffer_reserve(cx, terms, 0) ||
        dy_walk(side, list_term, &(term_list){cx, terms}))
        return NULL;
    *count = terms->size / sizeof(dy_argument);
    return (const dy_argument *)(const void *)terms->data;
}

static bool read_left_side(dy_call *call, const dy_node *side, const dy_table *table,
                           dy_keys *result) {
    if (dy_node_is_name(side) && strcmp(side->name, ".") == 0)
        return true;
    size_t count = 0;
    const dy_argument *terms = terms_of(call->cx, side, &count);
    result->left = terms ? dy_select(call, table, terms, count) : NULL;
    if (result->left && dy_arg_given(call, "cols"))
        dy_warn(call->cx, "%s() does not use `cols`, as the left of the formula names the columns",
                call->function->name);
    return result->left != NULL;
}

static bool read_right_side(dy_call *call, const dy_node *side, const dy_table *table,
                            dy_keys *result) {
    dy_context *cx = call->cx;
    size_t count = 0;
    const dy_argument *terms = terms_of(cx, side, &count);
    dy_selection *used = dy_selection_new(cx, count);
    dy_table *keys = dy_table_new(cx, table->rows);
    if (!terms || !used || !keys)
        return false;
    dy_frame frame = {call->frame->workspace, .data = table, .parent = call->frame};
    dy_call inside = *call;
    inside.frame = &frame;
    for (size_t i = 0; i < count; i++) {
        const dy_node *term = terms[i].node;
        if (dy_names_column(term, table)) {
            if (dy_table_column(keys, term->name))
                continue;
            used->positions[used->count++] = dy_table_find(table, term->name);
        }
        if (!add_key(&inside, keys, dy_node_name(cx, term, NULL), dy_evaluate(cx, &frame, term),
                     term))
            return false;
    }
    result->keys = keys;
    result->used = used;
    return true;
}

static bool keys_of_formula(dy_call *call, const dy_node *formula, const dy_table *table,
                            dy_keys *result) {
    if (formula->count == 2 && !read_left_side(call, formula->children[0], table, result))
        return false;
    return read_right_side(call, formula->children[formula->count - 1], table, result);
}

/* Whether a value picks columns, as opposed to being the key itself. */
static bool picks_columns(const dy_table *table, const dy_value *value) {
    const dy_column *column = value->column;
    if (!column)
        return value->kind == DY_VALUE_FUNCTION;
    if (column->length != table->rows)
        return true;
    if (column->type != DY_TEXT || column->length == 0)
        return false;
    for (size_t i = 0; i < column->length; i++)
        if (dy_is_missing(column, i) || !dy_table_column(table, dy_get_text(column, i, NULL).data))
            return false;
    return true;
}

static bool keys_of_selection(dy_call *call, const char *parameter, dy_argument selector,
                              const dy_table *table, dy_keys *result) {
    const dy_selection *used = dy_select(call, table, &selector, 1);
    dy_table *keys = used ? dy_table_select(call->cx, table, used) : NULL;
    if (keys && keys->count == 0)
        keys = dy_arg_error(call, parameter, "has nothing to group by");
    dy_place_error(call->cx, dy_arg_node(call, parameter));
    if (!keys)
        return false;
    result->used = used;
    result->keys = dy_table_drop_row_roles(keys);
    return true;
}

/* As dy_arg, but with the columns of `data`, which is optional, in reach. */
static const dy_value *arg_among(dy_call *call, const char *parameter, const dy_table *data) {
    const dy_argument *argument = dy_find_argument(call, parameter);
    if (data && argument && !argument->value)
        return dy_evaluate_in(call, data, argument->node);
    return dy_arg(call, parameter);
}

bool dy_arg_keys(dy_call *call, const char *parameter, const dy_table *table, dy_keys *keys) {
    *keys = (dy_keys){.used = dy_selection_new(call->cx, 0)};
    const dy_node *node = dy_arg_node(call, parameter);
    const dy_value *value = arg_among(call, parameter, table);
    if (!value || !keys->used)
        return false;
    if (value->kind == DY_VALUE_NULL)
        return true;
    if (value->formula)
        return keys_of_formula(call, value->formula, table, keys);
    if (dy_grouping_of(value)) {
        keys->groups = ready_groups(call, parameter, value, table->rows);
        return keys_of_groups(call->cx, keys);
    }
    const dy_value *held = dy_arg_held_names(call, parameter);
    if (held && picks_columns(table, held))
        return keys_of_selection(call, parameter, (dy_argument){.value = held}, table, keys);
    if (dy_names_column(node, table) || (node && value->function))
        return keys_of_selection(call, parameter, (dy_argument){.node = node}, table, keys);
    if (picks_columns(table, value))
        return keys_of_selection(call, parameter, (dy_argument){.value = value}, table, keys);
    keys->listed = !value->column;
    keys->keys = keys_of_value(call, parameter, value, table->rows);
    return keys->keys != NULL;
}

/* The text of a value that is one string, or NULL. */
static const char *single_string(const dy_value *value) {
    const dy_column *column = value->column;
    return column && column->type == DY_TEXT && column->length == 1
               ? dy_get_text(column, 0, NULL).data
               : NULL;
}

/* The column that an argument names, by a bare name, a formula of one name or a string. */
static size_t named_column(const dy_table *data, const dy_node *node, const dy_value *value) {
    if (dy_names_column(node, data))
        return dy_table_find(data, node->name);
    if (value->formula && dy_node_is_name(value->formula->children[0]))
        return dy_table_find(data, value->formula->children[0]->name);
    const char *name = single_string(value);
    return name ? dy_table_find(data, name) : DY_NO_COLUMN;
}

/* What an argument gives that names no column. */
static const dy_column *computed_variable(dy_call *call, const dy_table *data, const dy_node *node,
                                          const dy_value *value) {
    dy_context *cx = call->cx;
    if (value->formula) {
        node = value->formula->children[0];
        value = dy_evaluate_in(call, data, node);
    }
    if (!value || value->kind == DY_VALUE_NULL)
        return NULL;
    /* One string was meant as a name, so the nearest is offered. */
    const char *name = data ? single_string(value) : NULL;
    if (name && dy_table_require(cx, data, name) == DY_NO_COLUMN)
        return NULL;
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    return dy_require_column(cx, &inside, value, node) ? dy_spread(cx, call->frame, value) : NULL;
}

const dy_column *dy_arg_variable(dy_call *call, const char *parameter, const dy_table *data,
                                 size_t rows, size_t *position) {
    if (position)
        *position = DY_NO_COLUMN;
    const dy_node *node = dy_arg_node(call, parameter);
    const dy_value *value = arg_among(call, parameter, data);
    if (!value)
        return NULL;
    if (value->formula && value->formula->count != 1)
        return dy_arg_error(call, parameter, "needs a formula with nothing on its left");
    size_t found = data ? named_column(data, node, value) : DY_NO_COLUMN;
    if (found != DY_NO_COLUMN) {
        if (position)
            *position = found;
        return data->columns[found];
    }
    const dy_column *column = computed_variable(call, data, node, value);
    if (column && column->length != rows)
        return dy_arg_error(call, parameter, "has %zu values, but the data has %zu", column->length,
                            rows);
    return column;
}

const char *dy_arg_weight_text(dy_call *call) {
    const dy_node *node = dy_arg_node(call, dy_has_parameter(call, "w") ? "w" : "weights");
    if (dy_node_is_call(node, "~"))
        node = node->children[node->count - 1];
    if (!node || node->kind == DY_NODE_NULL)
        return NULL;
    return dy_node_word(node) ? dy_node_word(node) : dy_node_name(call->cx, node, NULL);
}
