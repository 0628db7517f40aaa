/* Assignment. Values never change: names(x)[1] <- "id" makes new names with `[<-`, then a new table
 * with `names<-`, and gives that to `x`. */
#include "core/group/roles.h"
#include "core/lang/eval/evaluate.h"

bool dy_assign_name(dy_context *cx, const dy_frame *frame, const char *name,
                    const dy_value *value) {
    if (frame->data && !frame->has_locals)
        return dy_fail(
            cx,
            "among a table's columns, `%s <-` needs braces round its uses; a new column is "
            "`%s = `, and less than a negative number `%s < -`",
            name, name, name);
    /* A lone group's statistic is a plain value to the statements that follow. */
    if (value && value->per_group && value->column && frame->alone)
        value = dy_value_of_named(cx, value->column, value->names);
    return dy_workspace_set(cx, frame->workspace, name, value);
}

static bool is_member(const dy_node *node) {
    return dy_node_is_call(node, "$") && node->count == 2 && dy_node_is_name(node->children[1]);
}

/* Calls a function with the arguments of `part`, but `whole` for the first and `value` at the end.
 */
static const dy_value *call_on(dy_context *cx, const dy_frame *frame, const char *name,
                               const dy_node *part, const dy_value *whole, const dy_value *value) {
    const dy_function *function = name ? dy_function_named(cx, frame, name) : NULL;
    dy_argument *arguments = function ? dy_alloc(cx, part->count + 1, sizeof *arguments) : NULL;
    if (!arguments)
        return NULL;
    for (size_t i = 0; i < part->count; i++)
        arguments[i] = (dy_argument){.name = part->children[i]->tag, .node = part->children[i]};
    arguments[0].value = whole;
    if (is_member(part))
        arguments[1] = (dy_argument){.value = dy_value_of_string(cx, part->children[1]->name)};
    arguments[part->count] = (dy_argument){.name = "value", .value = value};
    return dy_apply(&(dy_call){.cx = cx, .frame = frame}, function, frame->groups, arguments,
                    part->count + (value != NULL));
}

/* What a part holds so far. A member that is about to be made, as `a` is by x$a$b <- 1, is NULL. */
static const dy_value *old_value(dy_context *cx, const dy_frame *frame, const dy_node *part) {
    if (part->kind != DY_NODE_CALL) {
        const dy_value *value = dy_evaluate(cx, frame, part);
        return value && value->function ? dy_unknown_name(cx, frame, part) : value;
    }
    const dy_value *whole = old_value(cx, frame, part->children[0]);
    if (!whole)
        return NULL;
    if (!is_member(part))
        return call_on(cx, frame, part->name, part, whole, NULL);
    size_t position = dy_member_position(whole, part->children[1]->name);
    return position == DY_NO_COLUMN ? dy_value_new(cx, DY_VALUE_NULL)
                                    : dy_member_at(cx, whole, position);
}

/* The new value of the name that `target` is a part of. */
static const dy_value *with_part(dy_context *cx, const dy_frame *frame, const dy_node *target,
                                 const dy_value *value) {
    for (; value && target->kind == DY_NODE_CALL; target = target->children[0]) {
        const dy_value *whole = old_value(cx, frame, target->children[0]);
        const char *name = dy_format(cx, "%s<-", target->name);
        value = whole ? call_on(cx, frame, name, target, whole, value) : NULL;
        dy_place_error(cx, target);
        if (value)
            dy_warn_of_changed_index(cx, whole->table, value->table);
    }
    return value;
}

static const dy_node *root_of(const dy_node *target) {
    while (target->kind == DY_NODE_CALL && target->count > 0)
        target = target->children[0];
    return target;
}

bool dy_assign(dy_context *cx, const dy_frame *frame, const dy_node *target,
               const dy_value *value) {
    value = with_part(cx, frame, target, value);
    return value && dy_assign_name(cx, frame, root_of(target)->name, value);
}

const dy_value *dy_evaluate_assignment(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_node *right = node->children[0];
    const dy_value *value = right->form == DY_SYNTAX_FUNCTION
                                ? dy_make_function(cx, frame, right, node->name)
                                : dy_evaluate(cx, frame, right);
    bool assigned = value && (node->count > 1 ? dy_assign(cx, frame, node->children[1], value)
                                              : dy_assign_name(cx, frame, node->name, value));
    return assigned ? value : NULL;
}

/* x$a and x[["a"]] are the very values that x holds, where x[i] and f(x) are copies. */
static bool names_own_value(const dy_node *node) {
    while (is_member(node) || (dy_node_is_call(node, "[[") && node->count > 0))
        node = node->children[0];
    return dy_node_is_name(node);
}

bool dy_rebind(dy_call *call, const dy_node *target, const dy_value *value) {
    if (!value || !target || !names_own_value(target))
        return value != NULL;
    const dy_frame *frame = call->frame;
    const char *name = root_of(target)->name;
    if (dy_frame_table_with(frame, name)) {
        dy_warn(call->cx, "%s() gives its result, but leaves the column `%s` as it is",
                call->function->name, name);
        return true;
    }
    dy_workspace *holder = frame->workspace;
    while (holder->outer && !dy_workspace_own(holder, name))
        holder = holder->outer;
    return dy_workspace_set(call->cx, holder, name, with_part(call->cx, frame, target, value));
}
