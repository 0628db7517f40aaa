#include "core/stats/statistic.h"

#include "core/stats/kernels.h"
#include "core/table/take.h"

#include <math.h>

static bool applies(dy_statistic_kind kind, dy_type type) {
    switch (kind) {
    case DY_STAT_SUM:
    case DY_STAT_PRODUCT:
        return !dy_type_is_coded(type) && !dy_type_is_temporal(type);
    case DY_STAT_MEAN:
    case DY_STAT_VARIANCE:
    case DY_STAT_SD:
        return !dy_type_is_coded(type);
    case DY_STAT_MEDIAN:
    case DY_STAT_NTH:
        return type != DY_TEXT;
    default:
        return true;
    }
}

bool dy_check_statistic(dy_context *cx, dy_statistic_kind kind, const dy_column *column) {
    static const char *const nouns[] = {
        "sum", "product", "mean", "variance", "standard deviation", "median", "quantile"};
    return applies(kind, column->type) ||
           dy_fail(cx, "a %s column has no %s", dy_type_name(column->type), nouns[kind]);
}

dy_column *dy_column_on_scale(dy_context *cx, const dy_column *model, double *values,
                              size_t count) {
    if (!values)
        return NULL;
    if (model->type != DY_DATE && model->type != DY_FACTOR) {
        bool time = model->type == DY_DATETIME;
        dy_column *result =
            dy_column_wrap(cx, time ? DY_DATETIME : DY_DOUBLE, DY_FLOAT64, count, values);
        if (result)
            result->utc = model->utc;
        return result;
    }
    dy_column *result = dy_column_like(cx, model, count);
    for (size_t i = 0; result && i < count; i++) {
        /* A mean of equal days may fall a rounding error short of them. */
        int64_t whole = isnan(values[i]) ? DY_MISSING : (int64_t)floor(values[i] + 1e-7);
        dy_write_integers(result, i, 1, &whole);
    }
    return result;
}

static dy_column *order_statistics(dy_context *cx, const dy_sample *sample,
                                   dy_statistic statistic) {
    size_t count = dy_sample_group_count(sample);
    double p = statistic.kind == DY_STAT_MEDIAN ? 0.5 : statistic.nth;
    if (p >= 1 && count > 0) {
        /* A rank stands for the same relative place in every group, whatever its size. */
        double size = (double)sample->column->length / (double)count;
        if (p > size)
            return dy_fail_null(cx, "there is no value of rank %g among %g%s", p, size,
                                count > 1 ? ", the mean size of the groups" : "");
        p = p > 1 ? (p - 1) / (size - 1) : 0;
        statistic.rule = DY_QUANTILE_MIN;
    }
    return dy_column_on_scale(cx, sample->column, dy_quantiles(cx, sample, &p, 1, statistic.rule),
                              count);
}

static dy_column *blank_incomplete(dy_context *cx, const dy_sample *sample, dy_column *result) {
    if (!result || !sample->keep_missing)
        return result;
    const bool *incomplete = dy_incomplete_groups(cx, sample);
    if (!incomplete)
        return NULL;
    for (size_t g = 0; g < result->length; g++)
        if (incomplete[g])
            dy_write_missing(result, g, 1);
    return result;
}

static dy_column *compute(dy_context *cx, const dy_sample *sample, dy_statistic statistic) {
    dy_statistic_kind kind = statistic.kind;
    switch (kind) {
    case DY_STAT_SUM:
        return blank_incomplete(cx, sample, dy_group_sums(cx, sample, statistic.fill));
    case DY_STAT_PRODUCT:
        return blank_incomplete(cx, sample, dy_group_products(cx, sample));
    case DY_STAT_MEAN: {
        dy_column *means = blank_incomplete(cx, sample, dy_group_means(cx, sample));
        return means ? dy_column_on_scale(cx, sample->column, means->data, means->length) : NULL;
    }
    case DY_STAT_VARIANCE:
    case DY_STAT_SD:
        return blank_incomplete(cx, sample, dy_group_variances(cx, sample, kind == DY_STAT_SD));
    case DY_STAT_MEDIAN:
    case DY_STAT_NTH:
        return order_statistics(cx, sample, statistic);
    case DY_STAT_MODE:
        return dy_group_modes(cx, sample, statistic.ties);
    case DY_STAT_MIN:
    case DY_STAT_MAX:
        return blank_incomplete(cx, sample, dy_group_extremes(cx, sample, kind == DY_STAT_MAX));
    case DY_STAT_FIRST:
    case DY_STAT_LAST:
        return dy_group_ends(cx, sample, kind == DY_STAT_LAST);
    case DY_STAT_NOBS:
        return dy_group_counts(cx, sample);
    default:
        return dy_group_distinct_counts(cx, sample);
    }
}

/* A mean income is an income, but the count or the variance of incomes is none. */
static bool measures_the_same(dy_statistic_kind kind) {
    return kind != DY_STAT_PRODUCT && kind != DY_STAT_VARIANCE && kind != DY_STAT_SD &&
           kind < DY_STAT_NOBS;
}

dy_column *dy_compute_statistic(dy_context *cx, const dy_sample *sample, dy_statistic statistic) {
    if (!dy_check_statistic(cx, statistic.kind, sample->column))
        return NULL;
    dy_sample used = *sample;
    if (!dy_statistic_takes_weights(statistic.kind))
        used.weights = NULL;
    dy_scope scope = dy_scope_open(cx);
    dy_column *result = compute(cx, &used, statistic);
    if (result && measures_the_same(statistic.kind))
        dy_column_inherit_label(result, sample->column);
    else if (result)
        dy_column_set_label(cx, result, NULL);
    return dy_scope_return(cx, scope, result);
}

dy_sample dy_sample_in_order(dy_context *cx, const dy_sample *sample, const int32_t *order) {
    size_t rows = sample->column->length;
    const dy_groups *groups = sample->groups;
    dy_sample ordered = *sample;
    ordered.column = dy_column_take(cx, sample->column, order, rows);
    ordered.weights = dy_column_take(cx, sample->weights, order, rows);
    if (groups)
        ordered.groups = dy_groups_of(cx, dy_column_take(cx, groups->ids, order, rows),
                                      groups->keys, DY_GROUPS_UNSPECIFIED);
    return ordered;
}
