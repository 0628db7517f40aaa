/* Estimates that are functions of weighted totals, in each domain, with their variances. */
#ifndef DY_SURVEY_TOTALS_H
#define DY_SURVEY_TOTALS_H

#include "core/survey/domains.h"

typedef enum {
    DY_OF_TOTAL,
    DY_OF_MEAN,
    DY_OF_RATIO,
    DY_OF_VARIANCE,
    DY_OF_LOG_ODDS, /* of a mean; only with replicates */
} dy_total_function;

/* A variable, by the sample's rows. It is numbers, or codes of which each level gets an estimate.
 */
typedef struct {
    const double *values;
    const double *divisors; /* of a ratio */
    const int32_t *codes;
    size_t levels;
} dy_measure;

static inline size_t dy_measure_width(const dy_measure *measure) {
    return measure->codes ? measure->levels : 1;
}

/* Each array is by domain, and then by estimate. */
typedef struct {
    size_t width; /* estimates to a domain */
    double *estimates;
    double *variances;        /* if all covariances were asked for, their matrix */
    double *simple_variances; /* under simple random sampling with replacement */
    double *cases, *sizes;    /* by domain alone: its rows with weight, and the sum of that */
} dy_domain_estimates;

/* A missing value makes the estimates that it enters missing. */
bool dy_estimate_totals(dy_context *cx, const dy_domains *domains, dy_total_function function,
                        const dy_measure *measures, size_t count, bool covariances,
                        dy_domain_estimates *result);

#endif
