#include "core/lang/functions/survey/calibrate.h"

#include "core/lang/functions/survey/arguments.h"
#include "core/survey/calibration.h"

#include <math.h>

const dy_value *dy_run_post_stratify(dy_call *call) {
    const dy_table *table = dy_arg_designed(call, "design");
    if (!dy_refuse_groups(call, table))
        return NULL;
    dy_margin_request margin = {dy_arg_some_terms(call, "strata", table),
                                dy_arg_table(call, "population")};
    dy_calibration_options options = {.partial = dy_arg_flag(call, "partial"),
                                      .most_iterations = 1};
    if (dy_failed(call->cx))
        return NULL;
    return dy_value_with_design(call->cx, table,
                                dy_calibrate(call->cx, table->roles.design, &margin, 1, &options));
}

static bool read_control(dy_call *call, dy_calibration_options *options) {
    enum { MOST_ITERATIONS = 1000000 };
    size_t count = 0;
    const dy_argument *items = dy_arg_list(call, "control", &count);
    for (size_t i = 0; items && i < count; i++) {
        const dy_column *column = items[i].value->column;
        const char *name = items[i].name ? items[i].name : "";
        double value =
            column && column->length == 1 && !column->pool ? dy_get_double(column, 0) : NAN;
        if (strcmp(name, "maxit") == 0 && value >= 1)
            options->most_iterations = (size_t)fmin(value, MOST_ITERATIONS);
        else if (strcmp(name, "epsilon") == 0 && value > 0)
            options->epsilon = value;
        else if (strcmp(name, "verbose") != 0 || value != 0)
            dy_arg_error(call, "control",
                         "takes positive numbers `maxit` and `epsilon`, not this `%s`", name);
    }
    return !dy_failed(call->cx);
}

static const dy_table *margin_keys(dy_call *call, const dy_value *margin, const dy_table *table) {
    const dy_node *formula = margin->formula;
    const dy_table *keys =
        formula && formula->count == 1 ? dy_terms_of(call, formula->children[0], table) : NULL;
    return keys ? keys
                : dy_arg_error(call, "sample.margins", "needs formulas, as in list(~sex, ~age)");
}

const dy_value *dy_run_rake(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_designed(call, "design");
    if (!dy_refuse_groups(call, table))
        return NULL;
    dy_calibration_options options = {.rake = true, .most_iterations = 10, .epsilon = 1};
    const dy_value *formulas = dy_arg(call, "sample.margins");
    const dy_value *populations = dy_arg(call, "population.margins");
    if (!formulas || !populations || !read_control(call, &options))
        return NULL;
    if (formulas->count == 0)
        return dy_arg_error(call, "sample.margins", "needs a list, as in list(~sex, ~age)");
    dy_margin_request *margins = dy_alloc(cx, formulas->count, sizeof *margins);
    for (size_t m = 0; m < formulas->count && !dy_failed(cx); m++) {
        if (populations->count != formulas->count || !populations->items[m]->table)
            return dy_arg_error(call, "population.margins",
                                "needs a list with a table for each margin");
        margins[m] = (dy_margin_request){margin_keys(call, formulas->items[m], table),
                                         populations->items[m]->table};
    }
    if (dy_failed(cx))
        return NULL;
    return dy_value_with_design(
        cx, table, dy_calibrate(cx, table->roles.design, margins, formulas->count, &options));
}

const dy_value *dy_run_trim_weights(dy_call *call) {
    const dy_table *table = dy_arg_designed(call, "design");
    double upper = dy_arg_number(call, "upper"), lower = dy_arg_number(call, "lower");
    bool strict = dy_arg_flag(call, "strict");
    if (dy_failed(call->cx) || !dy_refuse_groups(call, table))
        return NULL;
    if (!(upper > 0 && upper > lower))
        return dy_arg_error(call, "upper", "must be positive, and above `lower`");
    return dy_value_with_design(
        call->cx, table, dy_trim_weights(call->cx, table->roles.design, lower, upper, strict));
}
