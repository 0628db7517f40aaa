#include "core/model/predict.h"

#include "core/group/match.h"
#include "core/model/probability.h"

#include <math.h>

static double residual_of(const dy_model *model, dy_residual_kind kind, size_t row) {
    const dy_model_frame *frame = model->frame;
    dy_family family = model->family;
    double linear = dy_get_double(model->linear, row), mean = dy_link_mean(family.link, linear);
    double outcome = dy_get_double(frame->responses->columns[0], row);
    double weight = frame->weights ? dy_get_double(frame->weights, row) : 1;
    switch (kind) {
    case DY_RESIDUAL_DEVIANCE:
        return copysign(sqrt(fmax(0, weight * dy_law_deviance(family.law, outcome, mean))),
                        outcome - mean);
    case DY_RESIDUAL_PEARSON:
        return (outcome - mean) * sqrt(weight / dy_law_variance(family.law, mean));
    case DY_RESIDUAL_WORKING:
        return (outcome - mean) / dy_link_slope(family.link, linear);
    default:
        return outcome - mean;
    }
}

dy_column *dy_residuals(dy_context *cx, const dy_model *model, dy_residual_kind kind) {
    dy_column *residuals = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, model->linear->length);
    for (size_t row = 0; residuals && row < residuals->length; row++) {
        if (row % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        ((double *)residuals->data)[row] = residual_of(model, kind, row);
    }
    return residuals;
}

const dy_column *dy_model_means(dy_context *cx, const dy_model *model, const dy_column *linear) {
    if (!linear || model->family.link == DY_LINK_IDENTITY)
        return linear;
    dy_column *means = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, linear->length);
    for (size_t row = 0; means && row < means->length; row++) {
        if (row % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        ((double *)means->data)[row] = dy_link_mean(model->family.link, dy_get_double(linear, row));
    }
    return means;
}

/* The effects are what the coefficients leave of the linear predictor. */
static const dy_column *const *find_effects(dy_context *cx, const dy_model *model) {
    dy_fit_problem problem;
    if (!dy_pose_problem(cx, model->frame, model->family, &problem))
        return NULL;
    dy_column *rest = dy_matrix_times(cx, problem.matrix, model->estimates.values, problem.offset);
    dy_absorber *absorber =
        rest ? dy_absorber_new(cx, problem.effects, problem.effect_count, NULL, rest->length)
             : NULL;
    if (!absorber)
        return NULL;
    double *values = rest->data;
    for (size_t row = 0; row < rest->length; row++)
        values[row] = dy_get_double(model->linear, row) - values[row];
    return dy_effect_values(cx, absorber, rest);
}

static bool add_effects(dy_context *cx, const dy_model *model, const dy_terms *effects,
                        dy_column *linear) {
    const dy_column *const *values = find_effects(cx, model);
    for (size_t e = 0; values && e < effects->count; e++) {
        const dy_table *keys = dy_term_keys(cx, effects, effects->terms[e]);
        const int32_t *levels =
            keys ? dy_match(cx, keys, model->frame->effects->groups[e]->keys) : NULL;
        if (!levels)
            return false;
        for (size_t row = 0; row < linear->length; row++)
            ((double *)linear->data)[row] +=
                levels[row] < 0 ? (double)NAN : dy_get_double(values[e], (size_t)levels[row]);
    }
    return values != NULL;
}

static const dy_design_matrix *matrix_of(dy_context *cx, const dy_model *model,
                                         const dy_new_rows *rows) {
    return dy_design_matrix_of(
        cx, rows->terms,
        (dy_design_options){rows->rows, rows->effects != NULL, model->frame->terms});
}

const dy_column *dy_predict(dy_context *cx, const dy_model *model, const dy_new_rows *rows) {
    const dy_column *offset = dy_terms_offset(cx, rows->terms);
    const dy_design_matrix *matrix = dy_failed(cx) ? NULL : matrix_of(cx, model, rows);
    dy_column *linear =
        matrix ? dy_matrix_times(cx, matrix, model->estimates.values, offset) : NULL;
    return linear && (!rows->effects || add_effects(cx, model, rows->effects, linear)) ? linear
                                                                                       : NULL;
}

dy_column *dy_prediction_errors(dy_context *cx, const dy_model *model, const dy_new_rows *rows) {
    const dy_design_matrix *matrix = matrix_of(cx, model, rows);
    dy_column *errors = matrix ? dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows->rows) : NULL;
    if (!errors)
        return NULL;
    double *variances = memset(errors->data, 0, rows->rows * sizeof(double));
    for (size_t c = 0; c < matrix->count; c++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_column *own = dy_predictor_column(cx, &matrix->predictors[c], rows->rows);
        const dy_column *shared =
            dy_matrix_times(cx, matrix, model->estimates.covariance + c * matrix->count, NULL);
        if (!own || !shared)
            return NULL;
        for (size_t row = 0; row < rows->rows; row++)
            variances[row] += dy_get_double(own, row) * dy_get_double(shared, row);
        dy_scope_close(cx, scope);
    }
    for (size_t row = 0; row < rows->rows; row++)
        variances[row] = isnan(model->measures.dispersion) ? (double)NAN : sqrt(variances[row]);
    return errors;
}

/* A model in which one coefficient is held at a value, by way of the offset. */
typedef struct {
    const dy_model *model;
    dy_fit_problem problem;
    dy_design_matrix held;
} profile;

/* How many standard errors from the estimate the likelihood puts that value. NaN on failure. */
static double distance_of(dy_context *cx, const profile *along, double value) {
    dy_scope scope = dy_scope_open(cx);
    dy_fit_problem problem = along->problem;
    problem.offset = dy_matrix_times(cx, &along->held, &value, problem.offset);
    dy_fit fit;
    bool ok = problem.offset && dy_fit_model(cx, &problem, &fit) && fit.converged;
    dy_scope_close(cx, scope);
    const dy_fit_measures *measures = &along->model->measures;
    return ok ? sqrt(fmax(0, fit.deviance - measures->deviance) / measures->dispersion)
              : (double)NAN;
}

/* That distance is nearly linear in the value, so the secant method needs few steps. */
static double find_end(dy_context *cx, const profile *along, double estimate, double reach,
                       double wanted) {
    enum { MOST_STEPS = 30 };
    double last = 0, last_distance = 0;
    for (int step = 0; step < MOST_STEPS && isfinite(reach); step++) {
        double distance = distance_of(cx, along, estimate + reach);
        if (fabs(distance - wanted) < 1e-7)
            return estimate + reach;
        double next = reach + (wanted - distance) * (reach - last) / (distance - last_distance);
        last = reach;
        last_distance = distance;
        reach = next / reach < 0.25 ? reach / 4 : next / reach > 4 ? reach * 4 : next;
    }
    return NAN;
}

bool dy_profile_interval(dy_context *cx, const dy_model *model, size_t which, double level,
                         double ends[2]) {
    dy_inference wald = dy_infer(&model->estimates, which, level);
    ends[0] = ends[1] = NAN;
    if (model->unsound[which] || !(wald.error > 0))
        return true;
    dy_scope scope = dy_scope_open(cx);
    profile along = {.model = model};
    dy_predictor *others = dy_alloc(cx, model->estimates.names->length, sizeof *others);
    if (!others || !dy_pose_problem(cx, model->frame, model->family, &along.problem))
        return false;
    const dy_design_matrix *whole = along.problem.matrix;
    dy_design_matrix rest = {whole->rows, 0, others, NULL};
    for (size_t i = 0; i < whole->count; i++)
        if (i != which && !isnan(model->estimates.values[i]))
            others[rest.count++] = whole->predictors[i];
    along.held = (dy_design_matrix){whole->rows, 1, &whole->predictors[which], NULL};
    along.problem.matrix = &rest;
    double wanted = -dy_normal_quantile((1 - level) / 2);
    ends[0] = find_end(cx, &along, wald.estimate, -wanted * wald.error, wanted);
    ends[1] = find_end(cx, &along, wald.estimate, wanted * wald.error, wanted);
    dy_scope_close(cx, scope);
    return !dy_failed(cx);
}
