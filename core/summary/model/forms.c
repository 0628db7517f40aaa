/* The tables that a model gives. */
#include "core/summary/form.h"
#include "core/summary/model/model.h"
#include "core/table/take.h"

#include <math.h>

enum { FIELDS = 6 };

/* The terms that are listed or estimated, with as many of the fields as there are titles. */
static dy_table *tabulate(dy_context *cx, const dy_model *model, const char *const *titles,
                          size_t fields, double level, bool ratios) {
    size_t terms = model->estimates.names->length, count = 0;
    int32_t *listed = dy_alloc(cx, terms, sizeof *listed);
    double *numbers = dy_alloc(cx, terms, FIELDS * sizeof *numbers);
    for (size_t i = 0; listed && numbers && i < terms; i++) {
        if (fields == FIELDS ? !dy_model_lists(model, i) : isnan(model->estimates.values[i]))
            continue;
        dy_inference own = dy_infer(&model->estimates, i, level);
        const double row[FIELDS] = {ratios ? exp(own.estimate) : own.estimate,
                                    own.error,
                                    own.statistic,
                                    own.p_value,
                                    ratios ? exp(own.low) : own.low,
                                    ratios ? exp(own.high) : own.high};
        memcpy(numbers + count * FIELDS, row, sizeof row);
        listed[count++] = (int32_t)i;
    }
    dy_table *form =
        dy_failed(cx)
            ? NULL
            : dy_table_of(cx, titles[0], dy_column_take(cx, model->estimates.names, listed, count));
    for (size_t f = 0; form && f < fields; f++)
        if (!dy_form_add_numbers(cx, form, titles[f + 1], DY_DOUBLE, numbers + f, FIELDS))
            return NULL;
    return form;
}

dy_table *dy_model_form(dy_context *cx, const dy_model *model, double level, bool ratios) {
    static const char *const titles[] = {"term",    "estimate", "std.error", "statistic",
                                         "p.value", "conf.low", "conf.high"};
    return tabulate(cx, model, titles, FIELDS, level, ratios);
}

const dy_value *dy_value_of_model(dy_context *cx, const dy_model *model) {
    return model ? dy_value_of_result(cx, dy_model_form(cx, model, 0.95, false), &dy_model_result,
                                      model)
                 : NULL;
}

static bool add_measure(dy_context *cx, dy_table *row, const char *name, dy_type type,
                        double value) {
    return isnan(value) || dy_form_add_numbers(cx, row, name, type, &value, 1);
}

dy_table *dy_glance(dy_context *cx, const dy_model *model) {
    const dy_fit_measures *fit = &model->measures;
    dy_table *row = dy_table_new(cx, 1);
    bool ok = row && add_measure(cx, row, "nobs", DY_INTEGER, (double)fit->rows) &&
              add_measure(cx, row, "r.squared", DY_DOUBLE, fit->r_squared) &&
              add_measure(cx, row, "adj.r.squared", DY_DOUBLE, fit->adjusted_r_squared) &&
              add_measure(cx, row, "within.r.squared", DY_DOUBLE, fit->within_r_squared) &&
              add_measure(cx, row, "sigma", DY_DOUBLE, fit->sigma) &&
              add_measure(cx, row, "logLik", DY_DOUBLE, fit->log_likelihood) &&
              add_measure(cx, row, "AIC", DY_DOUBLE, dy_information_criterion(model, 2)) &&
              add_measure(cx, row, "BIC", DY_DOUBLE,
                          dy_information_criterion(model, log((double)fit->rows))) &&
              add_measure(cx, row, "df.residual", DY_INTEGER,
                          model->kind == DY_MODEL_SURVEY ? model->estimates.freedom
                                                         : fit->residual_freedom);
    return ok ? row : NULL;
}

const dy_value *dy_summary_of_model(dy_context *cx, const dy_value *value) {
    enum { MOST_ITEMS = 12 };
    const dy_model *model = dy_model_of(value);
    bool normal = isinf(model->estimates.freedom);
    const char *const titles[] = {"Term", "Estimate", "Std. Error", normal ? "z value" : "t value",
                                  normal ? "Pr(>|z|)" : "Pr(>|t|)"};
    dy_table *measures = dy_glance(cx, model);
    if (!measures || !add_measure(cx, measures, "deviance", DY_DOUBLE, model->measures.deviance) ||
        !add_measure(cx, measures, "dispersion", DY_DOUBLE, model->measures.dispersion))
        return NULL;
    const char *names[MOST_ITEMS] = {"coefficients"};
    const dy_value *items[MOST_ITEMS] = {dy_value_of_result(
        cx, tabulate(cx, model, titles, 4, 0.95, false), &dy_matrix_result, NULL)};
    for (size_t i = 0; i < measures->count; i++) {
        names[i + 1] = dy_table_name(measures, i);
        items[i + 1] = dy_value_of_column(cx, measures->columns[i]);
    }
    size_t count = measures->count + 1;
    const dy_value *list =
        dy_value_of_list(cx, items, count, dy_column_of_strings(cx, names, count));
    dy_value *summary =
        list ? dy_value_of_result(cx, value->table, &dy_model_summary_result, model) : NULL;
    if (!summary)
        return NULL;
    summary->kind = DY_VALUE_LIST;
    summary->names = dy_retain(list->names);
    summary->items = dy_retain(list->items);
    summary->depth = list->depth;
    for (; summary->count < count; summary->count++)
        dy_retain(items[summary->count]);
    return summary;
}
