#include "core/stats/breaks.h"

#include "core/base/date.h"
#include "core/table/convert.h"

#include <float.h>
#include <math.h>

enum { MINUTE = 60, HOUR = 3600, CALENDAR_DAYS = 300000000 };

typedef struct {
    double low, high;
    size_t most;
} span;

/* Dividing by an exact power gives the double nearest to the decimal, which multiplying by an
 * inexact one does not. */
double dy_decimal(double digits, int exponent) {
    return exponent < 0 ? digits / pow(10, -exponent) : digits * pow(10, exponent);
}

/* Each try_ function fills the breaks and says whether they reach past the span. */
static bool try_multiples(span range, double digits, int exponent, dy_breaks *breaks) {
    double first = floor(range.low / dy_decimal(digits, exponent)) + 1;
    while (dy_decimal(first * digits, exponent) > range.low)
        first--;
    breaks->exponent = exponent;
    for (size_t i = 0; i <= range.most; i++) {
        breaks->edges[i] = fmax(dy_decimal((first + (double)i) * digits, exponent), -DBL_MAX);
        breaks->bins = i;
        if (breaks->edges[i] > range.high)
            return true;
    }
    return false;
}

static bool try_months(span range, int months, double day, dy_breaks *breaks) {
    dy_civil start = dy_civil_from_days((int64_t)floor(range.low / day));
    double first = floor((start.year * 12.0 + start.month - 1) / months);
    breaks->unit = months < 12 ? DY_STEP_MONTHS : DY_STEP_YEARS;
    for (size_t i = 0; i <= range.most; i++) {
        double month = (first + (double)i) * months;
        double year = floor(month / 12);
        dy_civil edge = {(int)year, (int)(month - year * 12) + 1, 1};
        breaks->edges[i] = (double)dy_days_from_civil(edge) * day;
        breaks->bins = i;
        if (breaks->edges[i] > range.high)
            return true;
    }
    return false;
}

static bool try_calendar(dy_type type, span range, dy_breaks *breaks) {
    static const int seconds[] = {1,      2,          5,          15,          30,
                                  MINUTE, 2 * MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE,
                                  HOUR,   2 * HOUR,   3 * HOUR,   6 * HOUR,    12 * HOUR};
    static const int days[] = {1, 2, 7, 14};
    static const int months[] = {1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12000};
    double day = type == DY_DATE ? 1 : DY_DAY_SECONDS;
    if (fmax(-range.low, range.high) / day > CALENDAR_DAYS)
        return false;
    for (size_t i = 0; type == DY_DATETIME && i < DY_COUNT(seconds); i++) {
        breaks->unit = seconds[i] < MINUTE ? DY_STEP_SECONDS : DY_STEP_MINUTES;
        if (try_multiples(range, seconds[i], 0, breaks))
            return true;
    }
    breaks->unit = DY_STEP_DAYS;
    for (size_t i = 0; i < DY_COUNT(days); i++)
        if (try_multiples(range, days[i] * day, 0, breaks))
            return true;
    for (size_t i = 0; i < DY_COUNT(months); i++)
        if (try_months(range, months[i], day, breaks))
            return true;
    return false;
}

/* The power of ten at which the search for a step starts. */
static int least_exponent(dy_type type, span range) {
    double size = fmax(fabs(range.low), fabs(range.high));
    double step = range.high / (double)range.most - range.low / (double)range.most;
    if (step == 0)
        step = size > 0 ? size / 10 : 1;
    /* Below this, neighbouring edges would be the same double. */
    step = fmax(step, fmax(size * 1e-13, 1e-300));
    int exponent = (int)floor(log10(step));
    if (type == DY_DOUBLE)
        return exponent;
    return exponent < 0 || (range.low == range.high && size < 1e13) ? 0 : exponent;
}

void dy_round_breaks(dy_type type, double low, double high, size_t most, dy_breaks *breaks) {
    span range = {low, high, dy_min_size(dy_max_size(most, 2), DY_MAX_BINS)};
    if (dy_type_is_temporal(type) && try_calendar(type, range, breaks))
        return;
    breaks->unit = DY_STEP_NUMBER;
    for (int exponent = least_exponent(type, range); exponent < DBL_MAX_10_EXP; exponent++)
        if (try_multiples(range, 1, exponent, breaks) ||
            try_multiples(range, 2, exponent, breaks) || try_multiples(range, 5, exponent, breaks))
            return;
    *breaks = (dy_breaks){.bins = 2, .edges = {-DBL_MAX, 0, INFINITY}, .exponent = DBL_MAX_10_EXP};
}

const dy_column *dy_edge_column(dy_context *cx, const dy_column *model, const dy_breaks *breaks) {
    dy_column *edges = dy_column_of_doubles(cx, breaks->edges, breaks->bins + 1);
    if (edges && model->type == DY_DATE && breaks->unit != DY_STEP_NUMBER)
        return dy_column_cast(cx, edges, DY_DATE);
    if (edges && model->type == DY_DATETIME) {
        edges->type = DY_DATETIME;
        edges->utc = model->utc;
    }
    return edges;
}
