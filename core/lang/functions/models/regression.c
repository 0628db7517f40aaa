/* Linear models: their coefficients, residuals and fitted values. */
#include "core/expr/expr.h"
#include "core/group/index.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/models/formula.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/model/least_squares.h"
#include "core/table/take.h"

enum { RESIDUALS, FITTED };

static bool terms_of_data(dy_call *call, const char *parameter, size_t rows, dy_model *model) {
    const dy_table *table = dy_arg_values(call, parameter);
    if (table && table->rows != rows)
        table =
            dy_arg_error(call, parameter, "has %zu rows, but the data has %zu", table->rows, rows);
    return table && dy_model_of_table(call->cx, table, model);
}

static bool check_numbers(dy_context *cx, const dy_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (dy_type_is_coded(table->columns[i]->type))
            return dy_fail(cx, "`%s` is %s, where numbers are needed", dy_table_name(table, i),
                           dy_type_name(table->columns[i]->type));
    return true;
}

/* Every part of an index is a factor, whatever its type. */
static bool terms_of_index(dy_call *call, const dy_index *index, dy_model *model) {
    dy_context *cx = call->cx;
    const dy_column *effects = dy_arg_column(call, "effect");
    if (effects && effects->pool && effects->length == 1 && !dy_is_missing(effects, 0) &&
        strcmp(dy_get_text(effects, 0, NULL).data, "all") == 0)
        effects = index->ids_apart ? dy_column_of_pool(cx, DY_TEXT, index->keys->names)
                                   : dy_column_of_doubles(cx, (const double[]){1, 2},
                                                          index->units && index->periods ? 2 : 1);
    dy_regressor *terms = effects ? dy_alloc(cx, effects->length, sizeof *terms) : NULL;
    if (!terms)
        return false;
    for (size_t i = 0; i < effects->length; i++)
        terms[i] = (dy_regressor){"effect", dy_effect_keys(cx, index, effects, i), NULL};
    model->terms = terms;
    model->count = effects->length;
    return !dy_failed(cx);
}

/* The left of the formula, or else `cols` without what the model itself uses. */
static const dy_table *choose_responses(dy_call *call, const dy_table *table,
                                        const dy_node *formula, size_t weight) {
    dy_context *cx = call->cx;
    bool left = formula && formula->count == 2;
    if (!left && !dy_has_parameter(call, "cols"))
        return table;
    const dy_selection *chosen =
        left ? dy_select(call, table, &(dy_argument){.node = formula->children[0]}, 1)
             : dy_arg_columns_or_all(call, "cols", table);
    bool *used = dy_alloc_zero(cx, table->count, sizeof *used);
    dy_selection *kept = dy_selection_new(cx, table->count);
    const dy_selection *named = dy_columns_named_in(cx, table, formula);
    if (!used || !kept || !named || dy_failed(cx))
        return NULL;
    for (size_t i = 0; !dy_arg_given(call, "cols") && i < named->count; i++)
        used[named->positions[i]] = true;
    for (size_t i = 0; i < chosen->count; i++) {
        size_t position = chosen->positions[i];
        bool id = table->roles.index &&
                  dy_table_column(table->roles.index->keys, dy_table_name(table, position));
        if (left || (!used[position] && !id && position != weight))
            kept->positions[kept->count++] = position;
    }
    return dy_table_select(cx, table, kept);
}

/* With `fill`, rows that were left out come back as missing. */
static const dy_table *project(dy_call *call, const dy_model *model, const dy_table *responses,
                               bool fill) {
    dy_context *cx = call->cx;
    dy_complete_cases cases;
    if (!dy_find_complete_cases(cx, model, responses, &cases))
        return NULL;
    if (cases.rows && !dy_arg_flag(call, "na.rm"))
        return dy_arg_error(call, "na.rm", "is FALSE, but there are missing values");
    const dy_table *result = dy_project(cx, &cases, call->function->variant == FITTED);
    if (!result || !cases.rows || !fill)
        return result;
    int32_t *places = dy_alloc(cx, responses->rows, sizeof *places);
    if (!places)
        return NULL;
    memset(places, -1, responses->rows * sizeof *places);
    for (size_t i = 0; i < result->rows; i++)
        places[cases.rows[i]] = (int32_t)i;
    return dy_table_take(cx, result, places, responses->rows);
}

static const dy_table *project_table(dy_call *call, const dy_model *model,
                                     const dy_table *responses) {
    dy_context *cx = call->cx;
    const char *prefix = dy_arg_stub(call, call->function->variant == FITTED ? "HDB." : "HDW.");
    bool apart = dy_arg_flag(call, "variable.wise");
    const dy_table *all =
        apart ? responses : project(call, model, responses, dy_arg_flag(call, "fill"));
    if (!all || !prefix)
        return NULL;
    dy_table *result =
        all->rows == responses->rows ? dy_table_like(cx, responses) : dy_table_new(cx, all->rows);
    for (size_t i = 0; result && i < all->count; i++) {
        const char *name = dy_table_name(all, i);
        const dy_column *column = all->columns[i];
        if (apart) {
            const dy_table *one = dy_table_of(cx, name, column);
            one = one ? project(call, model, one, true) : NULL;
            column = one ? one->columns[0] : NULL;
        }
        name = dy_format(cx, "%s%s", prefix, name);
        if (!name || !dy_table_add(cx, result, name, column))
            return NULL;
    }
    return result;
}

static const dy_value *run_projection(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_values(call, "x");
    const char *parameter = dy_has_parameter(call, "fl") ? "fl" : "effect";
    const dy_value *x = dy_arg(call, "x"), *terms = dy_arg(call, parameter);
    dy_arg_choice(call, "lm.method");
    if (!data || !terms || dy_failed(cx))
        return NULL;
    if (terms->kind == DY_VALUE_NULL)
        return dy_arg_error(call, parameter, "needs something to regress on, not NULL");
    const dy_index *index = x->column ? x->index : data->roles.index;
    const dy_node *formula = terms->formula;
    dy_model model = {0};
    size_t weight;
    model.weights = dy_arg_variable(call, "w", x->column ? NULL : data, data->rows, &weight);
    if (!dy_check_arg_weights(call, model.weights))
        return NULL;
    bool ok;
    if (formula)
        ok = dy_model_of_formula(call, x->column ? NULL : data, data->rows, formula, &model, NULL);
    else if (dy_is_effect(terms, index))
        ok = terms_of_index(call, index, &model);
    else
        ok = terms_of_data(call, parameter, data->rows, &model);
    const dy_table *responses = ok ? choose_responses(call, data, formula, weight) : NULL;
    const dy_table *result =
        responses && check_numbers(cx, responses) ? project_table(call, &model, responses) : NULL;
    if (!result || !x->column)
        return dy_value_of_table(cx, result);
    return result->rows == data->rows ? dy_value_like(cx, x, result->columns[0])
                                      : dy_value_of_column(cx, result->columns[0]);
}

/* A column of TRUE and FALSE for each level from `first` on. */
static bool add_indicators(dy_context *cx, dy_regressor term, size_t first, dy_table *predictors) {
    enum { MOST_LEVELS = 1000 };
    const dy_groups *levels = dy_group(cx, term.keys, DY_GROUPS_SORTED);
    const dy_column *names = levels ? dy_group_names(cx, levels) : NULL;
    if (!names || term.number || term.keys->count > 1 || levels->count > MOST_LEVELS)
        return dy_fail(cx,
                       "flm() takes numbers, and single categories of up to %d levels, but not "
                       "`%s`; HDW() can take it out of the data first",
                       MOST_LEVELS, term.name);
    for (size_t level = first; level < levels->count; level++) {
        const dy_expr *here = dy_expr_of_pair(cx, DY_OP_EQUAL, dy_expr_of_column(cx, levels->ids),
                                              dy_expr_of_number(cx, (double)level));
        const char *name = dy_format(cx, "%s%s", term.name, dy_get_text(names, level, NULL).data);
        if (!name || !dy_table_add_unique(cx, predictors, name, dy_expr_run(cx, here)))
            return false;
    }
    return true;
}

static const dy_table *predictors_of(dy_context *cx, const dy_complete_cases *cases,
                                     bool intercept) {
    size_t rows = cases->responses->rows;
    dy_table *predictors =
        intercept ? dy_table_of(cx, "(Intercept)",
                                dy_column_repeat(cx, dy_column_counting(cx, 1), rows, 1))
                  : dy_table_new(cx, rows);
    /* Without an intercept, the first category keeps its first level. */
    bool has_base = intercept;
    for (size_t i = 0; predictors && i < cases->model.count; i++) {
        dy_regressor term = cases->model.terms[i];
        bool category = term.keys->count > 0;
        if (!(category ? add_indicators(cx, term, has_base, predictors)
                       : dy_table_add_unique(cx, predictors, term.name, term.number)))
            return NULL;
        has_base = has_base || category;
    }
    return predictors && predictors->count == 0 ? dy_fail_null(cx, "the model has no terms")
                                                : predictors;
}

static const dy_value *coefficients_of(dy_context *cx, const dy_complete_cases *cases,
                                       bool intercept) {
    const dy_table *responses = cases->responses, *predictors = predictors_of(cx, cases, intercept);
    dy_table *table = predictors ? dy_table_new(cx, predictors->count) : NULL;
    if (!table)
        return NULL;
    for (size_t i = 0; i < responses->count; i++) {
        const double *found = dy_least_squares(cx, predictors->columns, predictors->count,
                                               responses->columns[i], cases->model.weights);
        if (!found || !dy_table_add(cx, table, dy_table_name(responses, i),
                                    dy_column_of_doubles(cx, found, predictors->count)))
            return NULL;
    }
    const dy_column *titles = dy_column_of_pool(cx, DY_TEXT, predictors->names);
    return titles ? dy_matrix_value(cx, "Term", titles, table) : NULL;
}

/* One expression, or several in cbind(). */
static const dy_table *responses_of(dy_call *call, const dy_table *data, const dy_node *side) {
    dy_context *cx = call->cx;
    bool several = dy_node_is_call(side, "cbind") && side->count > 0;
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    dy_table *table = NULL;
    for (size_t i = 0; i < (several ? side->count : 1); i++) {
        const dy_node *node = several ? side->children[i] : side;
        const dy_column *column =
            dy_require_column(cx, &inside, dy_evaluate(cx, &inside, node), node);
        const char *name = dy_node_name(cx, node, NULL);
        table = table || !column ? table : dy_table_new(cx, column->length);
        if (!table || !name || !dy_table_add_unique(cx, table, name, column))
            return NULL;
    }
    return table;
}

static const dy_value *fit(dy_call *call, dy_model *model, const dy_table *responses,
                           bool intercept) {
    dy_context *cx = call->cx;
    dy_complete_cases cases;
    dy_arg_choice(call, "method");
    if (dy_arg_flag(call, "return.raw"))
        return dy_arg_error(call, "return.raw", "only the coefficients can be given");
    if (!dy_check_arg_weights(call, model->weights) || !check_numbers(cx, responses) ||
        !dy_find_complete_cases(cx, model, responses, &cases))
        return NULL;
    if (cases.rows)
        dy_warn(cx, "flm() leaves out %zu of %zu rows, which have missing values",
                responses->rows - cases.responses->rows, responses->rows);
    return coefficients_of(cx, &cases, intercept);
}

static const dy_value *run_fit_data(dy_call *call) {
    const dy_table *responses = dy_arg_values(call, "y");
    dy_model model = {0};
    if (!responses || !terms_of_data(call, "X", responses->rows, &model))
        return NULL;
    model.weights = dy_arg_variable(call, "w", NULL, responses->rows, NULL);
    return fit(call, &model, responses, dy_arg_flag(call, "add.icpt"));
}

#define METHOD                                                                                     \
    "return.raw = FALSE, method = c(\"lm\", \"solve\", \"qr\", \"arma\", \"chol\", \"eigen\")"

/* flm's other signature, which is chosen when no formula is given. */
static const dy_function fit_data = {"flm", NULL, "y, X, w = NULL, add.icpt = FALSE, " METHOD,
                                     .run = run_fit_data, .mode = DY_CALL_ONCE};

static const dy_value *run_fit(dy_call *call) {
    /* A table that is piped in comes before the formula. */
    const dy_value *first = dy_arg_given(call, "formula") ? dy_arg(call, "formula") : NULL;
    const dy_value *second = dy_arg_given(call, "data") ? dy_arg(call, "data") : NULL;
    bool piped = second && second->formula;
    if (!piped && !(first && first->formula)) {
        dy_call *other =
            dy_call_new(call->cx, call->frame, &fit_data, call->arguments, call->count);
        return other ? run_fit_data(other) : NULL;
    }
    if (call->dot_count > 0)
        return dy_fail_null(call->cx, "with a formula, flm() has no argument `%s`",
                            call->dots[0].name ? call->dots[0].name : "in that place");
    const dy_node *formula = piped ? second->formula : first->formula;
    const dy_table *data = dy_arg_table(call, piped ? "formula" : "data");
    if (formula->count != 2)
        return dy_arg_error(call, "formula", "needs a response on its left");
    const dy_table *responses = responses_of(call, data, formula->children[0]);
    dy_model model = {0};
    bool intercept = dy_arg_flag(call, "add.icpt");
    if (!responses ||
        !dy_model_of_formula(call, data, responses->rows, formula, &model, &intercept))
        return NULL;
    model.weights = dy_arg_variable(call, "weights", data, responses->rows, NULL);
    return fit(call, &model, responses, intercept);
}

#define LM_METHOD "lm.method = c(\"qr\", \"chol\")"
#define PROJECTION(cols, stub)                                                                     \
    .parameters = "x, fl, w = NULL, na.rm = option, fill = FALSE, " LM_METHOD,                     \
    .table_parameters = "x, fl, w = NULL, " cols "na.rm = option, fill = FALSE, "                  \
                        "variable.wise = FALSE" stub ", " LM_METHOD,                               \
    .series_parameters = "x, effect = \"all\", w = NULL, na.rm = option, fill = TRUE",             \
    .indexed_parameters = "x, effect = \"all\", w = NULL, " cols "na.rm = option, fill = TRUE, "   \
                          "variable.wise = TRUE" stub,                                             \
    .run = run_projection

const dy_function dy_regression_functions[] = {
    {"fhdwithin", "hdwithin", PROJECTION("", ""), .variant = RESIDUALS,
     .help = "The residuals from a regression on the factors and numbers in `fl`, or on an index's "
             "unit and time.",
     .example = "wlddev |> fmutate(r = fhdwithin(LIFEEX, list(iso3c, qF(year)), fill = TRUE))"},
    {"HDW", PROJECTION("cols = is.numeric, ", ", stub = option"), .variant = RESIDUALS,
     .help = "fhdwithin for chosen columns of a table; `fl` may be a formula with `:` and `*`.",
     .example = "HDW(wlddev, LIFEEX + PCGDP ~ iso3c * year)"},
    {"fhdbetween", "hdbetween", PROJECTION("", ""), .variant = FITTED,
     .help = "The fitted values that go with fhdwithin's residuals.",
     .example = "with(wlddev, fhdbetween(LIFEEX, list(region, log(PCGDP))))"},
    {"HDB", PROJECTION("cols = is.numeric, ", ", stub = option"), .variant = FITTED,
     .help = "fhdbetween for chosen columns of a table.",
     .example = "HDB(wlddev, LIFEEX ~ iso3c + qF(year))"},
    {"flm", NULL, "formula = NULL, data = NULL, weights = NULL, add.icpt = TRUE, ..., " METHOD,
     .help = "Least-squares coefficients, from a formula or as flm(y, X, w, add.icpt = FALSE).",
     .example = "flm(LIFEEX ~ log(PCGDP), wlddev, weights = POP)", .run = run_fit,
     .mode = DY_CALL_ONCE},
    {0},
};
