/* Sorting numbers into intervals. */
#include "core/group/factor.h"
#include "core/group/order.h"
#include "core/lang/functions/everyday/calendar.h"
#include "core/lang/functions/everyday/clock.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/stats/bins.h"
#include "core/stats/statistic.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

enum { MOST_INTERVALS = 1000000 };

/* Equal intervals, whose ends are moved out by a thousandth so that they hold the extremes. */
static bool use_even_breaks(dy_call *call, const dy_column *column, dy_bins *bins) {
    dy_context *cx = call->cx;
    size_t intervals = (size_t)dy_arg_integer(call, "breaks", 2, MOST_INTERVALS);
    dy_sample sample = {.column = column};
    const dy_column *least = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MIN});
    const dy_column *most = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MAX});
    double *breaks = dy_alloc(cx, intervals + 1, sizeof *breaks);
    if (dy_failed(cx))
        return false;
    double low = dy_get_double(least, 0), high = dy_get_double(most, 0);
    if (!isfinite(high - low)) {
        dy_arg_error(call, "x", "needs finite values to be cut into equal intervals");
        return false;
    }
    double margin = (high - low) / 1000;
    if (high == low) { /* one value: the intervals lie round it */
        double reach = (low != 0 ? fabs(low) : 1) / 1000;
        low -= reach;
        high += reach;
    }
    for (size_t i = 0; i < intervals; i++)
        breaks[i] = low + (double)i * ((high - low) / (double)intervals);
    breaks[0] = low - margin;
    breaks[intervals] = high + margin;
    bins->breaks = breaks;
    bins->count = intervals + 1;
    return true;
}

static bool use_given_breaks(dy_call *call, const dy_column *given, dy_bins *bins) {
    dy_context *cx = call->cx;
    const int32_t *order = dy_order(cx, &(dy_sort_key){.column = given}, 1);
    const dy_column *sorted =
        order ? dy_column_cast(cx, dy_column_take(cx, given, order, given->length), DY_DOUBLE)
              : NULL;
    if (!sorted)
        return false;
    bins->breaks = sorted->data;
    bins->count = sorted->length;
    for (size_t i = 1; i < bins->count; i++)
        if (!(bins->breaks[i - 1] < bins->breaks[i])) {
            dy_arg_error(call, "breaks",
                         "must be distinct and not missing; unique() drops repeats");
            return false;
        }
    return true;
}

/* The dates or date-times that the intervals start at. */
static const dy_column *first_moments(dy_call *call, const dy_column *model, const dy_bins *bins) {
    dy_context *cx = call->cx;
    const dy_column *starts = dy_column_of_doubles(cx, bins->breaks, bins->count - 1);
    dy_argument moments = {
        .value = starts ? dy_value_of_column(cx, dy_column_cast(cx, starts, model->type)) : NULL};
    const dy_value *names = dy_apply(call, dy_function_find("as.character"), NULL, &moments, 1);
    return names ? names->column : NULL;
}

static const dy_value *name_intervals(dy_call *call, const dy_column *column, const dy_bins *bins) {
    dy_context *cx = call->cx;
    const dy_column *labels = dy_arg_column(call, "labels");
    int digits = (int)dy_arg_integer(call, "dig.lab", 1, 17);
    bool ordered = dy_arg_flag(call, "ordered_result");
    bool numbered =
        labels && labels->type == DY_LOGICAL && labels->length == 1 && !dy_arg_flag(call, "labels");
    if (dy_failed(cx))
        return NULL;
    if (labels && !numbered && labels->length != bins->count - 1)
        return dy_arg_error(call, "labels", "has %zu values for %zu intervals", labels->length,
                            bins->count - 1);
    const dy_column *places = dy_bin_places(cx, column, bins);
    if (numbered)
        return dy_result_like(call, "x", dy_counted_from_one(cx, places));
    if (!labels)
        labels = dy_type_is_temporal(column->type) ? first_moments(call, column, bins)
                                                   : dy_bin_names(cx, bins, digits);
    dy_column *factor = dy_factor_of_places(cx, labels, places);
    if (!factor || !dy_column_set_label(cx, factor, NULL))
        return NULL;
    factor->ordered = ordered;
    return dy_result_like(call, "x", factor);
}

/* A single break is a number of intervals or a step, which each group lays over its own range. */
static dy_call_mode mode_of_cut(dy_call *call) {
    const dy_value *breaks = dy_arg(call, "breaks");
    bool single = breaks && breaks->column && breaks->column->length == 1;
    return single ? DY_CALL_EACH_GROUP : DY_CALL_BY_ROW;
}

/* As in R, an interval of dates holds its first day unless `right` is given. */
static const dy_value *cut_dates(dy_call *call, const dy_column *dates, const dy_column *breaks,
                                 dy_bins *bins) {
    bins->right = bins->right && dy_arg_given(call, "right");
    if (breaks->type == DY_TEXT && breaks->length == 1) {
        if (bins->right)
            return dy_arg_error(call, "right", "must be FALSE for periods of the calendar");
        breaks = dates->type == DY_DATE ? dy_period_starts(call, dates)
                                        : dy_time_period_starts(call, dates);
    }
    if (!breaks || breaks->type != dates->type || breaks->length < 2)
        return dy_arg_error(call, "breaks",
                            "needs dates of the same kind, or a step such as \"month\"");
    return use_given_breaks(call, breaks, bins) ? name_intervals(call, dates, bins) : NULL;
}

static const dy_value *run_cut(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x"), *breaks = dy_arg_column(call, "breaks");
    dy_bins bins = {.right = dy_arg_flag(call, "right"),
                    .closed_ends = dy_arg_flag(call, "include.lowest")};
    if (dy_failed(call->cx))
        return NULL;
    if (dy_type_is_temporal(column->type))
        return cut_dates(call, column, breaks, &bins);
    if (!dy_type_is_numeric(column->type))
        return dy_arg_error(call, "x", "needs numbers or dates, not %s values",
                            dy_type_name(column->type));
    if (!dy_type_is_numeric(breaks->type) || breaks->length == 0)
        return dy_arg_error(call, "breaks", "needs numbers");
    bool found = breaks->length == 1 ? use_even_breaks(call, column, &bins)
                                     : use_given_breaks(call, breaks, &bins);
    return found ? name_intervals(call, column, &bins) : NULL;
}

static int32_t count_reached(const double *breaks, size_t count, double value) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (breaks[middle] <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return (int32_t)low;
}

static const dy_value *run_find_interval(dy_call *call) {
    dy_context *cx = call->cx;
    size_t length, count;
    const double *values = dy_arg_numbers(call, "x", &length);
    const double *breaks = dy_arg_numbers(call, "vec", &count);
    dy_column *result = dy_column_new(cx, DY_INTEGER, dy_storage_for(0, (int64_t)count), length);
    if (dy_failed(cx))
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (isnan(breaks[i]) || (i > 0 && breaks[i] < breaks[i - 1]))
            return dy_arg_error(call, "vec", "must be in ascending order and not missing");
    int32_t reached[DY_BLOCK];
    for (size_t start = 0; start < length; start += DY_BLOCK) {
        if (!dy_proceed(cx))
            return NULL;
        size_t size = dy_block_size(start, length);
        for (size_t i = 0; i < size; i++)
            reached[i] =
                isnan(values[start + i]) ? -1 : count_reached(breaks, count, values[start + i]);
        dy_write_codes(result, start, size, reached);
    }
    return dy_result_like(call, "x", result);
}

const dy_function dy_interval_functions[] = {
    {.name = "cut",
     .parameters = "x, breaks, labels = NULL, include.lowest = FALSE, right = TRUE, dig.lab = 3, "
                   "ordered_result = FALSE",
     .ignores_units = true,
     .help = "Sorts numbers into the intervals between breaks, or into that many equal ones; dates "
             "also by a step such as \"month\".",
     .example = "cut(wlddev$LIFEEX, c(0, 50, 70, Inf))",
     .run = run_cut,
     .mode = DY_CALL_BY_ROW,
     .mode_of = mode_of_cut,
     .breaks = "breaks",
     .searched = "breaks labels",
     .makes_levels = true},
    {.name = "findInterval",
     .parameters = "x, vec",
     .help = "How many of the ascending breaks each value has reached.",
     .example = "findInterval(wlddev$LIFEEX, c(50, 70))",
     .run = run_find_interval,
     .mode = DY_CALL_BY_ROW,
     .searched = "vec"},
    {0},
};
