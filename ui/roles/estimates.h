/* Lines that estimate under a table's survey design. NULL on failure. */
#ifndef UI_ROLES_ESTIMATES_H
#define UI_ROLES_ESTIMATES_H

#include "ui/session.h"

typedef enum {
    UI_MEANS, /* or the shares of categories */
    UI_TOTALS,
    UI_MEDIANS,
    UI_QUARTILES,
    UI_VARIANCES,
    UI_NO_ESTIMATES, /* only weighted figures */
} ui_estimator;

/* Those as choices, in that order. */
#define UI_ESTIMATOR_CHOICES                                                                       \
    "means: or the shares of categories|totals: in the population|medians|quartiles|variances|"    \
    "weighted: the usual figures, without standard errors"

enum { UI_MOST_TERMS = 100 }; /* each + nests the code deeper, and that has a limit */

/* Whether a column has few enough values for each to get an estimate. */
bool ui_has_few_levels(dy_context *cx, const ui_table *table, const char *name);
/* Whether it holds numbers, or few enough categories. */
bool ui_can_estimate(dy_context *cx, const ui_table *table, const char *name);

/* A column as a term of a formula: as categories, or as numbers whatever its labels. */
const char *ui_category_term(dy_context *cx, const ui_table *table, const char *name);
const char *ui_number_term(dy_context *cx, const ui_table *table, const char *name);
/* Each column that can be estimated, as the one of those that suits it and the estimator. */
const ui_names *ui_terms_for(dy_context *cx, const ui_table *table, const ui_names *columns,
                             ui_estimator estimator);

typedef struct {
    ui_estimator estimator;
    const ui_names *terms;
    const ui_names *by;    /* columns; optional */
    bool tests;            /* that the groups differ, where there is one mean or set of shares */
    const char *condition; /* that the rows must meet; optional */
} ui_estimation;

const char *ui_estimate_code(dy_context *cx, const ui_table *table, ui_estimation estimation);
/* For one column, which is that term, with the test. Groups are compared on a yes-or-no question by
 * the share of yes alone. */
const char *ui_comparison_code(dy_context *cx, const ui_table *table, const char *name,
                               const char *term, const ui_names *by, ui_estimator estimator);

#endif
