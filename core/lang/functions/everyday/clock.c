#include "core/lang/functions/everyday/clock.h"

#include "core/lang/functions/everyday/calendar.h"
#include "core/stats/statistic.h"
#include "core/table/convert.h"

#include <math.h>
#include <stdlib.h>

enum { DAY = 86400 };

typedef struct {
    double unit, count; /* the unit in seconds; 0 for a step of the calendar */
} clock_step;

static clock_step step_of_text(const char *text) {
    static const struct {
        const char *plural;
        double seconds;
    } units[] = {{"secs", 1}, {"mins", 60}, {"hours", 3600}};
    char *unit;
    long count = strtol(text, &unit, 10);
    if (unit == text)
        count = 1;
    unit += strspn(unit, " ");
    for (size_t i = 0; strlen(unit) > 1 && count != 0 && i < DY_COUNT(units); i++)
        if (strncmp(units[i].plural, unit, strlen(unit)) == 0)
            return (clock_step){units[i].seconds, (double)count};
    return (clock_step){0};
}

/* The date-times numbers * scale + shift. */
static const dy_column *as_times(dy_context *cx, const dy_column *numbers, double scale,
                                 double shift, const dy_column *model) {
    dy_column *times = numbers ? dy_column_new(cx, DY_DATETIME, DY_FLOAT64, numbers->length) : NULL;
    for (size_t i = 0; times && i < times->length; i++)
        ((double *)times->data)[i] = dy_get_double(numbers, i) * scale + shift;
    if (times)
        times->utc = model->utc;
    return times;
}

static double arg_time(dy_call *call, const char *parameter) {
    const dy_column *time = dy_arg_column(call, parameter);
    if (time && (time->type == DY_TEXT || time->type == DY_DATE))
        time = dy_column_cast(call->cx, time, DY_DATETIME);
    if (time && time->type == DY_DATETIME && time->length == 1 && isfinite(dy_get_double(time, 0)))
        return dy_get_double(time, 0);
    dy_arg_error(call, parameter, "needs one date-time");
    return 0;
}

/* An end of the sequence, as seconds or as the day that it falls on. */
static const dy_value *end_value(dy_context *cx, double seconds, bool as_day) {
    const dy_value *number = dy_value_of_double(cx, as_day ? floor(seconds / DAY) : seconds);
    return number && as_day ? dy_value_of_column(cx, dy_column_cast(cx, number->column, DY_DATE))
                            : number;
}

/* Steps of the clock are a sequence of numbers, and those of the calendar one of dates. */
const dy_value *dy_time_sequence(dy_call *call) {
    dy_context *cx = call->cx;
    const char *text = dy_arg_word(call, "by");
    clock_step step = text ? step_of_text(text) : (clock_step){0};
    bool by_days = text && step.unit == 0;
    double from = arg_time(call, "from"), shift = by_days ? from - floor(from / DAY) * DAY : 0;
    dy_argument arguments[4] = {{.name = "from", .value = end_value(cx, from, by_days)}};
    size_t count = 1;
    if (dy_arg_given(call, "to"))
        arguments[count++] = (dy_argument){
            .name = "to", .value = end_value(cx, arg_time(call, "to") - shift, by_days)};
    if (dy_arg_given(call, "by"))
        arguments[count++] =
            (dy_argument){.name = "by",
                          .value = step.unit > 0 ? dy_value_of_double(cx, step.unit * step.count)
                                                 : dy_arg(call, "by")};
    if (dy_arg_given(call, "length.out"))
        arguments[count++] =
            (dy_argument){.name = "length.out", .value = dy_arg(call, "length.out")};
    if (count != 3)
        return dy_fail_null(cx, "seq() of date-times needs two of `to`, `by` and `length.out`");
    const dy_value *steps = dy_apply(call, call->function, NULL, arguments, count);
    return steps ? dy_value_of_column(cx, as_times(cx, steps->column, by_days ? DAY : 1, shift,
                                                   dy_arg_column(call, "from")))
                 : NULL;
}

const dy_column *dy_time_period_starts(dy_call *call, const dy_column *times) {
    enum { MOST_PERIODS = 10000000 };
    dy_context *cx = call->cx;
    const char *text = dy_arg_string(call, "breaks");
    clock_step step = text ? step_of_text(text) : (clock_step){0};
    if (step.unit == 0) {
        const dy_column *dates = dy_column_cast(cx, times, DY_DATE);
        return dates ? as_times(cx, dy_period_starts(call, dates), DAY, 0, times) : NULL;
    }
    dy_sample sample = {.column = times};
    const dy_column *least = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MIN});
    const dy_column *most = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MAX});
    if (dy_failed(cx))
        return NULL;
    double first = floor(dy_get_double(least, 0) / step.unit) * step.unit;
    double length = step.unit * step.count;
    double count = floor((dy_get_double(most, 0) - first) / length) + 2;
    if (!(length > 0 && count <= MOST_PERIODS))
        return dy_arg_error(call, "breaks", "needs a step forwards that gives at most %d periods",
                            MOST_PERIODS);
    return as_times(cx, dy_column_counting(cx, (size_t)count), length, first - length, times);
}
