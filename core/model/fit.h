/* Fitting a generalised linear model, with or without fixed effects, by iterated least squares. */
#ifndef DY_MODEL_FIT_H
#define DY_MODEL_FIT_H

#include "core/model/effects/effects.h"
#include "core/model/family.h"
#include "core/model/least_squares.h"

/* Nothing in it is missing. To fit again with other weights, change them in a copy. */
typedef struct {
    const dy_design_matrix *matrix;
    const dy_column *outcome;
    const dy_column *weights, *offset; /* or NULL */
    dy_family family;
    const dy_effect *effects;
    size_t effect_count;
} dy_fit_problem;

/* It lives as long as the scope that made it. Row i adds scores[i] times its row of `matrix` to the
 * estimating equations, and solution.root gives the bread: see sandwich.h. */
typedef struct {
    dy_solution solution;
    const dy_design_matrix *matrix; /* with the effects taken out, and then without names */
    const dy_column *linear;        /* the linear predictor, with offset and effects */
    const dy_column *scores;        /* the working weight times the working residual */
    double deviance, pearson;       /* for least squares, both are the residual sum of squares */
    double within_squares;          /* with effects: the sum of squares that they leave */
    bool converged;
    /* Under separation, whether each coefficient has no finite estimate. Otherwise NULL. */
    const bool *unbounded;
} dy_fit;

enum { DY_MOST_FIT_STEPS = 25 };

/* No convergence and separation are no errors: the caller must look. */
bool dy_fit_model(dy_context *cx, const dy_fit_problem *problem, dy_fit *fit);

#endif
