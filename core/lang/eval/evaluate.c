#include "core/lang/eval/evaluate.h"

#include "core/group/roles.h"
#include "core/lang/eval/source.h"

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
    value = dy_failed(call->cx) ? NULL : dy_with_source(call, keeping_index(call, value));
    const dy_function *function = call->function;
    if (value && function->verb && call->count > 0 && call->arguments[0].value)
        dy_warn_of_changed_index(call->cx, call->arguments[0].value->table, value->table);
    if (!function->code)
        call->frame->workspace->showing = function->silent   ? DY_NOT_SHOWN
                                          : function->prints ? DY_PRINTED
                                                             : DY_SHOWN_AT_TOP;
    return value && dy_set_if_asked(call, value) ? value : NULL;
}

static const dy_function *function_of_call(dy_context *cx, const dy_frame *frame,
                                           const dy_node *node) {
    if (node->form != DY_SYNTAX_APPLY)
        return dy_require_function(cx, frame, node);
    const dy_value *value = dy_evaluate(cx, frame, node->children[0]);
    if (value && !value->function)
        return dy_fail_null(cx, "%s cannot be called", dy_value_describe(value));
    return value ? value->function : NULL;
}

static const dy_value *evaluate_call(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    if (dy_node_is_call(node, "(") && node->count == 1)
        return dy_evaluate(cx, frame, node->children[0]);
    if (dy_needs_own_rows(frame, node))
        return dy_evaluate_each_group(cx, frame, node);
    if (dy_node_is_call(node, "$") && node->count == 2 && node->children[1]->kind == DY_NODE_NAME)
        return dy_evaluate_member(cx, frame, node);
    if (dy_node_is_call(node, "~") && (node->count == 1 || node->count == 2)) {
        dy_value *formula = dy_value_new(cx, DY_VALUE_FORMULA);
        if (formula)
            formula->formula = dy_retain(node);
        return formula;
    }
    if (node->form != DY_SYNTAX_NONE && node->form != DY_SYNTAX_APPLY)
        return dy_evaluate_form(cx, frame, node);
    const dy_function *function = function_of_call(cx, frame, node);
    if (!function)
        return NULL;
    dy_frame own = *frame;
    if (own.groups && !dy_reads_rows(frame, node))
        own.groups = NULL;
    dy_call *call = dy_call_of_node(cx, &own, function, node);
    return call && dy_has_varying_option(call) ? dy_evaluate_each_group(cx, frame, node)
                                               : run_call(call);
}

/* Syntax whose value is shown whatever ran inside it, as that of (x <- 1) is. */
static bool is_plain_value(const dy_node *node) {
    return node->form == DY_SYNTAX_FUNCTION || dy_node_is_call(node, "(") ||
           dy_node_is_call(node, "$") || dy_node_is_call(node, "~");
}

const dy_value *dy_evaluate(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    if (dy_failed(cx))
        return NULL;
    dy_scope scope = dy_scope_open(cx);
    const dy_value *value;
    if (node->kind == DY_NODE_CALL)
        value = evaluate_call(cx, frame, node);
    else if (node->kind == DY_NODE_NAME)
        value = dy_evaluate_name(cx, frame, node);
    else if (node->kind == DY_NODE_ASSIGN)
        value = dy_evaluate_assignment(cx, frame, node);
    else if (node->kind == DY_NODE_CONSTANT)
        value = dy_value_of_column(cx, node->constant);
    else
        value = dy_value_new(cx, DY_VALUE_NULL);
    if (node->kind != DY_NODE_CALL || is_plain_value(node))
        frame->workspace->showing = node->kind == DY_NODE_ASSIGN ? DY_NOT_SHOWN : DY_SHOWN_AT_TOP;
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
