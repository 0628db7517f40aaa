#include "core/group/timeline.h"

#include "core/base/date.h"
#include "core/base/headroom.h"
#include "core/group/groups.h"
#include "core/table/period.h"
#include "core/table/take.h"

#include <math.h>

enum { YEAR_MONTHS = 12, LONGEST_MONTH = 31 };
static const double most_periods = 0x1p53; /* that a double counts exactly */
static const double microseconds = 1e6;
/* Fractional times are inexact. Gaps count as multiples of a step within this share of the smallest
 * gap, and a time counts as a period within this share of a step. */
static const double gap_tolerance = 1e-6, period_tolerance = 1e-4;

static void destroy_timeline(void *object) {
    dy_timeline *timeline = object;
    dy_release(timeline->name);
    dy_release(timeline->model);
}

static bool refuse_missing(dy_context *cx, const dy_column *times, const char *name) {
    uint8_t present[DY_BLOCK];
    for (size_t start = 0; start < times->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, times->length);
        dy_read_presence(times, start, count, present);
        const uint8_t *gap = memchr(present, 0, count);
        if (gap)
            return dy_fail(cx, "the time `%s` is missing in row %zu: every row needs a period",
                           name, start + (size_t)(gap - present) + 1);
    }
    return true;
}

/* Calendar steps */

static int month_length(int year, int month) {
    int day = LONGEST_MONTH;
    while (!dy_civil_valid((dy_civil){year, month, day}) && day > 28)
        day--;
    return day;
}

static int day_within(int day, int year, int month) {
    int length = month_length(year, month);
    return day < length ? day : length;
}

static double day_length(const dy_column *times) {
    return times->type == DY_DATETIME ? DY_DAY_SECONDS : 1;
}

/* Replaces times by their months, and sets the timeline's day and clock, if they all fall on one
 * moment of the month. */
static bool count_months(dy_timeline *timeline, double *times, size_t count) {
    enum { FARTHEST_DAY = 100000000 }; /* keeps a year within an int */
    double length = day_length(timeline->model);
    double clock = times[0] - floor(times[0] / length) * length;
    int latest = 0, earliest_inside = LONGEST_MONTH; /* the latter among days that end no month */
    for (size_t i = 0; i < count; i++) {
        double days = floor(times[i] / length);
        if (times[i] - days * length != clock || fabs(days) > FARTHEST_DAY)
            return false;
        dy_civil date = dy_civil_from_days((int64_t)days);
        latest = date.day > latest ? date.day : latest;
        if (date.day < month_length(date.year, date.month) && date.day < earliest_inside)
            earliest_inside = date.day;
        if (earliest_inside < latest)
            return false;
    }
    timeline->day = earliest_inside;
    timeline->clock = clock;
    for (size_t i = 0; i < count; i++) {
        dy_civil date = dy_civil_from_days((int64_t)floor(times[i] / length));
        times[i] = (double)date.year * YEAR_MONTHS + (date.month - 1);
    }
    return true;
}

static double time_of_month(const dy_timeline *timeline, double months) {
    int year = (int)floor(months / YEAR_MONTHS);
    int month = (int)(months - (double)year * YEAR_MONTHS) + 1;
    dy_civil date = {year, month, day_within(timeline->day, year, month)};
    return (double)dy_days_from_civil(date) * day_length(timeline->model) + timeline->clock;
}

/* Even steps */

static uint64_t whole_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Euclid's algorithm again, in which a remainder within the tolerance counts as none. */
static double common_divisor(double a, double b, double tolerance) {
    while (b > tolerance) {
        double rest = fabs(remainder(a, b));
        a = b;
        b = rest;
    }
    return a;
}

/* Of ascending, distinct times. Fractions such as twelfths of a year are inexact, so they get a
 * tolerance; those of a second are counted in whole microseconds. */
static double find_step(const double *times, size_t count, bool seconds) {
    bool whole = true;
    double smallest = 1;
    for (size_t i = 1; i < count; i++) {
        whole = whole && times[i] - times[0] == floor(times[i] - times[0]);
        smallest = fmin(smallest, times[i] - times[i - 1]);
    }
    double scale = seconds && !whole ? microseconds : 1;
    double tolerance = whole || seconds ? 0 : gap_tolerance * smallest;
    double step = 0;
    for (size_t i = 1; i < count; i++) {
        double gap = times[i] - times[i - 1];
        step = common_divisor(seconds ? round(gap * scale) : gap, step, tolerance);
    }
    if (step == 0)
        return 1;
    double span = times[count - 1] - times[0];
    return tolerance > 0 ? span / round(span / step) : step / scale;
}

static bool refuse_uneven(dy_context *cx, const dy_timeline *timeline, const dy_column *times,
                          size_t at, bool by_one) {
    char buffer[DY_NUMBER_SIZE];
    const char *time = dy_get_text(times, at, buffer).data;
    if (by_one)
        return dy_fail(cx,
                       "the time `%s` holds %s, but numbers step by one; timeid(%s) finds another "
                       "step",
                       timeline->name, time, timeline->name);
    return dy_fail(cx, "the time `%s` has no step that can be counted up to %s", timeline->name,
                   time);
}

/* The period of each of the ascending, distinct times. */
static dy_column *number_times(dy_context *cx, dy_timeline *timeline, const dy_column *distinct,
                               dy_number_steps steps) {
    size_t count = distinct->length;
    double *times = dy_alloc(cx, count, sizeof *times);
    int64_t *periods = dy_alloc(cx, count, sizeof *periods);
    if (!times || !periods)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        times[i] = dy_get_double(distinct, i);
        if (!isfinite(times[i]))
            return dy_fail_null(cx, "the time `%s` is infinite", timeline->name);
    }
    bool temporal = dy_type_is_temporal(distinct->type);
    bool by_one = !temporal && steps == DY_NUMBERS_STEP_BY_ONE;
    bool monthly = temporal && count > 1 && count_months(timeline, times, count);
    timeline->kind = monthly ? DY_STEP_MONTHS : DY_STEP_EVEN;
    timeline->origin = count ? times[0] : 0;
    timeline->step = by_one ? 1 : find_step(times, count, distinct->type == DY_DATETIME);
    for (size_t i = 0; i < count; i++) {
        double exact = (times[i] - timeline->origin) / timeline->step, period = round(exact);
        bool countable = period < most_periods;
        bool between_steps = !temporal && fabs(exact - period) > period_tolerance;
        if (!countable || between_steps || (i > 0 && (int64_t)period == periods[i - 1])) {
            refuse_uneven(cx, timeline, distinct, i, by_one && countable);
            return NULL;
        }
        periods[i] = (int64_t)period;
    }
    timeline->last = count ? periods[count - 1] : -1;
    return dy_column_of_integers(cx, DY_INTEGER, periods, count);
}

/* The same for integers, which doubles might not tell apart. */
static dy_column *number_integers(dy_context *cx, dy_timeline *timeline,
                                  const dy_column *distinct) {
    size_t count = distinct->length;
    int64_t *periods = dy_alloc(cx, count, sizeof *periods);
    if (!periods)
        return NULL;
    uint64_t origin = count ? (uint64_t)dy_get_integer(distinct, 0) : 0, step = 0;
    for (size_t i = 1; i < count && step != 1; i++)
        step = whole_divisor((uint64_t)dy_get_integer(distinct, i) - origin, step);
    step = step ? step : 1;
    for (size_t i = 0; i < count; i++) {
        uint64_t period = ((uint64_t)dy_get_integer(distinct, i) - origin) / step;
        if (period >= INT64_MAX) {
            refuse_uneven(cx, timeline, distinct, i, false);
            return NULL;
        }
        periods[i] = (int64_t)period;
    }
    timeline->kind = DY_STEP_WHOLE;
    timeline->whole_origin = origin;
    timeline->whole_step = step;
    timeline->step = (double)step;
    timeline->last = count ? periods[count - 1] : -1;
    return dy_column_of_integers(cx, DY_INTEGER, periods, count);
}

/* Whole numbers and codes that step by one are their own periods. */
static const dy_column *whole_periods(dy_context *cx, dy_timeline *timeline,
                                      const dy_column *times) {
    dy_integer_range range = {.low = 0};
    if (times->type == DY_FACTOR)
        range.high = (int64_t)times->pool->count - 1;
    else if (!dy_find_integer_range(cx, times, &range))
        return NULL;
    timeline->kind = DY_STEP_WHOLE;
    timeline->first = range.low <= range.high ? range.low : 0;
    timeline->last = range.low <= range.high ? range.high : -1;
    return times;
}

static const dy_column *find_periods(dy_context *cx, dy_timeline *timeline, const dy_table *table,
                                     dy_number_steps steps) {
    const dy_column *times = table->columns[0];
    bool ranked = table->count > 1 || times->type == DY_TEXT;
    if (!ranked) {
        timeline->model = dy_retain(dy_column_like(cx, times, 0));
        if (!timeline->model)
            return NULL;
        if (times->type == DY_FACTOR || times->type == DY_LOGICAL ||
            (times->type == DY_INTEGER && steps == DY_NUMBERS_STEP_BY_ONE))
            return whole_periods(cx, timeline, times);
    }
    const dy_groups *distinct = dy_group(cx, table, DY_GROUPS_SORTED);
    if (!distinct)
        return NULL;
    if (ranked) {
        timeline->kind = DY_STEP_RANK;
        timeline->last = (int64_t)distinct->count - 1;
        timeline->model = dy_retain(dy_group_names(cx, distinct));
        return timeline->model ? distinct->ids : NULL;
    }
    const dy_column *numbers = times->type == DY_INTEGER
                                   ? number_integers(cx, timeline, distinct->keys->columns[0])
                                   : number_times(cx, timeline, distinct->keys->columns[0], steps);
    return numbers ? dy_column_lookup(cx, numbers, distinct->ids) : NULL;
}

dy_timeline *dy_timeline_new(dy_context *cx, const dy_table *times, dy_number_steps steps,
                             const dy_column **periods) {
    for (size_t i = 0; i < times->count; i++)
        if (!refuse_missing(cx, times->columns[i], dy_table_name(times, i)))
            return NULL;
    dy_timeline *timeline = dy_object(cx, sizeof *timeline, destroy_timeline);
    if (!timeline)
        return NULL;
    timeline->name = dy_retain(dy_joint_name(cx, times));
    timeline->step = 1;
    timeline->whole_step = 1;
    *periods = timeline->name ? find_periods(cx, timeline, times, steps) : NULL;
    return *periods ? timeline : NULL;
}

dy_timeline *dy_timeline_renamed(dy_context *cx, const dy_timeline *timeline, const char *name) {
    name = dy_copy_text(cx, name, strlen(name));
    dy_timeline *copy = name ? dy_object(cx, sizeof *copy, destroy_timeline) : NULL;
    if (!copy)
        return NULL;
    *copy = *timeline;
    copy->name = dy_retain(name);
    dy_retain(copy->model);
    return copy;
}

static double time_of_period(const dy_timeline *timeline, int64_t period) {
    double time = timeline->origin + (double)period * timeline->step;
    if (timeline->kind == DY_STEP_MONTHS)
        return time_of_month(timeline, time);
    /* Rounding sheds the noise of a step such as 0.1. */
    double rounded = round(time * 1e9) / 1e9;
    return fabs(time) < 1e6 && timeline->step > 1e-6 ? rounded : time;
}

const dy_column *dy_timeline_times(dy_context *cx, const dy_timeline *timeline,
                                   const int64_t *periods, size_t count) {
    if (timeline->kind == DY_STEP_RANK) {
        const dy_column *ranks = dy_column_of_integers(cx, DY_INTEGER, periods, count);
        return ranks ? dy_column_lookup(cx, timeline->model, ranks) : NULL;
    }
    dy_column *times = dy_column_like(cx, timeline->model, count);
    if (!times)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (i % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        if (times->storage == DY_FLOAT64) {
            ((double *)times->data)[i] = time_of_period(timeline, periods[i]);
            continue;
        }
        uint64_t whole = timeline->whole_origin + (uint64_t)periods[i] * timeline->whole_step;
        int64_t time = timeline->kind == DY_STEP_WHOLE
                           ? (int64_t)whole
                           : (int64_t)time_of_period(timeline, periods[i]);
        dy_write_integers(times, i, 1, &time);
    }
    return times;
}

const dy_column *dy_timeline_all_times(dy_context *cx, const dy_timeline *timeline) {
    size_t count = dy_timeline_length(timeline);
    const char *what = dy_format(cx, "a list of the %zu periods of `%s`", count, timeline->name);
    if (!what || !dy_memory_admits(cx, (double)count * 2 * sizeof(int64_t), what))
        return NULL;
    int64_t *periods = dy_alloc(cx, count, sizeof *periods);
    if (!periods)
        return NULL;
    for (size_t i = 0; i < count; i++)
        periods[i] = timeline->first + (int64_t)i;
    return dy_timeline_times(cx, timeline, periods, count);
}

typedef struct {
    double size;
    const char *name;
} time_unit;

/* In the largest unit that divides the step; the last unit takes any step. */
static const char *step_in_units(dy_context *cx, double step, const time_unit *units,
                                 size_t count) {
    size_t at = 0;
    while (at + 1 < count && fmod(step, units[at].size) != 0)
        at++;
    char number[DY_NUMBER_SIZE];
    dy_format_double(step / units[at].size, number);
    return dy_format(cx, "%s %s%s", number, units[at].name, step == units[at].size ? "" : "s");
}

/* The distance between levels that are named by whole numbers: NaN if it varies, and 1 for any
 * other times. */
static double level_spacing(dy_context *cx, const dy_timeline *timeline) {
    const dy_column *levels =
        dy_type_is_coded(timeline->model->type) ? dy_timeline_all_times(cx, timeline) : NULL;
    double spacing = 1, previous = 0;
    for (size_t i = 0; levels && i < levels->length; i++) {
        int64_t number;
        if (!dy_parse_integer(dy_get_text(levels, i, NULL), &number))
            return 1;
        double distance = (double)number - previous;
        if (i > 0)
            spacing = i == 1 || distance == spacing ? distance : NAN;
        previous = (double)number;
    }
    return spacing;
}

/* The greatest common divisor of the distances between the periods that occur. */
static uint64_t stride_of(dy_context *cx, const dy_timeline *timeline, const dy_column *periods) {
    uint64_t stride = 0;
    int64_t buffer[DY_BLOCK];
    for (size_t start = 0; start < periods->length && stride != 1 && dy_proceed(cx);
         start += DY_BLOCK) {
        size_t count = dy_block_size(start, periods->length);
        const int64_t *values = dy_read_integers(periods, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            if (i == 0 || values[i] != values[i - 1])
                stride = whole_divisor((uint64_t)values[i] - (uint64_t)timeline->first, stride);
    }
    return stride;
}

/* Whether the levels spell months or quarters, but not one after another. */
static bool skips_periods(dy_context *cx, const dy_timeline *timeline) {
    const dy_column *levels =
        dy_type_is_coded(timeline->model->type) ? dy_timeline_all_times(cx, timeline) : NULL;
    int64_t count = 0, previous = 0;
    bool skips = false;
    for (size_t i = 0; levels && i < levels->length; i++, previous = count) {
        if (!dy_parse_period(dy_get_text(levels, i, NULL), &count))
            return false;
        skips = skips || (i > 0 && count != previous + 1);
    }
    return skips;
}

bool dy_warn_of_false_steps(dy_context *cx, const dy_timeline *timeline, const dy_column *periods) {
    const char *name = timeline->name;
    uint64_t stride =
        dy_type_is_numeric(timeline->model->type) ? stride_of(cx, timeline, periods) : 1;
    if (stride > 1 && !dy_failed(cx))
        dy_warn(cx,
                "`%s` goes in steps of %llu, but a period is 1, so every first lag is missing; "
                "index by timeid(%s, factor = TRUE)",
                name, (unsigned long long)stride, name);
    if (skips_periods(cx, timeline))
        dy_warn(cx,
                "each value of `%s` counts as one period, though they do not follow each other; "
                "index by as_period(%s)",
                name, name);
    if (isnan(level_spacing(cx, timeline)))
        dy_warn(cx,
                "each level of `%s` counts as one period, though their numbers are unevenly "
                "spaced; index by as.integer(as.character(%s))",
                name, name);
    return !dy_failed(cx);
}

const char *dy_timeline_step_text(dy_context *cx, const dy_timeline *timeline) {
    static const time_unit months[] = {{YEAR_MONTHS, "year"}, {3, "quarter"}, {1, "month"}};
    static const time_unit seconds[] = {{7 * DY_DAY_SECONDS, "week"},
                                        {DY_DAY_SECONDS, "day"},
                                        {3600, "hour"},
                                        {60, "minute"},
                                        {1, "second"}};
    dy_type type = timeline->model->type;
    if (timeline->kind == DY_STEP_MONTHS)
        return step_in_units(cx, timeline->step, months, DY_COUNT(months));
    if (dy_type_is_temporal(type))
        return step_in_units(cx, timeline->step * (DY_DAY_SECONDS / day_length(timeline->model)),
                             seconds, DY_COUNT(seconds));
    double step = dy_type_is_coded(type) ? level_spacing(cx, timeline) : timeline->step;
    if (isnan(step))
        return dy_format(cx, "1 level (unevenly spaced numbers)");
    if (dy_type_is_coded(type) && step <= 1)
        return dy_failed(cx) ? NULL : dy_format(cx, "1 level");
    char number[DY_NUMBER_SIZE];
    return dy_copy_text(cx, number, dy_format_double(step, number));
}
