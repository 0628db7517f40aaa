/* Linear least squares by a QR factorisation that takes in one block of rows at a time. */
#ifndef DY_MODEL_LEAST_SQUARES_H
#define DY_MODEL_LEAST_SQUARES_H

#include "core/table/column.h"

/* A predictor whose own part is smaller than this, relative to all of it, counts as collinear. */
#define DY_COLLINEAR 1e-7

/* The coefficient of each predictor; NaN for one that the earlier ones already explain. All columns
 * are read as numbers and have no missing values; `weights` may be NULL. */
double *dy_least_squares(dy_context *cx, const dy_column *const *predictors, size_t count,
                         const dy_column *response, const dy_column *weights);

#endif
