#include "core/lang/functions/everyday/calendar.h"

#include "core/expr/calendar.h"
#include "core/stats/statistic.h"
#include "core/table/convert.h"

#include <stdlib.h>

/* These keep every date that is computed far inside the calendar's range. */
enum { LONGEST_STEP = 100000, FARTHEST_DAY = 3000000 };

static dy_calendar_step arg_step(dy_call *call, const char *parameter) {
    static const struct {
        const char *plural;
        int days, months;
    } units[] = {
        {"days", 1, 0}, {"weeks", 7, 0}, {"months", 0, 1}, {"quarters", 0, 3}, {"years", 0, 12}};
    const char *text = dy_arg_word(call, parameter);
    if (!text)
        return (dy_calendar_step){
            .days = 1, .units = dy_arg_integer(call, parameter, -LONGEST_STEP, LONGEST_STEP)};
    char *unit;
    long count = strtol(text, &unit, 10);
    if (unit == text)
        count = 1;
    unit += strspn(unit, " ");
    bool fits = *unit && count != 0 && count >= -LONGEST_STEP && count <= LONGEST_STEP;
    for (size_t i = 0; fits && i < DY_COUNT(units); i++)
        if (strncmp(units[i].plural, unit, strlen(unit)) == 0)
            return (dy_calendar_step){units[i].days, units[i].months, count};
    dy_arg_error(call, parameter,
                 "needs a step such as \"day\", \"2 weeks\", \"month\", \"quarter\" or \"year\"");
    return (dy_calendar_step){0};
}

static bool in_reach(dy_call *call, int64_t day) {
    return (day >= -FARTHEST_DAY && day <= FARTHEST_DAY) ||
           dy_fail(call->cx, "%s() needs dates that are not missing, within 8000 years of 1970",
                   call->function->name);
}

static const dy_column *stepped_dates(dy_call *call, int64_t from, dy_calendar_step step,
                                      size_t count) {
    int64_t *days = dy_alloc(call->cx, count, sizeof *days);
    for (size_t i = 0; days && i < count; i++) {
        days[i] = dy_step_days(from, step, (int64_t)i);
        if (!in_reach(call, days[i]))
            return NULL;
    }
    return days ? dy_column_of_integers(call->cx, DY_DATE, days, count) : NULL;
}

static int64_t arg_day(dy_call *call, const char *parameter) {
    const dy_column *date = dy_arg_column(call, parameter);
    if (date && date->type == DY_TEXT)
        date = dy_column_cast(call->cx, date, DY_DATE);
    if (!date || date->type != DY_DATE || date->length != 1) {
        dy_arg_error(call, parameter, "needs one date");
        return 0;
    }
    return in_reach(call, dy_get_integer(date, 0)) ? dy_get_integer(date, 0) : 0;
}

const dy_value *dy_date_sequence(dy_call *call) {
    dy_context *cx = call->cx;
    bool has_end = dy_arg_given(call, "to");
    if (!dy_arg_given(call, "by") || has_end == dy_arg_given(call, "length.out"))
        return dy_fail_null(cx, "seq() of dates needs `by`, and either `to` or `length.out`");
    int64_t from = arg_day(call, "from"), to = has_end ? arg_day(call, "to") : from;
    dy_calendar_step step = arg_step(call, "by");
    size_t count = has_end ? 0 : (size_t)dy_arg_integer(call, "length.out", 0, FARTHEST_DAY);
    if (dy_failed(cx))
        return NULL;
    if (step.units == 0 || (to - from) * step.units < 0)
        return dy_arg_error(call, "by", "does not lead from the first date to the last");
    return dy_value_of_column(
        cx, stepped_dates(call, from, step, has_end ? dy_steps_within(from, to, step) : count));
}

const dy_column *dy_period_starts(dy_call *call, const dy_column *dates) {
    dy_context *cx = call->cx;
    dy_calendar_step step = arg_step(call, "breaks");
    dy_sample sample = {.column = dates};
    const dy_column *least = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MIN});
    const dy_column *most = dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MAX});
    if (dy_failed(cx))
        return NULL;
    if (step.units < 0)
        return dy_arg_error(call, "breaks", "needs a step forwards");
    int64_t first = dy_get_integer(least, 0), last = dy_get_integer(most, 0);
    if (!in_reach(call, first) || !in_reach(call, last))
        return NULL;
    first = dy_start_of_period(first, step);
    return stepped_dates(call, first, step, dy_steps_within(first, last, step) + 1);
}
