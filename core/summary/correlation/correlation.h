/* Correlations and covariances, each over the rows that are complete for its own pair. */
#ifndef DY_SUMMARY_CORRELATION_CORRELATION_H
#define DY_SUMMARY_CORRELATION_CORRELATION_H

#include "core/group/groups.h"
#include "core/report/layout.h"

typedef struct {
    double count;                   /* of rows */
    double correlation, covariance; /* the first is NaN where a column is constant */
} dy_pair;

typedef struct {
    size_t rows, columns;
    bool covariances; /* whether the value's table holds those, or the correlations */
    dy_pair pairs[];  /* row by row */
} dy_correlations;

/* Every column of `left` with every one of `right`, which may be the same table. Any storage is
 * read as numbers. The weights are frequencies, and may be NULL. */
dy_correlations *dy_correlate(dy_context *cx, const dy_table *left, const dy_table *right,
                              const dy_column *weights);
/* The same for two columns within each group; `groups` may be NULL. */
dy_pair *dy_correlate_groups(dy_context *cx, const dy_column *x, const dy_column *y,
                             const dy_groups *groups, const dy_column *weights);
/* Two-sided, from Student's t with count - 2 degrees of freedom. */
double dy_correlation_p_value(dy_pair pair);

extern const dy_result_type dy_correlation_result;

static inline const dy_correlations *dy_correlation_of(const dy_value *value) {
    return dy_detail(value, &dy_correlation_result);
}

/* Shaded by the strength of each correlation. With `counts`, each row is followed by one with the
 * number of rows behind each pair. The section's tag is the number of rows that a variable has. */
bool dy_lay_out_correlations(dy_context *cx, dy_report *report, const dy_value *value, bool counts);

#endif
