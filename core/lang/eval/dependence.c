/* What code inside a grouped verb needs of the rows, as far as the code itself shows. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"

const dy_function *dy_function_called(const dy_node *node) {
    return node && node->kind == DY_NODE_CALL ? dy_function_find(node->name) : NULL;
}

const dy_function *dy_function_at(const dy_frame *frame, const dy_node *node) {
    return node && node->kind == DY_NODE_CALL ? dy_function_in_reach(frame, node) : NULL;
}

/* A question that a walk asks of code. */
typedef struct {
    const dy_frame *frame;
    size_t length; /* for count_values */
} question;

static dy_walk_step count_values(const dy_visit *at, void *job) {
    question *asked = job;
    const dy_node *node = at->node;
    const dy_function *function = dy_function_called(node);
    if (dy_node_is_negation(node) || dy_node_is_call(node, ":") ||
        (function && function->joins_values))
        return DY_WALK_INTO;
    size_t length = node->kind == DY_NODE_CONSTANT;
    if (dy_is_outer_name(at) && !dy_frame_table_with(asked->frame, node->name)) {
        const dy_value *held = dy_workspace_get(asked->frame->workspace, node->name);
        length = held && held->column ? held->column->length : 0;
    }
    /* The two ends of a range may be the same value. */
    bool ends_range = at->position > 0 && dy_node_is_call(at->parent->node, ":");
    asked->length += ends_range ? 0 : length;
    return length == 0 ? DY_WALK_STOP : DY_WALK_PAST;
}

/* The least number of values that constants and the workspace's names give; 0 for other code. */
static size_t known_length(const dy_frame *frame, const dy_node *node) {
    question asked = {.frame = frame};
    return dy_walk(node, count_values, &asked) ? 0 : asked.length;
}

/* As factor(x, 1:3) and cut(x, c(0, 50, 100)) have, whatever the rows. */
static bool has_fixed_levels(const dy_frame *frame, const dy_function *function,
                             const dy_node *call) {
    const char *fixing = function->breaks ? function->breaks : function->levels;
    size_t given = 0;
    for (size_t i = 1; fixing && i < call->count; i++) {
        const char *tag = call->children[i]->tag;
        size_t length = known_length(frame, call->children[i]);
        if (length == 0)
            return false;
        if (tag ? strcmp(tag, fixing) == 0 : i == 1)
            given = length;
    }
    return given >= (function->breaks ? 2 : 1);
}

static dy_walk_step find_level_maker(const dy_visit *at, void *job) {
    const question *asked = job;
    const dy_function *function = dy_function_called(at->node);
    bool makes =
        function && function->makes_levels && !has_fixed_levels(asked->frame, function, at->node);
    return makes ? DY_WALK_STOP : DY_WALK_INTO;
}

bool dy_makes_levels(const dy_frame *frame, const dy_node *node) {
    return dy_walk(node, find_level_maker, &(question){.frame = frame});
}

/* As levels() and nlevels() do, whose values belong to no row. */
static bool describes_levels(const dy_function *function) {
    return function && function->reads_levels && function->mode == DY_CALL_ONCE;
}

/* As in collapse, n() and a function that takes groups, written in full, use the verb's whatever
 * they are given: fsum(other$x) is by group, where sum(other$x) is one total. In a function of the
 * user's both are one total, as in R. */
static bool always_uses_groups(const dy_frame *frame, const dy_function *function,
                               const dy_node *call) {
    if (!function || function->mode != DY_CALL_WITH_GROUPS || function->code)
        return false;
    bool has_data = false;
    for (size_t i = 0; i < call->count; i++)
        has_data = has_data || !call->children[i]->tag || !call->children[i]->constant;
    return !has_data ||
           (function->groups && !frame->in_function && strcmp(call->name, function->name) == 0);
}

/* After a verb's table, names are those of that other table. */
static bool follows_other_table(const dy_visit *at) {
    const dy_function *outer = at->position > 0 ? dy_function_called(at->parent->node) : NULL;
    return outer && outer->verb && outer->mode == DY_CALL_ONCE;
}

/* A column does, and so does a statistic that a block has given a name. */
static bool varies_by_group(const dy_frame *frame, const char *name) {
    const dy_value *held = dy_workspace_get(frame->workspace, name);
    return dy_frame_table_with(frame, name) || (held && held->per_group);
}

static dy_walk_step find_rows(const dy_visit *at, void *job) {
    const dy_frame *frame = ((const question *)job)->frame;
    const dy_node *node = at->node;
    if (follows_other_table(at))
        return DY_WALK_PAST;
    if (dy_use_of_name(at) == DY_NAME_FREE && varies_by_group(frame, node->name))
        return DY_WALK_STOP;
    const dy_function *function = dy_function_at(frame, node);
    /* A column's levels are the same for all groups, even if they are as many as the rows. */
    if (describes_levels(function) && !dy_makes_levels(frame, node))
        return DY_WALK_PAST;
    bool draws = function && function->draws && frame->groups;
    return draws || always_uses_groups(frame, function, node) ? DY_WALK_STOP : DY_WALK_INTO;
}

bool dy_reads_rows(const dy_frame *frame, const dy_node *node) {
    return dy_walk(node, find_rows, &(question){.frame = frame});
}

static dy_walk_step find_data(const dy_visit *at, void *job) {
    const question *asked = job;
    if (dy_is_outer_name(at) && dy_frame_knows(asked->frame, at->node->name))
        return DY_WALK_STOP;
    return describes_levels(dy_function_called(at->node)) ? DY_WALK_PAST : DY_WALK_INTO;
}

bool dy_names_data(const dy_frame *frame, const dy_node *node) {
    return dy_walk(node, find_data, &(question){.frame = frame});
}
