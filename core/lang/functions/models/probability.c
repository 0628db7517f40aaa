/* Probabilities and quantiles, for tests and confidence intervals. */
#include "core/model/probability.h"

#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"

#include <math.h>

enum { PNORM, QNORM, PT, QT, PCHISQ, QCHISQ, PF, QF };

/* An argument with a number for each row, or one for all; or none, if the signature lacks it. */
typedef struct {
    const double *values;
    size_t count;
} numbers;

static double number_at(numbers each, size_t row) {
    return each.count == 0 ? (double)NAN : each.values[each.count == 1 ? 0 : row];
}

static numbers arg_numbers(dy_call *call, const char *parameter, size_t *rows) {
    numbers each;
    each.values = dy_arg_numbers(call, parameter, &each.count);
    if (*rows == 1 && dy_has_parameter(call, parameter))
        *rows = each.count;
    if (each.count != 1 && each.count != *rows && dy_has_parameter(call, parameter))
        dy_arg_error(call, parameter, "has %zu values, where 1 or %zu are needed", each.count,
                     *rows);
    return each;
}

/* `side` is 1 for the lower tail and -1 for the upper. */
static double compute(int variant, double x, double mean, double sd, double freedom,
                      double denominator, double side) {
    if (sd < 0)
        return NAN;
    switch (variant) {
    case PNORM:
        if (sd == 0 && x == mean) /* all of the mass is here, and counts to the lower tail */
            return side > 0;
        return dy_normal_probability(side * (x - mean) / sd);
    case QNORM:
        if (sd == 0 && (x == 0 || x == 1))
            sd = 1; /* the ends are infinite whatever the spread */
        return mean + sd * side * dy_normal_quantile(x);
    case PT:
        return dy_student_probability(side * x, freedom);
    case PCHISQ:
        return dy_chi_squared_probability(x, freedom, side < 0);
    case QCHISQ:
        return dy_chi_squared_quantile(x, freedom, side < 0);
    case PF:
        return dy_f_probability(x, freedom, denominator, side < 0);
    case QF:
        return dy_f_quantile(x, freedom, denominator, side < 0);
    default:
        return 0 + side * dy_student_quantile(x, freedom); /* the sum is never -0 */
    }
}

static const dy_column *of_numbers(dy_call *call, numbers x) {
    dy_context *cx = call->cx;
    size_t rows = x.count;
    numbers mean = arg_numbers(call, "mean", &rows), sd = arg_numbers(call, "sd", &rows);
    numbers freedom = arg_numbers(call, dy_has_parameter(call, "df1") ? "df1" : "df", &rows);
    numbers denominator = arg_numbers(call, "df2", &rows);
    double side = dy_arg_flag(call, "lower.tail") ? 1 : -1;
    dy_column *result = dy_failed(cx) ? NULL : dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
    for (size_t row = 0; result && row < rows; row++) {
        if (row % DY_BLOCK == 0 && !dy_proceed(cx))
            return NULL;
        ((double *)result->data)[row] =
            compute(call->function->variant, number_at(x, row), number_at(mean, row),
                    number_at(sd, row), number_at(freedom, row), number_at(denominator, row), side);
    }
    return result;
}

/* A table's other columns, such as the names of a matrix's rows, stay as they are. */
static const dy_value *of_table(dy_call *call, const dy_value *value) {
    dy_context *cx = call->cx;
    const dy_table *table = value->table;
    dy_table *result = dy_table_copy(cx, table);
    for (size_t i = dy_is_matrix(value) ? 1 : 0; result && i < table->count; i++) {
        if (!dy_type_is_numeric(table->columns[i]->type))
            continue;
        const dy_column *column = dy_column_cast(cx, table->columns[i], DY_DOUBLE);
        if (!column || !dy_table_set(cx, result, dy_table_name(table, i),
                                     of_numbers(call, (numbers){column->data, column->length})))
            return NULL;
    }
    return dy_value_of_result(cx, result, dy_is_matrix(value) ? &dy_matrix_result : NULL, NULL);
}

static const dy_value *run_distribution(dy_call *call) {
    if (dy_arg_number(call, "ncp") != 0)
        return dy_arg_error(call, "ncp", "must be 0, for the central distribution");
    const char *parameter = dy_has_parameter(call, "q") ? "q" : "p";
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->table)
        return of_table(call, value);
    numbers x;
    x.values = dy_arg_numbers(call, parameter, &x.count);
    return dy_result_like(call, parameter, of_numbers(call, x));
}

#define DISTRIBUTION(variant_)                                                                     \
    .run = run_distribution, .variant = (variant_), .mode = DY_CALL_BY_ROW, .standalone = true

const dy_function dy_probability_functions[] = {
    {.name = "pnorm",
     .parameters = "q, mean = 0, sd = 1, lower.tail = TRUE",
     .help = "The normal distribution function.",
     .example = "2 * pnorm(-1.96)",
     DISTRIBUTION(PNORM)},
    {.name = "qnorm",
     .parameters = "p, mean = 0, sd = 1, lower.tail = TRUE",
     .help = "The normal quantile function.",
     .example = "qnorm(0.975)",
     DISTRIBUTION(QNORM)},
    {.name = "pt",
     .parameters = "q, df, ncp = 0, lower.tail = TRUE",
     .help = "The distribution function of Student's t.",
     .example = "2 * pt(2.1, 18, lower.tail = FALSE)",
     DISTRIBUTION(PT)},
    {.name = "qt",
     .parameters = "p, df, ncp = 0, lower.tail = TRUE",
     .help = "The quantile function of Student's t.",
     .example = "qt(0.975, 18)",
     DISTRIBUTION(QT)},
    {.name = "pchisq",
     .parameters = "q, df, ncp = 0, lower.tail = TRUE",
     .help = "The chi-squared distribution function.",
     .example = "pchisq(7.5, 3, lower.tail = FALSE)",
     DISTRIBUTION(PCHISQ)},
    {.name = "qchisq",
     .parameters = "p, df, ncp = 0, lower.tail = TRUE",
     .help = "The chi-squared quantile function.",
     .example = "qchisq(0.95, 3)",
     DISTRIBUTION(QCHISQ)},
    {.name = "pf",
     .parameters = "q, df1, df2, ncp = 0, lower.tail = TRUE",
     .help = "The F distribution function.",
     .example = "pf(2.2, 3, 40, lower.tail = FALSE)",
     DISTRIBUTION(PF)},
    {.name = "qf",
     .parameters = "p, df1, df2, ncp = 0, lower.tail = TRUE",
     .help = "The F quantile function.",
     .example = "qf(0.95, 3, 40)",
     DISTRIBUTION(QF)},
    {0},
};
