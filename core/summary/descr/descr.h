/* A detailed description of each column: moments, quantiles, and its distribution. */
#ifndef DY_SUMMARY_DESCR_DESCR_H
#define DY_SUMMARY_DESCR_DESCR_H

#include "core/report/layout.h"
#include "core/stats/quantile.h"
#include "core/summary/behind.h"
#include "core/summary/descr/distribution.h"
#include "core/summary/request.h"

typedef struct {
    bool distinct; /* count the distinct values */
    bool tables;   /* make frequency tables and histograms */
    dy_value_order order;
    const double *probabilities; /* from 0 to 1 */
    size_t quantiles;
    dy_quantile_rule rule; /* a continuous type */
} dy_descr_options;

/* Those that occur, in the order of their codes. Both are retained. */
typedef struct {
    const dy_column *values;
    double *amounts;
} dy_labelled_values;

/* Of a column of numbers with value labels; NULL without an error when none occurs. */
const dy_labelled_values *dy_find_labelled(dy_context *cx, const dy_column *column,
                                           const dy_column *weights);

typedef struct {
    size_t present;                /* rows, whatever their weight */
    const dy_distribution *spread; /* or NULL */
    const double *between_shares;  /* of the variance in each group, for numbers in a panel */
    /* Beside a histogram, the values that have labels, such as 999 for "Refused"; or NULL. */
    const dy_labelled_values *labelled;
} dy_described;

/* Dates have only their count and range, which ignore weights. */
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

/* It has a page for each variable. */
extern const dy_result_type dy_descr_result;

static inline const dy_descr *dy_descr_of(const dy_value *value) {
    return dy_detail(value, &dy_descr_result);
}

/* The tags of a page's sections, by what their rows are. */
enum {
    DY_DESCR_GROUPS = 1,
    DY_DESCR_VALUES,          /* the rows of its dy_distribution */
    DY_DESCR_VALUES_BY_GROUP, /* the same, with a column for all rows and then one for each group */
    DY_DESCR_LABELLED,        /* its dy_labelled_values */
};

/* A page without its title and its moments, to go below estimates of those. */
bool dy_lay_out_shape(dy_context *cx, dy_report *report, const dy_value *value, size_t variable);

/* The part of a page that shows the distribution. */
bool dy_lay_out_distribution(dy_context *cx, dy_report *report, const dy_value *value,
                             size_t variable);

/* The part that lists the labelled values, which a histogram would hide. */
bool dy_lay_out_labelled(dy_context *cx, dy_report *report, const dy_value *value, size_t variable);

/* A variable's frequency table or histogram, in full; the table form if it has neither. */
const dy_table *dy_descr_as_shown(dy_context *cx, const dy_value *value, size_t variable);
bool dy_descr_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                          dy_criteria *criteria);

#endif
