/* Quantiles in each domain, with Woodruff's intervals. */
#ifndef DY_SURVEY_QUANTILE_H
#define DY_SURVEY_QUANTILE_H

#include "core/survey/domains.h"
#include "core/survey/interval.h"

typedef struct {
    const double *probabilities;
    size_t count;
    bool midpoint;                   /* of two values that both qualify; otherwise the lower */
    dy_interval_method method;       /* for the share of the population up to the quantile */
    const dy_confidence *confidence; /* by domain */
} dy_quantile_request;

typedef struct {
    double estimate;
    dy_interval interval;
} dy_survey_quantile;

/* By domain, and then by probability. `values` are by the sample's rows. */
dy_survey_quantile *dy_survey_quantiles(dy_context *cx, const dy_domains *domains,
                                        const double *values, const dy_quantile_request *request);

#endif
