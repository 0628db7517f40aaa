/* Linear models: their coefficients, residuals and fitted values. */
#include "core/group/index.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/models/formula.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/model/least_squares.h"
#include "core/model/projection.h"

enum { RESIDUALS, FITTED };

static bool check_numbers(dy_context *cx, const dy_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (dy_type_is_coded(table->columns[i]->type))
            return dy_fail(cx, "`%s` is %s, where numbers are needed", dy_table_name(table, i),
                           dy_type_name(table->columns[i]->type));
    return true;
}

/* Every part of an index is a factor, whatever its type. */
static const dy_terms *terms_of_index(dy_call *call, const dy_index *index) {
    dy_context *cx = call->cx;
    const dy_column *effects = dy_arg_column(call, "effect");
    if (effects && effects->pool && effects->length == 1 && !dy_is_missing(effects, 0) &&
        strcmp(dy_get_text(effects, 0, NULL).data, "all") == 0)
        effects = index->ids_apart ? dy_column_of_pool(cx, DY_TEXT, index->keys->names)
                                   : dy_column_of_doubles(cx, (const double[]){1, 2},
                                                          index->units && index->periods ? 2 : 1);
    dy_regressor *variables = effects ? dy_alloc(cx, effects->length, sizeof *variables) : NULL;
    for (size_t i = 0; variables && i < effects->length; i++)
        variables[i] = (dy_regressor){"effect", dy_effect_keys(cx, index, effects, i),
                                      .kind = DY_REGRESSOR_CATEGORY};
    return variables ? dy_terms_of_each(cx, variables, effects->length) : NULL;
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
static const dy_table *project(dy_call *call, const dy_model_frame *model,
                               const dy_table *responses, bool fill) {
    dy_context *cx = call->cx;
    dy_model_frame parts = {responses, model->terms, .weights = model->weights};
    const dy_model_frame *frame = dy_complete_frame(cx, &parts, (dy_row_rules){0});
    if (!frame)
        return NULL;
    if (frame->rows && !dy_arg_flag(call, "na.rm"))
        return dy_arg_error(call, "na.rm", "is FALSE, but there are missing values");
    const dy_table *result = dy_project(cx, frame, call->function->variant == FITTED);
    if (!result || !frame->rows || !fill)
        return result;
    dy_table *filled = dy_table_new(cx, responses->rows);
    for (size_t i = 0; filled && i < result->count; i++)
        if (!dy_table_add(cx, filled, dy_table_name(result, i),
                          dy_frame_spread(cx, frame, result->columns[i])))
            return NULL;
    return filled;
}

static const dy_table *project_table(dy_call *call, const dy_model_frame *model,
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
    dy_model_frame model = {0};
    size_t weight;
    model.weights = dy_arg_variable(call, "w", x->column ? NULL : data, data->rows, &weight);
    if (!dy_check_arg_weights(call, model.weights))
        return NULL;
    dy_formula_scope scope = {call, x->column ? NULL : data, data->rows, DY_DIALECT_COLLAPSE,
                              formula && formula->count == 2 ? formula->children[0] : NULL};
    if (formula)
        model.terms = dy_read_terms(&scope, formula->children[formula->count - 1]);
    else if (dy_is_effect(terms, index))
        model.terms = terms_of_index(call, index);
    else
        model.terms = dy_arg_regressors(call, parameter, data->rows);
    if (model.terms && !model.terms->intercept)
        return dy_fail_null(cx, "%s() always has an intercept", call->function->name);
    const dy_table *responses = model.terms ? choose_responses(call, data, formula, weight) : NULL;
    const dy_table *result =
        responses && check_numbers(cx, responses) ? project_table(call, &model, responses) : NULL;
    if (!result || !x->column)
        return dy_value_of_table(cx, result);
    return result->rows == data->rows ? dy_value_like(cx, x, result->columns[0])
                                      : dy_value_of_column(cx, result->columns[0]);
}

/* As in collapse, whose flm() has no contrasts. */
static bool refuse_crossed_categories(dy_context *cx, const dy_terms *terms) {
    for (const dy_term *term = terms->terms; term < terms->terms + terms->count; term++) {
        const dy_table *keys = term->count > 1 ? dy_term_keys(cx, terms, *term) : NULL;
        const char *name = keys && keys->count > 0 ? dy_term_name(cx, terms, *term, ":") : NULL;
        if (name)
            return dy_fail(cx,
                           "flm() takes numbers and single categories, but not `%s`; lm() and "
                           "feols() take any terms",
                           name);
    }
    return !dy_failed(cx);
}

static const dy_value *coefficients_of(dy_context *cx, const dy_model_frame *frame) {
    const dy_table *responses = frame->responses;
    const dy_design_matrix *matrix =
        dy_design_matrix_of(cx, frame->terms, (dy_design_options){.rows = responses->rows});
    if (matrix && matrix->count == 0)
        return dy_fail_null(cx, "the model has no terms");
    dy_table *table = matrix ? dy_table_new(cx, matrix->count) : NULL;
    for (size_t i = 0; table && i < responses->count; i++) {
        dy_solution found;
        if (!dy_least_squares(cx, matrix, responses->columns[i], frame->weights, &found) ||
            !dy_table_add(cx, table, dy_table_name(responses, i),
                          dy_column_of_doubles(cx, found.coefficients, found.count)))
            return NULL;
    }
    const dy_column *titles = table ? dy_predictor_texts(cx, matrix, false) : NULL;
    return titles ? dy_matrix_value(cx, "Term", titles, table) : NULL;
}

static const dy_value *fit(dy_call *call, dy_model_frame parts) {
    dy_context *cx = call->cx;
    dy_arg_choice(call, "method");
    if (dy_arg_flag(call, "return.raw"))
        return dy_arg_error(call, "return.raw", "only the coefficients can be given");
    dy_terms *terms = dy_terms_copy(cx, parts.terms);
    if (!terms || !dy_check_arg_weights(call, parts.weights) ||
        !check_numbers(cx, parts.responses) || !refuse_crossed_categories(cx, terms))
        return NULL;
    terms->intercept = dy_arg_flag(call, "add.icpt") && terms->intercept;
    parts.terms = terms;
    const dy_model_frame *frame = dy_complete_frame(cx, &parts, (dy_row_rules){0});
    if (frame && frame->rows)
        dy_warn(cx, "flm() leaves out %zu of %zu rows, which have missing values",
                frame->data_rows - frame->responses->rows, frame->data_rows);
    return frame ? coefficients_of(cx, frame) : NULL;
}

static const dy_value *run_fit_data(dy_call *call) {
    dy_model_frame parts = {.responses = dy_arg_values(call, "y")};
    if (!parts.responses || !(parts.terms = dy_arg_regressors(call, "X", parts.responses->rows)))
        return NULL;
    parts.weights = dy_arg_variable(call, "w", NULL, parts.responses->rows, NULL);
    return fit(call, parts);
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
    dy_model_frame parts = {0};
    if (dy_failed(call->cx) || !dy_read_formula(call, data, formula, DY_DIALECT_COLLAPSE, &parts))
        return NULL;
    parts.weights = dy_arg_variable(call, "weights", data, parts.responses->rows, NULL);
    return fit(call, parts);
}

#define LM_METHOD "lm.method = c(\"qr\", \"chol\")"
#define PROJECTION(cols, stub)                                                                     \
    .parameters = "x, fl, w = NULL, na.rm = option, fill = FALSE, " LM_METHOD,                     \
    .table_parameters = "x, fl, w = NULL, " cols "na.rm = option, fill = FALSE, "                  \
                        "variable.wise = FALSE" stub ", " LM_METHOD,                               \
    .series_parameters = "x, effect = \"all\", w = NULL, na.rm = option, fill = TRUE",             \
    .indexed_parameters = "x, effect = \"all\", w = NULL, " cols "na.rm = option, fill = TRUE, "   \
                          "variable.wise = TRUE" stub,                                             \
    .run = run_projection, .ignores_units = true, .inert = "lm.method"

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
     .inert = "method", .mode = DY_CALL_ONCE},
    {0},
};
