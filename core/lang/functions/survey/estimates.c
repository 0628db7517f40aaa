/* Estimates and tests that follow a survey design. */
#include "core/lang/functions/survey/arguments.h"
#include "core/lang/functions/survey/inference.h"
#include "core/lang/functions/topics.h"
#include "core/summary/estimate/estimate.h"
#include "core/summary/qtab/qtab.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

/* The first of two names for a parameter that the call's function has. */
static const char *either(const dy_call *call, const char *first, const char *second) {
    return dy_has_parameter(call, first) ? first : second;
}

/* Pairs every numerator with every denominator, the numerators varying fastest. */
static bool pair_ratios(dy_context *cx, const dy_table *below, dy_estimate_request *request) {
    const dy_table *above = request->variables;
    dy_table *variables = dy_table_new(cx, above->rows), *divisors = dy_table_new(cx, above->rows);
    for (size_t i = 0; below && i < above->count * below->count && !dy_failed(cx); i++) {
        size_t a = i % above->count, b = i / above->count;
        dy_table_add_unique(
            cx, variables, dy_format(cx, "%s/%s", dy_table_name(above, a), dy_table_name(below, b)),
            above->columns[a]);
        dy_table_add_unique(cx, divisors, dy_table_name(below, b), below->columns[b]);
    }
    request->variables = variables;
    request->divisors = divisors;
    return !dy_failed(cx);
}

static void read_quantiles(dy_call *call, dy_estimate_request *request) {
    static const dy_interval_method methods[] = {DY_INTERVAL_MEAN, DY_INTERVAL_BETA,
                                                 DY_INTERVAL_XLOGIT, DY_INTERVAL_ARCSINE};
    size_t count = 0;
    const double *probabilities = dy_arg_numbers(call, "quantiles", &count);
    bool valid = count > 0;
    for (size_t i = 0; i < count; i++)
        valid = valid && probabilities[i] >= 0 && probabilities[i] <= 1;
    if (!valid)
        dy_arg_error(call, "quantiles", "needs probabilities from 0 to 1");
    request->probabilities = valid ? dy_column_of_doubles(call->cx, probabilities, count) : NULL;
    request->midpoint = dy_arg_choice(call, "qrule") % 2 == 1;
    request->method = methods[dy_arg_choice(call, "interval.type")];
    request->level = 1 - dy_arg_number(call, "alpha");
    if (!(request->level > 0 && request->level < 1))
        dy_arg_error(call, "alpha", "must lie between 0 and 1");
}

static void read_options(dy_call *call, dy_estimate_request *request) {
    static const dy_interval_method methods[] = {DY_INTERVAL_LOGIT,  DY_INTERVAL_ARCSINE,
                                                 DY_INTERVAL_BETA,   DY_INTERVAL_MEAN,
                                                 DY_INTERVAL_XLOGIT, DY_INTERVAL_WILSON};
    request->rule = dy_call_lonely_rule(call);
    request->few_cases = dy_call_settings(call)->few_cases;
    request->large_error = dy_call_settings(call)->large_error;
    request->remove_missing = dy_arg_given(call, "na.rm") ? dy_arg_flag(call, "na.rm")
                                                          : request->kind == DY_ESTIMATE_PROPORTION;
    request->separately = dy_arg_given(call, "listwise") && !dy_arg_flag(call, "listwise");
    if (request->separately && !request->remove_missing)
        dy_arg_error(call, "listwise", "needs na.rm = TRUE");
    if (dy_arg_given(call, "df") && !((request->freedom = dy_arg_number(call, "df")) > 0))
        dy_arg_error(call, "df", "must be positive");
    if (request->kind == DY_ESTIMATE_QUANTILE) {
        read_quantiles(call, request);
        return;
    }
    if (request->kind == DY_ESTIMATE_PROPORTION)
        request->method = methods[dy_arg_choice(call, "method")];
    if (dy_arg_given(call, "deff") && !dy_arg_is_word(call, "deff", "replace"))
        request->deff = dy_arg_flag(call, "deff") ? DY_DEFF_FINITE : DY_DEFF_NONE;
    request->level = dy_arg_number(call, "level");
    if (!(request->level > 0 && request->level < 1))
        dy_arg_error(call, "level", "must lie between 0 and 1");
}

static void warn_of_terms(dy_context *cx, const dy_table *terms, bool remove_missing) {
    for (size_t i = 0; terms && i < terms->count; i++) {
        const dy_column *column = terms->columns[i];
        if (dy_has_value_labels(column) && !column->pool)
            dy_warn(cx,
                    "`%s` has value labels, but counts as a number; as_factor(%s) gives its "
                    "categories",
                    dy_table_name(terms, i), dy_table_name(terms, i));
        if (!remove_missing && dy_has_missing(column))
            dy_warn(cx,
                    "`%s` has missing values, and so have its estimates; na.rm = TRUE leaves "
                    "those rows out",
                    dy_table_name(terms, i));
    }
}

static bool read_request(dy_call *call, const dy_table *table, dy_estimate_request *request) {
    dy_context *cx = call->cx;
    const char *parameter = either(call, "x", either(call, "numerator", "formula"));
    request->design = table->roles.design;
    request->data = table;
    request->groups = table->roles.groups;
    request->variables = dy_arg_some_terms(call, parameter, table);
    bool ratio = request->kind == DY_ESTIMATE_RATIO;
    const dy_table *below = ratio ? dy_arg_some_terms(call, "denominator", table) : NULL;
    read_options(call, request);
    if (dy_failed(cx))
        return false;
    warn_of_terms(cx, request->variables, request->remove_missing);
    warn_of_terms(cx, below, request->remove_missing);
    return !ratio || pair_ratios(cx, below, request);
}

static const dy_value *run_estimate(dy_call *call) {
    const dy_table *table = dy_arg_designed(call, "design");
    dy_estimate_request request = {.kind = (dy_estimate_kind)call->function->variant};
    return table && read_request(call, table, &request) ? dy_estimate(call->cx, &request, NULL)
                                                        : NULL;
}

static const dy_table *taken_terms(dy_context *cx, const dy_table *terms, const int32_t *rows,
                                   size_t count) {
    return terms ? dy_table_take(cx, terms, rows, count) : NULL;
}

/* Takes out the rows of the groups in whose last `keys` keys a value is missing. */
static bool drop_missing_groups(dy_context *cx, size_t keys, dy_estimate_request *request) {
    const dy_groups *groups = request->groups;
    bool *missing = dy_alloc_zero(cx, groups->count, sizeof *missing), any = false;
    for (size_t k = groups->keys->count - keys; missing && k < groups->keys->count; k++)
        for (size_t g = 0; g < groups->count; g++)
            if (dy_is_missing(groups->keys->columns[k], g))
                any = missing[g] = true;
    int32_t *rows = any ? dy_alloc(cx, groups->rows, sizeof *rows) : NULL;
    if (!rows)
        return !dy_failed(cx);
    size_t count = 0;
    for (size_t row = 0; row < groups->rows; row++)
        if (!missing[dy_get_integer(groups->ids, row)])
            rows[count++] = (int32_t)row;
    request->design = dy_design_take(cx, request->design, rows, count);
    request->groups = dy_groups_take(cx, groups, rows, count);
    request->variables = taken_terms(cx, request->variables, rows, count);
    request->divisors = taken_terms(cx, request->divisors, rows, count);
    return !dy_failed(cx);
}

/* A grouped table's own groups come first. */
static const dy_groups *group_further(dy_context *cx, const dy_groups *groups, const dy_table *by) {
    dy_table *keys = dy_table_new(cx, by->rows);
    for (size_t k = 0; keys && groups && k < groups->keys->count; k++)
        if (!dy_table_column(by, dy_table_name(groups->keys, k)) &&
            !dy_table_add(cx, keys, dy_table_name(groups->keys, k),
                          dy_column_lookup(cx, groups->keys->columns[k], groups->ids)))
            return NULL;
    return keys && dy_table_add_all(cx, keys, by) ? dy_group(cx, keys, DY_GROUPS_SORTED) : NULL;
}

/* svyby() has the parameters of every estimator, of which it takes only those of its own. */
static bool check_passed_on(dy_call *call, const dy_function *estimator) {
    static const char *const passed[] = {"deff",  "level",  "denominator",   "quantiles", "alpha",
                                         "qrule", "method", "interval.type", "ci"};
    for (size_t i = 0; i < DY_COUNT(passed); i++)
        if (dy_arg_given(call, passed[i]) && !dy_function_takes(estimator, passed[i]))
            dy_arg_error(call, passed[i], "means nothing to %s()", estimator->name);
    size_t count = 0;
    const char *const *kinds = dy_arg_strings(call, "vartype", &count);
    for (size_t i = 0; i < count; i++)
        if (strcmp(kinds[i], "se") != 0 && strcmp(kinds[i], "ci") != 0)
            dy_arg_error(call, "vartype", "can be \"se\" and \"ci\", which the result always has");
    return !dy_failed(call->cx);
}

static const dy_value *run_by(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_designed(call, "design");
    const dy_function *estimator = table ? dy_arg_function(call, "FUN") : NULL;
    if (!estimator)
        return NULL;
    if (estimator->run != run_estimate)
        return dy_arg_error(call, "FUN",
                            "must be svymean, svytotal, svyratio, svyvar, svyquantile "
                            "or svyciprop");
    dy_estimate_request request = {.kind = (dy_estimate_kind)estimator->variant};
    const dy_table *by = dy_arg_some_terms(call, "by", table);
    if (!by || !check_passed_on(call, estimator) || !read_request(call, table, &request) ||
        !(request.groups = group_further(cx, request.groups, by)))
        return NULL;
    if (dy_arg_flag(call, "na.rm.by") && !drop_missing_groups(cx, by->count, &request))
        return NULL;
    bool test = dy_arg_flag(call, "test");
    if (test && (request.variables->count > 1 ||
                 (request.kind != DY_ESTIMATE_MEAN && request.kind != DY_ESTIMATE_PROPORTION)))
        return dy_arg_error(call, "test", "needs svymean or svyciprop, and one variable");
    const char *remark = test && !dy_failed(cx) ? dy_difference_remark(cx, &request) : NULL;
    return dy_failed(cx) ? NULL : dy_estimate(cx, &request, remark);
}

static const dy_value *run_table(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_designed(call, "design");
    const dy_table *keys =
        dy_refuse_groups(call, table) ? dy_arg_some_terms(call, "formula", table) : NULL;
    dy_column *column = keys ? dy_design_weights(cx, table->roles.design) : NULL;
    if (!column)
        return NULL;
    double *weights = column->data, counted = 0;
    for (size_t row = 0; row < table->rows; row++) {
        bool complete = true;
        for (size_t k = 0; k < keys->count; k++)
            complete = complete && !dy_is_missing(keys->columns[k], row);

        counted += complete ? weights[row] : 0;
    }
    double factor = dy_arg_given(call, "Ntotal") ? dy_arg_number(call, "Ntotal") / counted : 1;
    for (size_t row = 0; row < table->rows; row++)
        weights[row] *= factor;
    dy_qtab_options options = {.weights = column, .content = "estimated population"};
    return dy_failed(cx) ? NULL : dy_cross_tabulate(cx, keys, &options);
}

#define INTERVAL "level = 0.95, df = NULL"
#define LISTWISE ", listwise = TRUE"
#define USUAL "na.rm = FALSE, deff = \"replace\", " INTERVAL LISTWISE
#define QUANTILES                                                                                  \
    "alpha = 0.05, interval.type = c(\"mean\", \"beta\", \"xlogit\", \"asin\"), "                  \
    "qrule = c(\"math\", \"school\", \"hf1\", \"hf2\"), ci = TRUE"
#define METHOD "method = c(\"logit\", \"asin\", \"beta\", \"mean\", \"xlogit\", \"wilson\")"
#define BY                                                                                         \
    "FUN, na.rm = NULL, deff = \"replace\", " INTERVAL                                             \
    ", denominator = NULL, quantiles = NULL, " QUANTILES ", " METHOD                               \
    ", na.rm.by = TRUE, vartype = NULL, covmat = TRUE, test = FALSE" LISTWISE
/* R has the design after the formulas. It may also come first, as in a pipe. */
#define EITHER_ORDER(formulas, others)                                                             \
    .parameters = formulas ", design, " others, .table_parameters = "design, " formulas ","        \
                                                                    " " others

const dy_function dy_estimate_functions[] = {
    {.name = "svymean",
     EITHER_ORDER("x", USUAL),
     .help =
         "Means, or the shares of categories, with their standard errors under a survey design.",
     .example = "svymean(~LIFEEX + income, " DY_EXAMPLE_DESIGN ", na.rm = TRUE)",
     .run = run_estimate,
     .variant = DY_ESTIMATE_MEAN,
     .mode = DY_CALL_ONCE},
    {.name = "svytotal",
     EITHER_ORDER("x", USUAL),
     .help = "Population totals, or the sizes of categories, under a survey design.",
     .example = "svytotal(~income, " DY_EXAMPLE_DESIGN ")",
     .run = run_estimate,
     .variant = DY_ESTIMATE_TOTAL,
     .mode = DY_CALL_ONCE},
    {.name = "svyratio",
     EITHER_ORDER("numerator, denominator", USUAL),
     .help = "Ratios of population totals under a survey design.",
     .example = "svyratio(~ODA, ~POP, " DY_EXAMPLE_DESIGN ", na.rm = TRUE)",
     .run = run_estimate,
     .variant = DY_ESTIMATE_RATIO,
     .mode = DY_CALL_ONCE},
    {.name = "svyvar",
     EITHER_ORDER("x", USUAL),
     .help = "The population variance of each variable under a survey design.",
     .example = "svyvar(~LIFEEX, " DY_EXAMPLE_DESIGN ", na.rm = TRUE)",
     .run = run_estimate,
     .variant = DY_ESTIMATE_VARIANCE,
     .mode = DY_CALL_ONCE},
    {.name = "svyquantile",
     EITHER_ORDER("x", "quantiles, " QUANTILES ", na.rm = FALSE, df = NULL" LISTWISE),
     .help = "Quantiles under a survey design, with Woodruff's intervals.",
     .example = "svyquantile(~LIFEEX, " DY_EXAMPLE_DESIGN ", c(0.25, 0.5), na.rm = TRUE)",
     .run = run_estimate,
     .variant = DY_ESTIMATE_QUANTILE,
     .mode = DY_CALL_ONCE,
     .inert = "ci"},
    {.name = "svyciprop",
     EITHER_ORDER("formula", METHOD ", " INTERVAL ", na.rm = TRUE"),
     .help = "The share that meets a condition, with an interval that suits shares near 0 and 1.",
     .example = "svyciprop(~I(LIFEEX > 80), " DY_EXAMPLE_DESIGN ", method = \"beta\")",
     .run = run_estimate,
     .variant = DY_ESTIMATE_PROPORTION,
     .mode = DY_CALL_ONCE},
    {.name = "svyby",
     EITHER_ORDER("formula, by", BY),
     .help = "One of these estimates for each group, as a domain of the whole sample.",
     .example = "svyby(~LIFEEX, ~income, " DY_EXAMPLE_DESIGN ", svymean, na.rm = TRUE)",
     .run = run_by,
     .mode = DY_CALL_ONCE,
     .inert = "ci vartype covmat"},
    {.name = "svytable",
     EITHER_ORDER("formula", "Ntotal = NULL"),
     .help = "A cross-tab of a design's weights, scaled to `Ntotal` if that is given.",
     .example = "svytable(~region + income, " DY_EXAMPLE_DESIGN ")",
     .run = run_table,
     .mode = DY_CALL_ONCE},
    {.name = "svychisq",
     EITHER_ORDER("formula",
                  "statistic = c(\"F\", \"Chisq\", \"Wald\", \"adjWald\"), na.rm = TRUE"),
     .help = "Tests that two columns of categories are independent, by Rao and Scott's correction "
             "or Wald's test.",
     .example = "svychisq(~OECD + decade, " DY_EXAMPLE_DESIGN ")",
     .run = dy_run_survey_chi_squared,
     .mode = DY_CALL_ONCE},
    {.name = "svyttest",
     EITHER_ORDER("formula", "conf.level = 0.95"),
     .help =
         "Tests the difference of two groups' means under a survey design, or with y ~ 0 one mean.",
     .example = "svyttest(LIFEEX ~ OECD, " DY_EXAMPLE_DESIGN ")",
     .run = dy_run_survey_t_test,
     .mode = DY_CALL_ONCE},
    {.name = "svyglm",
     EITHER_ORDER("formula", "subset = NULL, family = NULL"),
     .help = "A linear or generalised linear model, with the standard errors of a survey design.",
     .example = "svyglm(LIFEEX ~ log(PCGDP), " DY_EXAMPLE_DESIGN ")",
     .run = dy_run_survey_model,
     .mode = DY_CALL_ONCE},
    {.name = "SE",
     .parameters = "object",
     .help = "The standard errors of survey estimates or of a model, by name.",
     .example = "SE(svymean(~income, " DY_EXAMPLE_DESIGN "))",
     .run = dy_run_standard_errors,
     .mode = DY_CALL_ONCE},
    {0},
};
