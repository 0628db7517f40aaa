/* Stepping through the calendar by days or by months. Dates are days since 1970. */
#ifndef DY_EXPR_CALENDAR_H
#define DY_EXPR_CALENDAR_H

#include "core/base/date.h"

/* A unit is so many days or so many months. */
typedef struct {
    int days, months;
    int64_t units;
} dy_calendar_step;

/* As in R, a day that its month lacks runs over into the next. */
int64_t dy_step_days(int64_t from, dy_calendar_step step, int64_t times);
/* How many steps, the one of no length among them, stay between the two days. */
size_t dy_steps_within(int64_t from, int64_t to, dy_calendar_step step);
/* The first day of the week, month, quarter or year that holds the day. Weeks start on Monday. */
int64_t dy_start_of_period(int64_t day, dy_calendar_step step);

#endif
