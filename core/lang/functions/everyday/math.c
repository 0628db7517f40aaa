/* Operators and element-wise functions. Nested calls of these become one expression and run
 * together. */
#include "core/expr/expr.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/table/declared.h"

#include <math.h>

/* A variant is a dy_operation, or from SQRT on a function of one double. */
enum {
    SQRT = 100,
    EXP,
    EXPM1,
    LOG,
    LOG2,
    LOG10,
    LOG1P,
    FLOOR,
    CEILING,
    TRUNC,
    SIGN,
    SIN,
    COS,
    TAN,
    ASIN,
    ACOS,
    ATAN,
    SINH,
    COSH,
    TANH,
    ASINH,
    GAMMA
};

static double sign(double value) {
    return isnan(value) ? value : (value > 0) - (value < 0);
}

static double (*const functions[])(double) = {
    [SQRT] = sqrt,   [EXP] = exp,     [EXPM1] = expm1, [LOG] = log,      [LOG2] = log2,
    [LOG10] = log10, [LOG1P] = log1p, [FLOOR] = floor, [CEILING] = ceil, [TRUNC] = trunc,
    [SIGN] = sign,   [SIN] = sin,     [COS] = cos,     [TAN] = tan,      [ASIN] = asin,
    [ACOS] = acos,   [ATAN] = atan,   [SINH] = sinh,   [COSH] = cosh,    [TANH] = tanh,
    [ASINH] = asinh, [GAMMA] = tgamma};

/* An expression, and the value whose names, index and level (by row or by group) it has. A table is
 * a model without an expression. */
typedef struct {
    const dy_expr *expr;
    const dy_value *model;
    const dy_value *layout; /* the table or summary that such a table was computed from */
} operand;

static const dy_value *run_math(dy_call *call);
static operand build(dy_call *call);

/* The function of this file that an argument calls, if it does and is not yet evaluated. */
static const dy_function *nested_function(const dy_call *call, const dy_argument *argument,
                                          const dy_node *node) {
    const dy_function *function = argument->value ? NULL : dy_function_at(call->frame, node);
    return function && function->run == run_math ? function : NULL;
}

static operand operand_of(dy_call *call, dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_node *node = argument->node;
    while (dy_node_is_call(node, "(") && node->count == 1)
        node = node->children[0];
    bool takes_tables = call->dot_count == 0; /* all but pmin() and pmax() do */
    const dy_function *function = nested_function(call, argument, node);
    if (function) {
        dy_call *inner = dy_call_of_node(cx, call->frame, function, node);
        operand result = inner ? build(inner) : (operand){0};
        if (result.model && result.model->table && !takes_tables)
            dy_require_column(cx, call->frame, result.model, node);
        dy_place_error(cx, node);
        return result;
    }
    const dy_value *value = dy_argument_value(call, argument);
    if (value && value->table && takes_tables)
        return (operand){.model = value, .layout = value};
    return (operand){dy_expr_of_column(cx, dy_require_column(cx, call->frame, value, node)),
                     .model = value};
}

static operand operand_for(dy_call *call, const char *parameter) {
    dy_argument *argument = dy_find_argument(call, parameter);
    if (argument)
        return operand_of(call, argument);
    dy_argument fallback = {.value = dy_arg(call, parameter)};
    return fallback.value ? operand_of(call, &fallback) : (operand){0};
}

static bool is_constant(operand each) {
    return each.expr->length == 1 && !each.model->per_group;
}

static const dy_value *value_of(dy_context *cx, operand each) {
    if (each.model && each.model->table)
        return each.model;
    const dy_column *column = dy_expr_run(cx, each.expr);
    return column && each.model ? dy_value_like(cx, each.model, column) : NULL;
}

/* False on a failure too, which stays in the context. */
static bool needs_each_group(const dy_call *call, const operand *operands, size_t count) {
    const dy_groups *groups = call->frame->groups;
    dy_operand_outline *outlines = groups ? dy_alloc(call->cx, count, sizeof *outlines) : NULL;
    for (size_t i = 0; outlines && i < count; i++)
        outlines[i] = (dy_operand_outline){operands[i].model,
                                           operands[i].expr ? operands[i].expr->length : 0};
    return outlines && dy_pairs_by_group(groups, outlines, count);
}

/* Makes an operand's value that of the argument, which may be NULL, so as not to compute it again.
 */
static void settle_argument(dy_call *call, dy_argument *argument, operand each) {
    if (argument)
        argument->value = value_of(call->cx, each);
}

static operand run_each_group(dy_call *call) {
    const dy_value *value = dy_failed(call->cx) ? NULL : dy_pair_each_group(call);
    return value ? (operand){dy_expr_of_column(call->cx, value->column), .model = value}
                 : (operand){0};
}

/* A statistic per group that meets a column by row is computed once and looked up by group id. */
static const dy_expr *expr_at_level(dy_call *call, operand each, const dy_value *level) {
    const dy_groups *groups = call->frame->groups;
    if (is_constant(each))
        return dy_expr_of_column(call->cx, dy_expr_run(call->cx, each.expr));
    if (!groups || !each.model->per_group || level->per_group)
        return each.expr;
    return dy_expr_of_lookup(call->cx, dy_expr_run(call->cx, each.expr), groups->ids);
}

static operand combine(dy_call *call, dy_operation operation, const operand *operands,
                       size_t count) {
    operand leader = operands[0];
    for (size_t i = 0; i < count; i++) {
        if (!operands[i].expr || !operands[i].model)
            return (operand){0};
        bool finer = leader.model->per_group && !operands[i].model->per_group;
        if (!is_constant(operands[i]) && (is_constant(leader) || finer))
            leader = operands[i];
    }
    const dy_expr *exprs[3];
    for (size_t i = 0; i < count; i++)
        exprs[i] = expr_at_level(call, operands[i], leader.model);
    return (operand){dy_expr_new(call->cx, operation, exprs, count), .model = leader.model};
}

static operand apply(dy_call *call, int variant, operand x) {
    bool rounds = variant == FLOOR || variant == CEILING || variant == TRUNC;
    if (rounds && x.expr && x.expr->type == DY_INTEGER)
        return x;
    return (operand){dy_expr_of_function(call->cx, functions[variant], x.expr), .model = x.model};
}

static operand logarithm(dy_call *call, operand x, operand base) {
    double number = base.expr && base.expr->column && is_constant(base)
                        ? dy_get_double(base.expr->column, 0)
                        : 0;
    if (number == 2 || number == 10)
        return apply(call, number == 2 ? LOG2 : LOG10, x);
    return combine(call, DY_OP_DIVIDE, (operand[]){apply(call, LOG, x), apply(call, LOG, base)}, 2);
}

static operand build_extreme(dy_call *call, dy_operation operation) {
    enum { OPERANDS_A_PASS = 32 }; /* which bounds the depth of the expression */
    dy_context *cx = call->cx;
    if (call->dot_count == 0)
        dy_set_error(cx, DY_INVALID, "%s() needs values", call->function->name);
    if (dy_arg_flag(call, "na.rm"))
        operation = operation == DY_OP_MINIMUM ? DY_OP_PRESENT_MINIMUM : DY_OP_PRESENT_MAXIMUM;
    operand *operands = dy_alloc(cx, call->dot_count, sizeof *operands);
    if (dy_failed(cx) || !dy_refuse_named_dots(call))
        return (operand){0};
    for (size_t i = 0; i < call->dot_count; i++) {
        operands[i] = operand_of(call, &call->dots[i]);
        if (!operands[i].expr || !operands[i].model)
            return (operand){0};
    }
    if (needs_each_group(call, operands, call->dot_count)) {
        for (size_t i = 0, next = 0; i < call->count; i++)
            if (!call->arguments[i].parameter)
                settle_argument(call, &call->arguments[i], operands[next++]);
        return run_each_group(call);
    }
    operand result = operands[0];
    for (size_t i = 1; i < call->dot_count && result.expr; i++) {
        result = combine(call, operation, (operand[]){result, operands[i]}, 2);
        if (i % OPERANDS_A_PASS == 0)
            result.expr = dy_expr_of_column(cx, dy_expr_run(cx, result.expr));
    }
    return result;
}

/* Names the operand whose type was refused. */
static void blame_text(dy_call *call, const operand *operands, size_t count) {
    for (size_t i = 0; i < dy_min_size(count, call->count) && call->cx->error.line == 0; i++) {
        const dy_node *node = call->arguments[i].node;
        if (node && operands[i].expr && dy_type_is_coded(operands[i].expr->type) &&
            !node->constant) {
            dy_prefix_error(call->cx, "`%.*s`", (int)dy_min_size(node->end - node->start, 80),
                            node->source + node->start);
            dy_place_error(call->cx, node);
        }
    }
}

static void check_comparison(dy_context *cx, const operand *pair) {
    for (size_t i = 0; i < 2 && pair[0].expr && pair[1].expr; i++) {
        const dy_column *column = pair[i].expr->column;
        if (!column || !column->codebook || !is_constant(pair[1 - i]))
            continue;
        const dy_column *constant = dy_expr_run(cx, pair[1 - i].expr);
        if (constant)
            dy_warn_of_declared(cx, column, constant);
    }
}

static operand compute(dy_call *call, const operand *operands, size_t count) {
    int variant = call->function->variant;
    if (variant < SQRT && dy_operation_compares((dy_operation)variant))
        check_comparison(call->cx, operands);
    if (variant == LOG && count == 2)
        return logarithm(call, operands[0], operands[1]);
    if (variant >= SQRT)
        return apply(call, variant, operands[0]);
    if (variant == DY_OP_ADD && count == 1)
        return operands[0];
    bool negates = variant == DY_OP_SUBTRACT && count == 1;
    return combine(call, negates ? DY_OP_NEGATE : (dy_operation)variant, operands, count);
}

/* In a summary, the columns that say what a row is about stay as they are. */
static bool is_heading(const dy_value *value, size_t position) {
    if (dy_result_is(value, DY_RESULT_CELLS))
        return position + 1 < value->table->count;
    if (dy_is_matrix(value))
        return position == 0;
    return dy_is_result(value) && !dy_type_is_numeric(value->table->columns[position]->type);
}

/* One column of an operand that is a table; any other operand as it is. */
static operand column_of(dy_context *cx, operand each, size_t position) {
    const dy_table *table = each.model->table;
    if (!table)
        return each;
    dy_value *model = dy_value_of_column(cx, table->columns[position]);
    if (model)
        model->per_group = each.model->per_group;
    return (operand){dy_expr_of_column(cx, table->columns[position]), .model = model};
}

static const dy_column *compute_column(dy_call *call, const operand *operands, size_t count,
                                       size_t position) {
    dy_context *cx = call->cx;
    dy_scope scope = dy_scope_open(cx);
    operand parts[3] = {0};
    for (size_t i = 0; i < count; i++)
        parts[i] = column_of(cx, operands[i], position);
    return dy_scope_return(
        cx, scope, dy_failed(cx) ? NULL : dy_expr_run(cx, compute(call, parts, count).expr));
}

static bool any_by_row(const operand *operands, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!operands[i].model->per_group && !(operands[i].expr && is_constant(operands[i])))
            return true;
    return false;
}

/* What arithmetic leaves of a result's type. */
static const dy_result_type *type_after(const dy_value *value) {
    if (dy_is_matrix(value))
        return &dy_matrix_result;
    if (dy_result_is(value, DY_RESULT_CELLS))
        return &dy_cells_result;
    return value->type == &dy_rows_result || value->type == &dy_bare_matrix_result ? value->type
                                                                                   : NULL;
}

/* Column by column; the result is laid out like `first`, the first table among the operands. */
static const dy_value *compute_table(dy_call *call, const operand *operands, size_t count,
                                     const dy_value *first) {
    dy_context *cx = call->cx;
    const dy_table *table = first->table;
    for (size_t i = 0; i < count; i++) {
        const dy_value *other = operands[i].model;
        if (other->table &&
            (other->table->count != table->count || dy_is_matrix(other) != dy_is_matrix(first)))
            return dy_fail_null(cx, "the two tables of `%s` do not have the same shape",
                                call->function->name);
    }
    const dy_groups *groups = call->frame->groups;
    bool spreads = groups && first->per_group && any_by_row(operands, count);
    dy_table *result = spreads ? dy_table_new(cx, groups->rows) : dy_table_like(cx, table);
    for (size_t i = 0; result && i < table->count; i++) {
        const char *name = dy_table_name(table, i);
        if (!dy_table_add(cx, result, name,
                          is_heading(first, i) ? table->columns[i]
                                               : compute_column(call, operands, count, i))) {
            dy_prefix_error(cx, "column `%s`", name);
            return NULL;
        }
    }
    dy_value *value = dy_value_of_result(cx, result, spreads ? NULL : type_after(first), NULL);
    if (value)
        value->per_group = first->per_group && !spreads;
    return value;
}

/* In x / fsubset(x, year == 2000) on a panel, each unit meets its own base. */
static void spread_picked(dy_call *call, operand *operands, size_t count) {
    const dy_table *data = call->frame->data;
    bool by_row = false;
    for (size_t i = 0; data && i < count; i++)
        by_row = by_row || (operands[i].expr && operands[i].expr->length == data->rows);
    for (size_t i = 0; by_row && i < count; i++) {
        if (!operands[i].expr || !dy_is_picked_by_unit(call->frame, operands[i].model))
            continue;
        const dy_value *picked = value_of(call->cx, operands[i]);
        const dy_value *spread = picked ? dy_spread_by_unit(call->cx, call->frame, picked) : NULL;
        if (spread)
            operands[i] = (operand){dy_expr_of_column(call->cx, spread->column), .model = spread};
    }
}

static const char *parameter_at(const dy_call *call, size_t position) {
    return dy_parameter_name(call->signature->children[position]);
}

static operand build(dy_call *call) {
    int variant = call->function->variant;
    if (variant == DY_OP_MINIMUM || variant == DY_OP_MAXIMUM)
        return build_extreme(call, (dy_operation)variant);
    bool unary =
        (variant == DY_OP_ADD || variant == DY_OP_SUBTRACT || variant == LOG) && call->count == 1;
    size_t count = unary ? 1 : call->signature->count;
    operand operands[3] = {0};
    const dy_value *table = NULL;
    for (size_t i = 0; i < count; i++) {
        operands[i] = operand_for(call, parameter_at(call, i));
        if (dy_failed(call->cx) || !operands[i].model)
            return (operand){0};
        if (!table)
            table = operands[i].layout;
    }
    if (needs_each_group(call, operands, count)) {
        for (size_t i = 0; i < count; i++)
            settle_argument(call, dy_find_argument(call, parameter_at(call, i)), operands[i]);
        return run_each_group(call);
    }
    spread_picked(call, operands, count);
    if (table)
        return (operand){.model = compute_table(call, operands, count, table), .layout = table};
    operand result = compute(call, operands, count);
    if (!result.expr)
        blame_text(call, operands, count);
    return result;
}

static const dy_value *run_math(dy_call *call) {
    return value_of(call->cx, build(call));
}

#define MATH(name_, parameters_, variant_, help_, example_)                                        \
    {                                                                                              \
        .name = (name_), .parameters = (parameters_), .variant = (variant_), .help = (help_),      \
        .example = (example_), .run = run_math, .mode = DY_CALL_WITH_GROUPS, .keeps_cells = true,  \
        .standalone = true                                                                         \
    }

const dy_function dy_math_functions[] = {
    MATH("+", "e1, e2", DY_OP_ADD, "Adds; a number moves a date by days, a date-time by seconds.",
         "wlddev$date + 7"),
    MATH("-", "e1, e2", DY_OP_SUBTRACT,
         "Subtracts or negates; two dates give days, two date-times seconds.",
         "wlddev$year - 1960"),
    MATH("*", "e1, e2", DY_OP_MULTIPLY, "Multiplies.", "with(wlddev, PCGDP * POP)"),
    MATH("/", "e1, e2", DY_OP_DIVIDE, "Divides.", "wlddev$POP / 1e6"),
    MATH("^", "e1, e2", DY_OP_POWER, "Raises to a power; also written `**`.", "2^10"),
    MATH("%%", "e1, e2", DY_OP_MODULO, "The remainder, with the sign of the divisor.",
         "wlddev$year %% 10"),
    MATH("%/%", "e1, e2", DY_OP_QUOTIENT, "Divides and rounds down.", "wlddev$year %/% 10"),
    MATH("<", "e1, e2", DY_OP_LESS, "Less than.", "wlddev$LIFEEX < 40"),
    MATH("<=", "e1, e2", DY_OP_LESS_EQUAL, "Less than or equal.", "wlddev$year <= 1970"),
    MATH(">", "e1, e2", DY_OP_GREATER, "Greater than.", "wlddev$date > \"2000-01-01\""),
    MATH(">=", "e1, e2", DY_OP_GREATER_EQUAL, "Greater than or equal.", "wlddev$year >= 2015"),
    MATH("==", "e1, e2", DY_OP_EQUAL, "Equal; a labelled column meets a string by its labels.",
         "wlddev$income == \"Low income\""),
    MATH("!=", "e1, e2", DY_OP_NOT_EQUAL, "Not equal.", "wlddev$iso3c != \"USA\""),
    MATH("&", "x, y", DY_OP_AND, "And: FALSE if either is, even beside NA.",
         "with(wlddev, OECD & year > 2000)"),
    MATH("|", "x, y", DY_OP_OR, "Or: TRUE if either is, even beside NA.",
         "with(wlddev, OECD | GINI < 30)"),
    MATH("&&", "x, y", DY_OP_AND, "The same as &.", "TRUE && NA"),
    MATH("||", "x, y", DY_OP_OR, "The same as |.", "TRUE || NA"),
    MATH("!", "x", DY_OP_NOT, "Not.", "!wlddev$OECD"),
    MATH("xor", "x, y", DY_OP_XOR, "TRUE where exactly one is.",
         "with(wlddev, xor(OECD, PCGDP > 20000))"),
    MATH("ifelse", "test, yes, no", DY_OP_CHOOSE,
         "Takes yes where the test is TRUE and no where it is FALSE.",
         "ifelse(wlddev$OECD, \"member\", \"other\")"),
    MATH("is.na", "x", DY_OP_IS_MISSING, "TRUE where a value is missing.", "is.na(wlddev$GINI)"),
    MATH("is.finite", "x", DY_OP_IS_FINITE, "TRUE where a value is neither missing nor infinite.",
         "is.finite(wlddev$GINI)"),
    MATH("is.infinite", "x", DY_OP_IS_INFINITE, "TRUE where a value is Inf or -Inf.",
         "is.infinite(1 / 0)"),
    MATH("pmin", "..., na.rm = FALSE", DY_OP_MINIMUM, "The least of several columns, row by row.",
         "pmin(wlddev$LIFEEX, 80)"),
    MATH("pmax", "..., na.rm = FALSE", DY_OP_MAXIMUM,
         "The greatest of several columns, row by row.", "pmax(wlddev$ODA, 0)"),
    MATH("round", "x, digits = 0", DY_OP_ROUND, "Rounds to decimals, a half to the even digit.",
         "round(wlddev$LIFEEX, 1)"),
    MATH("signif", "x, digits = 6", DY_OP_SIGNIF, "Rounds to significant digits.",
         "signif(wlddev$POP, 3)"),
    MATH("abs", "x", DY_OP_ABS, "The absolute value.", "abs(wlddev$ODA)"),
    MATH("sign", "x", SIGN, "-1, 0 or 1.", "sign(wlddev$ODA)"),
    MATH("floor", "x", FLOOR, "Rounds down.", "floor(wlddev$LIFEEX)"),
    MATH("ceiling", "x", CEILING, "Rounds up.", "ceiling(wlddev$LIFEEX)"),
    MATH("trunc", "x", TRUNC, "Rounds towards zero.", "trunc(wlddev$LIFEEX)"),
    MATH("sqrt", "x", SQRT, "The square root.", "sqrt(wlddev$POP)"),
    MATH("exp", "x", EXP, "The exponential.", "exp(1)"),
    MATH("expm1", "x", EXPM1, "exp(x) - 1, accurate near zero.", "expm1(0.001)"),
    MATH("log", "x, base = exp(1)", LOG, "The logarithm.", "log(wlddev$PCGDP)"),
    MATH("log2", "x", LOG2, "The logarithm to base 2.", "log2(1024)"),
    MATH("log10", "x", LOG10, "The logarithm to base 10.", "log10(wlddev$POP)"),
    MATH("log1p", "x", LOG1P, "log(1 + x), accurate near zero.", "log1p(0.001)"),
    MATH("sin", "x", SIN, "The sine.", "sin(pi / 2)"),
    MATH("cos", "x", COS, "The cosine.", "cos(pi)"),
    MATH("tan", "x", TAN, "The tangent.", "tan(pi / 4)"),
    MATH("asin", "x", ASIN, "The inverse sine.", "asin(1)"),
    MATH("acos", "x", ACOS, "The inverse cosine.", "acos(0)"),
    MATH("atan", "x", ATAN, "The inverse tangent.", "atan(1)"),
    MATH("sinh", "x", SINH, "The hyperbolic sine.", "sinh(1)"),
    MATH("cosh", "x", COSH, "The hyperbolic cosine.", "cosh(1)"),
    MATH("tanh", "x", TANH, "The hyperbolic tangent.", "tanh(1)"),
    MATH("asinh", "x", ASINH,
         "The inverse hyperbolic sine: like a logarithm, but defined at zero and below.",
         "asinh(wlddev$ODA)"),
    MATH("gamma", "x", GAMMA, "The gamma function.", "gamma(5)"),
    {0},
};
