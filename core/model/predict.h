/* What follows from a fitted model: fitted values, residuals, predictions and profile intervals. */
#ifndef DY_MODEL_PREDICT_H
#define DY_MODEL_PREDICT_H

#include "core/model/model.h"

typedef enum {
    DY_RESIDUAL_DEVIANCE,
    DY_RESIDUAL_PEARSON,
    DY_RESIDUAL_WORKING,
    DY_RESIDUAL_RESPONSE
} dy_residual_kind;

/* For the rows of the model's frame. */
dy_column *dy_residuals(dy_context *cx, const dy_model *model, dy_residual_kind kind);
/* The means that go with linear predictors; NULL for NULL. */
const dy_column *dy_model_means(dy_context *cx, const dy_model *model, const dy_column *linear);

/* Rows to predict: the model's own terms and effects, with other columns. */
typedef struct {
    const dy_terms *terms, *effects;
    size_t rows;
} dy_new_rows;

/* The linear predictor. It is missing where a value is, or where an effect has a new level. */
const dy_column *dy_predict(dy_context *cx, const dy_model *model, const dy_new_rows *rows);
/* Its standard error, for a model without effects. */
dy_column *dy_prediction_errors(dy_context *cx, const dy_model *model, const dy_new_rows *rows);

/* The interval of a coefficient in which the profile likelihood is not significantly lower than its
 * peak. An end that does not exist, as under separation, is NaN. */
bool dy_profile_interval(dy_context *cx, const dy_model *model, size_t which, double level,
                         double ends[2]);

#endif
