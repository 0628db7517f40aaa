#include "core/lang/functions/models/answers.h"

#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/models/formula.h"
#include "core/model/predict.h"
#include "core/model/probability.h"
#include "core/summary/estimate/estimate.h"
#include "core/summary/estimates.h"
#include "core/summary/model/model.h"
#include "core/table/take.h"

#include <math.h>

static void *no_model(dy_call *call, const char *parameter, const dy_value *value) {
    return value ? dy_arg_error(call, parameter, "needs a model, such as lm() gives, not %s",
                                dy_value_describe(value))
                 : NULL;
}

static const dy_model *arg_model(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    return dy_model_of(value) ? dy_model_of(value) : no_model(call, parameter, value);
}

const dy_value *dy_run_summary(dy_call *call) {
    const dy_value *value = dy_arg(call, "object");
    if (dy_model_of(value))
        return dy_summary_of_model(call->cx, value);
    if (!value || dy_is_result(value))
        return value;
    return dy_apply(call, dy_function_find("descr"), NULL, dy_find_argument(call, "object"), 1);
}

/* The estimates of the argument `object` that an answer has a row for. */
typedef struct {
    const dy_model *model; /* NULL for other estimates */
    const dy_estimates *all;
    int32_t *places;
    size_t count;
    const dy_column *names;
} chosen;

/* `parm` has names, or positions from 1. */
static bool narrow_choice(dy_call *call, chosen *some) {
    const dy_column *parm = dy_arg_column(call, "parm");
    int32_t *places = parm ? dy_alloc(call->cx, parm->length, sizeof *places) : NULL;
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; places && i < parm->length; i++) {
        dy_text wanted = dy_get_text(parm, i, buffer);
        size_t at = 0;
        while (wanted.data && at < some->count &&
               !(parm->pool ? dy_text_equal(wanted, dy_get_text(some->all->names,
                                                                (size_t)some->places[at], NULL))
                            : dy_get_double(parm, i) == (double)at + 1))
            at++;
        if (!wanted.data || at == some->count)
            return dy_arg_error(call, "parm", "there is no term `%s`",
                                wanted.data ? wanted.data : "NA") != NULL;
        places[i] = some->places[at];
    }
    if (places) {
        some->places = places;
        some->count = parm->length;
    }
    return !dy_failed(call->cx);
}

static bool choose(dy_call *call, bool covariance, chosen *some) {
    const dy_value *value = dy_arg(call, "object");
    *some =
        (chosen){.model = dy_model_of(value), .all = dy_estimates_of(call->cx, value, covariance)};
    if (!some->all)
        return no_model(call, "object", value) != NULL;
    some->places = dy_alloc(call->cx, some->all->names->length, sizeof *some->places);
    for (size_t i = 0; some->places && i < some->all->names->length; i++)
        if (!some->model || dy_model_lists(some->model, i))
            some->places[some->count++] = (int32_t)i;
    if (!some->places || !narrow_choice(call, some))
        return false;
    some->names = dy_column_take(call->cx, some->all->names, some->places, some->count);
    return some->names != NULL;
}

const dy_value *dy_run_coef(dy_call *call) {
    const dy_value *value = dy_arg(call, "object");
    if (dy_detail(value, &dy_model_summary_result))
        return value->items[0];
    chosen some;
    const dy_column *values =
        choose(call, false, &some)
            ? dy_column_of_doubles(call->cx, some.all->values, some.all->names->length)
            : NULL;
    return values ? dy_value_of_named(call->cx,
                                      dy_column_take(call->cx, values, some.places, some.count),
                                      some.names)
                  : NULL;
}

const dy_value *dy_run_vcov(dy_call *call) {
    dy_context *cx = call->cx;
    chosen some;
    dy_table *table = choose(call, true, &some) ? dy_table_new(cx, some.count) : NULL;
    double *numbers = table ? dy_alloc(cx, some.count, sizeof *numbers) : NULL;
    for (size_t c = 0; numbers && c < some.count; c++) {
        size_t one = (size_t)some.places[c];
        for (size_t r = 0; r < some.count; r++) {
            size_t other = (size_t)some.places[r];
            numbers[r] = isnan(some.all->values[one] + some.all->values[other])
                             ? (double)NAN
                             : some.all->covariance[one * some.all->names->length + other];
        }
        if (!dy_table_add_unique(cx, table, dy_get_text(some.names, c, NULL).data,
                                 dy_column_of_doubles(cx, numbers, some.count)))
            return NULL;
    }
    return numbers ? dy_matrix_value(cx, "Term", some.names, table) : NULL;
}

const dy_value *dy_run_confint(dy_call *call) {
    dy_context *cx = call->cx;
    double level = dy_arg_level(call, "level");
    chosen some;
    double *numbers =
        choose(call, false, &some) ? dy_alloc(cx, 2 * some.count, sizeof *numbers) : NULL;
    dy_table *table = numbers ? dy_table_new(cx, some.count) : NULL;
    if (!table)
        return NULL;
    bool profiles = some.model && some.model->kind == DY_MODEL_GLM && call->function->variant == 0;
    dy_estimates wald = *some.all;
    if (call->function->variant != 0)
        wald.freedom = INFINITY;
    if (dy_arg_given(call, "df") &&
        (some.model || !((wald.freedom = dy_arg_number(call, "df")) > 0)))
        return dy_arg_error(call, "df", "must be positive, and is only for survey estimates");
    for (size_t i = 0; i < some.count; i++) {
        dy_inference of =
            some.model ? dy_infer(&wald, (size_t)some.places[i], level) : (dy_inference){0};
        double ends[2] = {of.low, of.high};
        if (!some.model && !dy_estimate_interval(cx, dy_arg(call, "object"), (size_t)some.places[i],
                                                 level, wald.freedom, ends))
            return NULL;
        if (profiles && !dy_profile_interval(cx, some.model, (size_t)some.places[i], level, ends))
            return NULL;
        numbers[i] = ends[0];
        numbers[some.count + i] = ends[1];
    }
    for (size_t end = 0; end < 2; end++) {
        char percent[DY_NUMBER_SIZE];
        dy_format_double(round(5e4 * (end ? 1 + level : 1 - level)) / 1e3, percent);
        const char *title = dy_format(cx, "%s %%", percent);
        if (!title ||
            !dy_table_add_unique(cx, table, title,
                                 dy_column_of_doubles(cx, numbers + end * some.count, some.count)))
            return NULL;
    }
    return dy_matrix_value(cx, "Term", some.names, table);
}

const dy_value *dy_run_measure(dy_call *call) {
    const dy_model *model = arg_model(call, "object");
    if (!model)
        return NULL;
    const dy_fit_measures *fit = &model->measures;
    int asked = call->function->variant;
    double penalty = asked == DY_ASK_BIC ? log((double)fit->rows) : dy_arg_number(call, "k");
    return dy_value_of_double(call->cx, asked == DY_ASK_LOGLIK ? fit->log_likelihood
                                        : asked == DY_ASK_DEVIANCE
                                            ? fit->deviance
                                            : dy_information_criterion(model, penalty));
}

const dy_value *dy_run_glance(dy_call *call) {
    const dy_model *model = arg_model(call, "x");
    return model ? dy_value_of_table(call->cx, dy_glance(call->cx, model)) : NULL;
}

const dy_value *dy_run_tidy(dy_call *call) {
    dy_context *cx = call->cx;
    double level = dy_arg_level(call, "conf.level");
    bool ratios = dy_arg_flag(call, "exponentiate"), intervals = dy_arg_flag(call, "conf.int");
    const dy_value *value = dy_arg(call, "x");
    if (value && value->table && !dy_model_of(value) && dy_is_result(value) && call->count == 1)
        return dy_value_of_table(cx, value->table);
    const dy_model *model = arg_model(call, "x");
    const dy_table *form = model ? dy_model_form(cx, model, level, ratios) : NULL;
    const dy_selection *kept =
        form ? dy_selection_others(cx, NULL, form->count - (intervals ? 0 : 2)) : NULL;
    return kept ? dy_value_of_table(cx, dy_table_select(cx, form, kept)) : NULL;
}

/* Values for the model's own rows, or for all those of its data if either asks for that. */
static const dy_value *by_own_rows(dy_call *call, const dy_model *model, const dy_column *column) {
    bool pads = model->pads || (dy_has_parameter(call, "na.rm") && !dy_arg_flag(call, "na.rm"));
    return dy_value_of_column(call->cx,
                              pads ? dy_frame_spread(call->cx, model->frame, column) : column);
}

const dy_value *dy_run_residuals(dy_call *call) {
    int kind = dy_arg_choice(call, "type");
    const dy_model *model = arg_model(call, "object");
    if (!model)
        return NULL;
    if (!dy_arg_given(call, "type") && model->kind != DY_MODEL_GLM &&
        model->kind != DY_MODEL_SURVEY)
        kind = DY_RESIDUAL_RESPONSE;
    return by_own_rows(call, model, dy_residuals(call->cx, model, (dy_residual_kind)kind));
}

/* The columns fit, lwr and upr. */
static const dy_value *with_intervals(dy_call *call, const dy_model *model, const dy_new_rows *rows,
                                      const dy_column *fit, bool of_rows) {
    dy_context *cx = call->cx;
    if (model->family.law != DY_GAUSSIAN || model->frame->effects ||
        (of_rows && model->frame->weights))
        return dy_arg_error(call, "interval", "needs a linear model without absorbed effects%s",
                            of_rows ? " or weights" : "");
    double times =
        -dy_student_quantile((1 - dy_arg_level(call, "level")) / 2, model->estimates.freedom);
    dy_column *low = dy_failed(cx) ? NULL : dy_prediction_errors(cx, model, rows);
    dy_column *high = low ? dy_column_like(cx, low, low->length) : NULL;
    for (size_t row = 0; high && row < high->length; row++) {
        double reach = times * hypot(dy_get_double(low, row), of_rows ? model->measures.sigma : 0);
        ((double *)low->data)[row] = dy_get_double(fit, row) - reach;
        ((double *)high->data)[row] = dy_get_double(fit, row) + reach;
    }
    dy_table *table = high ? dy_table_of(cx, "fit", fit) : NULL;
    return table && dy_table_add(cx, table, "lwr", low) && dy_table_add(cx, table, "upr", high)
               ? dy_value_of_table(cx, table)
               : NULL;
}

const dy_value *dy_run_predict(dy_call *call) {
    dy_context *cx = call->cx;
    int interval = dy_arg_choice(call, "interval");
    bool response = dy_arg_choice(call, "type") == 1;
    const dy_table *data = dy_arg_table(call, "newdata");
    const dy_model *model = arg_model(call, "object");
    if (!model)
        return NULL;
    if (!dy_arg_given(call, "type"))
        response = call->function->variant == DY_ASK_FITTED || model->kind == DY_MODEL_FIXEST;
    if (interval == 0 && dy_arg_given(call, "level"))
        return dy_arg_error(call, "level", "goes with `interval`");
    const dy_model_frame *frame = model->frame;
    dy_new_rows rows = {frame->terms, NULL, frame->responses->rows};
    const dy_column *linear = model->linear;
    if (data) {
        rows = (dy_new_rows){dy_terms_on(call, frame->terms, data),
                             frame->effects ? dy_terms_on(call, frame->effects->terms, data) : NULL,
                             data->rows};
        linear = dy_failed(cx) ? NULL : dy_predict(cx, model, &rows);
    }
    if (linear && interval > 0)
        return with_intervals(call, model, &rows, linear, interval == 2);
    const dy_column *result = response ? dy_model_means(cx, model, linear) : linear;
    return data ? dy_value_of_column(cx, result) : by_own_rows(call, model, result);
}

/* Lists, also within lists, give their models. */
static bool gather_models(dy_call *call, const dy_value *value, const char *name, dy_buffer *models,
                          dy_buffer *names) {
    if (dy_model_of(value))
        return dy_buffer_append(call->cx, models, &value, sizeof value) &&
               dy_buffer_append(call->cx, names, &name, sizeof name);
    if (value->kind != DY_VALUE_LIST)
        return dy_fail(call->cx, "etable() needs models or lists of them, not %s",
                       dy_value_describe(value));
    for (size_t i = 0; i < value->count; i++)
        if (!gather_models(call, value->items[i], dy_value_name(value, i), models, names))
            return false;
    return true;
}

const dy_value *dy_run_etable(dy_call *call) {
    dy_context *cx = call->cx;
    dy_comparison_options options = {(int)dy_arg_integer(call, "digits", 1, 12),
                                     dy_arg_flag(call, "exponentiate")};
    dy_buffer *models = dy_buffer_new(cx), *names = dy_buffer_new(cx);
    for (dy_argument *dot = call->dots; dot < call->dots + call->dot_count && !dy_failed(cx);
         dot++) {
        const dy_value *value = dy_argument_value(call, dot);
        if (value && dot->name && !dy_model_of(value) && value->kind != DY_VALUE_LIST)
            return dy_unknown_argument(call, dot);
        if (value)
            gather_models(call, value,
                          dot->name || !dy_node_is_name(dot->node) ? dot->name : dot->node->name,
                          models, names);
    }
    if (dy_failed(cx) || models->size == 0)
        return dy_fail_null(cx, "etable() needs at least one model");
    size_t count = models->size / sizeof(dy_value *);
    const dy_value *list =
        dy_value_of_list(cx, (const dy_value *const *)(void *)models->data, count,
                         dy_column_of_strings(cx, (const char *const *)(void *)names->data, count));
    return list ? dy_compare_models(cx, list, options) : NULL;
}
