/* The covariance of a fit's coefficients. A matrix is square, by rows, with a row for each
 * predictor; those of collinear ones are zero. */
#ifndef DY_MODEL_SANDWICH_H
#define DY_MODEL_SANDWICH_H

#include "core/model/fit.h"

/* The bread, which is the inverse of X'WX, times `scale`. */
double *dy_bread(dy_context *cx, const dy_solution *solution, double scale);
/* Each row's score times the bread: a column for each predictor. The covariance of these columns'
 * totals, under any design, is that of the coefficients. */
const dy_column *const *dy_influence(dy_context *cx, const dy_fit *fit);
/* The sandwich without corrections, for independent clusters, or for independent rows if NULL. */
double *dy_sandwich(dy_context *cx, const dy_fit *fit, const dy_groups *clusters);
/* The same for errors that are related within the groups of any of several clusterings, by Cameron,
 * Gelbach and Miller. It may have negative eigenvalues. */
double *dy_multiway_sandwich(dy_context *cx, const dy_fit *fit, const dy_groups *const *clusters,
                             size_t count);
/* Sets a symmetric matrix's negative eigenvalues to zero, and says whether there were any. */
bool dy_drop_negative_eigenvalues(dy_context *cx, double *matrix, size_t size, bool *changed);

#endif
