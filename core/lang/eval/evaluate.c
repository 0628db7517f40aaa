#include "core/lang/eval/evaluate.h"

#include "core/lang/eval/source.h"

#include <math.h>

const dy_table *dy_frame_table_with(const dy_frame *frame, const char *name) {
    for (; frame; frame = frame->parent)
        if (frame->data && dy_table_column(frame->data, name))
            return frame->data;
    return NULL;
}

bool dy_frame_knows(const dy_frame *frame, const char *name) {
    return dy_frame_table_with(frame, name) || dy_workspace_get(frame->workspace, name);
}

void *dy_unknown_name(dy_context *cx, const dy_frame *frame, const dy_node *name) {
    const dy_workspace *workspace = frame->workspace;
    dy_nearest nearest = {.wanted = name->name};
    bool in_table = false;
    for (const dy_frame *each = frame; each; each = each->parent) {
        in_table = in_table || each->data;
        for (size_t i = 0; each->data && i < each->data->count; i++)
            dy_nearest_offer(&nearest, dy_table_name(each->data, i));
    }
    const char *owner = NULL;
    for (size_t i = 0; i < workspace->count; i++) {
        const dy_table *table = workspace->values[i]->table;
        dy_nearest_offer(&nearest, dy_workspace_name(workspace, i));
        if (table && dy_table_column(table, name->name))
            owner = dy_workspace_name(workspace, i);
    }
    if (owner && !in_table)
        dy_set_error(cx, DY_INVALID, "there is no table or value `%s`; for that column write %s$%s",
                     name->name, owner, name->name);
    else
        dy_set_error(cx, DY_INVALID, "there is no %s `%s`%s",
                     in_table ? "column" : "table or value", name->name,
                     dy_nearest_hint(cx, &nearest));
    dy_place_error(cx, name);
    return NULL;
}

const dy_column *dy_require_column(dy_context *cx, const dy_frame *frame, const dy_value *value,
                                   const dy_node *node) {
    if (!value)
        return NULL;
    if (value->kind == DY_VALUE_COLUMN)
        return value->column;
    /* A misspelt column may happen to be the name of a function. */
    if (value->kind == DY_VALUE_FUNCTION && dy_node_is_name(node))
        return dy_unknown_name(cx, frame, node);
    const char *text = node ? dy_node_text(cx, node) : "this";
    if (text)
        dy_set_error(cx, DY_INVALID, "`%.80s` is %s, where a column or a value is needed", text,
                     dy_value_describe(value));
    dy_place_error(cx, node);
    return NULL;
}

static const dy_value *alphabet(dy_context *cx, char first) {
    enum { LETTERS = 26 };
    char letters[LETTERS][2] = {0};
    const char *strings[LETTERS];
    for (int i = 0; i < LETTERS; i++) {
        letters[i][0] = (char)(first + i);
        strings[i] = letters[i];
    }
    return dy_value_of_column(cx, dy_column_of_strings(cx, strings, LETTERS));
}

/* What a name means that the user has not taken. */
static const dy_value *built_in(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const char *name = node->name;
    if (strcmp(name, "T") == 0 || strcmp(name, "F") == 0)
        return dy_value_of_flag(cx, *name == 'T');
    if (strcmp(name, "pi") == 0)
        return dy_value_of_double(cx, M_PI);
    if (strcmp(name, "letters") == 0)
        return alphabet(cx, 'a');
    if (strcmp(name, "LETTERS") == 0)
        return alphabet(cx, 'A');
    const dy_function *function = dy_function_find(name);
    if (!function)
        return dy_unknown_name(cx, frame, node);
    dy_value *value = dy_value_new(cx, DY_VALUE_FUNCTION);
    if (value)
        value->function = function;
    return value;
}

const dy_value *dy_indexed_value(dy_context *cx, const dy_column *column, const dy_index *index) {
    dy_value *value = dy_value_of_column(cx, column);
    if (value)
        value->index = dy_retain(index);
    return value;
}

const dy_value *dy_column_value(dy_context *cx, const dy_table *table, size_t position) {
    return dy_indexed_value(cx, table->columns[position], table->roles.index);
}

static const dy_value *evaluate_name(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_table *table = dy_frame_table_with(frame, node->name);
    if (table)
        return dy_column_value(cx, table, dy_table_find(table, node->name));
    const dy_value *value = dy_workspace_get(frame->workspace, node->name);
    return value ? dy_hold(cx, value) : built_in(cx, frame, node);
}

/* A column has no members, so in pay$pay the first is the table, even among its own columns. */
static const dy_value *evaluate_owner(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_value *held =
        dy_node_is_name(node) ? dy_workspace_get(frame->workspace, node->name) : NULL;
    return held ? dy_hold(cx, held) : dy_evaluate(cx, frame, node);
}

static const dy_value *column_of_owner(dy_context *cx, const dy_value *owner, size_t position) {
    if (!owner->per_group)
        return dy_column_value(cx, owner->table, position);
    dy_value *value = dy_value_of_column(cx, owner->table->columns[position]);
    if (value)
        value->per_group = true;
    return value;
}

static const dy_value *evaluate_member(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_value *owner = evaluate_owner(cx, frame, node->children[0]);
    const dy_node *name = node->children[1];
    if (!owner)
        return NULL;
    if (owner->kind == DY_VALUE_TABLE) {
        size_t position = dy_table_require(cx, owner->table, name->name);
        dy_place_error(cx, name);
        return position == DY_NO_COLUMN ? NULL : column_of_owner(cx, owner, position);
    }
    if (owner->kind == DY_VALUE_FUNCTION && node->children[0]->kind == DY_NODE_NAME)
        return dy_unknown_name(cx, frame, node->children[0]);
    if (owner->kind != DY_VALUE_LIST)
        return dy_fail_null(cx, "`$` needs a table or a list, not %s", dy_value_describe(owner));
    dy_nearest nearest = {.wanted = name->name};
    for (size_t i = 0; i < owner->count; i++) {
        const char *each = dy_value_name(owner, i);
        if (each && strcmp(each, name->name) == 0)
            return owner->items[i];
        if (each)
            dy_nearest_offer(&nearest, each);
    }
    return dy_fail_null(cx, "the list has no item `%s`%s", name->name,
                        dy_nearest_hint(cx, &nearest));
}

/* A getter gives NULL, and no error, for a NULL whose parameter has a default. A binding that
 * cannot do without the value just returns. */
static void explain_no_result(dy_call *call) {
    for (size_t i = 0; i < call->count; i++) {
        const dy_argument *argument = &call->arguments[i];
        if (argument->parameter && argument->value && argument->value->kind == DY_VALUE_NULL) {
            dy_arg_error(call, argument->parameter, "needs a value, not NULL");
            return;
        }
    }
    dy_set_error(call->cx, DY_INVALID, "%s() gave no result", call->function->name);
}

static const dy_index *index_of_value(const dy_value *value, size_t rows) {
    if (value->table)
        return value->table->rows == rows ? value->table->roles.index : NULL;
    return value->column && value->column->length == rows ? value->index : NULL;
}

/* That of the first argument that has one and so many rows. Failing that the verb's, for rows made
 * from its data but from no one column, as by seq_len(n()); a column may have been unindexed. */
static const dy_index *index_of_result(const dy_call *call, size_t rows) {
    const dy_table *data = call->frame->data;
    bool in_panel = data && data->roles.index && data->rows == rows;
    bool from_data = false, from_column = false;
    const dy_argument *next_dot = call->dots;
    for (size_t i = 0; i < call->count; i++) {
        const dy_argument *argument = &call->arguments[i];
        const dy_argument *dot = argument->parameter ? NULL : next_dot++;
        const dy_value *value = dot && dot->value ? dot->value : argument->value;
        const dy_index *index = value ? index_of_value(value, rows) : NULL;
        if (index)
            return index;
        bool reads_rows = in_panel && argument->node && dy_reads_rows(call->frame, argument->node);
        from_data = from_data || reads_rows;
        /* Nested arithmetic leaves its arguments without values. */
        if (value ? value->column && value->column->length == rows && !value->per_group
                  : reads_rows)
            from_column = true;
    }
    return from_data && !from_column ? data->roles.index : NULL;
}

const dy_value *dy_result_by_row(dy_call *call, const dy_column *column) {
    return column ? dy_indexed_value(call->cx, column, index_of_result(call, column->length))
                  : NULL;
}

static const dy_value *keeping_index(dy_call *call, const dy_value *value) {
    if (!value || !value->column || value->index || value->names || value->per_group ||
        call->function->mode == DY_CALL_ONCE)
        return value;
    const dy_index *index = index_of_result(call, value->column->length);
    return index ? dy_indexed_value(call->cx, value->column, index) : value;
}

static const dy_value *run_call(dy_call *call) {
    if (!call || !dy_proceed(call->cx))
        return NULL;
    const dy_value *value = call->frame->groups ? dy_run_grouped(call) : call->function->run(call);
    if (!value && !dy_failed(call->cx))
        explain_no_result(call);
    dy_blame_misspelling(call);
    return dy_failed(call->cx) ? NULL : dy_with_source(call, keeping_index(call, value));
}

static const dy_value *evaluate_call(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    if (dy_node_is_call(node, "(") && node->count == 1)
        return dy_evaluate(cx, frame, node->children[0]);
    if (dy_needs_own_rows(frame, node))
        return dy_evaluate_each_group(cx, frame, node);
    if (dy_node_is_call(node, "$") && node->count == 2 && node->children[1]->kind == DY_NODE_NAME)
        return evaluate_member(cx, frame, node);
    if (dy_node_is_call(node, "~") && (node->count == 1 || node->count == 2)) {
        dy_value *formula = dy_value_new(cx, DY_VALUE_FORMULA);
        if (formula)
            formula->formula = dy_retain(node);
        return formula;
    }
    const dy_function *function = dy_function_require(cx, node->name);
    if (!function)
        return NULL;
    dy_frame own = *frame;
    if (own.groups && !dy_reads_rows(frame, node))
        own.groups = NULL;
    dy_call *call = dy_call_of_node(cx, &own, function, node);
    return call && dy_has_varying_option(call) ? dy_evaluate_each_group(cx, frame, node)
                                               : run_call(call);
}

const dy_value *dy_evaluate(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    if (dy_failed(cx))
        return NULL;
    dy_scope scope = dy_scope_open(cx);
    const dy_value *value;
    if (node->kind == DY_NODE_CALL)
        value = evaluate_call(cx, frame, node);
    else if (node->kind == DY_NODE_NAME)
        value = evaluate_name(cx, frame, node);
    else if (node->kind == DY_NODE_CONSTANT)
        value = dy_value_of_column(cx, node->constant);
    else
        value = dy_value_new(cx, DY_VALUE_NULL);
    dy_place_error(cx, node);
    return dy_scope_return(cx, scope, value);
}

const dy_value *dy_evaluate_in(const dy_call *call, const dy_table *data, const dy_node *node) {
    dy_frame frame = {.workspace = call->frame->workspace, .data = data, .parent = call->frame};
    return dy_evaluate(call->cx, &frame, node);
}

const dy_value *dy_argument_value(dy_call *call, dy_argument *argument) {
    if (argument->value)
        return argument->value;
    const dy_value *value = dy_evaluate(call->cx, call->frame, argument->node);
    if (dy_call_keep(call, value))
        argument->value = value;
    return argument->value;
}

const dy_value *dy_apply(const dy_call *call, const dy_function *function, const dy_groups *groups,
                         const dy_argument *arguments, size_t count) {
    dy_context *cx = call->cx;
    if (dy_failed(cx))
        return NULL;
    dy_frame frame = *call->frame;
    frame.groups = groups;
    dy_scope scope = dy_scope_open(cx);
    return dy_scope_return(cx, scope,
                           run_call(dy_call_new(cx, &frame, function, arguments, count)));
}

const dy_column *dy_apply_by_group(const dy_call *call, const dy_function *function,
                                   const dy_column *column, const dy_groups *groups,
                                   const dy_argument *extra, size_t extra_count) {
    dy_argument *arguments = dy_alloc(call->cx, extra_count + 1, sizeof *arguments);
    if (!arguments)
        return NULL;
    arguments[0] = (dy_argument){.value = dy_value_of_column(call->cx, column)};
    for (size_t i = 0; i < extra_count; i++)
        arguments[i + 1] = extra[i];
    const dy_value *value = dy_apply(call, function, groups, arguments, extra_count + 1);
    if (!value)
        return NULL;
    bool fits = value->kind == DY_VALUE_COLUMN &&
                (groups ? value->per_group && !value->owners : value->column->length == 1);
    return fits ? value->column
                : dy_fail_null(call->cx, "%s() does not give one value for each group",
                               function->name);
}
