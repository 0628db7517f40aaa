/* The syntax tree, and the parser that makes it. It knows nothing of functions or data. */
#ifndef DY_LANG_SYNTAX_TREE_H
#define DY_LANG_SYNTAX_TREE_H

#include "core/table/column.h"

typedef enum {
    DY_NODE_NULL,
    DY_NODE_CONSTANT, /* `constant` has length 1 */
    DY_NODE_NAME,
    DY_NODE_EMPTY, /* what x[, j] has for its rows */
    /* `name` is the function. Operators are calls too: "+", "-" (with one or two children), "~",
     * "$", ":", "[", "[[" and "(". `a |> f(b)` is parsed as `f(a, b)`. See also dy_syntax_form. */
    DY_NODE_CALL,
    /* `name` <- the first child. If only a part is replaced, as in names(x)[1] <- "id", that part
     * is the second child. */
    DY_NODE_ASSIGN,
    DY_NODE_PROGRAM, /* the children are the statements */
} dy_node_kind;

/* The calls that are syntax, and no function's. Each is listed with its children. */
typedef enum {
    DY_SYNTAX_NONE,
    DY_SYNTAX_BLOCK,  /* the statements between braces */
    DY_SYNTAX_IF,     /* condition, branch, and perhaps the other branch */
    DY_SYNTAX_FOR,    /* name, values, body */
    DY_SYNTAX_WHILE,  /* condition, body */
    DY_SYNTAX_REPEAT, /* body */
    DY_SYNTAX_BREAK,
    DY_SYNTAX_NEXT,
    DY_SYNTAX_RETURN,     /* perhaps a value */
    DY_SYNTAX_FUNCTION,   /* parameters, body */
    DY_SYNTAX_PARAMETERS, /* names, and defaults that are tagged with theirs */
    DY_SYNTAX_APPLY,      /* code that gives a function, then its arguments */
} dy_syntax_form;

/* Reference-counted, and retains all that it points to. */
typedef struct dy_node {
    dy_node_kind kind;
    dy_syntax_form form;
    const char *name;
    bool qualified; /* written as package::name, so that the user's own names do not hide it */
    const dy_column *constant;
    const char *tag; /* as a call's child: the argument's name, or NULL */
    struct dy_node **children;
    size_t count;
    const char *source; /* the whole code, of which this node is the bytes from start to end */
    size_t start, end;
    int line, column; /* for errors */
    int depth;
} dy_node;

dy_node *dy_parse(dy_context *cx, const char *code);
/* The node as it was typed. */
const char *dy_node_text(dy_context *cx, const dy_node *node);
/* A name for what it gives: `b` for b and a$b, else its text; `fallback` when the node is NULL. */
const char *dy_node_name(dy_context *cx, const dy_node *node, const char *fallback);
/* What a bare name or a string spells; NULL for any other node, and for NULL. */
const char *dy_node_word(const dy_node *node);
/* The call's first argument that is given with exactly that name; NULL for none, and for NULL. */
const dy_node *dy_node_argument(const dy_node *call, const char *name);

/* These three are false for NULL. A negation is `-x`, with one operand. */
static inline bool dy_node_is_call(const dy_node *node, const char *name) {
    return node && node->kind == DY_NODE_CALL && strcmp(node->name, name) == 0;
}

static inline bool dy_node_is_name(const dy_node *node) {
    return node && node->kind == DY_NODE_NAME;
}

static inline bool dy_node_is_negation(const dy_node *node) {
    return dy_node_is_call(node, "-") && node->count == 1;
}

/* Of a node among a function's parameters. */
static inline const char *dy_parameter_name(const dy_node *parameter) {
    return parameter->tag ? parameter->tag : parameter->name;
}

/* Gives the current error this node's place, unless it has one. */
void dy_place_error(dy_context *cx, const dy_node *node);
/* Takes the place away again, when it lies in other code than the user's. */
void dy_unplace_error(dy_context *cx);

#endif
