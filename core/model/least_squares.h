/* Linear least squares by a QR factorisation that takes in one block of rows at a time. */
#ifndef DY_MODEL_LEAST_SQUARES_H
#define DY_MODEL_LEAST_SQUARES_H

#include "core/model/design_matrix.h"

/* A predictor whose own part is smaller than this, relative to all of it, counts as collinear. */
#define DY_COLLINEAR 1e-7

typedef struct {
    size_t count, rank;
    double *coefficients; /* NaN for a predictor that the earlier ones already explain */
    /* The inverse of the triangle R, by rows, with zeros for such a predictor. Times its own
     * transpose it is the inverse of X'WX, which would lose twice the digits. */
    double *root;
} dy_solution;

/* The columns have no missing values; `weights` may be NULL. */
bool dy_least_squares(dy_context *cx, const dy_design_matrix *matrix, const dy_column *response,
                      const dy_column *weights, dy_solution *solution);

/* The rows to a piece for work that keeps `width` by `width` sums for each piece. */
size_t dy_square_piece(size_t rows, size_t width);

#endif
