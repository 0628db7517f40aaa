/* Builds expressions, and decides their types. */
#include "core/expr/strings.h"

#include "core/base/date.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

#define EXACT_DOUBLES 0x1p53

/* A narrow column's storage will do for its bound, which saves a pass. */
static bool find_bound(dy_context *cx, const dy_column *column, double *bound) {
    static const double widest[] = {[DY_INT8] = INT8_MAX,
                                    [DY_INT16] = INT16_MAX,
                                    [DY_INT32] = INT32_MAX,
                                    [DY_INT64] = 0,
                                    [DY_FLOAT64] = 0};
    *bound = column->type == DY_LOGICAL ? 1 : widest[column->storage];
    if (column->storage == DY_FLOAT64 || (column->storage != DY_INT64 && column->length != 1))
        return true;
    dy_integer_range range;
    if (!dy_find_integer_range(cx, column, &range))
        return false;
    *bound = range.low > range.high ? 0 : fmax(fabs((double)range.low), fabs((double)range.high));
    return true;
}

static dy_expr *new_leaf(dy_context *cx, const dy_column *column) {
    dy_expr *expr = column ? dy_alloc(cx, 1, sizeof *expr) : NULL;
    if (!expr)
        return NULL;
    *expr = (dy_expr){.type = column->type,
                      .length = column->length,
                      .column = column,
                      .model = column,
                      .utc = column->utc};
    if (!find_bound(cx, column, &expr->bound))
        return NULL;
    expr->exact = expr->bound >= EXACT_DOUBLES;
    return expr;
}

const dy_expr *dy_expr_of_column(dy_context *cx, const dy_column *column) {
    return new_leaf(cx, column);
}

const dy_expr *dy_expr_of_number(dy_context *cx, double number) {
    return new_leaf(cx, dy_column_of_doubles(cx, &number, 1));
}

const dy_expr *dy_expr_of_lookup(dy_context *cx, const dy_column *column, const dy_column *rows) {
    dy_expr *expr = new_leaf(cx, column);
    if (!expr || !rows)
        return NULL;
    /* Only plain numbers are looked up on the fly. */
    if (expr->exact || dy_type_is_coded(column->type) || column->codebook || rows->length == 1)
        return new_leaf(cx, dy_column_lookup(cx, column, rows));
    expr->column = dy_column_cast(cx, column, DY_DOUBLE);
    expr->rows = rows;
    expr->length = rows->length;
    return expr->column ? expr : NULL;
}

static bool is_number(dy_type type) {
    return type <= DY_DOUBLE;
}

static bool is_untyped(const dy_expr *expr) {
    return expr->column && expr->length == 1 && dy_column_is_untyped(expr->column);
}

static const dy_expr *days_as_seconds(dy_context *cx, const dy_expr *days) {
    dy_expr *copy = dy_alloc(cx, 1, sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *days;
    copy->type = DY_DOUBLE;
    dy_expr *seconds =
        (dy_expr *)dy_expr_of_pair(cx, DY_OP_MULTIPLY, copy, dy_expr_of_number(cx, DY_DAY_SECONDS));
    if (seconds)
        seconds->type = DY_DATETIME;
    return seconds;
}

/* 9007199254740992 beside a 64-bit identifier is meant as a whole number. */
static const dy_expr *constant_as_integer(dy_context *cx, const dy_expr *expr) {
    if (expr->type != DY_DOUBLE || !expr->column || expr->length != 1)
        return expr;
    double value = dy_get_double(expr->column, 0);
    bool whole = value == floor(value) && fabs(value) < 0x1p63;
    return whole ? new_leaf(cx, dy_column_cast(cx, expr->column, DY_INTEGER)) : expr;
}

/* Brings the last two operands to a common scale. */
static bool align(dy_context *cx, dy_expr *expr) {
    const dy_expr **pair = expr->operands + expr->count - 2;
    for (size_t side = 0; side < 2; side++) {
        if (pair[side]->type == DY_DATE && pair[1 - side]->type == DY_DATETIME)
            pair[side] = days_as_seconds(cx, pair[side]);
        else if (pair[1 - side]->exact && pair[1 - side]->type == DY_INTEGER)
            pair[side] = constant_as_integer(cx, pair[side]);
        if (!pair[side])
            return false;
    }
    return true;
}

static bool type_dates(dy_context *cx, dy_expr *expr, const dy_expr *a, const dy_expr *b) {
    bool both = a->type == b->type;
    if (expr->operation == DY_OP_SUBTRACT && both)
        expr->type = DY_DOUBLE;
    else if (!both && (expr->operation == DY_OP_ADD ||
                       (expr->operation == DY_OP_SUBTRACT && is_number(b->type))))
        expr->type = is_number(a->type) ? b->type : a->type;
    else
        return dy_fail(cx, "dates can only be moved by a number or subtracted from each other; "
                           "as.numeric() gives their days or seconds");
    expr->bound = INT32_MAX;
    return true;
}

static bool type_arithmetic(dy_context *cx, dy_expr *expr) {
    const dy_expr *a = expr->operands[0], *b = expr->operands[expr->count - 1];
    dy_operation operation = expr->operation;
    /* Rounded values measure what they did before. Other arithmetic makes something else. */
    expr->model = operation == DY_OP_ROUND || operation == DY_OP_SIGNIF ? a->model : NULL;
    if (dy_type_is_temporal(a->type) || dy_type_is_temporal(b->type)) {
        expr->utc = a->utc || b->utc;
        return type_dates(cx, expr, a, b);
    }
    bool whole = a->type != DY_DOUBLE && b->type != DY_DOUBLE && operation <= DY_OP_ABS;
    expr->type = whole ? DY_INTEGER : DY_DOUBLE;
    if (!whole)
        return true;
    if (operation == DY_OP_MULTIPLY)
        expr->bound = a->bound * b->bound;
    else if (operation == DY_OP_ADD || operation == DY_OP_SUBTRACT)
        expr->bound = a->bound + b->bound;
    else
        expr->bound = fmax(a->bound, b->bound);
    return true;
}

/* Of an operation whose result is one of its last two operands. */
static void type_choice(dy_expr *expr) {
    const dy_expr *a = expr->operands[expr->count - 2], *b = expr->operands[expr->count - 1];
    bool a_decides = is_untyped(b) || dy_type_is_temporal(a->type);
    bool b_decides = !a_decides && (is_untyped(a) || b->type > a->type);
    expr->type = b_decides ? b->type : a->type;
    expr->bound = dy_type_is_real(expr->type) ? 0 : fmax(a->bound, b->bound);
    if (expr->type == DY_DATE)
        expr->bound = INT32_MAX;
    expr->utc = a->utc || b->utc;
    /* A column that is only capped at a constant is still that variable. */
    if (expr->operation != DY_OP_CHOOSE && (a->length == 1 || b->length == 1))
        expr->model = b->length == 1 ? a->model : b->model;
}

static bool check_operands(dy_context *cx, dy_expr *expr) {
    expr->length = 1;
    for (size_t i = 0; i < expr->count; i++) {
        const dy_expr *operand = expr->operands[i];
        if (!operand)
            return false;
        if (operand->length != 1 && expr->length != 1 && operand->length != expr->length)
            return dy_fail(
                cx, "%zu values cannot be paired with %zu%s", expr->length, operand->length,
                expr->operation == DY_OP_EQUAL ? "; to test for any of several, use %in%" : "");
        expr->length = operand->length != 1 ? operand->length : expr->length;
    }
    return true;
}

static bool decide_type(dy_context *cx, dy_expr *expr) {
    dy_operation operation = expr->operation;
    for (size_t i = 0; i < expr->count && operation < DY_OP_IS_MISSING; i++)
        if (dy_type_is_coded(expr->operands[i]->type))
            return dy_fail(cx, "this needs %s, not %s",
                           operation >= DY_OP_CHOOSE ? "TRUE or FALSE" : "numbers",
                           expr->operands[i]->type == DY_TEXT ? "text (character)" : "a factor");
    if (expr->count > 1 && !align(cx, expr))
        return false;
    for (size_t i = 0; i < expr->count; i++)
        expr->depth = dy_max_size(expr->depth, expr->operands[i]->depth + 1);
    if (operation <= DY_OP_FUNCTION)
        return type_arithmetic(cx, expr);
    if (operation <= DY_OP_CHOOSE) {
        type_choice(expr);
        return true;
    }
    expr->type = DY_LOGICAL;
    expr->bound = 1;
    const dy_expr *a = expr->operands[0], *b = expr->operands[expr->count - 1];
    expr->exact = dy_operation_compares(operation) && (a->exact || b->exact) &&
                  !dy_type_is_real(a->type) && !dy_type_is_real(b->type);
    return true;
}

/* A choice that must keep levels, value labels or reasons for missing. */
static bool chooses_codes(const dy_expr *const *operands) {
    bool coded = false;
    for (size_t i = 1; i < 3; i++)
        coded = coded || dy_type_is_coded(operands[i]->type) ||
                (operands[i]->column &&
                 (operands[i]->column->codebook || operands[i]->column->reasons));
    return coded;
}

const dy_expr *dy_expr_new(dy_context *cx, dy_operation operation, const dy_expr *const *operands,
                           size_t count) {
    dy_expr *expr = dy_alloc(cx, 1, sizeof *expr);
    if (!expr)
        return NULL;
    *expr = (dy_expr){.operation = operation, .count = count};
    memcpy(expr->operands, operands, count * sizeof *operands);
    if (!check_operands(cx, expr))
        return NULL;
    if (dy_operation_compares(operation) &&
        (dy_type_is_coded(operands[0]->type) || dy_type_is_coded(operands[1]->type)))
        return dy_expr_compare_text(cx, operation, operands[0], operands[1]);
    if (operation == DY_OP_CHOOSE && chooses_codes(operands) &&
        !dy_type_is_coded(operands[0]->type))
        return dy_expr_choose_any(cx, operands, expr->length);
    if (!decide_type(cx, expr))
        return NULL;
    expr->exact = expr->exact || expr->bound >= EXACT_DOUBLES;
    return expr;
}

const dy_expr *dy_expr_of_function(dy_context *cx, double (*function)(double),
                                   const dy_expr *operand) {
    dy_expr *expr = (dy_expr *)dy_expr_new(cx, DY_OP_FUNCTION, &operand, 1);
    if (expr)
        expr->function = function;
    return expr;
}
