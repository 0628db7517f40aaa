/* What code inside a grouped verb needs of the groups, as far as the code itself shows. */
#include "core/lang/eval/evaluate.h"

/* As in collapse, n() and a function that takes `g`, written in full, use the groups whatever they
 * are given: fsum(other$x) is by group, where sum(other$x) is one total. */
static bool always_uses_groups(const dy_function *function, const dy_node *call) {
    if (function->mode != DY_CALL_WITH_GROUPS)
        return false;
    bool has_data = false;
    for (size_t i = 0; i < call->count; i++)
        has_data = has_data || !call->children[i]->tag || !call->children[i]->constant;
    return !has_data ||
           (strcmp(call->name, function->name) == 0 && dy_function_takes(function, "g"));
}

static const dy_function *function_called(const dy_node *node) {
    return node && node->kind == DY_NODE_CALL ? dy_function_find(node->name) : NULL;
}

/* The least number of values that constants and the workspace's names give; 0 for other code. */
static size_t known_length(const dy_frame *frame, const dy_node *node) {
    if (dy_node_is_name(node) && !dy_frame_table_with(frame, node->name)) {
        const dy_value *held = dy_workspace_get(frame->workspace, node->name);
        return held && held->column ? held->column->length : 0;
    }
    bool joins = dy_node_is_call(node, "c");
    if (!joins && !dy_node_is_negation(node) && !dy_node_is_call(node, ":"))
        return node->kind == DY_NODE_CONSTANT;
    size_t total = 0;
    for (size_t i = 0; i < node->count; i++) {
        size_t length = known_length(frame, node->children[i]);
        if (length == 0)
            return 0;
        total += length;
    }
    return joins ? total : dy_min_size(total, 1);
}

/* As factor(x, 1:3) and cut(x, c(0, 50, 100)) have, whatever the rows. Both take what fixes them
 * second; a single break is a number of intervals. */
static bool has_fixed_levels(const dy_frame *frame, const dy_function *function,
                             const dy_node *call) {
    bool cuts = dy_function_takes(function, "breaks");
    if (!cuts && !dy_function_takes(function, "levels"))
        return false;
    size_t given = 0;
    for (size_t i = 1; i < call->count; i++) {
        const char *tag = call->children[i]->tag;
        size_t length = known_length(frame, call->children[i]);
        if (length == 0)
            return false;
        if (tag ? strcmp(tag, cuts ? "breaks" : "levels") == 0 : i == 1)
            given = length;
    }
    return given >= (cuts ? 2 : 1);
}

/* Whether any part of the code is a call such as factor(x), whose levels come from the rows. */
static bool makes_levels(const dy_frame *frame, const dy_node *node) {
    const dy_function *function = function_called(node);
    bool makes = function && function->makes_levels && !has_fixed_levels(frame, function, node);
    for (size_t i = 0; !makes && i < node->count; i++)
        makes = makes_levels(frame, node->children[i]);
    return makes;
}

/* As levels() and nlevels() do, whose values belong to no row. */
static bool describes_levels(const dy_function *function) {
    return function && function->reads_levels && function->mode == DY_CALL_ONCE;
}

bool dy_reads_rows(const dy_frame *frame, const dy_node *node) {
    if (node->kind == DY_NODE_NAME)
        return dy_frame_table_with(frame, node->name) != NULL;
    if (node->kind != DY_NODE_CALL ||
        (dy_node_is_call(node, "$") && node->count == 2 && dy_node_is_name(node->children[0])))
        return false;
    const dy_function *function = dy_function_find(node->name);
    /* A column's levels are the same for all groups, even if they are as many as the rows. */
    if (describes_levels(function) && !makes_levels(frame, node))
        return false;
    if (node->count > 0 && dy_reads_rows(frame, node->children[0]))
        return true;
    /* After `$`, or after a verb's table, names are those of that other table. */
    if (dy_node_is_call(node, "$") ||
        (function && function->verb && function->mode == DY_CALL_ONCE))
        return false;
    for (size_t i = 1; i < node->count; i++)
        if (dy_reads_rows(frame, node->children[i]))
            return true;
    return function && always_uses_groups(function, node);
}

bool dy_names_data(const dy_frame *frame, const dy_node *node) {
    if (node->kind == DY_NODE_NAME)
        return dy_frame_knows(frame, node->name);
    if (describes_levels(function_called(node)))
        return false;
    for (size_t i = 0; i < node->count; i++)
        if (dy_names_data(frame, node->children[i]))
            return true;
    return false;
}

static const dy_node *first_child(const dy_node *node) {
    return node->count > 0 ? node->children[0] : NULL;
}

static bool is_named(const dy_function *function, const char *name) {
    return function && strcmp(function->name, name) == 0;
}

static bool reworks_table(const dy_frame *frame, const dy_node *node);

static bool is_table_of_rows(const dy_frame *frame, const dy_node *node) {
    const dy_function *function = function_called(node);
    bool gathers = is_named(function, "data.frame") || is_named(function, "list");
    return gathers ? dy_reads_rows(frame, node) : reworks_table(frame, node);
}

/* As unique(data.frame(a, b)) and rsplit(a, b) do, which leave each group a table or a list of its
 * own. */
static bool reworks_table(const dy_frame *frame, const dy_node *node) {
    const dy_function *function = function_called(node);
    if (!function || is_named(function, "with"))
        return false;
    if (is_named(function, "rsplit"))
        return dy_reads_rows(frame, node);
    bool takes_tables = function->verb || function->mode == DY_CALL_ONCE ||
                        is_named(function, "funique") || is_named(function, "na_omit");
    for (size_t i = 0; takes_tables && i < node->count; i++)
        if (is_table_of_rows(frame, node->children[i]))
            return true;
    return false;
}

static bool can_part(const dy_frame *frame) {
    return frame->groups && frame->groups->count > 0 && frame->data && !frame->alone;
}

bool dy_needs_own_rows(const dy_frame *frame, const dy_node *node) {
    const dy_node *data = first_child(node);
    if (!can_part(frame) || !data)
        return false;
    if (dy_node_is_call(node, "$"))
        return reworks_table(frame, data);
    const dy_function *function = function_called(node);
    if (!function)
        return false;
    if (is_named(function, "with"))
        return is_table_of_rows(frame, data);
    if (is_named(function, "BY") || (function->reads_levels && makes_levels(frame, data)))
        return dy_reads_rows(frame, data);
    return function->mode != DY_CALL_ONCE && reworks_table(frame, data);
}

/* Parameters for data, such as `w` and `t`, default to NULL; the others are options. */
bool dy_has_varying_option(const dy_call *call) {
    if (!can_part(call->frame) || call->function->mode != DY_CALL_WITH_GROUPS)
        return false;
    for (size_t i = 0; i < call->count; i++) {
        const dy_argument *argument = &call->arguments[i];
        const dy_node *declared =
            argument->parameter ? dy_find_parameter(call, argument->parameter) : NULL;
        bool option = declared && declared->tag && declared->kind != DY_NODE_NULL;
        if (option && dy_reads_rows(call->frame, argument->node))
            return dy_has_parameter(call, "g") || dy_has_parameter(call, "probs");
    }
    return false;
}
