/* pwcor, pwcov and pwnobs. */
#include "core/summary/correlation/correlation.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

typedef enum { CORRELATION, COVARIANCE, COUNT, P_VALUE } measure;
enum { PAIRWISE, COMPLETE, EVERYTHING, ALL_ROWS, COMPLETE_OR_NONE };

typedef struct {
    const dy_table *left, *right;
    const dy_correlations *found;
} matrix;

static const dy_table *arg_side(dy_call *call, const char *parameter) {
    const dy_table *table = dy_arg_values(call, parameter);
    for (size_t i = 0; table && call->function->variant != COUNT && i < table->count; i++)
        if (dy_type_is_coded(table->columns[i]->type))
            return dy_arg_error(call, parameter,
                                "needs numbers, and `%s` is %s; num_vars() picks "
                                "the numeric columns",
                                dy_table_name(table, i), dy_type_name(table->columns[i]->type));
    return table;
}

/* Makes the weight missing in each row in which the table lacks a value. */
static bool strike_incomplete_rows(dy_context *cx, const dy_table *table, double *weights) {
    uint8_t present[DY_BLOCK];
    for (size_t start = 0; start < table->rows && dy_proceed(cx); start += DY_BLOCK) {
        size_t count = dy_block_size(start, table->rows);
        for (size_t position = 0; position < table->count; position++) {
            dy_read_presence(table->columns[position], start, count, present);
            for (size_t i = 0; i < count; i++)
                weights[start + i] = present[i] ? weights[start + i] : NAN;
        }
    }
    return !dy_failed(cx);
}

static const dy_column *weights_of_complete_rows(dy_context *cx, const matrix *data,
                                                 const dy_column *weights) {
    dy_column *result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, data->left->rows);
    if (!result)
        return NULL;
    for (size_t row = 0; row < result->length; row++)
        ((double *)result->data)[row] = weights ? dy_get_double(weights, row) : 1;
    if (!strike_incomplete_rows(cx, data->left, result->data))
        return NULL;
    if (data->right != data->left && !strike_incomplete_rows(cx, data->right, result->data))
        return NULL;
    return result;
}

/* R's own cor() and cov() have another default. */
static int arg_use(dy_call *call) {
    return dy_find_parameter(call, "N") || dy_arg_given(call, "use") ? dy_arg_choice(call, "use")
                                                                     : EVERYTHING;
}

static bool correlate(dy_call *call, matrix *data) {
    dy_context *cx = call->cx;
    size_t rows = data->left->rows;
    int use = arg_use(call);
    const dy_column *weights = dy_arg_variable(call, "w", data->left, rows, NULL);
    if (dy_check_arg_weights(call, weights) && (use == COMPLETE || use == COMPLETE_OR_NONE))
        weights = weights_of_complete_rows(cx, data, weights);
    dy_correlations *found =
        dy_failed(cx) ? NULL : dy_correlate(cx, data->left, data->right, weights);
    if (!found)
        return false;
    found->covariances = call->function->variant == COVARIANCE;
    for (size_t cell = 0; cell < found->rows * found->columns; cell++) {
        dy_pair *pair = &found->pairs[cell];
        bool complete = pair->count == (double)rows;
        if (!complete && use == ALL_ROWS) {
            dy_arg_error(call, "use", "\"all.obs\" allows no missing values");
            return false;
        }
        if (!complete && use == EVERYTHING)
            pair->correlation = pair->covariance = NAN;
    }
    /* As in R, but for pairwise use a column's own correlation is 1 whatever its values. */
    for (size_t i = 0; use != PAIRWISE && !dy_arg_given(call, "y") && i < found->rows; i++) {
        dy_pair *own = &found->pairs[i * found->columns + i];
        if ((use == EVERYTHING ? (double)rows : own->count) > 1)
            own->correlation = 1;
    }
    data->found = found;
    return true;
}

static double measure_at(const matrix *data, measure kind, size_t row, size_t column) {
    dy_pair pair = data->found->pairs[row * data->found->columns + column];
    if (kind == P_VALUE)
        return data->left == data->right && row == column ? NAN : dy_correlation_p_value(pair);
    if (kind == COUNT)
        return pair.count;
    return kind == COVARIANCE ? pair.covariance : pair.correlation;
}

/* So many columns of the matrix, one below the other. */
static const dy_column *measure_column(dy_context *cx, const matrix *data, measure kind,
                                       size_t first, size_t count) {
    size_t rows = data->found->rows;
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows * count);
    for (size_t i = 0; column && i < column->length; i++)
        ((double *)column->data)[i] = measure_at(data, kind, i % rows, first + i / rows);
    return column && kind == COUNT ? dy_column_cast(cx, column, DY_INTEGER) : column;
}

static const dy_value *matrix_value(dy_context *cx, const matrix *data, measure kind) {
    dy_table *table = dy_table_new(cx, data->left->count);
    for (size_t i = 0; table && i < data->right->count; i++)
        if (!dy_table_add(cx, table, dy_table_name(data->right, i),
                          measure_column(cx, data, kind, i, 1)))
            return NULL;
    const dy_column *names = table ? dy_column_of_pool(cx, DY_TEXT, data->left->names) : NULL;
    const dy_value *value = names ? dy_matrix_value(cx, "Variable", names, table) : NULL;
    if (!value || kind == COUNT || kind == P_VALUE)
        return value;
    return dy_value_of_result(cx, value->table, &dy_correlation_result, data->found);
}

static const char *const measure_names[] = {"r", "cov", "N", "P"};

/* The table form of an array: a row for each pair. */
static const dy_value *pairs_value(dy_context *cx, const matrix *data, const measure *kinds,
                                   size_t count) {
    size_t rows = data->left->count, columns = data->right->count;
    const dy_column *left = dy_column_of_pool(cx, DY_TEXT, data->left->names);
    const dy_column *right = dy_column_of_pool(cx, DY_TEXT, data->right->names);
    dy_table *table = left && right ? dy_table_new(cx, rows * columns) : NULL;
    bool ok = table && dy_table_add(cx, table, "Var1", dy_column_repeat(cx, left, 1, columns)) &&
              dy_table_add(cx, table, "Var2", dy_column_repeat(cx, right, rows, 1));
    for (size_t i = 0; ok && i < count; i++)
        ok = dy_table_add(cx, table, measure_names[kinds[i]],
                          measure_column(cx, data, kinds[i], 0, columns));
    return ok ? dy_value_of_table(cx, table) : NULL;
}

static const dy_value *list_value(dy_context *cx, const matrix *data, const measure *kinds,
                                  size_t count) {
    const dy_value *items[3];
    const char *names[3];
    for (size_t i = 0; i < count; i++) {
        names[i] = measure_names[kinds[i]];
        items[i] = matrix_value(cx, data, kinds[i]);
        if (!items[i])
            return NULL;
    }
    const dy_column *titles = dy_column_of_strings(cx, names, count);
    return titles ? dy_value_of_list(cx, items, count, titles) : NULL;
}

static const dy_column *arg_by_row(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    bool fits = value && value->column && !value->per_group &&
                value->column->length == call->frame->groups->rows &&
                !dy_type_is_coded(value->column->type);
    return fits ? value->column : NULL;
}

static const char *first_parameter(const dy_call *call) {
    return dy_has_parameter(call, "X") ? "X" : "x";
}

/* Inside a grouped verb, one measure of two columns is computed for all groups at once. */
static dy_call_mode mode_of_pairs(dy_call *call) {
    bool one_pair = arg_by_row(call, first_parameter(call)) && arg_by_row(call, "y");
    bool one_measure = !dy_arg_flag(call, "N") && !dy_arg_flag(call, "P");
    return one_pair && one_measure && arg_use(call) != ALL_ROWS ? DY_CALL_WITH_GROUPS
                                                                : DY_CALL_EACH_GROUP;
}

static const dy_value *run_by_group(dy_call *call, const char *first) {
    dy_context *cx = call->cx;
    const dy_groups *groups = call->frame->groups;
    const dy_column *x = arg_by_row(call, first), *y = arg_by_row(call, "y");
    int use = arg_use(call);
    const dy_column *weights = dy_arg_variable(call, "w", NULL, groups->rows, NULL);
    const dy_pair *pairs =
        dy_check_arg_weights(call, weights) ? dy_correlate_groups(cx, x, y, groups, weights) : NULL;
    const int32_t *sizes = pairs ? dy_group_sizes(cx, groups) : NULL;
    dy_value *result =
        sizes ? dy_value_of_column(cx, dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, groups->count))
              : NULL;
    if (!result)
        return NULL;
    for (size_t i = 0; i < groups->count; i++) {
        double value =
            call->function->variant == COVARIANCE ? pairs[i].covariance : pairs[i].correlation;
        ((double *)result->column->data)[i] =
            use == EVERYTHING && pairs[i].count < sizes[i] ? NAN : value;
    }
    result->per_group = true;
    return result;
}

static const dy_value *run_pairwise(dy_call *call) {
    dy_context *cx = call->cx;
    const char *first = first_parameter(call);
    if (call->frame->groups)
        return run_by_group(call, first);
    matrix data = {.left = arg_side(call, first)};
    data.right = dy_arg_given(call, "y") ? arg_side(call, "y") : data.left;
    if (!data.left || !data.right)
        return NULL;
    if (data.left->rows != data.right->rows)
        return dy_arg_error(call, "y", "has %zu rows, but `%s` has %zu", data.right->rows, first,
                            data.left->rows);
    measure kinds[3] = {(measure)call->function->variant};
    size_t count = 1;
    if (dy_arg_flag(call, "N"))
        kinds[count++] = COUNT;
    if (dy_arg_flag(call, "P"))
        kinds[count++] = P_VALUE;
    bool array = dy_arg_flag(call, "array");
    if (!correlate(call, &data))
        return NULL;
    if (count > 1)
        return array ? pairs_value(cx, &data, kinds, count) : list_value(cx, &data, kinds, count);
    if (data.left != data.right && dy_arg(call, first)->column && dy_arg(call, "y")->column)
        return dy_value_of_double(cx, measure_at(&data, kinds[0], 0, 0));
    return matrix_value(cx, &data, kinds[0]);
}

#define USE                                                                                        \
    "use = c(\"pairwise.complete.obs\", \"complete.obs\", \"everything\", \"all.obs\", "           \
    "\"na.or.complete\")"
#define PAIRWISE_PARAMETERS "X, y = NULL, w = NULL, N = FALSE, P = FALSE, array = TRUE, " USE

const dy_function dy_correlation_functions[] = {
    {.name = "pwcor",
     .parameters = PAIRWISE_PARAMETERS,
     .run = run_pairwise,
     .variant = CORRELATION,
     .mode = DY_CALL_WITH_GROUPS,
     .mode_of = mode_of_pairs,
     .help = "Correlations of a table's columns, or of `X` with `y`, each over the rows that its "
             "pair has; `N` adds their number and `P` a p-value.",
     .example = "pwcor(fselect(wlddev, PCGDP:POP))"},
    {.name = "pwcov",
     .parameters = PAIRWISE_PARAMETERS,
     .run = run_pairwise,
     .variant = COVARIANCE,
     .mode = DY_CALL_WITH_GROUPS,
     .mode_of = mode_of_pairs,
     .help = "Covariances, as pwcor gives correlations.",
     .example = "pwcov(wlddev$LIFEEX, wlddev$GINI)"},
    {.name = "pwnobs",
     .parameters = "X",
     .run = run_pairwise,
     .variant = COUNT,
     .help = "For each pair of columns, the number of rows that have both.",
     .example = "pwnobs(wlddev)"},
    {.name = "cor",
     .parameters = "x, y = NULL, " USE,
     .run = run_pairwise,
     .variant = CORRELATION,
     .mode = DY_CALL_WITH_GROUPS,
     .mode_of = mode_of_pairs,
     .help = "pwcor, but missing if a value is, unless `use` is given.",
     .example = "cor(wlddev$LIFEEX, wlddev$GINI, use = \"complete.obs\")"},
    {.name = "cov",
     .parameters = "x, y = NULL, " USE,
     .run = run_pairwise,
     .variant = COVARIANCE,
     .mode = DY_CALL_WITH_GROUPS,
     .mode_of = mode_of_pairs,
     .help = "pwcov, but missing if a value is, unless `use` is given.",
     .example = "cov(wlddev$LIFEEX, wlddev$GINI, use = \"complete.obs\")"},
    {0},
};
