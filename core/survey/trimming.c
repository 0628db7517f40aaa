#include "core/survey/calibration.h"

#include "core/survey/replicates.h"

#include <math.h>

typedef struct {
    const dy_design *design;
    double lower, upper;
} bounds;

typedef enum { FREE, TRIMMED, UNUSED } row_state;

/* One round. Gives the number of rows that were out of bounds; *spare is the weight that no row was
 * left to take. */
static size_t trim_once(const bounds *b, double *weights, uint8_t *states, double *spare) {
    size_t rows = b->design->sample_rows, outside = 0, takers = 0;
    double excess = 0;
    for (size_t row = 0; row < rows; row++) {
        double bounded = fmin(fmax(weights[row], b->lower), b->upper);
        if (states[row] == FREE && bounded != weights[row]) {
            excess += weights[row] - bounded;
            weights[row] = bounded;
            states[row] = TRIMMED;
            outside++;
        }
        takers += states[row] == FREE;
    }
    for (size_t row = 0; row < rows; row++)
        if (states[row] == FREE)
            weights[row] += excess / (double)takers;
    *spare = takers == 0 ? excess : 0;
    return outside;
}

/* Rows that are not in the table, or that have no weight in the full sample, take no part. */
static double *trim(dy_context *cx, const bounds *b, const double *given, bool strict,
                    size_t *trimmed) {
    const dy_design *design = b->design;
    double *weights = dy_alloc(cx, design->sample_rows, sizeof *weights), spare = 0;
    uint8_t *states = dy_alloc(cx, design->sample_rows, sizeof *states);
    if (!weights || !states)
        return NULL;
    memcpy(weights, given, design->sample_rows * sizeof *weights);
    memset(states, UNUSED, design->sample_rows);
    for (size_t row = 0; row < design->rows; row++)
        if (design->sample->weights[dy_design_place(design, row)] != 0)
            states[dy_design_place(design, row)] = FREE;
    size_t outside;
    do {
        *trimmed += outside = trim_once(b, weights, states, &spare);
        if (fabs(spare) > 1e-9 * (double)design->rows * fmin(b->upper, fmax(b->lower, 1)))
            return dy_fail_null(cx,
                                "weights between %g and %g cannot keep their total; widen the "
                                "bounds",
                                fmax(b->lower, 0), b->upper);
    } while (dy_proceed(cx) && strict && outside > 0);
    return dy_failed(cx) ? NULL : weights;
}

static const dy_column *trim_replicate(dy_context *cx, const bounds *b, size_t replicate) {
    const dy_survey_sample *sample = b->design->sample;
    double *buffer = dy_alloc(cx, sample->rows, sizeof *buffer);
    if (!buffer)
        return NULL;
    const double *given = dy_read_replicate(sample, replicate, 0, sample->rows, buffer);
    double *weights = trim(cx, b, given, false, &(size_t){0});
    return weights ? dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, sample->rows, weights) : NULL;
}

const dy_design *dy_trim_weights(dy_context *cx, const dy_design *design, double lower,
                                 double upper, bool strict) {
    bounds b = {design, lower, upper};
    dy_survey_sample *sample;
    dy_design *result = dy_design_derive(cx, design, &sample);
    size_t count = design->sample->replicates.count;
    const dy_column **columns = dy_alloc(cx, count, sizeof *columns);
    if (!result || !columns)
        return NULL;
    sample->adjustment.trimmed = 0;
    result->adjusted = sample->weights = dy_sample_keep(
        cx, sample, trim(cx, &b, sample->weights, strict, &sample->adjustment.trimmed));
    for (size_t r = 0; r < count && !dy_failed(cx); r++) {
        dy_scope scope = dy_scope_open(cx);
        columns[r] = dy_scope_return(cx, scope, trim_replicate(cx, &b, r));
    }
    return !dy_failed(cx) && (count == 0 || dy_set_replicates(cx, sample, columns)) ? result : NULL;
}
