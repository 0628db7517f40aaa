/* Times numbered as periods, such that the period before is one less. */
#ifndef DY_GROUP_TIMELINE_H
#define DY_GROUP_TIMELINE_H

#include "core/table/table.h"

typedef enum {
    DY_STEP_WHOLE,  /* period p is the whole number, or factor's code, whole_origin + p * whole_step
                     */
    DY_STEP_EVEN,   /* period p is at origin + p * step, in the units of the times */
    DY_STEP_MONTHS, /* period p is in month origin + p * step, counted from year 0 */
    DY_STEP_RANK,   /* period p is the p-th of the times that occur */
} dy_step_kind;

typedef struct {
    const char *name; /* of the time column */
    dy_step_kind kind;
    int64_t first, last; /* periods; last < first when there are none */
    double origin, step;
    uint64_t whole_origin, whole_step; /* unsigned, as their arithmetic may wrap on the way */
    int day;                /* DY_STEP_MONTHS: of the month, or its last if that comes sooner */
    double clock;           /* DY_STEP_MONTHS: seconds into that day */
    const dy_column *model; /* the times' type and labels; for DY_STEP_RANK, each time once */
} dy_timeline;

typedef enum {
    DY_NUMBERS_STEP_BY_ONE,     /* as years do: 2000 and 2002 have a gap between them */
    DY_NUMBERS_STEP_BY_DIVISOR, /* by the greatest common divisor of their differences */
} dy_number_steps;

/* Dates and date-times step by calendar months if all fall on one day of the month (or on its end),
 * and otherwise by their greatest common divisor. Factors step by level; text, and several columns
 * together, by sorted order. *periods gets whole numbers by row. A missing time is an error. */
dy_timeline *dy_timeline_new(dy_context *cx, const dy_table *times, dy_number_steps steps,
                             const dy_column **periods);
dy_timeline *dy_timeline_renamed(dy_context *cx, const dy_timeline *timeline, const char *name);

static inline uint64_t dy_timeline_length(const dy_timeline *timeline) {
    return timeline->last < timeline->first
               ? 0
               : (uint64_t)timeline->last - (uint64_t)timeline->first + 1;
}

/* The times of those periods, which need not occur in the data. */
const dy_column *dy_timeline_times(dy_context *cx, const dy_timeline *timeline,
                                   const int64_t *periods, size_t count);
/* The same for every period from the first to the last. */
const dy_column *dy_timeline_all_times(dy_context *cx, const dy_timeline *timeline);
/* The step in words: "1", "1 quarter", "7 days", "1 level". */
const char *dy_timeline_step_text(dy_context *cx, const dy_timeline *timeline);

/* Warns if lags would mislead: when the numbers skip the same periods throughout, as every second
 * year does, or when levels are named by numbers that are not evenly spaced. */
bool dy_warn_of_false_steps(dy_context *cx, const dy_timeline *timeline, const dy_column *periods);

#endif
