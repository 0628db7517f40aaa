#include "core/lang/syntax/walk.h"

static bool walk_from(const dy_visit *at, dy_visitor visit, void *job) {
    dy_walk_step step = visit(at, job);
    for (size_t i = 0; step == DY_WALK_INTO && i < at->node->count; i++)
        if (walk_from(&(dy_visit){at->node->children[i], at, i}, visit, job))
            return true;
    return step == DY_WALK_STOP;
}

bool dy_walk(const dy_node *node, dy_visitor visit, void *job) {
    return node && walk_from(&(dy_visit){.node = node}, visit, job);
}

/* Whether `scope` gives the name a value for its child at that position. Every piece of syntax that
 * binds names has its rule here, and nowhere else. */
static bool binds(const dy_node *scope, size_t position, const char *name) {
    if (scope->form == DY_SYNTAX_FOR)
        return position != 1 && strcmp(scope->children[0]->name, name) == 0;
    for (size_t i = 0; scope->form == DY_SYNTAX_FUNCTION && i < scope->children[0]->count; i++)
        if (strcmp(dy_parameter_name(scope->children[0]->children[i]), name) == 0)
            return true;
    bool has_statements = scope->kind == DY_NODE_PROGRAM || scope->form == DY_SYNTAX_BLOCK;
    for (size_t i = 0; has_statements && i < position; i++) {
        const dy_node *earlier = scope->children[i];
        if (earlier->kind == DY_NODE_ASSIGN && strcmp(earlier->name, name) == 0)
            return true;
    }
    return false;
}

dy_name_use dy_use_of_name(const dy_visit *at) {
    if (!dy_node_is_name(at->node) || at->node->qualified)
        return DY_NO_NAME;
    bool beside_dollar = at->parent && dy_node_is_call(at->parent->node, "$");
    if (beside_dollar && at->position > 0)
        return DY_NAME_MEMBER;
    for (const dy_visit *inner = at; inner->parent; inner = inner->parent)
        if (binds(inner->parent->node, inner->position, at->node->name))
            return DY_NAME_BOUND;
    return beside_dollar ? DY_NAME_OWNER : DY_NAME_FREE;
}
