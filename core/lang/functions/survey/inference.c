#include "core/lang/functions/survey/inference.h"

#include "core/lang/functions/models/formula.h"
#include "core/lang/functions/survey/arguments.h"
#include "core/model/outcome.h"
#include "core/reshape/rows.h"
#include "core/summary/estimate/estimate.h"
#include "core/summary/model/model.h"
#include "core/summary/test/test.h"
#include "core/survey/regression.h"
#include "core/survey/significance.h"

static const dy_domains *whole_domain(dy_call *call, const dy_table *table) {
    return dy_domains_new(call->cx, table->roles.design, NULL, dy_call_lonely_rule(call));
}

const dy_value *dy_run_survey_chi_squared(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_designed(call, "design");
    const dy_table *pair =
        dy_refuse_groups(call, table) ? dy_arg_some_terms(call, "formula", table) : NULL;
    dy_independence_statistic statistic =
        (dy_independence_statistic)dy_arg_choice(call, "statistic");
    if (!pair || dy_failed(cx))
        return NULL;
    if (pair->count != 2)
        return dy_arg_error(call, "formula", "needs two columns, as in ~a + b");
    if (!dy_arg_flag(call, "na.rm"))
        return dy_arg_error(call, "na.rm",
                            "must be TRUE; to count missing values, make them a category");
    dy_test test;
    const dy_domains *all = whole_domain(call, table);
    if (!all || !dy_survey_independence(cx, all, pair, statistic, &test))
        return NULL;
    test.subject = dy_format(cx, "%s by %s", dy_table_name(pair, 0), dy_table_name(pair, 1));
    return test.subject ? dy_value_of_test(cx, &test) : NULL;
}

static const dy_node *two_sided_formula(dy_call *call) {
    const dy_value *value = dy_arg(call, "formula");
    if (!value)
        return NULL;
    return value->formula && value->formula->count == 2
               ? value->formula
               : dy_arg_error(call, "formula", "needs a formula with two sides, as in y ~ x");
}

const dy_value *dy_run_survey_t_test(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_designed(call, "design");
    const dy_node *formula = dy_refuse_groups(call, table) ? two_sided_formula(call) : NULL;
    if (!formula)
        return NULL;
    const dy_table *outcome = dy_terms_of(call, formula->children[0], table);
    const dy_table *groups = dy_terms_of(call, formula->children[1], table);
    double level = dy_arg_level(call, "conf.level");
    if (!outcome || outcome->count != 1 || (groups && groups->count != 1))
        return dy_arg_error(call, "formula", "must be as in y ~ group, or y ~ 0");
    dy_table *columns = dy_table_copy(cx, outcome);
    const dy_domains *all = whole_domain(call, table);
    dy_test test;
    if (dy_failed(cx) || (groups && !dy_table_add_all(cx, columns, groups)) ||
        !dy_survey_t_test(cx, all, columns, level, &test))
        return NULL;
    test.subject = dy_format(cx, "%s%s%s", dy_table_name(outcome, 0), groups ? " by " : "",
                             groups ? dy_table_name(groups, 0) : "");
    return test.subject ? dy_value_of_test(cx, &test) : NULL;
}

/* A fit starts from the weights' scale, so they get a mean of 1. */
static const dy_column *model_weights(dy_context *cx, const dy_design *design) {
    dy_column *column = dy_design_weights(cx, design);
    if (!column)
        return NULL;
    double sum = 0, *weights = column->data;
    for (size_t row = 0; row < design->rows; row++)
        sum += weights[row];
    for (size_t row = 0; sum > 0 && row < design->rows; row++)
        weights[row] *= (double)design->rows / sum;
    return column;
}

static const dy_table *chosen_rows(dy_call *call, const dy_table *table) {
    const dy_column *subset = dy_arg_subset(call, table, table->rows);
    if (!subset)
        return dy_failed(call->cx) ? NULL : table;
    size_t count = 0;
    const int32_t *rows = dy_true_rows(call->cx, subset, &count);
    return rows ? dy_take_rows(call->cx, table, rows, count) : NULL;
}

const dy_value *dy_run_survey_model(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_designed(call, "design");
    const dy_node *formula = dy_refuse_groups(call, table) ? two_sided_formula(call) : NULL;
    dy_family family;
    if (!formula || !dy_arg_family(call, "family", &family))
        return NULL;
    if (!(table = chosen_rows(call, table)))
        return NULL;
    const dy_design *design = table->roles.design;
    dy_model_frame parts = {.weights = model_weights(cx, design)};

    if (dy_failed(cx) || !dy_read_formula(call, table, formula, DY_DIALECT_R, &parts))
        return NULL;
    if (parts.responses->rows != table->rows)
        return dy_arg_error(call, "formula",
                            "its response must have a value for each of the %zu rows, but has %zu",
                            table->rows, parts.responses->rows);
    const dy_model_frame *frame =
        dy_complete_frame(cx, &parts, (dy_row_rules){.drop_weightless = true});
    frame = frame ? dy_numeric_outcome(cx, frame, family.law) : NULL;
    family.quasi = family.law != DY_GAUSSIAN; /* weighted counts have no likelihood */
    return frame ? dy_value_of_model(
                       cx, dy_survey_model(cx, design, dy_call_lonely_rule(call), frame, family))
                 : NULL;
}

const dy_value *dy_run_standard_errors(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_arg(call, "object");
    const dy_model *model = dy_model_of(value);
    if (dy_estimate_of(value)) {
        const dy_column *names = dy_estimate_names(cx, value);
        return names ? dy_value_of_named(cx, dy_estimate_column(value, DY_ESTIMATE_ERROR), names)
                     : NULL;
    }
    if (!model)
        return value ? dy_arg_error(call, "object", "needs survey estimates or a model, not %s",
                                    dy_value_describe(value))
                     : NULL;
    const dy_table *form = dy_model_form(cx, model, 0.95, false);
    return form ? dy_value_of_named(cx, dy_table_column(form, "std.error"),
                                    dy_table_column(form, "term"))
                : NULL;
}
