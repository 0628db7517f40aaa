/* Parses pipes into the calls that they stand for, so that nothing after the parser knows of them.
 */
#include "core/lang/syntax/parsing.h"
#include "core/lang/syntax/walk.h"

bool dy_is_pipe(dy_token token) {
    return dy_token_is(token, "|>") || dy_token_is(token, "%>%") || dy_token_is(token, "%$%") ||
           dy_token_is(token, "%<>%");
}

static bool is_named(const dy_node *node, const char *name) {
    return dy_node_is_name(node) && strcmp(node->name, name) == 0;
}

/* As x$a and x[i] do. `[`(i), which is written as a call, still waits for its first argument. */
static bool takes_part(const dy_node *node) {
    return node->count > 0 && node->children[0]->start == node->start &&
           (dy_node_is_call(node, "$") || dy_node_is_call(node, "[") ||
            dy_node_is_call(node, "[["));
}

/* As f(x) and (\(x) x)() have, and x[i] and (x) have not. */
static bool has_arguments(const dy_node *node) {
    return node->form == DY_SYNTAX_APPLY ||
           (node->kind == DY_NODE_CALL && node->form == DY_SYNTAX_NONE && !takes_part(node) &&
            !dy_node_is_call(node, "("));
}

static dy_node *give_first(parser *p, dy_node *call, dy_node *argument) {
    return dy_insert_child(p, call, call->form == DY_SYNTAX_APPLY, argument);
}

/* The argument takes the place, and the name, of the call's child. */
static dy_node *substitute(parser *p, dy_node *call, size_t position, dy_node *argument) {
    dy_node *old = call->children[position];
    argument->tag = dy_retain(old->tag);
    call->count--;
    memmove(&call->children[position], &call->children[position + 1],
            (call->count - position) * sizeof old);
    dy_release(old);
    return argument->tag ? give_first(p, call, argument)
                         : dy_insert_child(p, call, position, argument);
}

/* Puts `left` for the `_` that starts _$a[1]. NULL, without an error, if there is none. */
static dy_node *start_with(parser *p, dy_node *parts, dy_node *left) {
    if (!takes_part(parts))
        return is_named(parts, "_") ? left : NULL;
    dy_node *owner = start_with(p, parts->children[0], left);
    return owner ? substitute(p, parts, 0, owner) : NULL;
}

/* The left side becomes the first argument, or takes the place of a named argument `_`. */
static dy_node *pipe_natively(parser *p, dy_node *left, dy_node *right) {
    dy_node *parts = takes_part(right) ? start_with(p, right, left) : NULL;
    if (parts)
        return parts;
    if (!has_arguments(right))
        return dy_fail_null(p->cx, "`|>` must be followed by a call, such as head()");
    for (size_t i = 0; i < right->count; i++)
        if (right->children[i]->tag && is_named(right->children[i], "_"))
            return substitute(p, right, i, left);
    return give_first(p, right, left);
}

/* In a formula the dot has another meaning. */
static dy_walk_step count_dot(const dy_visit *at, void *count) {
    *(size_t *)count += dy_is_outer_name(at) && is_named(at->node, ".");
    return dy_node_is_call(at->node, "~") ? DY_WALK_PAST : DY_WALK_INTO;
}

static size_t count_dots(const dy_node *node) {
    size_t count = 0;
    dy_walk(node, count_dot, &count);
    return count;
}

/* What stands in no text has no width, so that the text of a node is still that of its children
 * and of what lies between them. */
static dy_node *unwritten(dy_node *node) {
    if (node)
        node->end = node->start;
    return node;
}

static dy_node *new_dot(parser *p, dy_token at) {
    return unwritten(dy_new_node(p, DY_NODE_NAME, at, dy_format(p->cx, ".")));
}

/* (\(.) body)(left), which evaluates the left side once however often the dot stands for it. */
static dy_node *bind_dot(parser *p, dy_token at, dy_node *left, dy_node *body) {
    dy_node *parameters =
        dy_add_child(p, dy_new_call(p, at, "()", DY_SYNTAX_PARAMETERS), new_dot(p, at));
    dy_node *function =
        dy_add_child(p, dy_new_call(p, at, "function", DY_SYNTAX_FUNCTION), unwritten(parameters));
    dy_node *call =
        dy_add_child(p, dy_new_call(p, at, "()", DY_SYNTAX_APPLY), dy_add_child(p, function, body));
    return dy_add_child(p, call, left);
}

/* As in magrittr, the left side comes first unless the dot is an argument by itself. */
static dy_node *pipe_with_dot(parser *p, dy_token at, dy_node *left, dy_node *right) {
    if (dy_node_is_name(right))
        right->kind = DY_NODE_CALL;
    else if (dy_node_is_call(right, "("))
        right = dy_add_child(p, dy_new_call(p, at, "()", DY_SYNTAX_APPLY), right);
    if (!right)
        return NULL;
    size_t dots = count_dots(right), direct = 0;
    if (!has_arguments(right))
        return dots > 0 || right->form == DY_SYNTAX_BLOCK
                   ? bind_dot(p, at, left, right)
                   : dy_fail_null(p->cx, "`%%>%%` must be followed by a call, such as head()");
    while (direct < right->count && !is_named(right->children[direct], "."))
        direct++;
    if (direct == right->count)
        return dots == 0 ? give_first(p, right, left)
                         : bind_dot(p, at, left, give_first(p, right, new_dot(p, at)));
    return dots == 1 ? substitute(p, right, direct, left) : bind_dot(p, at, left, right);
}

static dy_node *expose_columns(parser *p, dy_token at, dy_node *left, dy_node *right) {
    bool has_dot = count_dots(right) > 0;
    dy_node *call = dy_add_child(p, dy_new_call(p, at, "with", DY_SYNTAX_NONE),
                                 has_dot ? new_dot(p, at) : left);
    if (!dy_add_child(p, call, right))
        return NULL;
    call->qualified = true;
    return has_dot ? bind_dot(p, at, left, call) : call;
}

static dy_node *parse_stage(parser *p, dy_node *left) {
    dy_token pipe = dy_take_token(p);
    dy_skip_line_ends(p);
    dy_token first = p->token;
    dy_node *call = dy_parse_postfix(p);
    if (!call)
        return NULL;
    if (dy_token_is(pipe, "|>"))
        call = pipe_natively(p, left, call);
    else if (dy_token_is(pipe, "%$%"))
        call = expose_columns(p, first, left, call);
    else
        call = pipe_with_dot(p, first, left, call);
    return call ? call : dy_failed_at(p, first);
}

/* x %<>% f() %>% g() assigns what the whole chain gives. */
dy_node *dy_parse_pipe(parser *p, dy_node *left) {
    if (!dy_token_is(p->token, "%<>%"))
        return parse_stage(p, left);
    dy_node *value = left;
    while (value && dy_is_pipe(p->token))
        value = parse_stage(p, value);
    return dy_new_assignment(p, left, value);
}
