#include "core/lang/syntax/parsing.h"

#include "core/base/limits.h"
#include "core/lang/syntax/literal.h"

/* R that is left out, with what to use instead. */
static const struct {
    const char *token, *advice;
} left_out[] = {
    {"@", "descry has no classes, and so no `@`; use `$`"},
    {"<<-",
     "descry has no environments, and so no `<<-`; return the value, and assign it with `<-`"},
};

void dy_skip_line_ends(parser *p) {
    while (p->token.kind == DY_TOKEN_NEWLINE)
        p->token = dy_lexer_next(&p->lexer);
}

dy_token dy_take_token(parser *p) {
    dy_token token = p->token;
    p->end = (size_t)(token.text.data - p->source) + token.text.size;
    p->brackets += dy_token_is(token, "(") + dy_token_is(token, "[");
    p->brackets -= dy_token_is(token, ")") + dy_token_is(token, "]");
    p->token = dy_lexer_next(&p->lexer);
    if (p->brackets > 0)
        dy_skip_line_ends(p);
    return token;
}

void *dy_failed_at(parser *p, dy_token token) {
    dy_place_error(p->cx, &(dy_node){.line = token.line, .column = token.column});
    return NULL;
}

void *dy_unexpected(parser *p, const char *wanted) {
    dy_token token = p->token;
    for (size_t i = 0; i < DY_COUNT(left_out); i++)
        if (dy_text_equal(token.text, dy_text_of(left_out[i].token)))
            dy_set_error(p->cx, DY_INVALID, "%s", left_out[i].advice);
    if (token.kind == DY_TOKEN_UNCLOSED)
        dy_set_error(p->cx, DY_INVALID, "the %c that opens here is never closed", *token.text.data);
    else if (token.kind == DY_TOKEN_END || token.kind == DY_TOKEN_NEWLINE)
        dy_set_error(p->cx, DY_INVALID, "expected %s, but the line ends", wanted);
    else
        dy_set_error(p->cx, DY_INVALID, "expected %s, not `%.*s`%s", wanted,
                     (int)dy_utf8_prefix(token.text, 60), token.text.data,
                     dy_token_is(token, "=") ? "; to compare, write `==`" : "");
    return dy_failed_at(p, token);
}

bool dy_expect_token(parser *p, const char *symbol) {
    if (!dy_token_is(p->token, symbol))
        return dy_unexpected(p, dy_format(p->cx, "`%s`", symbol)) != NULL;
    dy_take_token(p);
    return true;
}

void *dy_too_deep(parser *p) {
    dy_set_error(p->cx, DY_INVALID, "the code is nested deeper than the limit of %d",
                 DY_MAX_NESTING);
    return dy_failed_at(p, p->token);
}

static void destroy_node(void *object) {
    dy_node *node = object;
    for (size_t i = 0; i < node->count; i++)
        dy_release(node->children[i]);
    const void *fields[] = {node->children, node->name, node->constant, node->tag, node->source};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        dy_release(fields[i]);
}

dy_node *dy_new_node(parser *p, dy_node_kind kind, dy_token at, const char *name) {
    dy_node *node = dy_failed(p->cx) ? NULL : dy_object(p->cx, sizeof *node, destroy_node);
    if (!node)
        return dy_failed_at(p, at);
    *node = (dy_node){.kind = kind,
                      .name = dy_retain(name),
                      .source = dy_retain(p->source),
                      .start = (size_t)(at.text.data - p->source),
                      .end = p->end,
                      .line = at.line,
                      .column = at.column};
    return node;
}

dy_node *dy_new_call(parser *p, dy_token at, const char *name, dy_syntax_form form) {
    dy_node *node = dy_new_node(p, DY_NODE_CALL, at, dy_format(p->cx, "%s", name));
    if (node)
        node->form = form;
    return node;
}

dy_node *dy_insert_child(parser *p, dy_node *node, size_t position, dy_node *child) {
    if (!node || !child)
        return NULL;
    if (child->depth >= DY_MAX_NESTING)
        return dy_too_deep(p);
    /* The array doubles, so it is full whenever the count is a power of two. */
    if ((node->count & (node->count - 1)) == 0) {
        dy_node **children = dy_alloc(p->cx, dy_max_size(1, 2 * node->count), sizeof *children);
        if (!children)
            return NULL;
        for (size_t i = 0; i < node->count; i++)
            children[i] = node->children[i];
        node->children = dy_exchange(node->children, children);
    }
    for (size_t i = node->count++; i > position; i--)
        node->children[i] = node->children[i - 1];
    node->children[position] = dy_retain(child);
    node->depth = child->depth < node->depth ? node->depth : child->depth + 1;
    node->start = dy_min_size(node->start, child->start);
    node->end = p->end;
    return node;
}

dy_node *dy_close_node(parser *p, dy_node *node, const char *symbol) {
    if (!node || !dy_expect_token(p, symbol))
        return NULL;
    node->end = p->end;
    return node;
}

dy_node *dy_add_child(parser *p, dy_node *node, dy_node *child) {
    return node ? dy_insert_child(p, node, node->count, child) : NULL;
}

bool dy_is_word(dy_token token) {
    return token.kind == DY_TOKEN_QUOTED_NAME || token.kind == DY_TOKEN_STRING ||
           (token.kind == DY_TOKEN_NAME && !dy_is_reserved(token.text));
}

const char *dy_token_text(parser *p, dy_token token) {
    bool quoted = token.kind == DY_TOKEN_QUOTED_NAME || token.kind == DY_TOKEN_STRING;
    const char *text = quoted ? dy_unquote(p->cx, token.text)
                              : dy_copy_text(p->cx, token.text.data, token.text.size);
    if (text && dy_utf8_valid(dy_text_of(text)) < strlen(text))
        text = dy_fail_null(p->cx, "this text is not valid UTF-8");
    return text ? text : dy_failed_at(p, token);
}
