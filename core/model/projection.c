#include "core/model/projection.h"

#include "core/model/effects.h"
#include "core/model/least_squares.h"
#include "core/stats/kernels.h"
#include "core/stats/sweep.h"
#include "core/table/take.h"

#include <math.h>

static bool strike_missing(dy_context *cx, const char *name, const dy_column *column,
                           uint8_t *complete) {
    uint8_t present[DY_BLOCK];
    for (size_t at = 0; column && at < column->length; at += DY_BLOCK) {
        size_t count = dy_block_size(at, column->length);
        dy_read_presence(column, at, count, present);
        for (size_t i = 0; i < count; i++)
            complete[at + i] &= present[i];
        for (size_t i = 0; column->storage == DY_FLOAT64 && i < count; i++)
            if (isinf(((const double *)column->data)[at + i]))
                return dy_fail(cx, "`%s` is infinite in row %zu", name, at + i + 1);
    }
    return true;
}

static bool strike_table(dy_context *cx, const dy_table *table, uint8_t *complete) {
    for (size_t i = 0; i < table->count; i++)
        if (!strike_missing(cx, dy_table_name(table, i), table->columns[i], complete))
            return false;
    return true;
}

static bool take_cases(dy_context *cx, dy_complete_cases *cases, size_t count) {
    dy_model *model = &cases->model;
    dy_regressor *terms = dy_alloc(cx, model->count, sizeof *terms);
    for (size_t i = 0; terms && i < model->count; i++) {
        dy_regressor term = model->terms[i];
        terms[i] = (dy_regressor){term.name, dy_table_take(cx, term.keys, cases->rows, count),
                                  term.number ? dy_column_take(cx, term.number, cases->rows, count)
                                              : NULL};
    }
    model->terms = terms;
    model->weights = model->weights ? dy_column_take(cx, model->weights, cases->rows, count) : NULL;
    cases->responses = dy_table_take(cx, cases->responses, cases->rows, count);
    return !dy_failed(cx);
}

bool dy_find_complete_cases(dy_context *cx, const dy_model *model, const dy_table *responses,
                            dy_complete_cases *cases) {
    *cases = (dy_complete_cases){*model, responses, NULL};
    uint8_t *complete = dy_alloc(cx, responses->rows, 1);
    if (!complete)
        return false;
    memset(complete, 1, responses->rows);
    for (size_t i = 0; i < model->count; i++) {
        const dy_regressor *term = &model->terms[i];
        if (!strike_table(cx, term->keys, complete) ||
            !strike_missing(cx, term->name, term->number, complete))
            return false;
    }
    if (!strike_table(cx, responses, complete) ||
        !strike_missing(cx, "w", model->weights, complete))
        return false;
    if (!memchr(complete, 0, responses->rows))
        return true;
    int32_t *rows = dy_alloc(cx, responses->rows, sizeof *rows);
    size_t count = 0;
    for (size_t row = 0; rows && row < responses->rows; row++) {
        rows[count] = (int32_t)row;
        count += complete[row];
    }
    cases->rows = rows;
    return rows && take_cases(cx, cases, count);
}

/* By Frisch and Waugh, covariates are fitted after the effects are taken out of everything. */
typedef struct {
    dy_effect *effects;
    size_t effect_count;
    const dy_column **covariates;
    size_t covariate_count;
    const dy_column *weights;
} projection;

static bool same_keys(const dy_table *a, const dy_table *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = dy_table_column(b, dy_table_name(a, i)) != NULL;
    return same;
}

/* Where its groups also have levels, a slope may be centred in them, and converges much sooner. */
static const dy_column *prepare_slope(dy_context *cx, const dy_model *model,
                                      const dy_regressor *term, const dy_groups *groups) {
    for (const dy_regressor *other = model->terms; other < model->terms + model->count; other++)
        if (!other->number && same_keys(other->keys, term->keys))
            return dy_remove_effects(cx, term->number, &(dy_effect){groups, NULL}, 1,
                                     model->weights);
    return term->number;
}

static bool find_effects(dy_context *cx, const dy_model *model, projection *plan) {
    for (int sloped = 0; sloped < 2; sloped++) {
        for (size_t t = 0; t < model->count; t++) {
            const dy_regressor *term = &model->terms[t];
            if (term->keys->count == 0 || (term->number != NULL) != sloped)
                continue;
            const dy_groups *groups = dy_group(cx, term->keys, DY_GROUPS_UNSPECIFIED);
            plan->effects[plan->effect_count++] = (dy_effect){
                groups, groups && sloped ? prepare_slope(cx, model, term, groups) : NULL};
        }
        if (plan->effect_count == 0)
            plan->effects[plan->effect_count++] = (dy_effect){0};
    }
    return !dy_failed(cx);
}

static double sum_of_squares(dy_context *cx, const dy_column *column) {
    const dy_column *sum = dy_group_sums(cx, &(dy_sample){column, NULL, column, false}, true);
    return sum ? dy_get_double(sum, 0) : 0;
}

static dy_column *without_effects(dy_context *cx, const projection *plan, const dy_column *column) {
    return dy_remove_effects(cx, column, plan->effects, plan->effect_count, plan->weights);
}

static bool find_covariates(dy_context *cx, const dy_model *model, projection *plan) {
    for (size_t t = 0; t < model->count; t++) {
        const dy_regressor *term = &model->terms[t];
        if (term->keys->count > 0)
            continue;
        const dy_column *rest = without_effects(cx, plan, term->number);
        if (!rest)
            return false;
        /* Of a covariate that the effects explain, only rounding errors are left. */
        if (sum_of_squares(cx, rest) >
            DY_COLLINEAR * DY_COLLINEAR * sum_of_squares(cx, term->number))
            plan->covariates[plan->covariate_count++] = rest;
    }
    return !dy_failed(cx);
}

/* A level whose rows all have weight 0 has no estimate, so those rows have no residual. */
static bool blank_weightless_levels(dy_context *cx, const projection *plan, dy_column *result) {
    for (size_t e = 0; plan->weights && e < plan->effect_count; e++) {
        const dy_groups *groups = plan->effects[e].groups;
        const dy_column *heaviest =
            dy_group_extremes(cx, &(dy_sample){.column = plan->weights, .groups = groups}, true);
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
    dy_column *result = without_effects(cx, plan, response);
    if (!result)
        return NULL;
    const double *coefficients =
        dy_least_squares(cx, plan->covariates, plan->covariate_count, result, plan->weights);
    if (!coefficients)
        return NULL;
    double *values = result->data;
    for (size_t c = 0; c < plan->covariate_count; c++) {
        if (!dy_proceed(cx))
            return NULL;
        const double *covariate = plan->covariates[c]->data;
        for (size_t row = 0; !isnan(coefficients[c]) && row < result->length; row++)
            values[row] -= coefficients[c] * covariate[row];
    }
    for (size_t row = 0; fitted && row < result->length; row++)
        values[row] = dy_get_double(response, row) - values[row];
    return blank_weightless_levels(cx, plan, result) ? result : NULL;
}

dy_table *dy_project(dy_context *cx, const dy_complete_cases *cases, bool fitted) {
    const dy_model *model = &cases->model;
    const dy_table *responses = cases->responses;
    projection plan = {.effects = dy_alloc(cx, model->count + 1, sizeof(dy_effect)),
                       .covariates = dy_alloc(cx, model->count, sizeof(dy_column *)),
                       .weights = model->weights};
    dy_table *result = dy_table_like(cx, responses);
    if (!plan.effects || !plan.covariates || !result || !find_effects(cx, model, &plan) ||
        !find_covariates(cx, model, &plan))
        return NULL;
    for (size_t i = 0; i < responses->count; i++)
        if (!dy_table_add(cx, result, dy_table_name(responses, i),
                          project(cx, &plan, responses->columns[i], fitted)))
            return NULL;
    return result;
}
