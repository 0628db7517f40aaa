/* Estimates with their covariance, as a model or a survey gives them. */
#ifndef DY_MODEL_ESTIMATES_H
#define DY_MODEL_ESTIMATES_H

#include "core/table/column.h"

/* Whoever holds one retains its pointers. */
typedef struct {
    const dy_column *names;   /* text */
    const double *values;     /* NaN where there is no estimate */
    const double *covariance; /* by rows */
    double freedom;           /* of Student's t; INFINITY for the normal distribution */
} dy_estimates;

/* One estimate with what follows from its standard error. The p-value is two-sided. */
typedef struct {
    double estimate, error, statistic, p_value, low, high;
} dy_inference;

dy_inference dy_infer(const dy_estimates *estimates, size_t which, double level);

#endif
