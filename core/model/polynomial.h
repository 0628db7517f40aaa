/* The polynomials of a column, as terms of a linear model. */
#ifndef DY_MODEL_POLYNOMIAL_H
#define DY_MODEL_POLYNOMIAL_H

#include "core/table/table.h"

/* A column for each degree from 1 on: with `raw` the powers, and otherwise polynomials of length 1
 * that are orthogonal to each other and to a constant, over the rows that have a value. Those need
 * more distinct values than `degree`. With `at`, which may be NULL, the same polynomials are given
 * at its values instead. The columns are named by their degrees. */
dy_table *dy_polynomials(dy_context *cx, const dy_column *column, const dy_column *at,
                         size_t degree, bool raw);

#endif
