/* psacf(), pspacf() and psccf(). */
#include "core/lang/functions/panels/panel.h"

#include "core/base/headroom.h"
#include "core/reshape/bind.h"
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

/* The columns `Lag` and the value. */
static dy_table *correlate(dy_context *cx, const acf_plan *plan, const dy_series *x,
                           const dy_series *y, const char *name) {
    int64_t first = plan->cross ? -plan->reach : 0;
    size_t count = (size_t)(plan->reach - first + 1);
    double *values = dy_lagged_covariances(cx, x, y, plan->locator, first, count);
    if (!values)
        return NULL;
    for (size_t i = 0; plan->type != COVARIANCE && i < count; i++)
        values[i] /= x->sd * y->sd;
    if (plan->type != COVARIANCE && x == y && isfinite(values[-first]))
        values[-first] = 1;
    if (plan->type == PARTIAL) {
        first = 1;
        count--;
        values = dy_partial_autocorrelations(cx, values, count);
    }
    int64_t *lags = dy_alloc(cx, count, sizeof *lags);
    dy_table *table = dy_table_new(cx, count);
    if (!values || !lags || !table)
        return NULL;
    for (size_t i = 0; i < count; i++)
        lags[i] = first + (int64_t)i;
    bool made =
        dy_table_add(cx, table, "Lag", dy_column_of_integers(cx, DY_INTEGER, lags, count)) &&
        dy_table_add(cx, table, name, dy_column_of_doubles(cx, values, count));
    return made ? table : NULL;
}

/* Every variable against the lags of every one, in long form. */
static dy_table *correlate_pairs(dy_context *cx, const acf_plan *plan, const dy_table *variables,
                                 const dy_series *series, const char *name) {
    size_t count = variables->count, each = (size_t)plan->reach + 1;
    if (plan->type == PARTIAL)
        return dy_fail_null(cx, "partial autocorrelations take one variable at a time, not %zu",
                            count);
    if (!dy_memory_admits(cx, (double)count * (double)count * (1024 + 32 * (double)each),
                          "a table of the autocorrelations of all pairs"))
        return NULL;
    const dy_table **parts = dy_alloc(cx, count * count, sizeof *parts);
    const dy_column *names = dy_column_of_pool(cx, DY_TEXT, variables->names);
    if (!parts || !names)
        return NULL;
    for (size_t i = 0; i < count * count; i++) {
        parts[i] = correlate(cx, plan, &series[i / count], &series[i % count], name);
        if (!parts[i])
            return NULL;
    }
    const dy_table *bound = dy_bind_rows(cx, parts, count * count, (dy_bind_options){0});
    dy_table *table = bound ? dy_table_new(cx, bound->rows) : NULL;
    bool made = table &&
                dy_table_add(cx, table, "Variable", dy_column_repeat(cx, names, each * count, 1)) &&
                dy_table_add(cx, table, "Lagged", dy_column_repeat(cx, names, each, count)) &&
                dy_table_add_all(cx, table, bound);
    return made ? table : NULL;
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
    const dy_table *table = data.variables->count == 1
                                ? correlate(cx, &plan, series, series + plan.cross, name)
                                : correlate_pairs(cx, &plan, data.variables, series, name);
    return dy_failed(cx) ? NULL : dy_value_of_result(cx, table, &dy_autocorrelation_result, detail);
}
