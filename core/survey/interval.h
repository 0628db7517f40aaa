/* Confidence intervals around an estimate, above all around a share. */
#ifndef DY_SURVEY_INTERVAL_H
#define DY_SURVEY_INTERVAL_H

typedef enum {
    DY_INTERVAL_MEAN, /* symmetric; the others are for shares only */
    DY_INTERVAL_XLOGIT,
    DY_INTERVAL_LOGIT, /* differs only in that replicates give the error of the log-odds itself */
    DY_INTERVAL_BETA,  /* Korn and Graubard's */
    DY_INTERVAL_ARCSINE,
    DY_INTERVAL_WILSON,
} dy_interval_method;

/* What the intervals of one domain have in common. */
typedef struct {
    double level;
    double reach; /* the quantile of t: standard errors to either side */
    double rows;  /* of a simple random sample to compare the degrees of freedom with */
} dy_confidence;

typedef struct {
    double low, high;
} dy_interval;

dy_confidence dy_confidence_of(double level, double freedom, double rows);
/* The ends are NaN where the method has none, as on the logit scale for a share of 0 or 1. */
dy_interval dy_interval_of(dy_interval_method method, double estimate, double error,
                           const dy_confidence *confidence);

#endif
