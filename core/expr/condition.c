#include "core/expr/condition.h"

#include "core/base/system.h"

#include <math.h>

/* Every comparison with a constant asks whether a value lies in a closed interval, or outside. */
typedef struct {
    double low, high;
    bool outside;
} interval;

static interval interval_of(dy_operation comparison, double constant) {
    switch (comparison) {
    case DY_OP_LESS:
    case DY_OP_GREATER_EQUAL:
        return (interval){constant, INFINITY, comparison == DY_OP_LESS};
    case DY_OP_GREATER:
    case DY_OP_LESS_EQUAL:
        return (interval){-INFINITY, constant, comparison == DY_OP_GREATER};
    default:
        return (interval){constant, constant, comparison == DY_OP_NOT_EQUAL};
    }
}

DY_VECTORISED static void test_doubles(const double *values, size_t count, interval wanted,
                                       int8_t *restrict out) {
    double inside = !wanted.outside, outside = wanted.outside;
    for (size_t i = 0; i < count; i++) {
        double answer = isless(values[i], wanted.low) ? outside : inside;
        answer = isgreater(values[i], wanted.high) ? outside : answer;
        out[i] = (int8_t)(int32_t)(isnan(values[i]) ? INT8_MIN : answer);
    }
}

/* Most answers in a survey take one byte, and so 32 are tested at once. */
DY_VECTORISED static void test_bytes(const int8_t *values, size_t count, interval wanted,
                                     int8_t *restrict out) {
    bool empty = wanted.low > INT8_MAX || wanted.high < INT8_MIN;
    int8_t low = (int8_t)(empty ? 1 : ceil(fmax(wanted.low, INT8_MIN)));
    int8_t high = (int8_t)(empty ? 0 : floor(fmin(wanted.high, INT8_MAX)));
    int8_t outside = (int8_t)wanted.outside;
    for (size_t i = 0; i < count; i++) {
        int8_t answer = (int8_t)(((values[i] >= low) & (values[i] <= high)) ^ outside);
        out[i] = (int8_t)(values[i] == INT8_MIN ? INT8_MIN : answer);
    }
}

bool dy_compare_with_constant(const dy_expr *expr, size_t start, size_t count, int8_t *out) {
    if (!dy_operation_compares(expr->operation) || expr->exact)
        return false;
    const dy_expr *left = expr->operands[0], *right = expr->operands[1];
    if (left->operation != DY_OP_LEAF || left->rows || left->length == 1 ||
        right->operation != DY_OP_LEAF || right->length != 1 || dy_is_missing(right->column, 0))
        return false;
    interval wanted = interval_of(expr->operation, dy_get_double(right->column, 0));
    double buffer[DY_BLOCK];
    if (left->column->storage == DY_INT8)
        test_bytes((const int8_t *)left->column->data + start, count, wanted, out);
    else
        test_doubles(dy_read_doubles(left->column, start, count, buffer), count, wanted, out);
    return true;
}

DY_VECTORISED void dy_combine_logicals(dy_operation operation, int8_t *restrict a, const int8_t *b,
                                       size_t count) {
    if (operation == DY_OP_NOT) {
        for (size_t i = 0; i < count; i++)
            a[i] = (int8_t)(a[i] ^ (a[i] >= 0));
        return;
    }
    /* FALSE decides &, even beside a missing value, and TRUE leaves it to the other operand. */
    int8_t decisive = (int8_t)(operation == DY_OP_OR), neutral = (int8_t)!decisive;
    for (size_t i = 0; i < count; i++) {
        int8_t first = a[i], second = b[i];
        a[i] = (int8_t)(((first == neutral) | (second == decisive)) ? second : first);
    }
}
