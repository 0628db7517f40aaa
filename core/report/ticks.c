#include "core/report/ticks.h"

#include "core/base/date.h"
#include "core/stats/breaks.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

static int lesser(int a, int b) {
    return a < b ? a : b;
}

static int greater(int a, int b) {
    return a > b ? a : b;
}

/* For a number that has been divided by 1000 so many times, from 0 to 4. */
static const char *suffix(int thousands) {
    static const char *const suffixes[] = {"", "k", "M", "B", "T"};
    return suffixes[thousands];
}

static void label_number(const dy_scale *axis, int exponent, double value, char *out) {
    double size = fmax(fabs(axis->low), fabs(axis->high));
    int magnitude = size > 0 ? (int)floor(log10(size)) : 0;
    int thousands = magnitude >= 4 ? magnitude / 3 : 0;
    if (3 * thousands - exponent > 1) /* 1,000,050 is no shorter as 1.00005M */
        thousands = 0;
    if (value == 0)
        snprintf(out, DY_NUMBER_SIZE, "0");
    else if (magnitude >= 15 || exponent < -6)
        snprintf(out, DY_NUMBER_SIZE, "%.*g", lesser(greater(magnitude - exponent + 1, 1), 17),
                 value);
    else
        snprintf(out, DY_NUMBER_SIZE, "%.*f%s", greater(3 * thousands - exponent, 0),
                 value / pow(1000, thousands), suffix(thousands));
}

/* As much of the ISO form as tells ticks apart. Times get their date at midnight only. */
static void label_time(const dy_scale *axis, dy_step_unit unit, double value, char *out) {
    double seconds = axis->type == DY_DATE ? value * DY_DAY_SECONDS : value;
    double time = seconds - floor(seconds / DY_DAY_SECONDS) * DY_DAY_SECONDS;
    if (time > 0) {
        snprintf(out, DY_NUMBER_SIZE, "%02d:%02d:%02d", (int)time / 3600, (int)time / 60 % 60,
                 (int)time % 60);
        if (unit != DY_STEP_SECONDS)
            out[strlen("HH:MM")] = '\0';
        return;
    }
    size_t size = dy_format_date((int64_t)(seconds / DY_DAY_SECONDS), out);
    if (unit == DY_STEP_YEARS)
        out[size - strlen("-MM-DD")] = '\0';
    if (unit == DY_STEP_MONTHS)
        out[size - strlen("-DD")] = '\0';
}

static dy_ticks find_even_ticks(const dy_scale *axis, int most) {
    dy_breaks breaks;
    dy_round_breaks(axis->type, axis->low, axis->high,
                    (size_t)lesser(greater(most, 2), DY_MOST_TICKS), &breaks);
    dy_ticks found = {0};
    for (size_t i = 0; i <= breaks.bins; i++) {
        double value = breaks.edges[i];
        if (value < axis->low || value > axis->high)
            continue;
        char *label = found.labels[found.count];
        if (breaks.unit == DY_STEP_NUMBER)
            label_number(axis, breaks.exponent, value, label);
        else
            label_time(axis, breaks.unit, value, label);
        found.widest = greater(found.widest, (int)strlen(label));
        found.values[found.count++] = value;
    }
    return found;
}

/* `count` round multiples of every `stride`th power of ten. */
static dy_ticks find_power_ticks(const dy_scale *axis, int count, int stride) {
    static const double multiples[][3] = {{1}, {1, 3}, {1, 2, 5}};
    dy_ticks found = {0};
    for (int power = (int)floor(axis->low / stride) * stride; power <= axis->high;
         power += stride) {
        for (int i = 0; i < count && found.count < DY_MOST_TICKS; i++) {
            double multiple = multiples[count - 1][i], place = power + log10(multiple);
            if (place < axis->low || place > axis->high)
                continue;
            char *label = found.labels[found.count];
            int thousands = power > 0 && power < 15 ? power / 3 : 0;
            snprintf(label, DY_NUMBER_SIZE, "%g%s", multiple * pow(10, power - 3 * thousands),
                     suffix(thousands));
            found.widest = greater(found.widest, (int)strlen(label));
            found.values[found.count++] = place;
        }
    }
    return found;
}

dy_ticks dy_find_ticks(const dy_scale *axis, int most) {
    if (!axis->logarithmic)
        return find_even_ticks(axis, most);
    double powers = axis->high - axis->low, each = greater(most - 1, 1) / powers;
    if (powers >= 1)
        return find_power_ticks(axis, (int)fmax(1, fmin(each, 3)), (int)ceil(1 / each));
    dy_scale plain = {DY_DOUBLE, pow(10, axis->low), fmin(pow(10, axis->high), DBL_MAX), false};
    dy_ticks found = find_even_ticks(&plain, most);
    for (size_t i = 0; i < found.count; i++)
        found.values[i] = log10(found.values[i]);
    return found;
}
