/* Base R's functions that walk along a column, or across a table's rows. */
#include "core/group/order.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/shape/rows.h"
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
    int variant = call->function->variant;
    const dy_value *value = dy_arg(call, "x");
    if (variant < ANY_MISSING && value && value->column && !arg_numbers(call, "x"))
        return NULL;
    const dy_table *table = dy_arg_rows(call, "x");
    const dy_groups *groups = table ? dy_verb_groups(call, table->rows) : NULL;
    bool skips = dy_arg_flag(call, "na.rm");
    dy_value *result =
        table ? dy_value_of_column(call->cx, dy_column_new(call->cx, DY_LOGICAL, DY_INT8,
                                                           groups ? groups->count : 1))
              : NULL;
    if (!result)
        return NULL;
    memset(result->column->data, variant == ALL || variant == ALL_MISSING, result->column->length);
    for (size_t i = 0; i < table->count; i++)
        settle(table->columns[i], groups, variant, skips, result->column->data);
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

/* The variant is -1 for the least and 1 for the greatest. */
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

/* The variant is -1 for the least, 1 for the greatest and 0 for the product. */
static const dy_value *run_cumulative(dy_call *call) {
    dy_context *cx = call->cx;
    int direction = call->function->variant;
    const dy_column *column = arg_numbers(call, "x");
    size_t length = column ? column->length : 0;
    int32_t *rows = dy_alloc(cx, length, sizeof *rows), best = 0;
    dy_column *products = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, direction ? 0 : length);
    if (dy_failed(cx))
        return NULL;
    double product = 1;
    for (size_t row = 0; row < length; row++) {
        double value = dy_get_double(column, row);
        if (best >= 0 && !(direction * value <= direction * dy_get_double(column, (size_t)best)))
            best = isnan(value) ? -1 : (int32_t)row;
        rows[row] = best;
        if (!direction)
            ((double *)products->data)[row] = product *= value;
    }
    return dy_result_like(call, "x",
                          direction ? dy_column_take(cx, column, rows, length) : products);
}

static const dy_value *run_rank(dy_call *call) {
    enum { AVERAGE, FIRST, LAST, MAX, MIN };
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    int ties = dy_arg_choice(call, "ties.method");
    bool keeps = dy_arg_is_word(call, "na.last", "keep");
    dy_sort_key key = {.column = column, .missing_first = !keeps && !dy_arg_flag(call, "na.last")};
    const dy_groups *groups =
        dy_failed(cx) ? NULL : dy_group_column(cx, column, DY_GROUPS_UNSPECIFIED);
    const int32_t *order = groups ? dy_order(cx, &key, 1) : NULL,
                  *sizes = order ? dy_group_sizes(cx, groups) : NULL;
    dy_column *ranks = sizes ? dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, column->length) : NULL;
    for (size_t start = 0, size; ranks && start < column->length; start += size) {
        size = (size_t)sizes[dy_get_integer(groups->ids, (size_t)order[start])];
        bool absent = dy_is_missing(column, (size_t)order[start]);
        for (size_t i = 0; i < size; i++) {
            const double places[] = {[AVERAGE] = (double)(size + 1) / 2,
                                     [FIRST] = (double)(i + 1),
                                     [LAST] = (double)(size - i),
                                     [MAX] = (double)size,
                                     [MIN] = 1};
            ((double *)ranks->data)[order[start + i]] =
                absent && keeps ? NAN : (double)start + places[absent ? FIRST : ties];
        }
    }
    return dy_result_like(call, "x",
                          dy_column_cast(cx, ranks, ties == AVERAGE ? DY_DOUBLE : DY_INTEGER));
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

static const dy_value *run_row_sums(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_values(call, "x");
    bool skips = dy_arg_flag(call, "na.rm");
    double *sums = table ? dy_alloc_zero(cx, table->rows, sizeof *sums) : NULL;
    double *counts = sums ? dy_alloc_zero(cx, table->rows, sizeof *counts) : NULL;
    if (!counts)
        return NULL;
    for (size_t i = 0; i < table->count && dy_proceed(cx); i++) {
        if (table->columns[i]->type > DY_DOUBLE)
            return dy_arg_error(call, "x", "its column `%s` is not numeric",
                                dy_table_name(table, i));
        add_across(table->columns[i], skips, sums, counts);
    }
    for (size_t row = 0; call->function->variant && row < table->rows; row++)
        sums[row] /= counts[row];
    return dy_value_of_column(cx, dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, table->rows, sums));
}

const dy_function dy_scan_functions[] = {
    {.name = "any",
     .parameters = "x, na.rm = FALSE",
     .help = "Whether any value is TRUE.",
     .example = "any(wlddev$OECD)",
     .run = run_any,
     .variant = ANY,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "all",
     .parameters = "x, na.rm = FALSE",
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
     .variant = -1},
    {.name = "which.max",
     .parameters = "x",
     .help = "The position of the greatest value.",
     .example = "which.max(wlddev$POP)",
     .run = run_which_extreme,
     .variant = 1},
    {.name = "cummin",
     .parameters = "x",
     .help = "The least value so far; missing from the first missing value on.",
     .example = "cummin(c(3, 1, 2))",
     .run = run_cumulative,
     .variant = -1},
    {.name = "cummax",
     .parameters = "x",
     .help = "The greatest value so far.",
     .example = "cummax(c(1, 3, 2))",
     .run = run_cumulative,
     .variant = 1},
    {.name = "cumprod",
     .parameters = "x",
     .help = "The product so far.",
     .example = "cumprod(1:5)",
     .run = run_cumulative},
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
     .mode = DY_CALL_ONCE},
    {.name = "rowMeans",
     .parameters = "x, na.rm = FALSE",
     .help = "The mean of each row, as for a scale made of several questions.",
     .example = "fmutate(GGDC10S, mean = rowMeans(cbind(AGR, MIN, MAN)))",
     .run = run_row_sums,
     .variant = true,
     .mode = DY_CALL_ONCE},
    {0},
};
