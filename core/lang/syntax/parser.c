/* Precedence climbing over R's operators. */
#include "core/base/limits.h"
#include "core/lang/syntax/lexer.h"
#include "core/lang/syntax/literal.h"
#include "core/lang/syntax/tree.h"

typedef enum {
    LEVEL_NONE, /* of what is no operator */
    LEVEL_FORMULA,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SPECIAL, /* %in% and the pipe */
    LEVEL_RANGE,
    LEVEL_SIGN,
    LEVEL_POWER,
} level;

static const struct {
    const char *symbol;
    level level;
} binary_operators[] = {
    {"~", LEVEL_FORMULA},  {"|", LEVEL_OR},       {"||", LEVEL_OR},      {"&", LEVEL_AND},
    {"&&", LEVEL_AND},     {"<", LEVEL_COMPARE},  {"<=", LEVEL_COMPARE}, {">", LEVEL_COMPARE},
    {">=", LEVEL_COMPARE}, {"==", LEVEL_COMPARE}, {"!=", LEVEL_COMPARE}, {"+", LEVEL_SUM},
    {"-", LEVEL_SUM},      {"*", LEVEL_PRODUCT},  {"/", LEVEL_PRODUCT},  {"|>", LEVEL_SPECIAL},
    {":", LEVEL_RANGE},    {"^", LEVEL_POWER},    {"**", LEVEL_POWER},
};

/* R that is left out, with what to use instead. */
static const struct {
    const char *token, *advice;
} left_out[] = {
    {"[", "indexing with `[`; use fsubset() for rows, and fselect() or `$` for columns"},
    {"{", "blocks in braces"},
    {"@", "attributes"},
    {"::", "packages; write the function's name alone"},
    {"<<-", "`<<-`; assign with `<-`"},
    {"%>%", "`%>%`; the pipe is `|>`"},
    {"\\", "user functions"},
    {"function", "user functions"},
    {"if", "`if`; use ifelse()"},
    {"for", "loops; use fgroup_by() or across()"},
    {"while", "loops; use fgroup_by() or across()"},
    {"repeat", "loops; use fgroup_by() or across()"},
};

typedef struct {
    dy_context *cx;
    const char *source;
    dy_lexer lexer;
    dy_token token; /* the next one */
    size_t end;     /* of the last one taken */
    int brackets;   /* open round the next token: inside them a line end is a space */
    int depth;
} parser;

static dy_node *parse_expression(parser *p, level lowest);

static void skip_line_ends(parser *p) {
    while (p->token.kind == DY_TOKEN_NEWLINE)
        p->token = dy_lexer_next(&p->lexer);
}

static dy_token take(parser *p) {
    dy_token token = p->token;
    p->end = (size_t)(token.text.data - p->source) + token.text.size;
    p->brackets += dy_token_is(token, "(") - dy_token_is(token, ")");
    p->token = dy_lexer_next(&p->lexer);
    if (p->brackets > 0)
        skip_line_ends(p);
    return token;
}

static void *failed_at(parser *p, dy_token token) {
    dy_place_error(p->cx, &(dy_node){.line = token.line, .column = token.column});
    return NULL;
}

static void *unexpected(parser *p, const char *wanted) {
    dy_token token = p->token;
    for (size_t i = 0; i < DY_COUNT(left_out); i++)
        if (dy_text_equal(token.text, dy_text_of(left_out[i].token)))
            dy_set_error(p->cx, DY_INVALID, "this is the pipeline subset of R, without %s",
                         left_out[i].advice);
    if (token.kind == DY_TOKEN_UNCLOSED)
        dy_set_error(p->cx, DY_INVALID, "the %c that opens here is never closed", *token.text.data);
    else if (token.kind == DY_TOKEN_END || token.kind == DY_TOKEN_NEWLINE)
        dy_set_error(p->cx, DY_INVALID, "expected %s, but the line ends", wanted);
    else
        dy_set_error(p->cx, DY_INVALID, "expected %s, not `%.*s`%s", wanted,
                     (int)dy_utf8_prefix(token.text, 60), token.text.data,
                     dy_token_is(token, "=") ? "; to compare, write `==`" : "");
    return failed_at(p, token);
}

static void *too_deep(parser *p) {
    dy_set_error(p->cx, DY_INVALID, "the code is nested deeper than the limit of %d",
                 DY_MAX_NESTING);
    return failed_at(p, p->token);
}

static void destroy_node(void *object) {
    dy_node *node = object;
    for (size_t i = 0; i < node->count; i++)
        dy_release(node->children[i]);
    const void *fields[] = {node->children, node->name, node->constant, node->tag, node->source};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        dy_release(fields[i]);
}

static dy_node *new_node(parser *p, dy_node_kind kind, dy_token at, const char *name) {
    dy_node *node = dy_failed(p->cx) ? NULL : dy_object(p->cx, sizeof *node, destroy_node);
    if (!node)
        return failed_at(p, at);
    *node = (dy_node){.kind = kind,
                      .name = dy_retain(name),
                      .source = dy_retain(p->source),
                      .start = (size_t)(at.text.data - p->source),
                      .end = p->end,
                      .line = at.line,
                      .column = at.column};
    return node;
}

/* Gives back the node, or NULL if it or the child is. */
static dy_node *insert_child(parser *p, dy_node *node, size_t position, dy_node *child) {
    if (!node || !child)
        return NULL;
    if (child->depth >= DY_MAX_NESTING)
        return too_deep(p);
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

static dy_node *add_child(parser *p, dy_node *node, dy_node *child) {
    return node ? insert_child(p, node, node->count, child) : NULL;
}

static bool is_word(dy_token token) {
    return token.kind == DY_TOKEN_QUOTED_NAME || token.kind == DY_TOKEN_STRING ||
           (token.kind == DY_TOKEN_NAME && !dy_is_reserved(token.text));
}

static const char *text_of(parser *p, dy_token token) {
    bool quoted = token.kind == DY_TOKEN_QUOTED_NAME || token.kind == DY_TOKEN_STRING;
    const char *text = quoted ? dy_unquote(p->cx, token.text)
                              : dy_copy_text(p->cx, token.text.data, token.text.size);
    if (text && dy_utf8_valid(dy_text_of(text)) < strlen(text))
        text = dy_fail_null(p->cx, "this text is not valid UTF-8");
    return text ? text : failed_at(p, token);
}

static dy_node *new_operator(parser *p) {
    dy_token token = take(p);
    skip_line_ends(p);
    const char *name = dy_token_is(token, "**") ? dy_format(p->cx, "^") : text_of(p, token);
    return new_node(p, DY_NODE_CALL, token, name);
}

static dy_node *parse_argument(parser *p) {
    parser ahead = *p;
    take(&ahead);
    const char *tag = NULL;
    if (is_word(p->token) && dy_token_is(ahead.token, "=")) {
        tag = text_of(p, take(p));
        if (!tag)
            return NULL;
        take(p);
    }
    dy_node *argument = parse_expression(p, LEVEL_FORMULA);
    if (argument)
        argument->tag = dy_retain(tag);
    return argument;
}

static dy_node *parse_call(parser *p, dy_node *call) {
    call->kind = DY_NODE_CALL;
    take(p);
    while (!dy_token_is(p->token, ")")) {
        if (!add_child(p, call, parse_argument(p)))
            return NULL;
        if (dy_token_is(p->token, ","))
            take(p);
        else if (!dy_token_is(p->token, ")"))
            return unexpected(p, "`,` or `)`");
    }
    take(p);
    call->end = p->end;
    return call;
}

static dy_node *parse_brackets(parser *p) {
    dy_node *node = new_operator(p);
    if (!node || !add_child(p, node, parse_expression(p, LEVEL_FORMULA)))
        return NULL;
    if (!dy_token_is(p->token, ")"))
        return unexpected(p, "`)`");
    take(p);
    node->end = p->end;
    return node;
}

static dy_node *parse_primary(parser *p) {
    dy_token token = p->token;
    if (dy_token_is(token, "("))
        return parse_brackets(p);
    if (token.kind != DY_TOKEN_STRING && is_word(token)) {
        dy_node *name = new_node(p, DY_NODE_NAME, token, text_of(p, take(p)));
        return name && dy_token_is(p->token, "(") ? parse_call(p, name) : name;
    }
    if (token.kind == DY_TOKEN_NAME && dy_text_equal(token.text, dy_text_of("NULL")))
        return new_node(p, DY_NODE_NULL, take(p), NULL);
    const dy_column *constant = NULL;
    if (token.kind == DY_TOKEN_NUMBER)
        constant = dy_number_literal(p->cx, token.text);
    else if (token.kind == DY_TOKEN_STRING)
        constant = dy_column_of_strings(p->cx, &(const char *){text_of(p, token)}, 1);
    else if (token.kind == DY_TOKEN_NAME)
        constant = dy_word_literal(p->cx, token.text);
    if (!constant)
        return unexpected(p, "a value");
    dy_node *node = new_node(p, DY_NODE_CONSTANT, take(p), NULL);
    if (node)
        node->constant = dy_retain(constant);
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
    if (prefix != LEVEL_NONE) {
        dy_node *node = new_operator(p);
        return node ? add_child(p, node, parse_expression(p, prefix)) : NULL;
    }
    dy_node *node = parse_primary(p);
    while (node && dy_token_is(p->token, "$")) {
        node = add_child(p, new_operator(p), node);
        if (!is_word(p->token))
            return unexpected(p, "a name");
        dy_token name = take(p);
        node = add_child(p, node, new_node(p, DY_NODE_NAME, name, text_of(p, name)));
    }
    return node;
}

static level binary_level(dy_token token) {
    for (size_t i = 0; i < DY_COUNT(binary_operators); i++)
        if (dy_token_is(token, binary_operators[i].symbol))
            return binary_operators[i].level;
    bool special = token.kind == DY_TOKEN_SYMBOL && token.text.size > 1 && *token.text.data == '%';
    return special && !dy_token_is(token, "%>%") ? LEVEL_SPECIAL : LEVEL_NONE;
}

/* The left side becomes the first argument, or takes the place of a named argument `_`. */
static dy_node *parse_pipe(parser *p, dy_node *left) {
    take(p);
    skip_line_ends(p);
    dy_token token = p->token;
    dy_node *call = parse_primary(p);
    if (!call)
        return NULL;
    if (call->kind != DY_NODE_CALL || dy_token_is(token, "(")) {
        dy_set_error(p->cx, DY_INVALID, "`|>` must be followed by a call, such as head()");
        return failed_at(p, token);
    }
    for (size_t i = 0; i < call->count; i++) {
        dy_node *child = call->children[i];
        if (!child->tag || child->kind != DY_NODE_NAME || strcmp(child->name, "_") != 0)
            continue;
        left->tag = dy_retain(child->tag);
        dy_release(child);
        call->count--;
        memmove(&call->children[i], &call->children[i + 1], (call->count - i) * sizeof child);
        break;
    }
    return insert_child(p, call, 0, left);
}

static dy_node *parse_binary(parser *p, dy_node *left) {
    level own = binary_level(p->token);
    dy_node *node = add_child(p, new_operator(p), left);
    if (!node)
        return NULL;
    /* Only powers group from the right. */
    node = add_child(p, node, parse_expression(p, own == LEVEL_POWER ? own : own + 1));
    if (node && own == LEVEL_COMPARE && binary_level(p->token) == LEVEL_COMPARE)
        return unexpected(p, "`&` between two comparisons");
    return node;
}

static dy_node *parse_expression(parser *p, level lowest) {
    if (++p->depth > DY_MAX_NESTING)
        return too_deep(p);
    dy_node *left = parse_operand(p);
    while (left && binary_level(p->token) >= lowest)
        left = dy_token_is(p->token, "|>") ? parse_pipe(p, left) : parse_binary(p, left);
    p->depth--;
    return left;
}

static dy_node *parse_statement(parser *p) {
    dy_token first = p->token;
    dy_node *left = parse_expression(p, LEVEL_FORMULA);
    bool rightwards = dy_token_is(p->token, "->");
    if (!left || !(rightwards || dy_token_is(p->token, "<-") || dy_token_is(p->token, "=")))
        return left;
    take(p);
    skip_line_ends(p);
    dy_node *right = parse_expression(p, LEVEL_FORMULA);
    if (!right)
        return NULL;
    const dy_node *target = rightwards ? right : left;
    if (target->kind != DY_NODE_NAME) {
        dy_set_error(p->cx, DY_INVALID,
                     "only a name can be assigned to; fmutate() changes a column, frename() its "
                     "name and relabel() its label");
        dy_place_error(p->cx, target);
        return NULL;
    }
    return add_child(p, new_node(p, DY_NODE_ASSIGN, first, target->name),
                     rightwards ? left : right);
}

static dy_node *parse_program(parser *p) {
    dy_node *program = new_node(p, DY_NODE_PROGRAM, p->token, NULL);
    while (program && p->token.kind != DY_TOKEN_END) {
        if (p->token.kind == DY_TOKEN_NEWLINE || dy_token_is(p->token, ";")) {
            take(p);
            continue;
        }
        program = add_child(p, program, parse_statement(p));
        if (program && p->token.kind != DY_TOKEN_END && p->token.kind != DY_TOKEN_NEWLINE &&
            !dy_token_is(p->token, ";"))
            return unexpected(p, "an operator or the end of the line");
    }
    if (program)
        program->end = dy_max_size(program->start, program->end);
    return program;
}

dy_node *dy_parse(dy_context *cx, const char *code) {
    dy_scope scope = dy_scope_open(cx);
    parser p = {.cx = cx, .source = dy_copy_text(cx, code, strlen(code))};
    if (!p.source)
        return NULL;
    p.lexer = dy_lexer_start(p.source);
    p.token = dy_lexer_next(&p.lexer);
    return dy_scope_return(cx, scope, parse_program(&p));
}
