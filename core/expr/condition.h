/* The usual conditions of a filter, a block at a time and straight into the bytes of a logical
 * column: a column against a constant, and those joined by &, | and !. */
#ifndef DY_EXPR_CONDITION_H
#define DY_EXPR_CONDITION_H

#include "core/expr/expr.h"

/* False, with nothing written, unless the expression compares a column with a constant after it. */
bool dy_compare_with_constant(const dy_expr *expr, size_t start, size_t count, int8_t *out);
/* a becomes a & b, a | b or !a. */
void dy_combine_logicals(dy_operation operation, int8_t *a, const int8_t *b, size_t count);

#endif
