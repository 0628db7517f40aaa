/* Tests of significance. */
#ifndef DY_MODEL_SIGNIFICANCE_H
#define DY_MODEL_SIGNIFICANCE_H

#include "core/model/frame.h"

typedef enum { DY_TWO_SIDED, DY_LESS, DY_GREATER } dy_alternative;

/* What does not apply is NaN. */
typedef struct {
    const char *method;  /* "Welch Two Sample t-test" */
    const char *subject; /* what was tested, as in "wage by union"; may be NULL */
    const char *symbol;  /* of the statistic: "t", "X-squared", "F" */
    double statistic, freedom, denominator_freedom, p_value;
    const char *estimated; /* what the estimate is, as in "difference in means"; NULL without one */
    double estimate, low, high, level;
    const char *note;    /* a further line, such as the groups' means; may be NULL */
    const char *warning; /* why the test may mislead; may be NULL */
} dy_test;

/* With those three, and nothing else that applies. */
dy_test dy_test_of(const char *method, const char *symbol, double statistic);

typedef struct {
    dy_alternative alternative;
    double mean;  /* under the null hypothesis */
    double level; /* of the interval */
} dy_hypothesis;

/* Student's test of an estimate that has that standard error. */
dy_test dy_t_test_of(const char *method, double estimate, double error, double freedom,
                     dy_hypothesis hypothesis);

typedef struct {
    double count, mean, variance;
} dy_t_sample;

/* Of the values that are not missing, in each of the groups, or in all rows for NULL. */
bool dy_describe_samples(dy_context *cx, const dy_column *column, const dy_groups *groups,
                         dy_t_sample *samples);
/* Of one sample's mean, or of the first mean less the second. */
bool dy_t_test(dy_context *cx, const dy_t_sample *samples, size_t count, bool pooled,
               dy_hypothesis hypothesis, dy_test *test);

/* Pearson's test that the rows and columns of a table of counts are independent. Rows and columns
 * without any count are passed over. Yates's correction applies to two by two tables. */
bool dy_independence_test(dy_context *cx, const double *counts, size_t rows, size_t columns,
                          bool correct, dy_test *test);
/* Pearson's test that counts follow those shares, or equal shares for NULL. */
bool dy_shares_test(dy_context *cx, const double *counts, const double *shares, size_t count,
                    dy_test *test);

/* A row of collapse's fFtest. */
typedef struct {
    double r_squared, freedom, denominator_freedom, statistic, p_value;
} dy_f_test;

/* Tests for the full model, for the one with only the terms from `excluded` on, and for leaving out
 * the terms before those. With `by_level` a category has a degree of freedom for each level but
 * one, and otherwise only one. */
bool dy_exclusion_tests(dy_context *cx, const dy_model_frame *frame, size_t excluded, bool by_level,
                        dy_f_test tests[3]);

#endif
