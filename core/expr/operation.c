#include "core/expr/operation.h"

#include "core/base/system.h"

#include <float.h>
#include <math.h>

/* A logical that is missing if either operand is. */
static inline double truth(bool holds, double a, double b) {
    double answer = holds ? 1.0 : 0.0;
    return isunordered(a, b) ? NAN : answer;
}

/* With the sign of `b`, as in R. Adding 0, here and below, turns -0 into 0. */
static double floored_modulo(double a, double b) {
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest + 0.0;
}

static double floored_quotient(double a, double b) {
    if (!isfinite(a) || isnan(b) || b == 0)
        return a / b;
    if (isinf(b))
        return a != 0 && (a < 0) != (b < 0) ? -1 : 0;
    return round((a - floored_modulo(a, b)) / b);
}

/* Of the two candidates with that many decimals, the nearer as doubles; at a tie the even one. */
static double round_to(double value, double digits) {
    digits = floor(digits + 0.5);
    if (isnan(digits) || !isfinite(value) || value == 0 || digits + log10(fabs(value)) > DBL_DIG)
        return isnan(digits) ? digits : value;
    double power = pow(10, fmin(fabs(digits), DBL_MAX_10_EXP)), size = fabs(value);
    double scaled = digits < 0 ? size / power : size * power, below = floor(scaled);
    double low = digits < 0 ? below * power : below / power;
    double high = digits < 0 ? ceil(scaled) * power : ceil(scaled) / power;
    bool down = size - low < high - size || (size - low == high - size && fmod(below, 2) == 0);
    return copysign(down ? low : high, value) + 0.0;
}

static double round_significant(double value, double digits) {
    if (!isfinite(value) || value == 0 || !(digits <= DBL_DIG))
        return isnan(digits) ? digits : value;
    double decimals = fmax(round(digits), 1) - 1 - floor(log10(fabs(value)));
    double power = pow(10, fabs(decimals));
    if (isinf(power))
        return value;
    return decimals < 0 ? nearbyint(value / power) * power : nearbyint(value * power) / power;
}

/* Those that would not be vector code anyway. */
static double slow_operation(const dy_expr *expr, double a, double b) {
    switch (expr->operation) {
    case DY_OP_MODULO:
        return floored_modulo(a, b);
    case DY_OP_QUOTIENT:
        return b == 0 && expr->type == DY_INTEGER ? NAN : floored_quotient(a, b);
    case DY_OP_POWER:
        return b == 2 ? a * a : pow(a, b);
    case DY_OP_ROUND:
        return round_to(a, b);
    case DY_OP_SIGNIF:
        return round_significant(a, b);
    case DY_OP_PRESENT_MINIMUM:
        return fmin(a, b);
    case DY_OP_PRESENT_MAXIMUM:
        return fmax(a, b);
    case DY_OP_XOR:
        return truth((a != 0) != (b != 0), a, b);
    case DY_OP_IS_INFINITE:
        return isinf(a) != 0;
    default:
        return expr->function(a);
    }
}

/* A loop for each operation, so that each is vector code. */
#define EACH(expression)                                                                           \
    for (size_t i = 0; i < count; i++)                                                             \
        out[i] = (expression);                                                                     \
    return

DY_VECTORISED static void operate_logically(const dy_expr *expr, const double *a, const double *b,
                                            size_t count, double *restrict out) {
    switch (expr->operation) {
    case DY_OP_LESS:
        EACH(truth(isless(a[i], b[i]), a[i], b[i]));
    case DY_OP_LESS_EQUAL:
        EACH(truth(islessequal(a[i], b[i]), a[i], b[i]));
    case DY_OP_GREATER:
        EACH(truth(isgreater(a[i], b[i]), a[i], b[i]));
    case DY_OP_GREATER_EQUAL:
        EACH(truth(isgreaterequal(a[i], b[i]), a[i], b[i]));
    case DY_OP_EQUAL:
        EACH(truth(a[i] == b[i], a[i], b[i]));
    case DY_OP_NOT_EQUAL:
        EACH(truth(a[i] != b[i], a[i], b[i]));
    case DY_OP_AND:
        EACH(((a[i] == 0) | (b[i] == 0)) ? 0.0 : truth(true, a[i], b[i]));
    case DY_OP_OR:
        EACH(islessgreater(a[i], 0.0) | islessgreater(b[i], 0.0) ? 1.0 : truth(false, a[i], b[i]));
    case DY_OP_NOT:
        EACH(truth(a[i] == 0, a[i], a[i]));
    case DY_OP_IS_MISSING:
        EACH(isnan(a[i]) ? 1.0 : 0.0);
    case DY_OP_IS_FINITE:
        EACH(isless(fabs(a[i]), INFINITY) ? 1.0 : 0.0);
    default:
        EACH(slow_operation(expr, a[i], b[i]));
    }
}

DY_VECTORISED void dy_operate(const dy_expr *expr, const double *const *operands, size_t count,
                              double *restrict out) {
    const double *a = operands[0], *b = operands[expr->count - 1];
    switch (expr->operation) {
    case DY_OP_ADD:
        EACH(a[i] + b[i]);
    case DY_OP_SUBTRACT:
        EACH(a[i] - b[i]);
    case DY_OP_MULTIPLY:
        EACH(a[i] * b[i]);
    case DY_OP_DIVIDE:
        EACH(a[i] / b[i]);
    case DY_OP_NEGATE:
        EACH(0.0 - a[i]);
    case DY_OP_ABS:
        EACH(fabs(a[i]));
    case DY_OP_MINIMUM:
        EACH(isunordered(a[i], b[i]) ? NAN : isless(b[i], a[i]) ? b[i] : a[i]);
    case DY_OP_MAXIMUM:
        EACH(isunordered(a[i], b[i]) ? NAN : isgreater(b[i], a[i]) ? b[i] : a[i]);
    case DY_OP_CHOOSE:
        EACH(isnan(a[i]) ? NAN : a[i] != 0 ? operands[1][i] : b[i]);
    default:
        operate_logically(expr, a, b, count, out);
    }
}

/* False if the result does not fit, or is the value that stands for missing. */
static bool exact_arithmetic(dy_operation operation, int64_t a, int64_t b, int64_t *result) {
    bool overflow;
    if (operation == DY_OP_ADD)
        overflow = __builtin_add_overflow(a, b, result);
    else if (operation == DY_OP_SUBTRACT)
        overflow = __builtin_sub_overflow(a, b, result);
    else
        overflow = __builtin_mul_overflow(a, b, result);
    return !overflow && *result != DY_MISSING;
}

/* Whether C's a / b lies above R's, which rounds down. */
static bool truncates_upwards(int64_t a, int64_t b) {
    return a % b != 0 && (a < 0) != (b < 0);
}

static int64_t exact_operation(dy_operation operation, int64_t a, int64_t b, size_t *overflows) {
    if (a == DY_MISSING || b == DY_MISSING) {
        int64_t other = a == DY_MISSING ? b : a;
        bool skips = operation == DY_OP_PRESENT_MINIMUM || operation == DY_OP_PRESENT_MAXIMUM;
        return skips ? other : DY_MISSING;
    }
    if (dy_operation_compares(operation)) {
        const bool answers[] = {(a < b), (a <= b), (a > b), (a >= b), (a == b), (a != b)};
        return answers[operation - DY_OP_LESS];
    }
    int64_t result;
    switch (operation) {
    case DY_OP_MODULO:
        return b == 0 ? DY_MISSING : a % b + (truncates_upwards(a, b) ? b : 0);
    case DY_OP_QUOTIENT:
        return b == 0 ? DY_MISSING : a / b - truncates_upwards(a, b);
    case DY_OP_NEGATE:
        return -a;
    case DY_OP_ABS:
        return a < 0 ? -a : a;
    case DY_OP_MINIMUM:
    case DY_OP_PRESENT_MINIMUM:
        return a < b ? a : b;
    case DY_OP_MAXIMUM:
    case DY_OP_PRESENT_MAXIMUM:
        return a > b ? a : b;
    default:
        if (exact_arithmetic(operation, a, b, &result))
            return result;
        ++*overflows;
        return DY_MISSING;
    }
}

size_t dy_operate_exactly(dy_operation operation, const int64_t *a, const int64_t *b, size_t count,
                          int64_t *out) {
    size_t overflows = 0;
    for (size_t i = 0; i < count; i++)
        out[i] = exact_operation(operation, a[i], b[i], &overflows);
    return overflows;
}
