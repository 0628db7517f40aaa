/* The variance of estimates from their scores: what each row adds to an estimate's error, to first
 * order. Every estimator without replicates comes through here. */
#ifndef DY_SURVEY_VARIANCE_H
#define DY_SURVEY_VARIANCE_H

#include "core/survey/domains.h"

typedef struct {
    size_t width; /* scores to a row */
    /* Adds the weighted scores of some rows to `width` totals. Several threads call it at once. */
    void (*add)(const void *source, const int32_t *rows, size_t count, double *totals);
    const void *source;
} dy_scores;

/* For each domain in turn, the variances of its `width` estimates, or with `full` their covariance
 * matrix. Rows outside a domain score 0 in it. */
double *dy_score_variance(dy_context *cx, const dy_domains *domains, const dy_scores *scores,
                          bool full);

#endif
