/* Base R's functions that walk along a column, or across a table's rows. */
#include "core/group/order.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/rows.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

static const dy_column *arg_numbers(dy_call *call, const char *parameter) {
    const dy_column *column = dy_arg_column(call, parameter);
    if (column && dy_type_is_coded(column->type))
        return dy_arg_error(call, parameter, "needs numbers or logicals, not %s values",
                            dy_type_name(column->type));
    return column;
}

enum { ANY, ALL, ANY_MISSING, ALL_MISSING };

/* One value settles a group: TRUE does for any(), FALSE for all(). */
static void settle(const dy_column *column, const dy_groups *groups, int variant, bool skips,
                   int8_t *answers) {
    bool settling = variant == ANY || variant == ANY_MISSING;
    double buffer[DY_BLOCK];
    int32_t id_buffer[DY_BLOCK] = {0};
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        const int32_t *ids = groups ? dy_read_ids(groups->ids, start, count, id_buffer) : id_buffer;
        for (size_t i = 0; i < count; i++) {
            bool missing = isnan(values[i]), unknown = missing && variant < ANY_MISSING;
            bool holds = variant < ANY_MISSING ? values[i] != 0 : missing;
            if (!unknown && holds == settling)
                answers[ids[i]] = (int8_t)settling;
            else if (unknown && !skips && answers[ids[i]] != settling)
                answers[ids[i]] = INT8_MIN;
        }
    }
}

static const dy_value *run_any(dy_call *call) {
    dy_context *cx = call->cx;
    int variant = call->function->variant;
    if (!dy_refuse_named_dots(call))
        return NULL;
    if (call->dot_count > 0)
        return dy_fail_null(cx, "%s() takes one condition; join several with %s",
                            call->function->name, variant == ANY ? "|" : "&");
    const dy_value *value = dy_arg(call, "x");
    if (value && value->owners)
        return dy_run_each_group(call);
    if (variant < ANY_MISSING && value && value->column && !arg_numbers(call, "x"))
        return NULL;
    const dy_table *table = dy_arg_rows(call, "x");
    bool skips = dy_arg_flag(call, "na.rm");
    if (!table)
        return NULL;
    const dy_groups *groups = dy_verb_groups(call, table->rows);
    dy_column *answers = dy_column_new(cx, DY_LOGICAL, DY_INT8, groups ? groups->count : 1);
    dy_value *result = dy_value_of_column(cx, answers);
    if (!answers || !result)
        return NULL;
    memset(answers->data, variant == ALL || variant == ALL_MISSING, answers->length);
    for (size_t i = 0; i < table->count && dy_proceed(cx); i++)
        settle(table->columns[i], groups, variant, skips, answers->data);
    result->per_group = groups != NULL;
    return result;
}

/* As numbers from 1, under the names that `x` has there. */
static const dy_value *named_positions(dy_call *call, int32_t *rows, size_t count) {
    const dy_value *x = rows ? dy_arg(call, "x") : NULL;
    const dy_column *names = x ? dy_column_take(call->cx, x->names, rows, count) : NULL;
    const dy_value *numbers = x ? dy_row_numbers(call->cx, rows, count) : NULL;
    return numbers && names ? dy_value_of_named(call->cx, numbers->column, names) : numbers;
}

static const dy_value *run_which(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (column && column->type != DY_LOGICAL)
        return dy_arg_error(call, "x", "needs TRUE or FALSE, not %s values",
                            dy_type_name(column->type));
    size_t count = 0;
    int32_t *rows = column ? dy_true_rows(call->cx, column, &count) : NULL;
    return named_positions(call, rows, count);
}

/* As a variant, the sign that makes the wanted value the greatest. */
enum { LEAST = -1, GREATEST = 1 };

static const dy_value *run_which_extreme(dy_call *call) {
    const dy_column *column = arg_numbers(call, "x");
    int32_t *found = column ? dy_alloc(call->cx, 1, sizeof *found) : NULL;
    double best = NAN;
    for (size_t row = 0; found && row < column->length; row++) {
        double value = call->function->variant * dy_get_double(column, row);
        if (!isnan(value) && !(value <= best)) {
            best = value;
            *found = (int32_t)row;
        }
    }
    return named_positions(call, found, isnan(best) ? 0U : 1U);
}

static const dy_value *run_running_extreme(dy_call *call) {
    const dy_column *column = arg_numbers(call, "x");
    int32_t *rows = column ? dy_alloc(call->cx, column->length, sizeof *rows) : NULL;
    if (!rows)
        return NULL;
    /* From the first missing value on, no row is taken. */
    memset(rows, -1, column->length * sizeof *rows);
    double best = 0;
    for (size_t row = 0; row < column->length; row++) {
        double value = call->function->variant * dy_get_double(column, row);
        if (isnan(value))
            break;
        if (row == 0 || value > best) {
            best = value;
            rows[row] = (int32_t)row;
        } else {
            rows[row] = rows[row - 1];
        }
    }
    return dy_result_like(call, "x", dy_column_take(call->cx, column, rows, column->length));
}

static const dy_value *run_running_product(dy_call *call) {
    const dy_column *column = arg_numbers(call, "x");
    dy_column *result =
        column ? dy_column_new(call->cx, DY_DOUBLE, DY_FLOAT64, column->length) : NULL;
    if (!result)
        return NULL;
    double *products = result->data, product = 1;
    for (size_t row = 0; row < column->length; row++) {
        product *= dy_get_double(column, row);
        products[row] = product;
    }
    return dy_result_like(call, "x", result);
}

typedef enum { TIES_AVERAGE, TIES_FIRST, TIES_LAST, TIES_MAX, TIES_MIN } tie_rule;

/* From 1, for the value at `position` among so many equal ones. */
static double rank_among(tie_rule rule, size_t position, size_t count) {
    switch (rule) {
    case TIES_AVERAGE:
        return (double)(count + 1) / 2;
    case TIES_FIRST:
        return (double)(position + 1);
    case TIES_LAST:
        return (double)(count - position);
    case TIES_MAX:
        return (double)count;
    default:
        return 1;
    }
}

static const dy_value *run_rank(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    tie_rule ties = (tie_rule)dy_arg_choice(call, "ties.method");
    bool keeps_missing = dy_arg_is_word(call, "na.last", "keep");
    dy_sort_key key = {.column = column,
                       .missing_first = !keeps_missing && !dy_arg_flag(call, "na.last")};
    if (dy_failed(cx))
        return NULL;
    const dy_groups *equals = dy_group_column(cx, column, DY_GROUPS_UNSPECIFIED);
    const int32_t *sizes = equals ? dy_group_sizes(cx, equals) : NULL;
    const int32_t *order = sizes ? dy_order(cx, &key, 1) : NULL;
    dy_column *result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, column->length);
    if (!order || !result)
        return NULL;
    double *ranks = result->data;
    for (size_t start = 0; start < column->length;) {
        size_t count = (size_t)sizes[dy_get_integer(equals->ids, (size_t)order[start])];
        bool missing = dy_is_missing(column, (size_t)order[start]);
        for (size_t i = 0; i < count; i++) {
            double rank = (double)start + rank_among(missing ? TIES_FIRST : ties, i, count);
            ranks[order[start + i]] = missing && keeps_missing ? NAN : rank;
        }
        start += count;
    }
    return dy_result_like(
        call, "x", dy_column_cast(cx, result, ties == TIES_AVERAGE ? DY_DOUBLE : DY_INTEGER));
}

/* Adds one column to the running sums and to the counts of values. */
static void add_across(const dy_column *column, bool skips, double *sums, double *counts) {
    double buffer[DY_BLOCK];
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        for (size_t i = 0; i < count; i++) {
            bool counted = !skips || !isnan(values[i]);
            sums[start + i] += counted ? values[i] : 0;
            counts[start + i] += counted;
        }
    }
}

enum { SUMS, MEANS };

static const dy_value *run_row_sums(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_values(call, "x");
    bool skips = dy_arg_flag(call, "na.rm");
    double *sums = table ? dy_alloc_zero(cx, table->rows, sizeof *sums) : NULL;
    double *counts = sums ? dy_alloc_zero(cx, table->rows, sizeof *counts) : NULL;
    if (!counts)
        return NULL;
    for (size_t i = 0; i < table->count && dy_proceed(cx); i++) {
        if (table->columns[i]->type != DY_LOGICAL && !dy_type_is_numeric(table->columns[i]->type))
            return dy_arg_error(call, "x", "its column `%s` is not numeric",
                                dy_table_name(table, i));
        add_across(table->columns[i], skips, sums, counts);
    }
    if (call->function->variant == MEANS)
        for (size_t row = 0; row < table->rows; row++)
            sums[row] /= counts[row];
    return dy_value_of_column(cx, dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, table->rows, sums));
}

const dy_function dy_scan_functions[] = {
    {.name = "any",
     .parameters = "x, ..., na.rm = FALSE",
     .help = "Whether any value is TRUE.",
     .example = "any(wlddev$OECD)",
     .run = run_any,
     .variant = ANY,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "all",
     .parameters = "x, ..., na.rm = FALSE",
     .help = "Whether every value is TRUE.",
     .example = "all(wlddev$POP > 0, na.rm = TRUE)",
     .run = run_any,
     .variant = ALL,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "anyNA",
     .parameters = "x",
     .help = "Whether any value is missing.",
     .example = "get_vars(wlddev, anyNA)",
     .run = run_any,
     .variant = ANY_MISSING,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "allNA",
     .parameters = "x",
     .help = "Whether every value is missing.",
     .example = "allNA(wlddev$GINI)",
     .run = run_any,
     .variant = ALL_MISSING,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "which",
     .parameters = "x",
     .help = "The positions of the TRUE values.",
     .example = "which(wlddev$LIFEEX < 20)",
     .run = run_which},
    {.name = "which.min",
     .parameters = "x",
     .help = "The position of the least value.",
     .example = "which.min(wlddev$LIFEEX)",
     .run = run_which_extreme,
     .variant = LEAST},
    {.name = "which.max",
     .parameters = "x",
     .help = "The position of the greatest value.",
     .example = "which.max(wlddev$POP)",
     .run = run_which_extreme,
     .variant = GREATEST},
    {.name = "cummin",
     .parameters = "x",
     .help = "The least value so far; missing from the first missing value on.",
     .example = "cummin(c(3, 1, 2))",
     .run = run_running_extreme,
     .variant = LEAST},
    {.name = "cummax",
     .parameters = "x",
     .help = "The greatest value so far.",
     .example = "cummax(c(1, 3, 2))",
     .run = run_running_extreme,
     .variant = GREATEST},
    {.name = "cumprod",
     .parameters = "x",
     .help = "The product so far.",
     .example = "cumprod(1:5)",
     .run = run_running_product},
    {.name = "rank",
     .parameters =
         "x, na.last = TRUE, ties.method = c(\"average\", \"first\", \"last\", \"max\", \"min\")",
     .help =
         "Each value's place in sorted order; na.last = \"keep\" leaves missing values unranked.",
     .example = "rank(-wlddev$POP, na.last = \"keep\")",
     .run = run_rank},
    {.name = "rowSums",
     .parameters = "x, na.rm = FALSE",
     .help = "The sum of each row.",
     .example = "rowSums(fselect(GGDC10S, AGR:MAN), na.rm = TRUE)",
     .run = run_row_sums,
     .variant = SUMS,
     .mode = DY_CALL_BY_ROW},
    {.name = "rowMeans",
     .parameters = "x, na.rm = FALSE",
     .help = "The mean of each row, as for a scale made of several questions.",
     .example = "fmutate(GGDC10S, mean = rowMeans(cbind(AGR, MIN, MAN)))",
     .run = run_row_sums,
     .variant = MEANS,
     .mode = DY_CALL_BY_ROW},
    {0},
};
