/* Combining every row with its group's statistic: collapse's TRA, and centring and scaling. */
#ifndef DY_STATS_SWEEP_H
#define DY_STATS_SWEEP_H

#include "core/stats/sample.h"

/* In the order of collapse's numbers. */
typedef enum {
    DY_SWEEP_REPLACE_MISSING, /* "na": the statistic where the value is missing */
    DY_SWEEP_FILL,            /* "fill": the statistic in every row */
    DY_SWEEP_REPLACE,         /* "replace": the statistic where the value is present */
    DY_SWEEP_SUBTRACT,        /* "-" */
    DY_SWEEP_RECENTRE,        /* "-+": subtract, and add the statistic's mean over the rows */
    DY_SWEEP_DIVIDE,          /* "/" */
    DY_SWEEP_PERCENT,         /* "%" */
    DY_SWEEP_ADD,             /* "+" */
    DY_SWEEP_MULTIPLY,        /* "*" */
    DY_SWEEP_MODULUS,         /* "%%" */
    DY_SWEEP_FLOOR,           /* "-%%": subtract the modulus */
} dy_sweep_kind;

/* `statistics` has one value for each group, or one in all when `groups` is NULL. The first three
 * kinds work on any type; the others give doubles. The variable label stays. */
dy_column *dy_sweep(dy_context *cx, const dy_column *column, const dy_column *statistics,
                    const dy_groups *groups, dy_sweep_kind kind);

/* What a group's mean or standard deviation is to become. */
typedef enum {
    DY_TARGET_VALUE,
    DY_TARGET_POOLED, /* the overall mean; the standard deviation within groups */
    DY_TARGET_OWN,    /* for the mean when scaling: what it is */
} dy_target_kind;

typedef struct {
    dy_target_kind kind;
    double value;
} dy_target;

/* Each value less `theta` times its group's mean, plus the target. */
dy_column *dy_centre(dy_context *cx, const dy_sample *sample, dy_target mean, double theta);
dy_column *dy_scale(dy_context *cx, const dy_sample *sample, dy_target mean, dy_target sd);

#endif
