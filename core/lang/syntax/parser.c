/* Precedence climbing over R's operators. */
#include "core/base/limits.h"
#include "core/lang/syntax/literal.h"
#include "core/lang/syntax/parsing.h"
#include "core/lang/syntax/stata.h"

static const struct {
    const char *symbol;
    level level;
} binary_operators[] = {
    {"~", LEVEL_FORMULA},       {"|", LEVEL_OR},       {"||", LEVEL_OR},
    {"&", LEVEL_AND},           {"&&", LEVEL_AND},     {"<", LEVEL_COMPARE},
    {"<=", LEVEL_COMPARE},      {">", LEVEL_COMPARE},  {">=", LEVEL_COMPARE},
    {"==", LEVEL_COMPARE},      {"!=", LEVEL_COMPARE}, {"+", LEVEL_SUM},
    {"-", LEVEL_SUM},           {"*", LEVEL_PRODUCT},  {"/", LEVEL_PRODUCT},
    {"|>", LEVEL_SPECIAL},      {":", LEVEL_RANGE},    {"^", LEVEL_POWER},
    {"**", LEVEL_POWER},        {"=", LEVEL_EQUALS},   {"<-", LEVEL_ASSIGN},
    {"->", LEVEL_ASSIGN_RIGHT},
};

static dy_node *new_operator(parser *p) {
    dy_token token = dy_take_token(p);
    dy_skip_line_ends(p);
    const char *name = dy_token_is(token, "**") ? dy_format(p->cx, "^") : dy_token_text(p, token);
    return dy_new_node(p, DY_NODE_CALL, token, name);
}

/* The packages whose functions descry has some of. */
static const char *const packages[] = {
    "base",     "broom", "collapse", "data.table", "dplyr", "fixest",     "haven", "labelled",
    "magrittr", "stats", "survey",   "tibble",     "tidyr", "tidyselect", "utils", "zoo"};

static dy_node *new_empty(parser *p) {
    dy_node *empty = dy_new_node(p, DY_NODE_EMPTY, p->token, NULL);
    if (empty)
        empty->end = empty->start;
    return empty;
}

/* Only in switch(k, a = , b = 1) may a name have nothing after it. */
static dy_node *parse_argument(parser *p, const dy_node *call) {
    parser ahead = *p;
    dy_take_token(&ahead);
    const char *tag = NULL;
    if (dy_is_word(p->token) && dy_token_is(ahead.token, "=")) {
        tag = dy_token_text(p, dy_take_token(p));
        if (!tag)
            return NULL;
        dy_take_token(p);
    }
    bool empty = tag && dy_token_is(p->token, ",") && dy_node_is_call(call, "switch");
    dy_node *argument = empty ? new_empty(p) : dy_parse_expression(p, LEVEL_ASSIGN);
    if (argument)
        argument->tag = dy_retain(tag);
    return argument;
}

dy_node *dy_parse_arguments(parser *p, dy_node *call) {
    if (!call || !dy_expect_token(p, "("))
        return NULL;
    while (!dy_token_is(p->token, ")")) {
        if (!dy_add_child(p, call, parse_argument(p, call)))
            return NULL;
        if (dy_token_is(p->token, ","))
            dy_take_token(p);
        else if (!dy_token_is(p->token, ")"))
            return dy_unexpected(p, "`,` or `)`");
    }
    return dy_close_node(p, call, ")");
}

static dy_node *parse_position(parser *p, const dy_node *index) {
    bool empty = dy_token_is(p->token, ",") || dy_token_is(p->token, "]");
    return empty ? new_empty(p) : parse_argument(p, index);
}

static dy_node *parse_index(parser *p, dy_node *owner) {
    dy_token opening = dy_take_token(p);
    bool doubled = dy_token_is(p->token, "[");
    if (doubled)
        dy_take_token(p);
    dy_node *node =
        dy_add_child(p, dy_new_call(p, opening, doubled ? "[[" : "[", DY_SYNTAX_NONE), owner);
    while (node && dy_add_child(p, node, parse_position(p, node))) {
        if (!dy_token_is(p->token, ","))
            return dy_close_node(p, doubled ? dy_close_node(p, node, "]") : node, "]");
        dy_take_token(p);
    }
    return NULL;
}

static dy_node *parse_member(parser *p, dy_node *owner) {
    dy_node *node = dy_add_child(p, new_operator(p), owner);
    if (!dy_is_word(p->token))
        return dy_unexpected(p, "a name");
    dy_token name = dy_take_token(p);
    return dy_add_child(p, node, dy_new_node(p, DY_NODE_NAME, name, dy_token_text(p, name)));
}

static dy_node *parse_brackets(parser *p) {
    dy_node *node = new_operator(p);
    return node ? dy_close_node(p, dy_add_child(p, node, dy_parse_expression(p, LEVEL_ASSIGN)), ")")
                : NULL;
}

/* Here these names are collapse's or dplyr's, and give another answer. */
static const char *const namesakes[][2] = {
    {"base", "diff"}, {"base", "mode"}, {"base", "scale"}, {"stats", "filter"}, {"stats", "lag"}};

static bool check_package(parser *p, const char *package, const char *name) {
    for (size_t i = 0; i < DY_COUNT(namesakes); i++)
        if (strcmp(package, namesakes[i][0]) == 0 && strcmp(name, namesakes[i][1]) == 0)
            return dy_fail(p->cx, "there is no %s::%s(); %s() alone is another package's", package,
                           name, name);
    for (size_t i = 0; i < DY_COUNT(packages); i++)
        if (strcmp(package, packages[i]) == 0)
            return true;
    return dy_fail(p->cx, "descry loads no packages, and has no functions of `%.60s`", package);
}

static dy_node *parse_name(parser *p) {
    dy_token first = dy_take_token(p);
    const char *name = dy_token_text(p, first);
    bool qualified = name && dy_token_is(p->token, "::");
    if (qualified) {
        dy_take_token(p);
        if (!dy_is_word(p->token))
            return dy_unexpected(p, "a name");
        const char *package = name;
        name = dy_token_text(p, dy_take_token(p));
        if (name)
            check_package(p, package, name);
    }
    dy_node *node = dy_new_node(p, DY_NODE_NAME, first, name);
    if (!node || !name)
        return NULL;
    node->qualified = qualified;
    if (!dy_token_is(p->token, "("))
        return node;
    node->kind = DY_NODE_CALL;
    node->form = strcmp(name, "return") == 0 ? DY_SYNTAX_RETURN : DY_SYNTAX_NONE;
    return dy_parse_arguments(p, node);
}

static dy_node *parse_primary(parser *p) {
    dy_token token = p->token;
    if (dy_token_is(token, "("))
        return parse_brackets(p);
    if (token.kind != DY_TOKEN_STRING && dy_is_word(token))
        return parse_name(p);
    if (is_keyword(token, "NULL"))
        return dy_new_node(p, DY_NODE_NULL, dy_take_token(p), NULL);
    const dy_column *constant = NULL;
    if (token.kind == DY_TOKEN_NUMBER)
        constant = dy_number_literal(p->cx, token.text);
    else if (token.kind == DY_TOKEN_STRING)
        constant = dy_column_of_strings(p->cx, &(const char *){dy_token_text(p, token)}, 1);
    else if (token.kind == DY_TOKEN_NAME)
        constant = dy_word_literal(p->cx, token.text);
    if (!constant)
        return dy_parse_form(p);
    dy_node *node = dy_new_node(p, DY_NODE_CONSTANT, dy_take_token(p), NULL);
    if (node)
        node->constant = dy_retain(constant);
    return node;
}

dy_node *dy_parse_postfix(parser *p) {
    dy_node *node = parse_primary(p);
    while (node) {
        if (dy_token_is(p->token, "$"))
            node = parse_member(p, node);
        else if (dy_token_is(p->token, "["))
            node = parse_index(p, node);
        else if (dy_token_is(p->token, "(") && node->kind == DY_NODE_CALL)
            node = dy_parse_arguments(
                p, dy_add_child(p, dy_new_call(p, p->token, "()", DY_SYNTAX_APPLY), node));
        else
            break;
    }
    return node;
}

/* The lowest level of the operators that a prefix takes into its operand. */
static level prefix_level(dy_token token) {
    if (dy_token_is(token, "-") || dy_token_is(token, "+"))
        return LEVEL_SIGN;
    if (dy_token_is(token, "!"))
        return LEVEL_NOT;
    return dy_token_is(token, "~") ? LEVEL_OR : LEVEL_NONE;
}

static dy_node *parse_operand(parser *p) {
    level prefix = prefix_level(p->token);
    if (prefix == LEVEL_NONE)
        return dy_parse_postfix(p);
    dy_node *node = new_operator(p);
    return node ? dy_add_child(p, node, dy_parse_expression(p, prefix)) : NULL;
}

static level binary_level(dy_token token) {
    for (size_t i = 0; i < DY_COUNT(binary_operators); i++)
        if (dy_token_is(token, binary_operators[i].symbol))
            return binary_operators[i].level;
    bool special = token.kind == DY_TOKEN_SYMBOL && token.text.size > 1 && *token.text.data == '%';
    return special ? LEVEL_SPECIAL : LEVEL_NONE;
}

static dy_node *parse_binary(parser *p, dy_node *left) {
    level own = binary_level(p->token);
    dy_node *node = dy_add_child(p, new_operator(p), left);
    if (!node)
        return NULL;
    /* Only powers group from the right. */
    node = dy_add_child(p, node, dy_parse_expression(p, own == LEVEL_POWER ? own : own + 1));
    if (node && own == LEVEL_COMPARE && binary_level(p->token) == LEVEL_COMPARE)
        return dy_unexpected(p, "`&` between two comparisons");
    return node;
}

dy_node *dy_new_assignment(parser *p, dy_node *target, dy_node *value) {
    if (!target || !value)
        return NULL;
    const dy_node *root = target;
    while (root->kind == DY_NODE_CALL && root->form == DY_SYNTAX_NONE && root->count > 0)
        root = root->children[0];
    bool is_operator = target->kind == DY_NODE_CALL && strchr("+-*/^<>=!&|~:%(", *target->name);
    if (!dy_node_is_name(root) || root->qualified || is_operator) {
        dy_set_error(p->cx, DY_INVALID,
                     "only a name can be assigned to, or a part of one such as x$a, x[i] or "
                     "names(x); to compare, write `==`");
        dy_place_error(p->cx, target);
        return NULL;
    }
    dy_token at = {
        .text.data = p->source + target->start, .line = root->line, .column = root->column};
    dy_node *node = dy_add_child(p, dy_new_node(p, DY_NODE_ASSIGN, at, root->name), value);
    return root == target ? node : dy_add_child(p, node, target);
}

static dy_node *parse_assignment(parser *p, dy_node *left) {
    level own = binary_level(p->token);
    dy_take_token(p);
    dy_skip_line_ends(p);
    if (own == LEVEL_ASSIGN_RIGHT)
        return dy_new_assignment(p, dy_parse_expression(p, own + 1), left);
    return dy_new_assignment(p, left, dy_parse_expression(p, own));
}

dy_node *dy_parse_expression(parser *p, level lowest) {
    if (++p->depth > DY_MAX_NESTING)
        return dy_too_deep(p);
    dy_node *left = parse_operand(p);
    while (left && binary_level(p->token) >= lowest) {
        if (binary_level(p->token) < LEVEL_FORMULA)
            left = parse_assignment(p, left);
        else
            left = dy_is_pipe(p->token) ? dy_parse_pipe(p, left) : parse_binary(p, left);
    }
    p->depth--;
    return left;
}

static dy_node *parse_program(parser *p) {
    dy_node *program = dy_parse_statements(p, dy_new_node(p, DY_NODE_PROGRAM, p->token, NULL));
    if (program)
        program->end = dy_max_size(program->start, program->end);
    return program;
}

/* Where the line that failed is Stata, a pointer helps more than a word on the syntax. */
static void point_from_stata(dy_context *cx, const char *code) {
    dy_error error = cx->error;
    for (int line = 1; line < error.line && strchr(code, '\n'); line++)
        code = strchr(code, '\n') + 1;
    dy_clear_error(cx);
    const char *advice = dy_stata_advice(cx, code, "data");
    dy_set_error(cx, DY_INVALID, "%s", advice ? advice : error.message);
    dy_place_error(cx, &(dy_node){.line = error.line, .column = advice ? 1 : error.column});
}

dy_node *dy_parse(dy_context *cx, const char *code) {
    dy_scope scope = dy_scope_open(cx);
    parser p = {.cx = cx, .source = dy_copy_text(cx, code, strlen(code))};
    if (!p.source)
        return NULL;
    p.lexer = dy_lexer_start(p.source);
    p.token = dy_lexer_next(&p.lexer);
    bool had_failed = dy_failed(cx);
    dy_node *program = parse_program(&p);
    if (!had_failed && cx->error.status == DY_INVALID)
        point_from_stata(cx, code);
    return dy_scope_return(cx, scope, program);
}
