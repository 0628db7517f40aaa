/* What the parser's files share. Each function that gives a node gives NULL after an error. */
#ifndef DY_LANG_SYNTAX_PARSING_H
#define DY_LANG_SYNTAX_PARSING_H

#include "core/lang/syntax/lexer.h"
#include "core/lang/syntax/tree.h"

/* How tightly an operator binds. */
typedef enum {
    LEVEL_NONE,   /* of what is no operator */
    LEVEL_EQUALS, /* `=`, which assigns only as a whole statement */
    LEVEL_ASSIGN,
    LEVEL_ASSIGN_RIGHT,
    LEVEL_FORMULA,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARE,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SPECIAL, /* %in% and the pipes */
    LEVEL_RANGE,
    LEVEL_SIGN,
    LEVEL_POWER,
} level;

typedef struct {
    dy_context *cx;
    const char *source;
    dy_lexer lexer;
    dy_token token; /* the next one */
    size_t end;     /* of the last one taken */
    int brackets;   /* open round the next token: inside them a line end is a space */
    int depth;
} parser;

/* Tokens, errors and nodes: parsing.c */

dy_token dy_take_token(parser *p);
void dy_skip_line_ends(parser *p);
/* Takes that symbol; any other token is an error. */
bool dy_expect_token(parser *p, const char *symbol);
/* Whether it can name something: a name, with or without backticks, or a string. */
bool dy_is_word(dy_token token);
const char *dy_token_text(parser *p, dy_token token);

static inline bool is_keyword(dy_token token, const char *word) {
    return token.kind == DY_TOKEN_NAME && dy_text_equal(token.text, dy_text_of(word));
}

/* These give NULL. The first places an error that is already set. */
void *dy_failed_at(parser *p, dy_token token);
void *dy_unexpected(parser *p, const char *wanted);
void *dy_too_deep(parser *p);

/* It reaches from `at` to the last token taken. The name is retained. */
dy_node *dy_new_node(parser *p, dy_node_kind kind, dy_token at, const char *name);
/* The same with a copy of the name. */
dy_node *dy_new_call(parser *p, dy_token at, const char *name, dy_syntax_form form);
/* These give back the node, which now reaches to the last token taken; NULL if it or the child is.
 */
dy_node *dy_insert_child(parser *p, dy_node *node, size_t position, dy_node *child);
dy_node *dy_add_child(parser *p, dy_node *node, dy_node *child);
dy_node *dy_close_node(parser *p, dy_node *node, const char *symbol);

/* Operands and operators: parser.c */

dy_node *dy_parse_expression(parser *p, level lowest);
/* A value with any `$`, `[` and `(` after it. */
dy_node *dy_parse_postfix(parser *p);
/* Adds those between round brackets to the call. */
dy_node *dy_parse_arguments(parser *p, dy_node *call);
dy_node *dy_new_assignment(parser *p, dy_node *target, dy_node *value);

/* Blocks, conditions, loops and functions: forms.c */

/* The one that starts here; an error if none does. */
dy_node *dy_parse_form(parser *p);
/* Adds them to a program or a block, up to its end. */
dy_node *dy_parse_statements(parser *p, dy_node *node);

/* Pipes: pipes.c */

bool dy_is_pipe(dy_token token);
dy_node *dy_parse_pipe(parser *p, dy_node *left);

#endif
