/* Parses the forms that a keyword or a brace begins. */
#include "core/lang/syntax/parsing.h"

static bool ends_statement(dy_token token) {
    return token.kind == DY_TOKEN_NEWLINE || dy_token_is(token, ";");
}

static bool ends_statements(const parser *p, const dy_node *node) {
    return p->token.kind == DY_TOKEN_END ||
           (node->form == DY_SYNTAX_BLOCK && dy_token_is(p->token, "}"));
}

static dy_node *add_statement(parser *p, dy_node *node) {
    dy_skip_line_ends(p);
    return node ? dy_add_child(p, node, dy_parse_expression(p, LEVEL_EQUALS)) : NULL;
}

dy_node *dy_parse_statements(parser *p, dy_node *node) {
    while (node && !ends_statements(p, node)) {
        if (ends_statement(p->token)) {
            dy_take_token(p);
            continue;
        }
        node = add_statement(p, node);
        if (node && !ends_statement(p->token) && !ends_statements(p, node))
            return dy_unexpected(p, "an operator or the end of the line");
    }
    return node;
}

/* Between braces a line end ends a statement again, even inside round brackets. */
static dy_node *parse_block(parser *p, dy_node *node) {
    int brackets = p->brackets;
    p->brackets = 0;
    node = dy_parse_statements(p, node);
    p->brackets = brackets;
    return dy_close_node(p, node, "}");
}

static dy_node *add_value_and_bracket(parser *p, dy_node *node) {
    return dy_close_node(p, dy_add_child(p, node, dy_parse_expression(p, LEVEL_ASSIGN)), ")");
}

static dy_node *parse_condition_and_body(parser *p, dy_node *node) {
    return dy_expect_token(p, "(") ? add_statement(p, add_value_and_bracket(p, node)) : NULL;
}

static dy_node *parse_if(parser *p, dy_node *node) {
    node = parse_condition_and_body(p, node);
    parser ahead = *p;
    dy_skip_line_ends(&ahead);
    if (!node || !is_keyword(ahead.token, "else"))
        return node;
    *p = ahead;
    dy_take_token(p);
    return add_statement(p, node);
}

static dy_node *parse_for(parser *p, dy_node *node) {
    if (!dy_expect_token(p, "("))
        return NULL;
    if (!dy_is_word(p->token))
        return dy_unexpected(p, "a name");
    dy_token name = dy_take_token(p);
    if (!dy_add_child(p, node, dy_new_node(p, DY_NODE_NAME, name, dy_token_text(p, name))))
        return NULL;
    if (!is_keyword(p->token, "in"))
        return dy_unexpected(p, "`in`");
    dy_take_token(p);
    return add_statement(p, add_value_and_bracket(p, node));
}

static bool check_parameters(dy_context *cx, const dy_node *parameters) {
    dy_pool *names = dy_pool_new(cx);
    for (size_t i = 0; names && i < parameters->count && !dy_failed(cx); i++) {
        const dy_node *each = parameters->children[i];
        if (!each->tag && !dy_node_is_name(each))
            dy_set_error(cx, DY_INVALID, "a parameter is a name, with or without `= default`");
        else if (dy_pool_add(cx, names, dy_text_of(dy_parameter_name(each))) != (int32_t)i)
            dy_set_error(cx, DY_INVALID, "there are two parameters `%s`", dy_parameter_name(each));
        dy_place_error(cx, each);
    }
    return !dy_failed(cx);
}

static dy_node *parse_function(parser *p, dy_node *node) {
    dy_node *parameters =
        dy_parse_arguments(p, dy_new_call(p, p->token, "()", DY_SYNTAX_PARAMETERS));
    if (!parameters || !check_parameters(p->cx, parameters))
        return NULL;
    return add_statement(p, dy_add_child(p, node, parameters));
}

static const struct {
    const char *token, *name;
    dy_syntax_form form;
    dy_node *(*parse_rest)(parser *p, dy_node *node); /* NULL if the token is all */
} forms[] = {
    {"{", "{", DY_SYNTAX_BLOCK, parse_block},
    {"if", "if", DY_SYNTAX_IF, parse_if},
    {"for", "for", DY_SYNTAX_FOR, parse_for},
    {"while", "while", DY_SYNTAX_WHILE, parse_condition_and_body},
    {"repeat", "repeat", DY_SYNTAX_REPEAT, add_statement},
    {"break", "break", DY_SYNTAX_BREAK, NULL},
    {"next", "next", DY_SYNTAX_NEXT, NULL},
    {"function", "function", DY_SYNTAX_FUNCTION, parse_function},
    {"\\", "function", DY_SYNTAX_FUNCTION, parse_function},
};

dy_node *dy_parse_form(parser *p) {
    for (size_t i = 0; i < DY_COUNT(forms) && !dy_failed(p->cx); i++) {
        if (!dy_text_equal(p->token.text, dy_text_of(forms[i].token)))
            continue;
        dy_node *node = dy_new_call(p, dy_take_token(p), forms[i].name, forms[i].form);
        return node && forms[i].parse_rest ? forms[i].parse_rest(p, node) : node;
    }
    return dy_unexpected(p, "a value");
}
