/* The start, the test of convergence and the weights behind the covariance are those that R
 * documents for glm(), so that the two agree to many more digits than the test asks for. */
#include "core/model/fit.h"

#include <math.h>

#define CONVERGED 1e-8 /* the change in the deviance, as a share of it */

typedef struct {
    double deviance, pearson;
    /* The largest steps of a linear predictor towards an outcome at the end of its range, and of
     * any other kind. */
    double towards, against;
} totals;

typedef struct {
    const dy_fit_problem *problem;
    dy_column *linear, *scores;
    dy_column *working, *weights; /* of the least-squares step; NULL for a linear model */
    const dy_column *response, *within, *explained; /* what that step started from, and gave */
    totals *pieces;
} iteration;

static double *values_of(const dy_column *column) {
    return column ? column->data : NULL;
}

static const double *read_optional(const dy_column *column, size_t start, size_t count,
                                   double *buffer) {
    return column ? dy_read_doubles(column, start, count, buffer) : NULL;
}

/* The working response and weights at the linear predictor, which is first set if it is new. */
static bool linearise_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const iteration *state = data;
    const dy_fit_problem *problem = state->problem;
    dy_family family = problem->family;
    double buffers[3][DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        const double *outcomes = dy_read_doubles(problem->outcome, at, count, buffers[0]);
        const double *priors = read_optional(problem->weights, at, count, buffers[1]);
        const double *offsets = read_optional(problem->offset, at, count, buffers[2]);
        double *linear = values_of(state->linear) + at;
        for (size_t i = 0; i < count; i++) {
            double prior = priors ? priors[i] : 1;
            if (!state->response)
                linear[i] = dy_family_start(family, outcomes[i], prior);
            double mean = dy_link_mean(family.link, linear[i]);
            double slope = dy_link_slope(family.link, linear[i]);
            values_of(state->working)[at + i] =
                linear[i] - (offsets ? offsets[i] : 0) + (outcomes[i] - mean) / slope;
            values_of(state->weights)[at + i] =
                prior * slope * slope / dy_law_variance(family.law, mean);
        }
    }
    return true;
}

static void note_step(totals *sums, dy_law law, double outcome, double step) {
    if ((outcome == 0 && step < 0) || (law == DY_BINOMIAL && outcome == 1 && step > 0))
        sums->towards = fmax(sums->towards, fabs(step));
    else
        sums->against = fmax(sums->against, fabs(step));
}

/* Moves the linear predictor to where the step has led, and measures the fit there. */
static bool advance_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const iteration *state = data;
    const dy_fit_problem *problem = state->problem;
    dy_family family = problem->family;
    double buffers[3][DY_BLOCK], *linear = values_of(state->linear);
    const double *explained = values_of(state->explained), *within = values_of(state->within);
    totals sums = {0};
    for (size_t at = piece.start; at < piece.end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, piece.end);
        const double *outcomes = dy_read_doubles(problem->outcome, at, count, buffers[0]);
        const double *priors = read_optional(problem->weights, at, count, buffers[1]);
        const double *responses = dy_read_doubles(state->response, at, count, buffers[2]);
        for (size_t i = 0, row = at; i < count; i++, row++) {
            double next = explained[row] + (within ? responses[i] - within[row] : 0);
            double prior = priors ? priors[i] : 1, weight = prior, residual = outcomes[i] - next;
            if (state->weights && prior > 0) {
                double mean = dy_link_mean(family.link, next);
                weight = values_of(state->weights)[row];
                residual = (outcomes[i] - mean) / dy_link_slope(family.link, next);
                sums.deviance += prior * dy_law_deviance(family.law, outcomes[i], mean);
                note_step(&sums, family.law, outcomes[i], next - linear[row]);
            }
            linear[row] = next;
            values_of(state->scores)[row] = weight * residual;
            sums.pearson += weight * residual * residual;
        }
    }
    state->pieces[piece.index] = sums;
    return true;
}

/* The matrix and the response with the effects taken out. */
static bool absorb(dy_context *cx, iteration *state, const dy_column *weights, dy_fit *fit) {
    const dy_fit_problem *problem = state->problem;
    size_t rows = problem->matrix->rows, count = problem->matrix->count;
    const dy_column **columns = dy_alloc(cx, count, sizeof *columns);
    dy_absorber *absorber =
        dy_absorber_new(cx, problem->effects, problem->effect_count, weights, rows);
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_column *column = dy_predictor_column(cx, &problem->matrix->predictors[i], rows);
        columns[i] = dy_scope_return(cx, scope, dy_covariate_within(cx, absorber, column));
    }
    state->within = dy_failed(cx) ? NULL : dy_remove_effects(cx, absorber, state->response);
    if (!state->within)
        return false;
    fit->within_squares = dy_sum_of_squares(cx, state->within, weights);
    fit->matrix = dy_matrix_of_columns(cx, columns, count, rows);
    return !dy_failed(cx);
}

static bool take_step(dy_context *cx, iteration *state, dy_fit *fit, totals *sums) {
    const dy_fit_problem *problem = state->problem;
    size_t rows = problem->matrix->rows;
    if (state->working && !dy_parallel(cx, rows, DY_PIECE, linearise_piece, state))
        return false;
    state->response = state->working ? state->working : problem->outcome;
    /* A linear model without an offset needs no working columns. */
    const dy_column *weights = state->working ? state->weights : problem->weights;
    if ((problem->effect_count > 0 && !absorb(cx, state, weights, fit)) ||
        !dy_least_squares(cx, fit->matrix, state->within ? state->within : state->response, weights,
                          &fit->solution))
        return false;
    state->explained =
        dy_matrix_times(cx, fit->matrix, fit->solution.coefficients, problem->offset);
    if (!state->explained || !dy_parallel(cx, rows, DY_PIECE, advance_piece, state))
        return false;
    *sums = (totals){0};
    for (size_t i = 0; i < dy_piece_count(rows, DY_PIECE); i++) {
        totals own = state->pieces[i];
        *sums = (totals){sums->deviance + own.deviance, sums->pearson + own.pearson,
                         fmax(sums->towards, own.towards), fmax(sums->against, own.against)};
    }
    if (!state->working)
        sums->deviance = sums->pearson;
    return isfinite(sums->deviance) ||
           dy_fail(cx, "the fit diverged; the outcome or a regressor may have extreme values");
}

/* Under separation the deviance settles while some rows still stride towards their outcome, and no
 * row pays for it. The coefficients that carry them are those without a finite estimate. */
static bool find_unbounded(dy_context *cx, const double *previous, totals sums, dy_fit *fit) {
    const double stride = 0.05, negligible = 0.02;
    if (sums.towards < stride || sums.against > negligible * sums.towards)
        return true;
    const dy_design_matrix *matrix = fit->matrix;
    bool *unbounded = dy_alloc_zero(cx, matrix->count, sizeof *unbounded);
    double buffer[DY_BLOCK];
    for (size_t c = 0; unbounded && c < matrix->count && dy_proceed(cx); c++) {
        double change = fit->solution.coefficients[c] - previous[c];
        for (size_t at = 0; at < matrix->rows && !unbounded[c]; at += DY_BLOCK) {
            size_t count = dy_block_size(at, matrix->rows);
            const double *values = dy_read_predictor(&matrix->predictors[c], at, count, buffer);
            for (size_t i = 0; i < count; i++)
                unbounded[c] = unbounded[c] || fabs(change * values[i]) > negligible * sums.towards;
        }
    }
    fit->unbounded = unbounded;
    return !dy_failed(cx);
}

bool dy_fit_model(dy_context *cx, const dy_fit_problem *problem, dy_fit *fit) {
    size_t rows = problem->matrix->rows, count = problem->matrix->count;
    bool linear = problem->family.law == DY_GAUSSIAN;
    iteration state = {.problem = problem,
                       .linear = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows),
                       .scores = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows),
                       .pieces = dy_alloc(cx, dy_piece_count(rows, DY_PIECE), sizeof(totals))};
    if (!linear || problem->offset) {
        state.working = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
        state.weights = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
    }
    double *previous = dy_alloc_zero(cx, count, sizeof *previous);
    *fit = (dy_fit){.matrix = problem->matrix, .linear = state.linear, .scores = state.scores};
    for (int step = 1; !dy_failed(cx); step++) {
        dy_scope scope = dy_scope_open(cx);
        totals sums;
        if (!take_step(cx, &state, fit, &sums))
            return false;
        double change = fabs(sums.deviance - fit->deviance) / (fabs(sums.deviance) + 0.1);
        fit->converged = linear || (step > 1 && change < CONVERGED);
        fit->deviance = sums.deviance;
        fit->pearson = sums.pearson;
        if (fit->converged || step == DY_MOST_FIT_STEPS)
            return linear || find_unbounded(cx, previous, sums, fit);
        memcpy(previous, fit->solution.coefficients, count * sizeof *previous);
        dy_scope_close(cx, scope);
    }
    return false;
}
