#include "core/expr/calendar.h"

int64_t dy_step_days(int64_t from, dy_calendar_step step, int64_t times) {
    if (step.days)
        return from + times * step.units * step.days;
    dy_civil start = dy_civil_from_days(from);
    int64_t month = (int64_t)start.year * 12 + start.month - 1 + times * step.units * step.months;
    int64_t in_year = (month % 12 + 12) % 12;
    return dy_days_from_civil((dy_civil){(int)((month - in_year) / 12), (int)in_year + 1, 1}) +
           start.day - 1;
}

size_t dy_steps_within(int64_t from, int64_t to, dy_calendar_step step) {
    int64_t direction = step.units < 0 ? -1 : 1, count = 0;
    while ((to - dy_step_days(from, step, count)) * direction >= 0)
        count++;
    return (size_t)count;
}

int64_t dy_start_of_period(int64_t day, dy_calendar_step step) {
    enum { A_MONDAY = 4, WEEK = 7 };
    if (step.months == 0)
        return step.days == 1 ? day : day - ((day - A_MONDAY) % WEEK + WEEK) % WEEK;
    dy_civil date = dy_civil_from_days(day);
    return dy_days_from_civil(
        (dy_civil){date.year, date.month - (date.month - 1) % step.months, 1});
}
