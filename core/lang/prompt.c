/* Brings the current table into a line that was typed at the prompt. */
#include "core/lang/compose.h"

#include "core/lang/eval/function.h"
#include "core/lang/syntax/lexer.h"
#include "core/lang/syntax/stata.h"
#include "core/lang/syntax/walk.h"

typedef struct {
    const dy_workspace *workspace;
    const dy_table *table;
} reach;

/* As f(x) is, and neither x + 1 nor `if`. */
static bool is_named_call(const dy_node *node) {
    if (node->kind != DY_NODE_CALL || node->form != DY_SYNTAX_NONE)
        return false;
    dy_lexer lexer = dy_lexer_start(node->name);
    return dy_lexer_next(&lexer).kind == DY_TOKEN_NAME && *lexer.at == '\0';
}

static bool is_index(const dy_node *node) {
    return node->count > 0 && (dy_node_is_call(node, "[") || dy_node_is_call(node, "[["));
}

static bool calls_own_function(const dy_node *node, const dy_workspace *workspace) {
    const dy_value *held =
        is_named_call(node) && !node->qualified ? dy_workspace_get(workspace, node->name) : NULL;
    return held && held->function;
}

/* In x[x$year == year, ] a value of that name is meant before the column, as it is in R. */
static bool prefers_values(const dy_visit *at) {
    for (; at; at = at->parent)
        if (is_index(at->node) || at->node->form != DY_SYNTAX_NONE)
            return true;
    return false;
}

static dy_walk_step find_column(const dy_visit *at, void *job) {
    const reach *names = job;
    const char *name = at->node->name;
    bool found = dy_is_outer_name(at) && dy_table_column(names->table, name) &&
                 !(dy_workspace_get(names->workspace, name) && prefers_values(at));
    return found ? DY_WALK_STOP : DY_WALK_INTO;
}

static bool mentions_column(const dy_node *node, reach names) {
    return dy_walk(node, find_column, &names);
}

/* Inside with(), what such code assigns would be forgotten at once. */
static dy_walk_step find_assignment(const dy_visit *at, void *job) {
    (void)job;
    const dy_node *node = at->node;
    if (node->kind == DY_NODE_ASSIGN || node->form == DY_SYNTAX_FOR || dy_node_is_call(node, "%=%"))
        return DY_WALK_STOP;
    return node->form == DY_SYNTAX_FUNCTION ? DY_WALK_PAST : DY_WALK_INTO;
}

/* Whether its first argument stands before it, as in `a |> f()`, but not in `a + b`. */
static bool is_piped(const dy_node *call) {
    return is_named_call(call) && call->count > 0 && call->children[0]->start == call->start;
}

static bool is_list_item(const dy_node *node, const dy_workspace *workspace) {
    const dy_node *owner = node;
    while (dy_node_is_call(owner, "$") && owner->count > 0)
        owner = owner->children[0];
    const dy_value *held = dy_node_is_name(owner) ? dy_workspace_get(workspace, owner->name) : NULL;
    return held && held->kind == DY_VALUE_LIST;
}

/* Whether following first arguments inwards leads to a table, a list or read(), or to a function
 * of the user's that is given no column. */
static bool starts_with_table(const dy_node *node, reach names) {
    for (; node->kind != DY_NODE_NAME; node = node->children[0]) {
        if (dy_node_is_call(node, "read") ||
            (calls_own_function(node, names.workspace) && !mentions_column(node, names)))
            return true;
        if (dy_node_is_call(node, "$"))
            return is_list_item(node, names.workspace) && !mentions_column(node, names);
        bool leads_on = is_named_call(node) || node->kind == DY_NODE_ASSIGN ||
                        (is_index(node) && !mentions_column(node, names));
        if (!leads_on || node->count == 0 || node->children[0]->tag)
            return false;
    }
    const dy_value *held = dy_workspace_get(names.workspace, node->name);
    return held && (held->table || held->kind == DY_VALUE_LIST);
}

/* As `x` does in fmean(x = age), and `old` in qtab(old = age > 64). */
static bool fills_first_parameter(const dy_function *function, const char *name) {
    const char *rest = function->parameters;
    dy_text first = dy_next_parameter(&rest);
    if (!dy_text_equal(first, dy_text_of("...")))
        return dy_text_equal(first, dy_text_of(name));
    return !dy_function_takes(function, name);
}

/* Whether a call that names no table is waiting for one as its first argument. */
static bool wants_table(const dy_node *call, reach names) {
    const dy_function *function = is_named_call(call) ? dy_function_find(call->name) : NULL;
    if (!function || calls_own_function(call, names.workspace))
        return false;
    const dy_node *first = call->count > 0 && !call->children[0]->tag ? call->children[0] : NULL;
    if (function->two_tables && first)
        return call->count < 2 || call->children[1]->tag ||
               !starts_with_table(call->children[1], names);
    if (first && starts_with_table(first, names))
        return false;
    if (!first && call->count > 0 && !function->verb &&
        fills_first_parameter(function, call->children[0]->tag))
        return false;
    return !function->standalone && (function->verb || !first || dy_node_is_call(first, "~"));
}

/* False, with the pointer as the error, for a line of Stata. Some of its commands, such as `sum`,
 * are a whole line by themselves, and so parse. */
static bool refuse_stata(dy_context *cx, const char *line, const dy_node *program, reach names,
                         const char *table) {
    const dy_node *only = program && program->count == 1 ? program->children[0] : NULL;
    bool is_unknown = dy_node_is_name(only) && !dy_workspace_get(names.workspace, only->name) &&
                      !dy_table_column(names.table, only->name);
    const char *advice = !program || is_unknown ? dy_stata_advice(cx, line, table) : NULL;
    return advice ? dy_fail(cx, "%s", advice) : !dy_failed(cx);
}

/* As in x %<>% f(), whose two sides are the same text. */
static bool is_piped_back(const dy_node *statement) {
    return statement->kind == DY_NODE_ASSIGN && statement->children[0]->start == statement->start &&
           statement->children[0]->end == statement->end;
}

static const char *with_table(dy_context *cx, const char *line, const dy_node *statement,
                              reach names, const char *table) {
    const dy_node *value = statement;
    while (value->kind == DY_NODE_ASSIGN)
        value = value->children[0];
    const dy_node *head = value;
    while (is_piped(head))
        head = head->children[0];
    if (wants_table(head, names))
        return dy_format(cx, "%.*s%s |> %s", (int)head->start, line, table, line + head->start);
    if (!mentions_column(head, names) || starts_with_table(head, names) ||
        (head->kind == DY_NODE_NAME && dy_workspace_get(names.workspace, head->name)) ||
        head->form == DY_SYNTAX_FUNCTION || dy_walk(value, find_assignment, NULL) ||
        is_piped_back(statement))
        return dy_format(cx, "%s", line);
    return dy_format(cx, "%.*swith(%s, %.*s)%s", (int)value->start, line, table,
                     (int)(value->end - value->start), line + value->start, line + value->end);
}

const char *dy_compose_with_table(dy_context *cx, const dy_workspace *workspace, const char *line,
                                  const char *table) {
    const dy_value *current = table ? dy_workspace_get(workspace, table) : NULL;
    if (!current || !current->table)
        return dy_format(cx, "%s", line);
    const dy_node *program = dy_parse(cx, line);
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    reach names = {workspace, current->table};
    const char *name = dy_quote_name(cx, table);
    if (!name || !refuse_stata(cx, line, program, names, name))
        return NULL;
    return program && program->count == 1 ? with_table(cx, line, program->children[0], names, name)
                                          : dy_format(cx, "%s", line);
}
