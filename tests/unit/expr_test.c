/* Element-wise expressions against plain arithmetic, over every pair of storages. */
#include "core/expr/expr.h"
#include "core/table/take.h"
#include "tests/support/support.h"

#include <math.h>

static double plain_logic(dy_operation operation, double a, double b) {
    bool unknown = isnan(a) || isnan(b);
    if (operation == DY_OP_AND)
        return a == 0 || b == 0 ? 0 : unknown ? NAN : 1;
    if (operation == DY_OP_OR)
        return fabs(a) > 0 || fabs(b) > 0 ? 1 : unknown ? NAN : 0;
    if (unknown)
        return NAN;
    return operation == DY_OP_LESS ? a < b : operation == DY_OP_EQUAL ? a == b : a >= b;
}

static double plain(dy_operation operation, double a, double b) {
    switch (operation) {
    case DY_OP_ADD:
        return a + b;
    case DY_OP_SUBTRACT:
        return a - b;
    case DY_OP_MULTIPLY:
        return a * b;
    case DY_OP_DIVIDE:
        return a / b;
    case DY_OP_MAXIMUM:
        return isnan(a) || isnan(b) ? NAN : fmax(a, b);
    case DY_OP_PRESENT_MINIMUM:
        return fmin(a, b);
    default:
        return plain_logic(operation, a, b);
    }
}

static const dy_column *run_pair(dy_context *cx, dy_operation operation, const dy_column *a,
                                 const dy_column *b) {
    return dy_expr_run(
        cx, dy_expr_of_pair(cx, operation, dy_expr_of_column(cx, a), dy_expr_of_column(cx, b)));
}

static void check_pair(dy_context *cx, const dy_column *a, const dy_column *b) {
    static const dy_operation operations[] = {DY_OP_ADD,    DY_OP_SUBTRACT, DY_OP_MULTIPLY,
                                              DY_OP_DIVIDE, DY_OP_MAXIMUM,  DY_OP_PRESENT_MINIMUM,
                                              DY_OP_LESS,   DY_OP_EQUAL,    DY_OP_GREATER_EQUAL,
                                              DY_OP_AND,    DY_OP_OR};
    for (size_t i = 0; i < DY_COUNT(operations); i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_column *result = run_pair(cx, operations[i], a, b);
        assert_ok(cx, result);
        for (size_t row = 0; row < a->length; row++) {
            double expected =
                plain(operations[i], dy_get_double(a, row), dy_get_double(b, row % b->length));
            bool overflows = result->type == DY_INTEGER && fabs(expected) >= 0x1p63;
            assert_close(overflows ? NAN : expected, dy_get_double(result, row), 1e-15);
        }
        dy_scope_close(cx, scope);
    }
}

static void operations_equal_plain_arithmetic(void **state) {
    static const column_recipe recipes[] = {{.type = DY_LOGICAL},
                                            {.type = DY_INTEGER, .storage = DY_INT8},
                                            {.type = DY_INTEGER, .storage = DY_INT16},
                                            {.type = DY_INTEGER, .storage = DY_INT32},
                                            {.type = DY_INTEGER, .storage = DY_INT64},
                                            {.type = DY_DOUBLE}};
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (size_t i = 0; i < DY_COUNT(recipes) * DY_COUNT(recipes); i++) {
        column_recipe a = recipes[i / DY_COUNT(recipes)], b = recipes[i % DY_COUNT(recipes)];
        a.length = b.length = i == 11 ? DY_PIECE + 9 : DY_BLOCK + 9;
        a.missing = b.missing = 0.2;
        const dy_column *left = random_column(cx, &seed, a);
        check_pair(cx, left, random_column(cx, &seed, b));
        b.length = 1;
        check_pair(cx, left, random_column(cx, &seed, b));
    }
}

static void quotient_and_remainder_give_the_dividend_back(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 2;
    dy_workspace *workspace = dy_workspace_new(cx);
    const dy_column *a = random_column(
        cx, &seed, (column_recipe){.type = DY_INTEGER, .storage = DY_INT64, .length = 3000});
    const dy_column *b = random_column(
        cx, &seed, (column_recipe){.type = DY_INTEGER, .storage = DY_INT16, .length = 3000});
    assert_ok(cx, workspace && dy_workspace_set(cx, workspace, "a", dy_value_of_column(cx, a)) &&
                      dy_workspace_set(cx, workspace, "b", dy_value_of_column(cx, b)));
    static const char check[] = "all(b == 0 | (a %/% b * b + a %% b == a & a %% b * b >= 0))";
    assert_int_equal(dy_get_integer(run_code(cx, workspace, check)->column, 0), 1);
    run_code(cx, workspace, "a <- a * 1000003L"); /* past 2^53 */
    assert_int_equal(dy_get_integer(run_code(cx, workspace, check)->column, 0), 1);
}

static void choices_keep_64_bit_integers_exact(void **state) {
    dy_context *cx = *state;
    const int64_t large[] = {INT64_MAX, -INT64_MAX, INT64_MAX - 1, 5}, small[] = {1, 2, 3, 4};
    const dy_expr *operands[] = {
        dy_expr_of_column(
            cx, dy_column_of_integers(cx, DY_LOGICAL, (int64_t[]){1, 0, 1, DY_MISSING}, 4)),
        dy_expr_of_column(cx, dy_column_of_integers(cx, DY_INTEGER, large, 4)),
        dy_expr_of_column(cx, dy_column_of_integers(cx, DY_INTEGER, small, 4))};
    const int64_t chosen[] = {INT64_MAX, 2, INT64_MAX - 1, DY_MISSING};
    assert_same_values(dy_column_of_integers(cx, DY_INTEGER, chosen, 4),
                       dy_expr_run(cx, dy_expr_new(cx, DY_OP_CHOOSE, operands, 3)));
}

static void quotients_by_infinity_round_down(void **state) {
    dy_context *cx = *state;
    assert_same_values(dy_column_of_doubles(cx, (double[]){-1, 0, 0}, 3),
                       run_pair(cx, DY_OP_QUOTIENT,
                                dy_column_of_doubles(cx, (double[]){-5, 0, 5}, 3),
                                dy_column_of_doubles(cx, &(double){INFINITY}, 1)));
}

/* A constant takes the short way, and a column that repeats it the plain one. */
static void comparisons_with_a_constant_take_either_way(void **state) {
    static const double constants[] = {0, 2.5, -127, 127, 127.5, -300, INFINITY, -INFINITY, NAN};
    dy_context *cx = *state;
    const dy_column *columns[] = {
        dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){-127, 0, 2, 3, 127, DY_MISSING}, 6),
        dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){-300, 0, 2, 3, 128, DY_MISSING}, 6),
        dy_column_of_doubles(cx, constants, DY_COUNT(constants))};
    for (size_t i = 0; i < DY_COUNT(columns) * DY_COUNT(constants); i++) {
        const dy_column *column = columns[i % DY_COUNT(columns)];
        const dy_column *one = dy_column_of_doubles(cx, &constants[i / DY_COUNT(columns)], 1);
        const dy_column *many = dy_column_repeat(cx, one, column->length, 1);
        for (dy_operation operation = DY_OP_LESS; operation <= DY_OP_NOT_EQUAL; operation++)
            assert_same_values(run_pair(cx, operation, column, many),
                               run_pair(cx, operation, column, one));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(operations_equal_plain_arithmetic),
                                       context_test(comparisons_with_a_constant_take_either_way),
                                       context_test(choices_keep_64_bit_integers_exact),
                                       context_test(quotients_by_infinity_round_down),
                                       context_test(quotient_and_remainder_give_the_dividend_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
