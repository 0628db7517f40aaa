/* A fitted model, as it is kept: its estimates, its measures of fit, and what is wrong with it. */
#ifndef DY_MODEL_MODEL_H
#define DY_MODEL_MODEL_H

#include "core/model/estimates.h"
#include "core/model/fit.h"
#include "core/model/frame.h"

/* Whose conventions it follows. */
typedef enum {
    DY_MODEL_LM,
    DY_MODEL_GLM,
    DY_MODEL_FIXEST, /* collinear terms are not listed, and the variance is no parameter */
    DY_MODEL_SURVEY, /* it has no likelihood */
} dy_model_kind;

/* NaN where one does not apply. */
typedef struct {
    size_t rows;       /* that have a weight */
    size_t parameters; /* the coefficients that were estimated, with those of the effects */
    double residual_freedom, dispersion, deviance;
    double r_squared, adjusted_r_squared, within_r_squared, sigma;
    double log_likelihood, likelihood_parameters;
} dy_fit_measures;

/* Reference-counted, with every pointer retained. Its maker may change it until it is returned. */
typedef struct {
    dy_model_kind kind;
    dy_family family;
    dy_estimates estimates;
    const dy_column *labels; /* of the estimates, for people */
    const bool *unsound;     /* for each estimate: it must not be shown as if it could be trusted */
    const char *errors;     /* the kind of standard errors, in words; NULL for the classical ones */
    const char *references; /* see dy_design_matrix */
    dy_buffer *warnings;    /* sentences, each ended by a NUL */
    dy_fit_measures measures;
    const dy_model_frame *frame;
    const dy_column *linear; /* the linear predictor of each of the frame's rows */
    bool pads; /* fitted values are given for all rows of the data, as by na.exclude */
} dy_model;

/* What there is to fit in a frame whose outcome is numeric. No rows is an error that says why. */
bool dy_pose_problem(dy_context *cx, const dy_model_frame *frame, dy_family family,
                     dy_fit_problem *problem);
/* With the classical covariance. It warns of collinear terms, separation and no convergence. */
dy_model *dy_model_new(dy_context *cx, dy_model_kind kind, const dy_model_frame *frame,
                       const dy_fit_problem *problem, const dy_fit *fit);
/* Gives it another covariance, from dy_alloc. `words` completes "Standard errors: ". */
bool dy_model_set_errors(dy_context *cx, dy_model *model, const double *covariance, double freedom,
                         const char *words);
/* Warns now, and keeps the warning to be shown with the model. NULL, from a failure, gives false.
 */
bool dy_model_warn(dy_context *cx, dy_model *model, const char *warning);

/* The first warning for NULL, then each next one, and NULL after the last. */
const char *dy_next_warning(const dy_model *model, const char *warning);

static inline const char *dy_model_outcome(const dy_model *model) {
    return dy_table_name(model->frame->responses, 0);
}

/* Whether the model's table has a row for that estimate. */
bool dy_model_lists(const dy_model *model, size_t estimate);
/* Akaike's criterion for a penalty of 2 on each parameter, and Schwarz's for that of log(rows). */
double dy_information_criterion(const dy_model *model, double penalty);

#endif
