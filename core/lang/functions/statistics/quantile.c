/* Quantiles, ranges and robust spreads. */
#include "core/group/order.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/stats/statistic.h"
#include "core/table/concat.h"
#include "core/table/take.h"

#include <math.h>

static dy_column *group_numbers(dy_context *cx, size_t count) {
    int32_t *numbers = dy_rows_in_turn(cx, count);
    return numbers ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, count, numbers) : NULL;
}

/* `each` values for one group after another, and optionally their `each` names. */
static const dy_value *by_group(dy_context *cx, const dy_sample *sample, dy_column *column,
                                size_t each, const dy_column *names) {
    if (!column || dy_failed(cx))
        return NULL;
    const dy_groups *groups = sample->groups;
    if (groups && names)
        names = dy_column_repeat(cx, names, 1, groups->count);
    dy_value *value = names ? dy_value_of_named(cx, column, names) : dy_value_of_column(cx, column);
    if (!value || !groups)
        return value;
    value->per_group = true;
    const dy_column *owners = each == 1 ? NULL : group_numbers(cx, groups->count);
    value->owners = dy_retain(owners ? dy_column_repeat(cx, owners, each, 1) : NULL);
    return dy_failed(cx) ? NULL : value;
}

static const dy_column *percent_names(dy_context *cx, const double *probabilities, size_t count) {
    const char **names = dy_alloc(cx, count, sizeof *names);
    for (size_t i = 0; !dy_failed(cx) && i < count; i++)
        names[i] = dy_format(cx, "%g%%", round(probabilities[i] * 1000) / 10);
    return !dy_failed(cx) ? dy_column_of_strings(cx, names, count) : NULL;
}

static bool arg_ordered_sample(dy_call *call, dy_sample *sample) {
    return dy_arg_sample(call, sample) && dy_check_arg_weights(call, sample->weights) &&
           dy_check_statistic(call->cx, DY_STAT_NTH, sample->column);
}

static const dy_value *run_quantile(dy_call *call) {
    dy_context *cx = call->cx;
    size_t count;
    const double *probabilities = dy_arg_numbers(call, "probs", &count);
    dy_quantile_rule rule = (dy_quantile_rule)dy_arg_integer(call, "type", 4, 9);
    for (size_t i = 0; i < count; i++)
        if (!(probabilities[i] >= 0 && probabilities[i] <= 1))
            return dy_arg_error(call, "probs", "needs numbers from 0 to 1, not %g",
                                probabilities[i]);
    const dy_column *names =
        dy_arg_flag(call, "names") ? percent_names(cx, probabilities, count) : NULL;
    dy_sample sample;
    if (!arg_ordered_sample(call, &sample))
        return NULL;
    double *values = dy_quantiles(cx, &sample, probabilities, count, rule);
    size_t total = count * dy_sample_group_count(&sample);
    dy_column *quantiles = dy_column_on_scale(cx, sample.column, values, total);
    if (quantiles)
        dy_column_inherit_label(quantiles, sample.column);
    return by_group(cx, &sample, quantiles, count, names);
}

static const dy_value *run_interquartile_range(dy_call *call) {
    dy_quantile_rule rule = (dy_quantile_rule)dy_arg_integer(call, "type", 4, 9);
    dy_sample sample;
    if (!arg_ordered_sample(call, &sample))
        return NULL;
    double *values = dy_quantiles(call->cx, &sample, (const double[]){0.25, 0.75}, 2, rule);
    size_t count = dy_sample_group_count(&sample);
    for (size_t g = 0; values && g < count; g++)
        values[g] = values[2 * g + 1] - values[2 * g];
    return by_group(call->cx, &sample,
                    values ? dy_column_of_doubles(call->cx, values, count) : NULL, 1, NULL);
}

static const dy_column *without_infinities(dy_context *cx, const dy_column *column) {
    if (column->storage != DY_FLOAT64)
        return column;
    dy_column *finite = dy_column_like(cx, column, column->length);
    const double *values = column->data;
    for (size_t row = 0; finite && row < column->length; row++)
        ((double *)finite->data)[row] = isinf(values[row]) ? NAN : values[row];
    return finite;
}

static const dy_value *run_range(dy_call *call) {
    dy_context *cx = call->cx;
    bool finite = dy_arg_flag(call, "finite");
    dy_sample sample;
    if (!dy_arg_sample(call, &sample))
        return NULL;
    if (finite) {
        sample.column = without_infinities(cx, sample.column);
        sample.keep_missing = false;
        if (!sample.column)
            return NULL;
    }
    const dy_column *ends[] = {
        dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MIN}),
        dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MAX})};
    size_t count = dy_sample_group_count(&sample);
    const dy_column *both = ends[0] && ends[1] ? dy_column_concat(cx, ends, 2) : NULL;
    int32_t *rows = both ? dy_alloc(cx, 2 * count, sizeof *rows) : NULL;
    for (size_t i = 0; rows && i < 2 * count; i++)
        rows[i] = (int32_t)(i / 2 + i % 2 * count);
    return by_group(cx, &sample, rows ? dy_column_take(cx, both, rows, 2 * count) : NULL, 2, NULL);
}

/* One for each group. */
static const dy_column *centres_of(dy_call *call, const dy_sample *sample) {
    size_t count = dy_sample_group_count(sample);
    if (!dy_arg_given(call, "center")) {
        double *medians = dy_quantiles(call->cx, sample, &(double){0.5}, 1, DY_QUANTILE_MEAN);
        return medians ? dy_column_wrap(call->cx, DY_DOUBLE, DY_FLOAT64, count, medians) : NULL;
    }
    const dy_value *given = dy_arg(call, "center");
    if (given && given->per_group && !given->owners && sample->groups)
        return given->column;
    const dy_value *centre = dy_value_of_double(call->cx, dy_arg_number(call, "center"));
    return centre ? dy_column_repeat(call->cx, centre->column, count, 1) : NULL;
}

static const dy_value *run_mad(dy_call *call) {
    dy_context *cx = call->cx;
    double constant = dy_arg_number(call, "constant");
    bool low = dy_arg_flag(call, "low"), high = dy_arg_flag(call, "high");
    if (low && high)
        return dy_arg_error(call, "high", "cannot be TRUE together with `low`");
    dy_sample sample;
    const dy_column *centres = arg_ordered_sample(call, &sample) ? centres_of(call, &sample) : NULL;
    dy_column *distances =
        centres ? dy_sweep(cx, sample.column, centres, sample.groups, DY_SWEEP_SUBTRACT) : NULL;
    if (!distances)
        return NULL;
    for (double *at = distances->data, *end = at + distances->length; at < end; at++)
        *at = fabs(*at);
    sample.column = distances;
    dy_quantile_rule rule = DY_QUANTILE_MEAN;
    if (low || high)
        rule = low ? DY_QUANTILE_MIN : DY_QUANTILE_MAX;
    dy_column *result =
        dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MEDIAN, .rule = rule});
    for (size_t g = 0; result && g < result->length; g++)
        ((double *)result->data)[g] *= constant;
    return by_group(cx, &sample, result, 1, NULL);
}

const dy_function dy_quantile_functions[] = {
    {"fquantile", "quantile",
     "x, probs = c(0, 0.25, 0.5, 0.75, 1), w = NULL, o = NULL, na.rm = option, type = 7, "
     "names = TRUE, check.o = FALSE",
     .fixed_options = true, .inert = "o check.o", .ignores_units = true,
     .help = "Quantiles of types 4 to 9, weighted too; an ordering `o` is never needed.",
     .example = "fquantile(wlddev$LIFEEX, c(0.1, 0.5, 0.9), w = wlddev$POP)", .run = run_quantile,
     DY_STATISTIC_MODE},
    {".quantile", NULL,
     "x, probs = c(0, 0.25, 0.5, 0.75, 1), w = NULL, o = NULL, na.rm = TRUE, type = 7, "
     "names = FALSE, check.o = FALSE",
     .fixed_options = true, .inert = "o check.o", .ignores_units = true,
     .help = "fquantile without names.", .example = ".quantile(wlddev$LIFEEX)", .run = run_quantile,
     DY_STATISTIC_MODE},
    {"frange", "range .range", "x, na.rm = option, finite = FALSE",
     .help = "The lowest and the highest value.", .example = "frange(wlddev$date)",
     .run = run_range, DY_STATISTIC_MODE},
    {"IQR", NULL, "x, na.rm = FALSE, type = 7", .help = "The third quartile less the first.",
     .example = "IQR(wlddev$LIFEEX, na.rm = TRUE)", .run = run_interquartile_range,
     DY_STATISTIC_MODE},
    {"mad", NULL, "x, center = NULL, constant = 1.4826, na.rm = FALSE, low = FALSE, high = FALSE",
     .help = "The median distance from the median, or from `center`, times `constant`.",
     .example = "mad(wlddev$LIFEEX, na.rm = TRUE)", .run = run_mad, DY_STATISTIC_MODE},
    {0},
};
