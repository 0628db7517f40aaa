#include "core/model/model.h"

#include "core/model/sandwich.h"
#include "core/report/display.h"

#include <math.h>

bool dy_pose_problem(dy_context *cx, const dy_model_frame *frame, dy_family family,
                     dy_fit_problem *problem) {
    size_t rows = frame->responses->rows, count = frame->effects ? frame->effects->count : 0;
    if (rows == 0)
        return frame->left_out ? dy_fail(cx, "no rows are left for the model: %s", frame->left_out)
                               : dy_fail(cx, "the data has no rows to fit a model to");
    dy_effect *effects = dy_alloc(cx, count, sizeof *effects);
    for (size_t e = 0; effects && e < count; e++)
        effects[e] = (dy_effect){frame->effects->groups[e], NULL};
    *problem = (dy_fit_problem){
        .matrix = dy_design_matrix_of(cx, frame->terms, (dy_design_options){rows, count > 0, NULL}),
        .outcome = frame->responses->columns[0],
        .weights = frame->weights,
        .offset = dy_terms_offset(cx, frame->terms),
        .family = family,
        .effects = effects,
        .effect_count = count};
    return !dy_failed(cx) &&
           (problem->matrix->count + count > 0 || dy_fail(cx, "the model has no terms"));
}

/* The sums over the rows that the measures of fit need. */
typedef struct {
    double rows, weight, mean, squares; /* of the outcome, about its mean */
    double log_weights, log_likelihood;
    double plain_squares; /* of the residuals of a weighted linear model, without the weights */
} row_sums;

typedef struct {
    const dy_model *model;
    const dy_column *offset; /* to take from the outcome, or NULL */
    row_sums *pieces;
} sum_job;

static double log_factorial(double count) {
    int sign;
    return count == 0 || count == 1 ? 0 : lgamma_r(count + 1, &sign);
}

static double row_likelihood(const dy_model *model, size_t row, double outcome, double weight) {
    double mean = dy_link_mean(model->family.link, dy_get_double(model->linear, row));
    if (model->family.law == DY_POISSON)
        return weight * (outcome * log(mean) - mean - log_factorial(outcome));
    if (model->kind == DY_MODEL_FIXEST)
        return weight * (outcome * log(mean) + (1 - outcome) * log1p(-mean));
    /* Without counts of trials, R takes the weights for them. */
    double trials = model->frame->trials ? dy_get_double(model->frame->trials, row) : weight;
    double successes = nearbyint(trials * outcome), failures = nearbyint(trials) - successes;
    return weight / trials *
           (log_factorial(successes + failures) - log_factorial(successes) -
            log_factorial(failures) + successes * log(mean) + failures * log1p(-mean));
}

static void merge_sums(row_sums *all, row_sums more) {
    if (more.weight == 0)
        return;
    double weight = all->weight + more.weight, apart = more.mean - all->mean;
    all->squares += more.squares + apart * apart * all->weight * (more.weight / weight);
    all->mean += apart * (more.weight / weight);
    all->weight = weight;
    all->rows += more.rows;
    all->plain_squares += more.plain_squares;
    all->log_weights += more.log_weights;
    all->log_likelihood += more.log_likelihood;
}

static bool sum_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const sum_job *job = data;
    const dy_model *model = job->model;
    const dy_model_frame *frame = model->frame;
    double buffers[2][DY_BLOCK], values[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        const double *outcomes =
            dy_read_doubles(frame->responses->columns[0], at, count, buffers[0]);
        const double *weights =
            frame->weights ? dy_read_doubles(frame->weights, at, count, buffers[1]) : NULL;
        row_sums block = {0};
        for (size_t i = 0; i < count; i++) {
            double weight = weights ? weights[i] : 1;
            values[i] = outcomes[i] - (job->offset ? dy_get_double(job->offset, at + i) : 0);
            if (weight == 0)
                continue;
            block.rows++;
            block.weight += weight;
            block.mean += weight * values[i];
            if (model->family.law != DY_GAUSSIAN)
                block.log_likelihood += row_likelihood(model, at + i, outcomes[i], weight);
            else if (weights && model->kind == DY_MODEL_FIXEST)
                block.plain_squares += pow(outcomes[i] - dy_get_double(model->linear, at + i), 2);
            else if (weights)
                block.log_weights += log(weight);
        }
        block.mean /= block.weight;
        for (size_t i = 0; i < count; i++)
            block.squares +=
                (weights ? weights[i] : 1) * (values[i] - block.mean) * (values[i] - block.mean);
        merge_sums(&job->pieces[piece.index], block);
    }
    return true;
}

static bool sum_rows(dy_context *cx, const dy_model *model, const dy_column *offset,
                     row_sums *all) {
    size_t rows = model->linear->length, pieces = dy_piece_count(rows, DY_PIECE);
    sum_job job = {model, offset, dy_alloc_zero(cx, pieces, sizeof(row_sums))};
    if (!job.pieces || !dy_parallel(cx, rows, DY_PIECE, sum_piece, &job))
        return false;
    *all = (row_sums){0};
    for (size_t i = 0; i < pieces; i++)
        merge_sums(all, job.pieces[i]);
    return all->rows > 0 || dy_fail(cx, "no rows are left for the model: all have weight 0");
}

static void measure_least_squares(dy_model *model, const dy_fit *fit, row_sums sums) {
    dy_fit_measures *measures = &model->measures;
    bool constant = model->frame->terms->intercept || model->frame->effects;
    bool fixest = model->kind == DY_MODEL_FIXEST;
    double total = sums.squares + (constant || fixest ? 0 : sums.weight * sums.mean * sums.mean);
    double unexplained = fit->deviance / total;
    if (model->kind == DY_MODEL_LM && constant && measures->parameters == 1)
        unexplained = 1; /* which rounding would miss */
    measures->sigma = sqrt(measures->dispersion);
    measures->r_squared = 1 - unexplained;
    measures->adjusted_r_squared =
        1 - unexplained * (sums.rows - constant) / measures->residual_freedom;
    if (model->frame->effects && fit->solution.rank > 0)
        measures->within_r_squared = 1 - fit->deviance / fit->within_squares;
    /* fixest's likelihood takes no notice of weights. */
    double squares = fixest && model->frame->weights ? sums.plain_squares : fit->deviance;
    measures->log_likelihood =
        (sums.log_weights - sums.rows * (log(2 * M_PI * squares / sums.rows) + 1)) / 2;
    measures->likelihood_parameters += !fixest;
}

static bool measure(dy_context *cx, dy_model *model, const dy_fit_problem *problem,
                    const dy_fit *fit, row_sums *sums) {
    if (!sum_rows(cx, model, problem->offset, sums))
        return false;
    /* As fixest counts them: each effect after the first repeats the constant once. */
    size_t parameters = fit->solution.rank;
    for (size_t e = 0; e < problem->effect_count; e++)
        parameters += problem->effects[e].groups->count - (e > 0);
    double freedom = sums->rows - (double)parameters;
    model->measures = (dy_fit_measures){.rows = (size_t)sums->rows,
                                        .parameters = parameters,
                                        .residual_freedom = freedom,
                                        .dispersion = !dy_has_dispersion(model->family) ? 1
                                                      : freedom > 0 ? fit->pearson / freedom
                                                                    : (double)NAN,
                                        .deviance = fit->deviance,
                                        .r_squared = NAN,
                                        .adjusted_r_squared = NAN,
                                        .within_r_squared = NAN,
                                        .sigma = NAN,
                                        .log_likelihood = sums->log_likelihood,
                                        .likelihood_parameters = (double)parameters};
    if (model->family.law == DY_GAUSSIAN)
        measure_least_squares(model, fit, *sums);
    if (model->family.quasi || model->kind == DY_MODEL_SURVEY)
        model->measures.log_likelihood = NAN;
    return true;
}

bool dy_model_warn(dy_context *cx, dy_model *model, const char *warning) {
    if (warning)
        dy_warn(cx, "%s", warning);
    return warning && dy_buffer_append(cx, model->warnings, warning, strlen(warning) + 1);
}

const char *dy_next_warning(const dy_model *model, const char *warning) {
    size_t at = warning ? (size_t)(warning - model->warnings->data) + strlen(warning) + 1 : 0;
    return at < model->warnings->size ? model->warnings->data + at : NULL;
}

/* The first few of the marked predictors. NULL if none is marked, and on failure. */
static const char *list_marked(dy_context *cx, const dy_design_matrix *matrix, const bool *marked) {
    enum { MOST_NAMED = 5 };
    const char *list = "";
    size_t count = 0;
    for (size_t i = 0; list && i < matrix->count; i++)
        if (marked[i] && count++ < MOST_NAMED)
            list =
                dy_format(cx, "%s%s`%s`", list, count > 1 ? ", " : "", matrix->predictors[i].name);
    if (list && count > MOST_NAMED)
        list = dy_format(cx, "%s and %s more", list, dy_count_text(cx, count - MOST_NAMED));
    return count > 0 ? list : NULL;
}

static bool warn_of_collinearity(dy_context *cx, dy_model *model, const dy_design_matrix *matrix) {
    bool *collinear = dy_alloc(cx, matrix->count, sizeof *collinear);
    for (size_t i = 0; collinear && i < matrix->count; i++)
        collinear[i] = isnan(model->estimates.values[i]);
    const char *list = collinear ? list_marked(cx, matrix, collinear) : NULL;
    if (list)
        dy_model_warn(
            cx, model,
            dy_format(cx, "no estimate for %s: collinear with the %s", list,
                      model->frame->effects ? "effects or the earlier terms" : "earlier terms"));
    return !dy_failed(cx);
}

static bool diagnose(dy_context *cx, dy_model *model, const dy_design_matrix *matrix,
                     const dy_fit *fit, row_sums sums) {
    const double rounding = 1e-26; /* of a sum of squares, as a share of that of the outcome */
    bool *unsound = dy_alloc(cx, matrix->count, sizeof *unsound);
    if (!unsound || !warn_of_collinearity(cx, model, matrix))
        return false;
    const char *fault = NULL;
    if (model->measures.residual_freedom <= 0 && dy_has_dispersion(model->family))
        fault =
            "the model has as many parameters as rows, so nothing is left to estimate errors from";
    else if (model->family.law == DY_GAUSSIAN &&
             fit->deviance <= rounding * (sums.squares + sums.weight * sums.mean * sums.mean))
        fault = "the fit is perfect, so the standard errors and p-values mean nothing";
    else if (!fit->converged)
        fault =
            dy_format(cx, "the fit did not converge in %d steps, so the estimates are not sound",
                      DY_MOST_FIT_STEPS);
    for (size_t i = 0; i < matrix->count; i++)
        unsound[i] = fault || (fit->unbounded && fit->unbounded[i]);
    model->unsound = dy_retain(unsound);
    if (fault)
        dy_model_warn(cx, model, fault);
    const char *list = fit->unbounded ? list_marked(cx, matrix, fit->unbounded) : NULL;
    if (fit->unbounded)
        dy_model_warn(cx, model,
                      dy_format(cx,
                                "separation: the outcome of some rows is predicted perfectly, "
                                "so there is no finite estimate for %s",
                                list ? list : "some of the effects"));
    return !dy_failed(cx);
}

static void destroy_model(void *object) {
    dy_model *model = object;
    dy_release(model->estimates.names);
    dy_release(model->estimates.values);
    dy_release(model->estimates.covariance);
    dy_release(model->labels);
    dy_release(model->unsound);
    dy_release(model->errors);
    dy_release(model->references);
    dy_release(model->warnings);
    dy_release(model->frame);
    dy_release(model->linear);
}

dy_model *dy_model_new(dy_context *cx, dy_model_kind kind, const dy_model_frame *frame,
                       const dy_fit_problem *problem, const dy_fit *fit) {
    dy_model *model = dy_object(cx, sizeof *model, destroy_model);
    if (!model)
        return NULL;
    *model =
        (dy_model){.kind = kind,
                   .family = problem->family,
                   .estimates = {.names = dy_retain(dy_predictor_texts(cx, problem->matrix, false)),
                                 .values = dy_retain(fit->solution.coefficients)},
                   .labels = dy_retain(dy_predictor_texts(cx, problem->matrix, true)),
                   .references = dy_retain(problem->matrix->references),
                   .warnings = dy_retain(dy_buffer_new(cx)),
                   .frame = dy_retain(frame),
                   .linear = dy_retain(fit->linear)};
    row_sums sums;
    if (dy_failed(cx) || !measure(cx, model, problem, fit, &sums))
        return NULL;
    double freedom =
        dy_has_dispersion(model->family) ? model->measures.residual_freedom : (double)INFINITY;
    return dy_model_set_errors(cx, model, dy_bread(cx, &fit->solution, model->measures.dispersion),
                               freedom, NULL) &&
                   diagnose(cx, model, problem->matrix, fit, sums)
               ? model
               : NULL;
}

bool dy_model_set_errors(dy_context *cx, dy_model *model, const double *covariance, double freedom,
                         const char *words) {
    model->estimates.covariance = dy_exchange(model->estimates.covariance, covariance);
    model->estimates.freedom = freedom;
    model->errors = dy_exchange(model->errors, words ? dy_format(cx, "%s", words) : NULL);
    return covariance && !dy_failed(cx);
}

bool dy_model_lists(const dy_model *model, size_t estimate) {
    return model->kind == DY_MODEL_LM || model->kind == DY_MODEL_GLM ||
           !isnan(model->estimates.values[estimate]);
}

double dy_information_criterion(const dy_model *model, double penalty) {
    return penalty * model->measures.likelihood_parameters - 2 * model->measures.log_likelihood;
}
