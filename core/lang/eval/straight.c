/* Runs a few statements for all groups at once, as fmutate() runs its arguments: a name that is
 * given a value for each row becomes a column, and one that is given a statistic holds that of
 * every group. Code that does more than this is left to run on one group after another. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"

/* As in fmean(x, g), whose `g` only a verb would take for weights. */
static bool gives_own_groups(const dy_function *function, const dy_node *call) {
    const char *rest = function->parameters;
    for (size_t i = 0; function->groups && i < call->count; i++) {
        const char *tag = call->children[i]->tag;
        dy_text parameter = tag ? dy_text_of(tag) : dy_next_parameter(&rest);
        if (dy_text_equal(parameter, dy_text_of(function->groups)))
            return true;
    }
    return false;
}

static dy_walk_step find_obstacle(const dy_visit *at, void *job) {
    const dy_frame *frame = job;
    const dy_node *node = at->node;
    if (node->kind == DY_NODE_ASSIGN || (dy_node_is_name(node) && strcmp(node->name, "...") == 0))
        return DY_WALK_STOP;
    if (node->kind != DY_NODE_CALL || node->form == DY_SYNTAX_IF || node->form == DY_SYNTAX_BLOCK ||
        dy_node_is_call(node, "(") || dy_node_is_call(node, "$"))
        return DY_WALK_INTO;
    const dy_function *function = dy_function_at(frame, node);
    bool heeds_groups = function && function->mode != DY_CALL_ONCE && !function->silent &&
                        !gives_own_groups(function, node);
    return heeds_groups ? DY_WALK_INTO : DY_WALK_STOP;
}

/* The code that gives a statement its value. */
static const dy_node *value_code(const dy_node *statement, bool last) {
    bool wraps = last ? statement->form == DY_SYNTAX_RETURN : statement->kind == DY_NODE_ASSIGN;
    return wraps && statement->count == 1 ? statement->children[0] : statement;
}

static bool is_by_row(const dy_frame *frame, const dy_value *value) {
    return value->column && !value->per_group && value->column->length == frame->groups->rows;
}

/* Gives a name its value, unless that is of a kind which the groups cannot tell apart later. */
static bool keep(dy_context *cx, dy_frame *frame, const dy_node *statement, const dy_value *value) {
    const char *name = statement->name;
    bool is_statistic = value->column && value->per_group && !value->owners;
    if (is_statistic || !dy_reads_rows(frame, statement->children[0]))
        return !dy_table_column(frame->data, name) &&
               dy_workspace_set(cx, frame->workspace, name, value);
    if (!is_by_row(frame, value) || value->names || value->index != frame->data->roles.index ||
        dy_workspace_own(frame->workspace, name))
        return false;
    dy_table *data = dy_table_copy(cx, frame->data);
    frame->data = data;
    return data && dy_table_set(cx, data, name, value->column);
}

const dy_value *dy_evaluate_straight(dy_context *cx, const dy_frame *frame, const dy_node *code) {
    bool is_block = code->form == DY_SYNTAX_BLOCK && code->count > 0;
    const dy_node *const *statements = is_block ? (const dy_node *const *)code->children : &code;
    size_t last = is_block ? code->count - 1 : 0;
    dy_frame own = *frame;
    for (size_t i = 0; i <= last; i++)
        if (dy_walk(value_code(statements[i], i == last), find_obstacle, &own))
            return NULL;
    for (size_t i = 0; i < last; i++) {
        const dy_node *statement = statements[i];
        const dy_value *value = statement->kind == DY_NODE_ASSIGN
                                    ? dy_evaluate(cx, &own, statement->children[0])
                                    : NULL;
        if (!value || !keep(cx, &own, statement, value))
            return NULL;
    }
    const dy_node *result = value_code(statements[last], true);
    const dy_value *value = dy_reads_rows(&own, result) ? dy_evaluate(cx, &own, result) : NULL;
    return value && value->column && (value->per_group || is_by_row(&own, value)) ? value : NULL;
}
