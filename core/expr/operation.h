/* What each operation of an expression does to a block of values. run.c walks the tree. */
#ifndef DY_EXPR_OPERATION_H
#define DY_EXPR_OPERATION_H

#include "core/expr/expr.h"

/* On doubles, with NaN for missing and 0 and 1 for logicals. `out` is apart from the operands. */
void dy_operate(const dy_expr *expr, const double *const *operands, size_t count, double *out);
/* On whole numbers, for any operation of an `exact` expression but DY_OP_CHOOSE; `b` is `a` if it
 * has one operand. Returns how many results became missing because they passed 64 bits. */
size_t dy_operate_exactly(dy_operation operation, const int64_t *a, const int64_t *b, size_t count,
                          int64_t *out);

#endif
