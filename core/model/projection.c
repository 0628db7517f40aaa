/* By Frisch and Waugh, covariates are fitted after the effects are taken out of everything. */
#include "core/model/projection.h"

#include "core/model/effects/effects.h"
#include "core/model/least_squares.h"
#include "core/stats/kernels.h"

#include <math.h>

typedef struct {
    const dy_model_frame *frame;
    dy_effect *effects;
    size_t effect_count;
    dy_absorber *absorber;
    const dy_design_matrix *covariates;
} projection;

static size_t count_categories(const dy_terms *terms, dy_term term) {
    size_t count = 0;
    for (size_t i = 0; i < term.count; i++)
        count += dy_is_category(&terms->variables[term.variables[i]]);
    return count;
}

/* The products of a term's numbers: several where one of them has several columns. */
static const dy_design_matrix *numbers_of(dy_context *cx, const dy_model_frame *frame,
                                          dy_term term) {
    int32_t *numbers = dy_alloc(cx, term.count, sizeof *numbers);
    dy_term part = {numbers, 0};
    for (size_t i = 0; numbers && i < term.count; i++)
        if (!dy_is_category(&frame->terms->variables[term.variables[i]]))
            numbers[part.count++] = term.variables[i];
    dy_terms alone = {frame->terms->variables, frame->terms->variable_count, &part, part.count > 0,
                      false};
    return numbers ? dy_design_matrix_of(cx, &alone,
                                         (dy_design_options){.rows = frame->responses->rows})
                   : NULL;
}

/* Whether another term gives a level to each group in which this one has a slope. */
static bool has_levels(const dy_terms *terms, dy_term term) {
    size_t categories = count_categories(terms, term);
    for (const dy_term *other = terms->terms; other < terms->terms + terms->count; other++)
        if (other->count == categories && count_categories(terms, *other) == categories &&
            dy_term_covers(term, *other, -1))
            return true;
    return false;
}

static bool add_term(dy_context *cx, const dy_model_frame *frame, dy_term term, dy_buffer *effects,
                     dy_buffer *covariates) {
    size_t rows = frame->responses->rows;
    const dy_table *keys = dy_term_keys(cx, frame->terms, term);
    const dy_design_matrix *numbers = keys ? numbers_of(cx, frame, term) : NULL;
    dy_effect effect = {numbers && keys->count ? dy_group(cx, keys, DY_GROUPS_UNSPECIFIED) : NULL,
                        NULL};
    if (!numbers || dy_failed(cx))
        return false;
    if (numbers->count == 0)
        return dy_buffer_append(cx, effects, &effect, sizeof effect);
    /* Where its groups also have levels, a slope may be centred in them, and converges sooner. */
    dy_absorber *centring = effect.groups && has_levels(frame->terms, term)
                                ? dy_absorber_new(cx, &effect, 1, frame->weights, rows)
                                : NULL;
    for (size_t i = 0; i < numbers->count && !dy_failed(cx); i++) {
        const dy_column *number = dy_predictor_column(cx, &numbers->predictors[i], rows);
        effect.slope = centring ? dy_remove_effects(cx, centring, number) : number;
        if (effect.groups)
            dy_buffer_append(cx, effects, &effect, sizeof effect);
        else
            dy_buffer_append(cx, covariates, &number, sizeof number);
    }
    return !dy_failed(cx);
}

static bool plan_projection(dy_context *cx, projection *plan) {
    const dy_model_frame *frame = plan->frame;
    dy_buffer *effects = dy_buffer_new(cx), *covariates = dy_buffer_new(cx);
    bool has_constant = false;
    for (size_t t = 0; t < frame->terms->count && !dy_failed(cx); t++) {
        dy_term term = frame->terms->terms[t];
        has_constant = has_constant || count_categories(frame->terms, term) == term.count;
        add_term(cx, frame, term, effects, covariates);
    }
    if (dy_failed(cx) ||
        (!has_constant && !dy_buffer_append(cx, effects, &(dy_effect){0}, sizeof(dy_effect))))
        return false;
    size_t rows = frame->responses->rows, count = covariates->size / sizeof(dy_column *);
    plan->effects = (dy_effect *)(void *)effects->data;
    plan->effect_count = effects->size / sizeof(dy_effect);
    plan->absorber = dy_absorber_new(cx, plan->effects, plan->effect_count, frame->weights, rows);
    const dy_column **columns = (const dy_column **)(void *)covariates->data;
    for (size_t i = 0; i < count && !dy_failed(cx); i++)
        columns[i] = dy_covariate_within(cx, plan->absorber, columns[i]);
    plan->covariates = dy_failed(cx) ? NULL : dy_matrix_of_columns(cx, columns, count, rows);
    return plan->covariates != NULL;
}

/* A level whose rows all have weight 0 has no estimate, so those rows have no residual. */
static bool blank_weightless_levels(dy_context *cx, const projection *plan, dy_column *result) {
    for (size_t e = 0; plan->frame->weights && e < plan->effect_count; e++) {
        const dy_groups *groups = plan->effects[e].groups;
        const dy_column *heaviest = dy_group_extremes(
            cx, &(dy_sample){.column = plan->frame->weights, .groups = groups}, true);
        if (!heaviest)
            return false;
        bool any = false;
        for (size_t g = 0; g < heaviest->length; g++)
            any = any || dy_get_double(heaviest, g) == 0;
        for (size_t row = 0; any && row < result->length; row++)
            if (dy_get_double(heaviest, groups ? (size_t)dy_get_integer(groups->ids, row) : 0) == 0)
                ((double *)result->data)[row] = NAN;
    }
    return true;
}

static dy_column *project(dy_context *cx, const projection *plan, const dy_column *response,
                          bool fitted) {
    dy_column *result = dy_remove_effects(cx, plan->absorber, response);
    dy_solution solution;
    if (result && plan->covariates->count > 0) {
        const dy_column *explained =
            dy_least_squares(cx, plan->covariates, result, plan->frame->weights, &solution)
                ? dy_matrix_times(cx, plan->covariates, solution.coefficients, NULL)
                : NULL;
        for (size_t row = 0; explained && row < result->length; row++)
            ((double *)result->data)[row] -= ((const double *)explained->data)[row];
        dy_drop(cx, explained);
    }
    if (!result || dy_failed(cx))
        return NULL;
    double *values = result->data;
    for (size_t row = 0; fitted && row < result->length; row++)
        values[row] = dy_get_double(response, row) - values[row];
    return blank_weightless_levels(cx, plan, result) ? result : NULL;
}

dy_table *dy_project(dy_context *cx, const dy_model_frame *frame, bool fitted) {
    const dy_table *responses = frame->responses;
    projection plan = {.frame = frame};
    dy_table *result = dy_table_like(cx, responses);
    if (!result || !plan_projection(cx, &plan))
        return NULL;
    for (size_t i = 0; i < responses->count; i++)
        if (!dy_table_add(cx, result, dy_table_name(responses, i),
                          project(cx, &plan, responses->columns[i], fitted)))
            return NULL;
    return result;
}
