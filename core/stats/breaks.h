/* Round values that span a range: the edges of a histogram's bins, and the ticks of an axis. */
#ifndef DY_STATS_BREAKS_H
#define DY_STATS_BREAKS_H

#include "core/table/column.h"

enum { DY_MAX_BINS = 250 };

typedef enum {
    DY_STEP_NUMBER,
    DY_STEP_SECONDS,
    DY_STEP_MINUTES, /* or hours */
    DY_STEP_DAYS,
    DY_STEP_MONTHS,
    DY_STEP_YEARS,
} dy_step_unit;

typedef struct {
    size_t bins;
    double edges[DY_MAX_BINS + 1]; /* bin i is from edges[i] up to, and without, edges[i + 1] */
    dy_step_unit unit;
    int exponent; /* of numbers: every edge is a multiple of this power of ten */
} dy_breaks;

/* As many bins as fit in `most`, from 2 to DY_MAX_BINS, over finite values from low to high. Steps
 * are 1, 2 or 5 times a power of ten, whole for integers, and follow the calendar for dates. */
void dy_round_breaks(dy_type type, double low, double high, size_t most, dy_breaks *breaks);

/* All the edges, as dates or times if the model is. */
const dy_column *dy_edge_column(dy_context *cx, const dy_column *model, const dy_breaks *breaks);
/* digits * 10^exponent */
double dy_decimal(double digits, int exponent);

/* The bin of a value within the breaks. */
static inline size_t dy_bin_of(const dy_breaks *breaks, double value, double bins_per_unit) {
    double guess = (value - breaks->edges[0]) * bins_per_unit;
    size_t bin = guess < (double)breaks->bins ? (size_t)guess : breaks->bins - 1;
    while (bin > 0 && value < breaks->edges[bin])
        bin--;
    while (bin + 1 < breaks->bins && value >= breaks->edges[bin + 1])
        bin++;
    return bin;
}

/* The last argument of dy_bin_of, which is the same for every value. */
static inline double dy_bins_per_unit(const dy_breaks *breaks) {
    return (double)breaks->bins / (breaks->edges[breaks->bins] - breaks->edges[0]);
}

#endif
