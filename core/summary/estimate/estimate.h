/* Estimates that follow a survey design, with their errors and intervals.
 *
 * The table form has the groups' keys, then variable, level, estimate, std.error, conf.low,
 * conf.high, deff and n. It is sorted by group, and then comes in the order asked for. */
#ifndef DY_SUMMARY_ESTIMATE_ESTIMATE_H
#define DY_SUMMARY_ESTIMATE_ESTIMATE_H

#include "core/report/layout.h"
#include "core/summary/behind.h"
#include "core/survey/domains.h"
#include "core/survey/interval.h"

typedef enum {
    DY_ESTIMATE_MEAN,
    DY_ESTIMATE_TOTAL,
    DY_ESTIMATE_RATIO,
    DY_ESTIMATE_VARIANCE,
    DY_ESTIMATE_QUANTILE,
    DY_ESTIMATE_PROPORTION, /* of a variable that is 0 or 1 */
} dy_estimate_kind;

/* What the design effect compares with: simple random sampling with replacement, or without. */
typedef enum { DY_DEFF_REPLACE, DY_DEFF_FINITE, DY_DEFF_NONE } dy_deff_kind;

typedef struct {
    dy_estimate_kind kind;
    const dy_design *design; /* worked out */
    dy_lonely_rule rule;
    const dy_table *data; /* whose columns, or terms made of them, are the variables and keys */
    /* These have the rows of the design's table. A mean or a total of text, a factor or a logical
     * is one for each level. */
    const dy_table *variables;
    const dy_table *divisors; /* of ratios: one for each variable */
    const dy_groups *groups;  /* optional */
    bool remove_missing;      /* leave out the rows in which any variable is missing */
    bool separately;          /* and then only from that variable's estimates */

    const dy_column *probabilities; /* of quantiles, as doubles */
    bool midpoint;                  /* see dy_quantile_request */
    dy_interval_method method;      /* of proportions and quantiles */
    double level;
    double freedom; /* 0 for each domain's own */
    dy_deff_kind deff;

    /* An estimate is marked if it has fewer cases, or a larger relative standard error. */
    double few_cases, large_error;
} dy_estimate_request;

/* The columns of the table form that follow the keys. */
typedef enum {
    DY_ESTIMATE_VARIABLE,
    DY_ESTIMATE_LEVEL,
    DY_ESTIMATE_VALUE,
    DY_ESTIMATE_ERROR,
    DY_ESTIMATE_LOW,
    DY_ESTIMATE_HIGH,
    DY_ESTIMATE_DEFF,
    DY_ESTIMATE_CASES,
    DY_ESTIMATE_FIELDS,
} dy_estimate_field;

/* One of the estimates that each group has. */
typedef struct {
    size_t variable;     /* its position in the request */
    size_t first, count; /* of that variable's items */
    bool category;       /* it is for one level */
    bool share;          /* shown as a percentage */
} dy_estimate_item;

typedef struct {
    dy_estimate_request request; /* whose pointers are retained */
    size_t keys, width;          /* the form's leading columns, and its rows to a group */
    const dy_estimate_item *items;
    /* By row of the form: the cases in its category, or the standard deviation beside its mean. */
    const double *asides;
    size_t left_out;    /* rows with missing values; 0 if that differs between the variables */
    const char *remark; /* a line below the estimates, such as a test; optional */
} dy_estimate_detail;

/* `remark` is optional. */
const dy_value *dy_estimate(dy_context *cx, const dy_estimate_request *request, const char *remark);
/* The covariances of a request's estimates, as a matrix in the order of the table form. Quantiles
 * have none. */
const double *dy_estimate_covariance(dy_context *cx, const dy_estimate_request *request);
/* A row's interval as R's confint() gives it: the symmetric one, on those degrees of freedom. A
 * proportion or a quantile keeps its own, which must then be at that level. */
bool dy_estimate_interval(dy_context *cx, const dy_value *value, size_t row, double level,
                          double freedom, double ends[2]);
/* A test that the groups have the same mean or shares of the request's one variable, in words.
 * Where the data allow no test, it says why. */
const char *dy_difference_remark(dy_context *cx, const dy_estimate_request *request);
/* Text with R's name for each row: "income", "educlow", "male:income". */
const dy_column *dy_estimate_names(dy_context *cx, const dy_value *value);

/* "*" for few cases, "!" for a large relative error, both, or "". */
const char *dy_estimate_mark(const dy_value *value, size_t row);

/* The layout keeps a variable's estimates together. This is the form's row for one of its rows. */
size_t dy_estimate_row_shown(const dy_value *value, size_t line);
/* The rows of the data behind a row of the form: those of its category, or all that it is from. */
bool dy_estimate_criteria(dy_context *cx, const dy_value *value, size_t row, dy_criteria *criteria);
bool dy_estimate_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                             dy_criteria *criteria);
enum { DY_GLYPH_LOW, DY_GLYPH_SPAN, DY_GLYPH_HIGH, DY_GLYPH_POINT, DY_INTERVAL_GLYPHS };
/* What an interval is plotted with, by those. */
const char *const *dy_interval_glyphs(bool ascii);
/* A term as people call it: "race" for as_factor(race). */
const char *dy_plain_term(dy_context *cx, const char *term);

extern const dy_result_type dy_estimate_result;

static inline const dy_estimate_detail *dy_estimate_of(const dy_value *value) {
    return dy_detail(value, &dy_estimate_result);
}

static inline const dy_column *dy_estimate_column(const dy_value *value, dy_estimate_field field) {
    return value->table->columns[value->table->count - DY_ESTIMATE_FIELDS + field];
}

#endif
