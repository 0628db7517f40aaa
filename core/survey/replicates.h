/* Replicate weights, and the variance of an estimator that is run again with each of them. */
#ifndef DY_SURVEY_REPLICATES_H
#define DY_SURVEY_REPLICATES_H

#include "core/survey/sample.h"

/* Fills in sample->replicates from the design's columns. */
bool dy_find_replicates(dy_context *cx, const dy_design *design, dy_survey_sample *sample);
/* Replaces the sample's replicates by columns that are weights, as many as it has. */
bool dy_set_replicates(dy_context *cx, dy_survey_sample *sample, const dy_column *const *columns);
/* The design with a replicate for each cluster of the first stage, which leaves that one out. */
const dy_design *dy_jackknife(dy_context *cx, const dy_design *design, dy_lonely_rule rule,
                              bool mse);

/* A replicate's weights for `count` rows from `start`, in `buffer` or in place. */
const double *dy_read_replicate(const dy_survey_sample *sample, size_t replicate, size_t start,
                                size_t count, double *buffer);
/* The rank of the replicate columns over some rows; 0 on failure. */
size_t dy_replicate_rank(dy_context *cx, const dy_survey_sample *sample, const int32_t *rows,
                         size_t count);

/* Gives the estimates under one replicate's weights. Several run at once. */
typedef bool (*dy_rerun)(dy_context *cx, const void *source, size_t replicate, double *estimates);

/* The variances of `count` estimates, or with `full` their covariance matrix. A replicate in which
 * an estimate is undefined is left out of it, with a warning. */
double *dy_replicate_variance(dy_context *cx, const dy_design *design, const double *estimates,
                              size_t count, bool full, dy_rerun rerun, const void *source);

#endif
