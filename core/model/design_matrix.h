/* The columns that a model's terms stand for. They are described, and computed a block at a time
 * when they are read, so a category costs one number a row however many levels it has. */
#ifndef DY_MODEL_DESIGN_MATRIX_H
#define DY_MODEL_DESIGN_MATRIX_H

#include "core/model/terms.h"

/* One factor of a product: a number, whether a category has some level, or a score by level. */
typedef struct {
    const dy_column *column; /* the numbers, or each row's level from 0 */
    int32_t level;           /* negative unless it is an indicator */
    const double *scores;    /* or NULL */
} dy_predictor_part;

typedef struct {
    const char *name;  /* as R has it */
    const char *label; /* for people: with variable labels and value labels */
    const dy_predictor_part *parts;
    size_t count; /* 0 for the intercept */
    size_t term;  /* its place among the terms; DY_NO_COLUMN for the intercept */
} dy_predictor;

/* All of it lives as long as the scope that made it. */
typedef struct {
    size_t rows, count;
    const dy_predictor *predictors;
    const char *references; /* in words, the levels that the others are compared with; or NULL */
} dy_design_matrix;

typedef struct {
    size_t rows;
    bool absorbed; /* fixed effects stand in for the intercept, which gets no column */
    /* NULL, or the terms that a model was fitted to. Their levels then give the columns, and a row
     * may have missing values, which make its predictors NaN. */
    const dy_terms *fitted;
} dy_design_options;

/* As R's model.matrix() with its default contrasts, from the levels that occur. */
const dy_design_matrix *dy_design_matrix_of(dy_context *cx, const dy_terms *terms,
                                            dy_design_options options);
/* Of plain columns, without names. */
const dy_design_matrix *dy_matrix_of_columns(dy_context *cx, const dy_column *const *columns,
                                             size_t count, size_t rows);

/* The name of each predictor, or its label. */
const dy_column *dy_predictor_texts(dy_context *cx, const dy_design_matrix *matrix, bool labels);

/* At most DY_BLOCK values from `start`, in `buffer` or in place. */
const double *dy_read_predictor(const dy_predictor *predictor, size_t start, size_t count,
                                double *buffer);
const dy_column *dy_predictor_column(dy_context *cx, const dy_predictor *predictor, size_t rows);
/* The matrix times the coefficients, of which NaN counts as 0, plus `offset`, which may be NULL. */
dy_column *dy_matrix_times(dy_context *cx, const dy_design_matrix *matrix,
                           const double *coefficients, const dy_column *offset);

#endif
