/* Tests of significance under a survey design. */
#ifndef DY_SURVEY_SIGNIFICANCE_H
#define DY_SURVEY_SIGNIFICANCE_H

#include "core/model/significance.h"
#include "core/survey/domains.h"

typedef enum {
    DY_RAO_SCOTT_F,
    DY_RAO_SCOTT_CHI_SQUARED,
    DY_WALD,
    DY_ADJUSTED_WALD,
} dy_independence_statistic;

/* The columns in these have the rows of the design's table, which `all` has as one domain. Rows in
 * which one is missing are left out. */

/* That two columns of categories are independent. */
bool dy_survey_independence(dy_context *cx, const dy_domains *all, const dy_table *pair,
                            dy_independence_statistic statistic, dy_test *test);
/* That the mean of the first column is 0, or if there is a second, that it is the same in the two
 * categories of that. The estimate is the second category's mean less the first's. */
bool dy_survey_t_test(dy_context *cx, const dy_domains *all, const dy_table *columns, double level,
                      dy_test *test);
/* Wald's test that the mean of the first column is the same in all categories of the second. */
bool dy_survey_means_test(dy_context *cx, const dy_domains *all, const dy_table *pair,
                          dy_test *test);

#endif
