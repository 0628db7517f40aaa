/* Element-wise expressions. A tree of expressions is built first and then run a block at a time, so
 * only its result is ever as long as a column. Expressions live in the scope and borrow their
 * columns. expr.c builds them, strings.c turns strings into numbers for it, and run.c runs them. */
#ifndef DY_EXPR_EXPR_H
#define DY_EXPR_EXPR_H

#include "core/table/block.h"

/* In runs, which expr.c tells apart by their ends. */
typedef enum {
    DY_OP_LEAF,
    /* Arithmetic that keeps whole numbers whole. */
    DY_OP_ADD,
    DY_OP_SUBTRACT,
    DY_OP_MULTIPLY,
    DY_OP_MODULO,
    DY_OP_QUOTIENT,
    DY_OP_NEGATE,
    DY_OP_ABS,
    /* Arithmetic that gives doubles. */
    DY_OP_DIVIDE,
    DY_OP_POWER,
    DY_OP_ROUND,
    DY_OP_SIGNIF,
    DY_OP_FUNCTION, /* of one double */
    /* Choices of one of the last two operands. */
    DY_OP_MINIMUM,
    DY_OP_MAXIMUM,
    DY_OP_PRESENT_MINIMUM, /* passes over a missing operand */
    DY_OP_PRESENT_MAXIMUM,
    DY_OP_CHOOSE, /* the second operand where the first is true, the third where it is false */
    /* Comparisons and logic. */
    DY_OP_LESS,
    DY_OP_LESS_EQUAL,
    DY_OP_GREATER,
    DY_OP_GREATER_EQUAL,
    DY_OP_EQUAL,
    DY_OP_NOT_EQUAL,
    DY_OP_AND,
    DY_OP_OR,
    DY_OP_XOR,
    DY_OP_NOT,
    /* Tests that any type may take. */
    DY_OP_IS_MISSING,
    DY_OP_IS_FINITE,
    DY_OP_IS_INFINITE,
} dy_operation;

typedef struct dy_expr {
    dy_operation operation;
    dy_type type;
    size_t length; /* an expression of length 1 goes with any other */
    const struct dy_expr *operands[3];
    size_t count, depth;
    double (*function)(double);
    const dy_column *column; /* of a leaf */
    const dy_column *rows;   /* optional: the leaf is column[rows] */
    const dy_column *model;  /* whose variable label is still true of the result, or NULL */
    bool utc;                /* of a date-time */
    /* No whole number in it is larger. Up to 2^53 doubles compute them exactly, and faster; beyond,
     * the expression is `exact` and is computed in 64-bit integers. */
    double bound;
    bool exact;
} dy_expr;

static inline bool dy_operation_compares(dy_operation operation) {
    return operation >= DY_OP_LESS && operation <= DY_OP_NOT_EQUAL;
}

/* All of these give NULL for an operand that is NULL. */
const dy_expr *dy_expr_of_column(dy_context *cx, const dy_column *column);
const dy_expr *dy_expr_of_number(dy_context *cx, double number);
/* column[rows], where `rows` holds codes or group ids. */
const dy_expr *dy_expr_of_lookup(dy_context *cx, const dy_column *column, const dy_column *rows);
/* Checks types and lengths as R does, apart from recycling. Text, factors and value labels can be
 * compared and chosen; a comparison with a string uses labels, levels or ISO dates. */
const dy_expr *dy_expr_new(dy_context *cx, dy_operation operation, const dy_expr *const *operands,
                           size_t count);
const dy_expr *dy_expr_of_function(dy_context *cx, double (*function)(double),
                                   const dy_expr *operand);
const dy_column *dy_expr_run(dy_context *cx, const dy_expr *expr);

static inline const dy_expr *dy_expr_of_pair(dy_context *cx, dy_operation operation,
                                             const dy_expr *a, const dy_expr *b) {
    return dy_expr_new(cx, operation, (const dy_expr *[]){a, b}, 2);
}

#endif
