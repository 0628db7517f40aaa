/* psacf(), pspacf() and psccf(). */
#include "core/lang/functions/panels/panel.h"

#include "core/base/headroom.h"
#include "core/summary/autocorrelation/autocorrelation.h"
#include "core/table/take.h"

#include <math.h>

enum { CORRELATION, COVARIANCE, PARTIAL, LONGEST_LAG = 100000 };

typedef struct {
    int type;
    bool cross; /* psccf: the lags run from -reach */
    int64_t reach;
    const dy_groups *scale_within;
    const dy_locator *locator;
} acf_plan;

static bool read_plan(dy_call *call, const dy_index *index, acf_plan *plan) {
    double rows_per_unit =
        (double)dy_index_rows(index) / (double)dy_max_size(1, dy_index_unit_count(index));
    int variant = call->function->variant;
    *plan = (acf_plan){.type = variant == DY_RUN_PACF ? PARTIAL : dy_arg_choice(call, "type"),
                       .cross = variant == DY_RUN_CCF,
                       .reach = dy_arg_given(call, "lag.max")
                                    ? dy_arg_integer(call, "lag.max", 0, LONGEST_LAG)
                                    : llround(2 * sqrt(rows_per_unit)),
                       .scale_within = dy_arg_flag(call, "gscale") ? index->units : NULL};
    plan->locator = dy_failed(call->cx) ? NULL : dy_locator_new(call->cx, index);
    return plan->locator != NULL;
}

/* For each lag from `first`, a matrix of the `n` series against the lags of `lagged`. */
static double *correlate(dy_context *cx, const acf_plan *plan, const dy_series *series,
                         const dy_series *lagged, size_t n, int64_t first, size_t count) {
    double *all = dy_alloc(cx, count, n * n * sizeof *all);
    for (size_t pair = 0; all && pair < n * n; pair++) {
        const dy_series *x = &series[pair / n], *y = &lagged[pair % n];
        double *values = dy_lagged_covariances(cx, x, y, plan->locator, first, count);
        if (!values)
            return NULL;
        for (size_t i = 0; plan->type != COVARIANCE && i < count; i++)
            values[i] /= x->sd * y->sd;
        if (plan->type != COVARIANCE && x == y && isfinite(values[-first]))
            values[-first] = 1;
        for (size_t i = 0; i < count; i++)
            all[i * n * n + pair] = values[i];
    }
    return all;
}

/* The columns `Lag` and the value; with several variables, for every pair in long form. */
static dy_table *tabulate(dy_context *cx, const acf_plan *plan, const dy_table *variables,
                          const dy_series *series, const char *name) {
    int64_t first = plan->cross ? -plan->reach : 0;
    size_t n = variables->count, count = (size_t)(plan->reach - first + 1);
    if (!dy_memory_admits(cx, (double)n * (double)n * (1024 + 80 * (double)count),
                          "a table of the autocorrelations of all pairs"))
        return NULL;
    const double *by_lag = correlate(cx, plan, series, series + plan->cross, n, first, count);
    if (by_lag && plan->type == PARTIAL) {
        first = 1;
        by_lag = dy_partial_autocorrelations(cx, by_lag, n, --count);
    }
    size_t rows = n * n * count;
    int64_t *lags = dy_alloc(cx, rows, sizeof *lags);
    double *values = dy_alloc(cx, rows, sizeof *values);
    const dy_column *names = dy_column_of_pool(cx, DY_TEXT, variables->names);
    dy_table *table = dy_table_new(cx, rows);
    if (!by_lag || dy_failed(cx))
        return NULL;
    for (size_t row = 0; row < rows; row++) {
        lags[row] = first + (int64_t)(row % count);
        values[row] = by_lag[row % count * n * n + row / count];
    }
    if (n > 1) {
        dy_table_add(cx, table, "Variable", dy_column_repeat(cx, names, count * n, 1));
        dy_table_add(cx, table, "Lagged", dy_column_repeat(cx, names, count, n));
    }
    dy_table_add(cx, table, "Lag", dy_column_of_integers(cx, DY_INTEGER, lags, rows));
    dy_table_add(cx, table, name, dy_column_of_doubles(cx, values, rows));
    return dy_failed(cx) ? NULL : table;
}

static const dy_series *prepare_series(dy_call *call, const acf_plan *plan,
                                       const dy_table *variables) {
    dy_context *cx = call->cx;
    if (variables->count == 0)
        return dy_fail_null(cx, "%s() has no variable to correlate", call->function->name);
    if (plan->cross && variables->count > 1)
        return dy_arg_error(call, "x", "must be a column");
    dy_series *series = dy_alloc(cx, variables->count + 1, sizeof *series);
    for (size_t i = 0; series && i < variables->count; i++) {
        if (dy_series_prepare(cx, variables->columns[i], plan->scale_within, &series[i]))
            continue;
        if (cx->error.status == DY_INVALID)
            dy_prefix_error(cx, "column `%s`", dy_table_name(variables, i));
        return NULL;
    }
    if (!series || !plan->cross)
        return series;
    const dy_column *y = dy_arg_variable(call, "y", NULL, variables->rows, NULL);
    if (!y)
        return dy_arg_error(call, "y", "must be a column");
    return dy_series_prepare(cx, y, plan->scale_within, &series[1]) ? series : NULL;
}

const dy_value *dy_run_autocorrelation(dy_call *call) {
    static const char *const names[][2] = {[CORRELATION] = {"ACF", "CCF"},
                                           [COVARIANCE] = {"Covariance", "Covariance"},
                                           [PARTIAL] = {"PACF", "PACF"}};
    dy_context *cx = call->cx;
    dy_panel_data data;
    acf_plan plan;
    if (!dy_arg_panel_data(call, &data) || !read_plan(call, data.index, &plan))
        return NULL;
    const dy_series *series = prepare_series(call, &plan, data.variables);
    dy_autocorrelation_detail *detail = dy_alloc(cx, 1, sizeof *detail);
    if (!series || !detail)
        return NULL;
    detail->plot = dy_arg_flag(call, "plot");
    detail->noise = plan.type == COVARIANCE ? (double)NAN : 1.96 / sqrt(series->count);
    const char *name = names[plan.type][plan.cross];
    const dy_table *table = tabulate(cx, &plan, data.variables, series, name);
    return dy_failed(cx) ? NULL : dy_value_of_result(cx, table, &dy_autocorrelation_result, detail);
}
