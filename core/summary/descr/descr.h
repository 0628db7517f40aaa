/* A detailed description of each column: moments, quantiles, and its distribution. */
#ifndef DY_SUMMARY_DESCR_DESCR_H
#define DY_SUMMARY_DESCR_DESCR_H

#include "core/stats/quantile.h"
#include "core/summary/descr/distribution.h"
#include "core/summary/request.h"
#include "core/table/value.h"

typedef struct {
    bool distinct; /* count the distinct values */
    bool tables;   /* make frequency tables and histograms */
    dy_value_order order;
    const double *probabilities; /* from 0 to 1 */
    size_t quantiles;
    dy_quantile_rule rule; /* a continuous type */
} dy_descr_options;

typedef struct {
    size_t present;                /* rows, whatever their weight */
    const dy_distribution *spread; /* or NULL */
    const double *between_shares;  /* of the variance in each group, for numbers in a panel */
} dy_described;

/* The detail of DY_SHAPE_DESCR. Dates have only their count and range, which ignore weights. */
typedef struct {
    const dy_table *table; /* the columns that were described */
    const dy_table *keys;  /* of the groups, or NULL */
    size_t groups;         /* 1 without any */
    bool weighted, higher;
    size_t quantile_count;
    dy_described *variables;
    /* By variable, then group, as the rows of the table form, which ends in the quantiles. */
    dy_moments *moments;
    double *distinct; /* or NULL */
    double *quantiles;
} dy_descr;

const dy_value *dy_describe(dy_context *cx, const dy_summary_request *request,
                            const dy_descr_options *options);

#endif
