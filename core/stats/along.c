#include "core/stats/along.h"

#include "core/group/order.h"

#include <math.h>

bool dy_find_paths(dy_context *cx, size_t rows, const dy_groups *units, const dy_column *times,
                   dy_paths *paths) {
    dy_sort_key keys[] = {{.column = units ? units->ids : times}, {.column = times}};
    size_t count = units ? units->count : 1;
    const int32_t *order =
        keys[0].column ? dy_order(cx, keys, units && times ? 2 : 1) : dy_rows_in_turn(cx, rows);
    const int32_t *sizes = units ? dy_group_sizes(cx, units) : &(int32_t){(int32_t)rows};
    int32_t *starts = dy_alloc_zero(cx, count + 1, sizeof *starts);
    double *sorted = dy_alloc(cx, rows, sizeof *sorted);
    if (dy_failed(cx))
        return false;
    for (size_t unit = 0; unit < count; unit++) {
        starts[unit + 1] = starts[unit] + sizes[unit];
        for (int32_t at = starts[unit]; at < starts[unit + 1]; at++) {
            sorted[at] = times ? dy_get_double(times, (size_t)order[at]) : at;
            if (!isfinite(sorted[at]))
                return dy_fail(cx, "the time is missing in row %d", order[at] + 1);
            if (at > starts[unit] && sorted[at] == sorted[at - 1])
                return dy_fail(
                    cx, "rows %d and %d have the same time; group or index the table by its units",
                    order[at - 1] + 1, order[at] + 1);
        }
    }
    *paths = (dy_paths){count, starts, order, sorted};
    return true;
}

/* One unit's values in the order of time. `out` starts as missing values. */
typedef struct {
    size_t number, count;
    const double *times, *values;
    double *out, *scratch;
} unit_values;

typedef struct {
    const dy_column *column;
    const dy_paths *paths;
    void (*run)(unit_values unit, const void *options);
    const void *options;
    double *result;
} along_job;

static bool run_units(dy_context *cx, void *data, dy_piece piece) {
    const along_job *job = data;
    const dy_paths *paths = job->paths;
    size_t first = (size_t)paths->starts[piece.start],
           count = (size_t)paths->starts[piece.end] - first;
    double *values = dy_alloc(cx, count, 3 * sizeof *values);
    if (!values)
        return false;
    double *out = values + count;
    for (size_t i = 0; i < count; i++) {
        values[i] = dy_get_double(job->column, (size_t)paths->rows[first + i]);
        out[i] = NAN;
    }
    for (size_t unit = piece.start; unit < piece.end; unit++) {
        size_t start = (size_t)paths->starts[unit], at = start - first;
        job->run((unit_values){unit, (size_t)paths->starts[unit + 1] - start, paths->times + start,
                               values + at, out + at, out + count},
                 job->options);
    }
    for (size_t i = 0; i < count; i++)
        job->result[paths->rows[first + i]] = out[i];
    return true;
}

static dy_column *along(dy_context *cx, along_job job) {
    dy_column *result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, job.column->length);
    job.result = result ? result->data : NULL;
    size_t units = job.paths->units, piece = 1 + units / (1 + job.column->length / (DY_PIECE / 8));
    return result && dy_parallel(cx, units, piece, run_units, &job) ? result : NULL;
}

/* Passes over a missing value. */
static double combine(dy_rolling statistic, double so_far, double value) {
    if (isnan(value))
        return so_far;
    if (statistic <= DY_ROLL_SUM)
        return so_far + value;
    return (value < so_far) == (statistic == DY_ROLL_MIN) ? value : so_far;
}

/* The window is kept in two parts. For each row of the older part `scratch` has the statistic from
 * there to that part's end, and the newer part is one running value. When the older runs out, the
 * newer takes its place. So each row is touched twice, and nothing is ever subtracted. */
static void roll_unit(unit_values unit, const void *options) {
    const dy_window *window = options;
    dy_rolling statistic = window->statistic;
    const double none = statistic <= DY_ROLL_SUM   ? 0
                        : statistic == DY_ROLL_MIN ? INFINITY
                                                   : -INFINITY;
    size_t start = 0, middle = 0, end = 0, present = 0;
    double newer = none;
    for (size_t i = 0; i < unit.count; i++) {
        double from = unit.times[i] - window->before, to = unit.times[i] + window->after;
        for (; end < unit.count && unit.times[end] <= to; end++) {
            newer = combine(statistic, newer, unit.values[end]);
            present += (size_t)!isnan(unit.values[end]);
        }
        for (; unit.times[start] < from; start++)
            present -= (size_t)!isnan(unit.values[start]);
        if (start >= middle) {
            for (size_t k = end; k-- > start;)
                unit.scratch[k] =
                    combine(statistic, k + 1 < end ? unit.scratch[k + 1] : none, unit.values[k]);
            middle = end;
            newer = none;
        }
        double value = statistic <= DY_ROLL_SUM ? unit.scratch[start] + newer
                                                : combine(statistic, unit.scratch[start], newer);
        if (from < unit.times[0] || to > unit.times[unit.count - 1])
            unit.out[i] = window->fill;
        else if (window->remove_missing ? present > 0 || statistic == DY_ROLL_SUM
                                        : (double)present > to - from)
            unit.out[i] = statistic == DY_ROLL_MEAN ? value / (double)present : value;
    }
}

dy_column *dy_roll(dy_context *cx, const dy_column *column, const dy_paths *paths,
                   dy_window window) {
    return along(cx, (along_job){column, paths, roll_unit, .options = &window});
}

typedef struct {
    double longest;
    bool extends;
} interpolation;

static void interpolate_unit(unit_values unit, const void *options) {
    const interpolation *how = options;
    for (size_t start = 0, end; start < unit.count; start = end + 1) {
        for (end = start; end < unit.count && isnan(unit.values[end]);)
            end++;
        bool has_left = start > 0, has_right = end < unit.count;
        if (has_right)
            unit.out[end] = unit.values[end];
        for (size_t i = start; i < end && (double)(end - start) <= how->longest; i++)
            if (has_left && has_right)
                unit.out[i] =
                    unit.values[start - 1] + (unit.values[end] - unit.values[start - 1]) *
                                                 ((unit.times[i] - unit.times[start - 1]) /
                                                  (unit.times[end] - unit.times[start - 1]));
            else if (how->extends && (has_left || has_right))
                unit.out[i] = unit.values[has_left ? start - 1 : end];
    }
}

dy_column *dy_interpolate(dy_context *cx, const dy_column *column, const dy_paths *paths,
                          double longest, bool extends) {
    return along(cx, (along_job){column, paths, interpolate_unit,
                                 .options = &(interpolation){longest, extends}});
}

static void time_unit(unit_values unit, const void *until) {
    double event = NAN;
    for (size_t k = 0; k < unit.count; k++) {
        size_t i = *(const bool *)until ? unit.count - 1 - k : k;
        event = unit.values[i] == 1 ? unit.times[i] : event;
        unit.out[i] = fabs(unit.times[i] - event);
    }
}

dy_column *dy_time_from_event(dy_context *cx, const dy_column *event, const dy_paths *paths,
                              bool until) {
    return along(cx, (along_job){event, paths, time_unit, .options = &until});
}

static void index_unit(unit_values unit, const void *bases) {
    for (size_t i = 0; i < unit.count; i++)
        unit.out[i] = 100 * (unit.values[i] / ((const double *)bases)[unit.number]);
}

dy_column *dy_index_to_base(dy_context *cx, const dy_column *column, const dy_column *base,
                            const dy_paths *paths, int32_t *lacking, size_t *count) {
    double *bases = dy_alloc(cx, paths->units, sizeof *bases);
    *count = 0;
    for (size_t unit = 0; bases && unit < paths->units; unit++) {
        int32_t found = -1;
        for (int32_t at = paths->starts[unit]; at < paths->starts[unit + 1]; at++) {
            int32_t row = paths->rows[at];
            if (dy_get_double(base, (size_t)row) != 1)
                continue;
            if (found >= 0)
                return dy_fail_null(cx,
                                    "rows %d and %d of one unit are both its base; group or index "
                                    "the table by its units",
                                    found + 1, row + 1);
            found = row;
        }
        double value = found < 0 ? 0 : dy_get_double(column, (size_t)found);
        bases[unit] = value == 0 ? NAN : value;
        if (isnan(bases[unit]) && paths->starts[unit] < paths->starts[unit + 1])
            lacking[(*count)++] = paths->rows[paths->starts[unit]];
    }
    return bases ? along(cx, (along_job){column, paths, index_unit, .options = bases}) : NULL;
}

static bool same_value(const dy_column *column, size_t a, size_t b) {
    return dy_type_is_real(column->type) ? dy_get_double(column, a) == dy_get_double(column, b)
                                         : dy_get_integer(column, a) == dy_get_integer(column, b);
}

size_t dy_spell_end(const dy_column *column, const dy_paths *paths, size_t at, size_t end) {
    size_t first = (size_t)paths->rows[at++];
    while (at < end && paths->times[at] == paths->times[at - 1] + 1 &&
           same_value(column, first, (size_t)paths->rows[at]))
        at++;
    return at;
}

dy_column *dy_spells(dy_context *cx, const dy_column *column, const dy_paths *paths, bool lengths) {
    dy_column *result = dy_column_new(cx, DY_INTEGER, DY_INT32, column->length);
    for (size_t unit = 0; result && unit < paths->units; unit++) {
        int32_t number = 0, *out = result->data;
        for (size_t at = (size_t)paths->starts[unit], last = (size_t)paths->starts[unit + 1];
             at < last;) {
            size_t end = dy_spell_end(column, paths, at, last);
            int32_t value = dy_is_missing(column, (size_t)paths->rows[at]) ? INT32_MIN
                            : lengths                                      ? (int32_t)(end - at)
                                                                           : ++number;
            for (; at < end; at++)
                out[paths->rows[at]] = value;
        }
    }
    return result && dy_proceed(cx) ? result : NULL;
}
