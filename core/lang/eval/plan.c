/* The one place that decides whether a call inside a grouped verb runs for all groups at once or
 * for one after another. It goes by the entries of the function table. grouped.c does the running.
 */
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"

typedef struct {
    const dy_frame *frame;
} table_search;

/* Arithmetic on gathered columns leaves their rows as they are. */
static bool is_reworked(const dy_visit *at) {
    for (at = at->parent; at; at = at->parent)
        if (!dy_function_called(at->node)->keeps_cells)
            return true;
    return false;
}

/* Goes down through functions that give a table for a table, to one that makes it from the rows. */
static dy_walk_step find_own_table(const dy_visit *at, void *job) {
    const table_search *search = job;
    const dy_function *function = dy_function_called(at->node);
    if (!function || function->opens_table)
        return DY_WALK_PAST;
    if (function->divides_rows || (function->gathers_columns && is_reworked(at)))
        return dy_reads_rows(search->frame, at->node) ? DY_WALK_STOP : DY_WALK_PAST;
    bool passes_tables = function->verb || function->keeps_table || function->keeps_cells ||
                         function->mode == DY_CALL_ONCE;
    return passes_tables ? DY_WALK_INTO : DY_WALK_PAST;
}

/* As unique(data.frame(a, b)) and rsplit(a, b) do, which leave each group a table or a list of its
 * own. data.frame(a, b) alone does not, as its rows are still the verb's. */
static bool reworks_table(const dy_frame *frame, const dy_node *node) {
    return dy_walk(node, find_own_table, &(table_search){.frame = frame});
}

static bool is_table_of_rows(const dy_frame *frame, const dy_node *node) {
    const dy_function *function = dy_function_called(node);
    return function && function->gathers_columns ? dy_reads_rows(frame, node)
                                                 : reworks_table(frame, node);
}

/* What a function of the user's makes of the rows may be a list. */
static bool is_own_result(const dy_frame *frame, const dy_node *node) {
    const dy_function *function = dy_function_at(frame, node);
    return function && function->code && dy_reads_rows(frame, node);
}

bool dy_can_part(const dy_frame *frame) {
    return frame->groups && frame->groups->count > 0 && frame->data && !frame->alone;
}

/* Whether an argument is a function or a list that would be another in each group, as \(i) x[i]
 * and lapply(x, f) would. Only columns can hold something for every group at once. */
static bool has_own_argument(const dy_frame *frame, const dy_node *call) {
    for (size_t i = 0; i < call->count; i++) {
        const dy_node *child = call->children[i];
        while (dy_node_is_call(child, "(") && child->count == 1)
            child = child->children[0];
        const dy_function *function = dy_function_at(frame, child);
        if ((child->form == DY_SYNTAX_FUNCTION || (function && function->gives_list)) &&
            dy_reads_rows(frame, child))
            return true;
    }
    return false;
}

bool dy_needs_own_rows(const dy_frame *frame, const dy_node *node) {
    if (!dy_can_part(frame) || node->count == 0)
        return false;
    const dy_node *data = node->children[0];
    if (node->form == DY_SYNTAX_IF)
        return dy_reads_rows(frame, data);
    if (node->form != DY_SYNTAX_NONE && node->form != DY_SYNTAX_APPLY)
        return false;
    if (has_own_argument(frame, node))
        return true;
    if (dy_node_is_call(node, "$"))
        return reworks_table(frame, data) || is_own_result(frame, data);
    const dy_function *function = dy_function_at(frame, node);
    if (!function)
        return false;
    if (function->draws)
        return true;
    if (function->takes_part && !dy_node_is_name(data))
        return dy_reads_rows(frame, data);
    if (function->opens_table)
        return is_table_of_rows(frame, data);
    /* In as.integer(factor(year)) each group numbers its own years. */
    if (function->groups_itself || (function->reads_levels && dy_makes_levels(frame, data)))
        return dy_reads_rows(frame, data);
    return function->mode != DY_CALL_ONCE && reworks_table(frame, data);
}

/* As flag(x, fill = fmean(x)) has. Parameters for data, such as weights and times, default to NULL;
 * the others are options. */
bool dy_has_varying_option(const dy_call *call) {
    if (!dy_can_part(call->frame) || !(call->function->groups || call->function->fixed_options))
        return false;
    for (size_t i = 0; i < call->count; i++) {
        const dy_argument *argument = &call->arguments[i];
        const dy_node *declared =
            argument->parameter ? dy_find_parameter(call, argument->parameter) : NULL;
        bool option = declared && declared->tag && declared->kind != DY_NODE_NULL;
        if (option && dy_reads_rows(call->frame, argument->node))
            return true;
    }
    return false;
}

/* Of the arguments that are evaluated: as range(x) and cbind(min(x), max(x)) have. */
static bool has_several_per_group(const dy_call *call) {
    for (size_t i = 0; i < call->count; i++) {
        const dy_value *value = call->arguments[i].value;
        if (value && (value->owners || (value->per_group && value->table)))
            return true;
    }
    return false;
}

/* As in x %in% y, where each group has its own values to search. It evaluates every argument. */
static bool searches_own_values(dy_call *call) {
    bool own = false;
    for (size_t i = 0; i < call->count; i++) {
        dy_argument *argument = &call->arguments[i];
        if (!dy_argument_value(call, argument))
            return false;
        own = own || (dy_has_word(call->function->searched, argument->parameter) &&
                      dy_argument_varies(call, argument));
    }
    return own;
}

/* In a user's function the fmax(x) of flag(fmax(x)) is one value, and not one for each row. */
static bool is_given_statistic(dy_call *call) {
    if (!call->frame->in_function || !call->function->groups || call->count == 0)
        return false;
    const dy_value *data = dy_argument_value(call, &call->arguments[0]);
    return data && data->per_group;
}

dy_call_mode dy_plan_call(dy_call *call) {
    const dy_function *function = call->function;
    dy_call_mode mode = function->mode_of ? function->mode_of(call) : function->mode;
    if ((mode == DY_CALL_BY_ROW && searches_own_values(call)) || is_given_statistic(call))
        return DY_CALL_EACH_GROUP;
    return mode != DY_CALL_ONCE && has_several_per_group(call) ? DY_CALL_EACH_GROUP : mode;
}

/* Several values for each group, as range(x) gives or as c(-2, 2) is beside a statistic, cannot be
 * paired with other columns for all groups at once. */
bool dy_pairs_by_group(const dy_groups *groups, const dy_operand_outline *operands, size_t count) {
    bool several = false, statistic = false, constants = false;
    size_t varying = 0;
    for (size_t i = 0; groups && i < count; i++) {
        const dy_value *model = operands[i].model;
        bool single = !model->table && !model->per_group && operands[i].length == 1;
        several = several || model->owners;
        varying += !single;
        if (model->per_group)
            statistic = true;
        else if (!model->table && !single && operands[i].length != groups->rows)
            constants = true;
    }
    return (several && varying > 1) || (statistic && constants);
}
