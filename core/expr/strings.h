/* The part of expressions that deals with strings, by turning them into numbers. */
#ifndef DY_EXPR_STRINGS_H
#define DY_EXPR_STRINGS_H

#include "core/expr/expr.h"

/* A comparison in which at least one side is text or a factor. */
const dy_expr *dy_expr_compare_text(dy_context *cx, dy_operation operation, const dy_expr *a,
                                    const dy_expr *b);
/* DY_OP_CHOOSE between columns of any types, of `length` values. */
const dy_expr *dy_expr_choose_any(dy_context *cx, const dy_expr *const *operands, size_t length);

#endif
