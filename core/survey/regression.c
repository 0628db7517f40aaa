#include "core/survey/regression.h"

#include "core/model/sandwich.h"
#include "core/survey/replicates.h"
#include "core/survey/variance.h"

#include <math.h>

typedef struct {
    const dy_design *design; /* of the frame's rows */
    const dy_fit_problem *problem;
    size_t count;             /* of coefficients */
    const double **influence; /* for each, by the sample's rows */
} survey_fit;

static void add_influence(const void *source, const int32_t *rows, size_t count, double *totals) {
    const survey_fit *fit = source;
    for (size_t k = 0; k < fit->count; k++)
        for (size_t i = 0; i < count; i++)
            totals[k] += fit->influence[k][rows[i]];
}

static double *linearised_covariance(dy_context *cx, const dy_domains *domain, survey_fit *source,
                                     const dy_fit *fit) {
    const dy_column *const *columns = dy_influence(cx, fit);
    source->influence = columns ? dy_alloc(cx, source->count, sizeof *source->influence) : NULL;
    if (!source->influence)
        return NULL;
    for (size_t k = 0; k < source->count; k++)
        if (!(source->influence[k] = dy_sample_numbers(cx, source->design, columns[k])))
            return NULL;
    return dy_score_variance(cx, domain, &(dy_scores){source->count, add_influence, source}, true);
}

static bool refit(dy_context *cx, const void *source, size_t replicate, double *estimates) {
    const survey_fit *fit = source;
    const dy_survey_sample *sample = fit->design->sample;
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, fit->design->rows);
    double *buffer = dy_alloc(cx, sample->rows, sizeof *buffer);
    if (!column || !buffer)
        return false;
    const double *given = dy_read_replicate(sample, replicate, 0, sample->rows, buffer);
    for (size_t row = 0; row < column->length; row++) {
        size_t place = dy_design_place(fit->design, row);
        if (given[place] < 0)
            return dy_fail(cx,
                           "replicate %zu has a negative weight in row %zu, which a model cannot "
                           "use; set such weights to 0",
                           replicate + 1, place + 1);
        ((double *)column->data)[row] =
            dy_get_double(fit->problem->weights, row) * given[place] / sample->weights[place];
    }
    dy_fit_problem problem = *fit->problem;
    problem.weights = column;
    dy_fit again;
    if (!dy_fit_model(cx, &problem, &again))
        return false;
    memcpy(estimates, again.solution.coefficients, fit->count * sizeof *estimates);
    return true;
}

dy_model *dy_survey_model(dy_context *cx, const dy_design *design, dy_lonely_rule rule,
                          const dy_model_frame *frame, dy_family family) {
    dy_fit_problem problem;
    dy_fit fit;
    if (!dy_pose_problem(cx, frame, family, &problem) || !dy_fit_model(cx, &problem, &fit))
        return NULL;
    const dy_domains *all = dy_domains_new(cx, design, NULL, rule);
    if (frame->rows)
        design = dy_design_take(cx, design, frame->rows, frame->responses->rows);
    const dy_domains *domain = dy_domains_new(cx, design, NULL, rule);
    const double *freedom = dy_model_freedom(cx, all, domain);
    dy_model *model = freedom ? dy_model_new(cx, DY_MODEL_SURVEY, frame, &problem, &fit) : NULL;
    if (!model)
        return NULL;
    survey_fit source = {design, &problem, .count = fit.solution.count};
    const double *covariance = design->sample->replicates.count > 0
                                   ? dy_replicate_variance(cx, design, fit.solution.coefficients,
                                                           source.count, true, refit, &source)
                                   : linearised_covariance(cx, domain, &source, &fit);
    double left = *freedom + 1 - (double)fit.solution.rank;
    if (!covariance || !dy_model_set_errors(cx, model, covariance, left > 0 ? left : NAN,
                                            "from the survey design"))
        return NULL;
    model->measures.residual_freedom = left;
    return left > 0 || dy_model_warn(cx, model,
                                     "the design has too few degrees of freedom for so many "
                                     "coefficients, so there are no tests or intervals")
               ? model
               : NULL;
}
