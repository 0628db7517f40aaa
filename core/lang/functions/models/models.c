/* Fitting models, and the entries of the functions that ask about them. */
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/models/answers.h"
#include "core/lang/functions/models/formula.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/model/outcome.h"
#include "core/model/robust.h"
#include "core/summary/model/model.h"

/* It is known only as the argument `ssc`. Older scripts have the last three names. */
static const dy_function ssc = {"ssc", .mode = DY_CALL_ONCE,
                                .parameters =
                                    "K.adj = adj, K.fixef = c(\"nonnested\", \"none\", \"full\"), "
                                    "G.adj = cluster.adj, adj = TRUE, cluster.adj = TRUE"};

static dy_corrections arg_corrections(dy_call *call) {
    const dy_node *node = dy_arg_node(call, "ssc");
    if (node && !dy_node_is_call(node, "ssc"))
        dy_arg_error(call, "ssc", "is written as ssc(K.adj = FALSE), say");
    dy_call *own =
        node && !dy_failed(call->cx) ? dy_call_of_node(call->cx, call->frame, &ssc, node) : NULL;
    if (!own)
        return (dy_corrections){true, true, DY_EFFECTS_NOT_NESTED};
    return (dy_corrections){dy_arg_flag(own, "K.adj"), dy_arg_flag(own, "G.adj"),
                            (dy_counted_effects)dy_arg_choice(own, "K.fixef")};
}

/* The first one or two effects, as vcov = "cluster" and "twoway" ask. */
static const dy_terms *leading_effects(dy_call *call, const char *parameter,
                                       const dy_groupings *effects, size_t count) {
    if (!effects || effects->count < count)
        return dy_arg_error(
            call, parameter,
            "has too few effects to cluster by; name the clusters, as in cluster = ~ id");
    return dy_terms_new(call->cx, effects->terms->variables, effects->terms->variable_count,
                        (dy_term_list){effects->terms->terms, count}, true);
}

/* From a formula, from names, or from columns. */
static const dy_terms *cluster_terms(dy_call *call, const char *parameter,
                                     const dy_formula_scope *scope) {
    const dy_node *node = dy_arg_node(call, parameter);
    const dy_value *value =
        node ? dy_evaluate_in(call, scope->data, node) : dy_arg(call, parameter);
    const dy_node *formula = value ? value->formula : NULL;
    if (formula && formula->count == 2 &&
        !dy_has_word("cluster twoway", dy_node_word(formula->children[0])))
        return dy_arg_error(call, parameter,
                            "takes \"iid\", \"hetero\" or clusters, as in ~ id + year");
    if (formula)
        return dy_read_terms(scope, formula->children[formula->count - 1]);
    const dy_table *data = scope->data ? scope->data : dy_table_new(call->cx, scope->rows);
    dy_keys keys;
    dy_terms *terms = value && data && dy_arg_keys(call, parameter, data, &keys) && keys.keys
                          ? dy_terms_of_table(call->cx, keys.keys)
                          : NULL;
    for (size_t i = 0; terms && i < terms->variable_count; i++)
        terms->variables[i].kind = DY_REGRESSOR_CATEGORY;
    return terms;
}

/* Reads `vcov`, its old name `se`, and `cluster`. Returns whether the errors are to be robust. */
static bool read_errors(dy_call *call, const dy_table *data, dy_model_frame *parts) {
    const char *parameter = dy_arg_given(call, "vcov") ? "vcov" : "se",
               *word = dy_arg_word(call, parameter);
    dy_formula_scope scope = {call, data, parts->responses->rows, DY_DIALECT_KEYS, NULL};
    bool robust = dy_has_word("hetero HC1 hc1 white White", word),
         listed = dy_arg_given(call, "cluster");
    bool by_effects = dy_has_word("cluster twoway", word);
    const dy_terms *clusters = NULL;
    if ((listed && dy_arg_given(call, parameter) && !by_effects) ||
        (dy_arg_given(call, "vcov") && dy_arg_given(call, "se")))
        dy_arg_error(call, parameter, "give only one of `vcov`, `se` and `cluster`");
    else if (listed || (!word && dy_arg_given(call, parameter)))
        clusters = cluster_terms(call, listed ? "cluster" : parameter, &scope);
    else if (word && by_effects)
        clusters = leading_effects(call, parameter, parts->effects, *word == 'c' ? 1 : 2);
    else if (word && !robust && !dy_has_word("iid IID standard normal", word))
        dy_arg_error(call, parameter,
                     "\"%s\" is not one of \"iid\", \"hetero\", \"cluster\", \"twoway\"", word);
    if (clusters && clusters->count == 0)
        dy_arg_error(call, listed ? "cluster" : parameter, "has nothing to cluster by");
    else if (clusters)
        parts->clusters = dy_group_by_terms(call->cx, clusters, parts->effects);
    return robust;
}

/* Whether fitted values are to be given for the rows that were left out too. */
static bool arg_pads(dy_call *call) {
    const dy_node *node = dy_arg_node(call, "na.action");
    if (node && !dy_has_word("na.omit na.exclude", dy_node_word(node)))
        dy_arg_error(call, "na.action", "must be na.omit or na.exclude");
    return dy_has_word("na.exclude", dy_node_word(node));
}

static const dy_model_frame *choose_rows(dy_call *call, const dy_table *data, dy_model_frame *parts,
                                         dy_law law) {
    enum { PERFECT_FIT, SINGLETONS, INFINITE_COEFFICIENTS };
    dy_context *cx = call->cx;
    bool fixest = call->function->variant == DY_MODEL_FIXEST;
    int removed = dy_arg_choice(call, "fixef.rm");
    dy_row_rules rules = {dy_arg_subset(call, data, parts->responses->rows), fixest, fixest};
    parts->weights = dy_arg_variable(call, "weights", data, parts->responses->rows, NULL);
    const dy_model_frame *frame =
        dy_check_arg_weights(call, parts->weights) ? dy_complete_frame(cx, parts, rules) : NULL;
    if (frame && frame->responses->rows > 0)
        frame = dy_numeric_outcome(cx, frame, law);
    return frame ? dy_drop_perfect_fits(cx, frame, law, removed <= SINGLETONS,
                                        removed == PERFECT_FIT || removed == INFINITE_COEFFICIENTS)
                 : NULL;
}

static const dy_value *run_model(dy_call *call) {
    dy_context *cx = call->cx;
    dy_model_kind kind = (dy_model_kind)call->function->variant;
    bool fixest = kind == DY_MODEL_FIXEST, pads = arg_pads(call);
    const dy_table *data;
    const dy_node *formula = dy_arg_formula(call, fixest ? "fml" : "formula", &data);
    dy_model_frame parts = {0};
    dy_family family;
    if (!formula || !dy_arg_family(call, "family", &family) ||
        !dy_read_formula(call, data, formula, fixest ? DY_DIALECT_FIXEST : DY_DIALECT_R, &parts))
        return NULL;
    bool robust = fixest && read_errors(call, data, &parts);
    dy_corrections corrections = arg_corrections(call);
    const dy_model_frame *frame =
        dy_failed(cx) ? NULL : choose_rows(call, data, &parts, family.law);
    dy_fit_problem problem;
    dy_fit fit;
    if (!frame || !dy_pose_problem(cx, frame, family, &problem) ||
        !dy_fit_model(cx, &problem, &fit))
        return NULL;
    dy_model *model = dy_model_new(cx, kind, frame, &problem, &fit);
    if (!model || (fixest && !dy_set_fixest_errors(cx, model, &fit, robust, corrections)))
        return NULL;
    model->pads = pads;
    return dy_value_of_model(cx, model);
}

#define FIT(kind)                                                                                  \
    .run = run_model, .variant = (kind), .mode = DY_CALL_ONCE, .ignores_groups = true,             \
    .divides_rows = true
#define FIXEST                                                                                     \
    "vcov = NULL, weights = NULL, offset = NULL, subset = NULL, cluster = NULL, se = NULL, ssc = " \
    "NULL, "                                                                                       \
    "fixef.rm = c(\"perfect_fit\", \"singletons\", \"infinite_coef\", \"none\")"
/* In a grouped verb, the model inside is fitted to each group's own rows. */
#define ASK(run_) .run = (run_), .mode = DY_CALL_ONCE, .standalone = true, .groups_itself = true
#define EXAMPLE "lm(LIFEEX ~ log(PCGDP), wlddev)"

const dy_function dy_model_functions[] = {
    {"lm",
     .parameters =
         "formula, data = NULL, subset = NULL, weights = NULL, na.action = NULL, offset = NULL",
     .help = "Linear regression, with R's formulas.",
     .example = "lm(LIFEEX ~ log(PCGDP) * OECD + poly(year, 2), wlddev, weights = POP)",
     FIT(DY_MODEL_LM)},
    {"glm",
     .parameters = "formula, family = \"gaussian\", data = NULL, weights = NULL, subset = NULL, "
                   "na.action = NULL, offset = NULL",
     .help = "Logit, probit and Poisson regression: the families binomial and poisson, and their "
             "quasi forms.",
     .example = "glm(year > 1965 ~ log(POP), binomial, wlddev)", FIT(DY_MODEL_GLM)},
    {"feols", .parameters = "fml, data = NULL, " FIXEST,
     .help = "Linear regression with the fixed effects after `|` absorbed, and robust or clustered "
             "errors.",
     .example = "feols(LIFEEX ~ log(POP) | iso3c + decade, wlddev, cluster = ~ year)",
     FIT(DY_MODEL_FIXEST)},
    {"feglm", .parameters = "fml, data = NULL, family = \"gaussian\", " FIXEST,
     .help = "glm with the effects and errors of feols.",
     .example = "feglm(LIFEEX ~ year | region, wlddev, poisson, vcov = \"hetero\")",
     FIT(DY_MODEL_FIXEST)},
    {"summary", .parameters = "object",
     .help = "A model's coefficient matrix and measures of fit, as a list; for data, what descr() "
             "gives.",
     .example = "summary(" EXAMPLE ")", .run = dy_run_summary, .mode = DY_CALL_ONCE,
     .groups_itself = true},
    {"coef", "coefficients", "object",
     .help = "The estimates by name; for a summary, their matrix.", .example = "coef(" EXAMPLE ")",
     ASK(dy_run_coef)},
    {"vcov", .parameters = "object", .help = "The covariance matrix of the estimates.",
     .example = "vcov(" EXAMPLE ")", ASK(dy_run_vcov)},
    {"confint", .parameters = "object, parm = NULL, level = 0.95, df = NULL",
     .help = "Confidence intervals; for glm, from the profile likelihood.",
     .example = "confint(" EXAMPLE ", level = 0.9)", ASK(dy_run_confint)},
    {"confint.default", .parameters = "object, parm = NULL, level = 0.95",
     .help = "Confidence intervals from the standard errors and the normal distribution.",
     .example = "confint.default(" EXAMPLE ")", ASK(dy_run_confint), .variant = 1},
    {"AIC", .parameters = "object, k = 2", .help = "Akaike's information criterion.",
     .example = "AIC(" EXAMPLE ")", ASK(dy_run_measure), .variant = DY_ASK_AIC},
    {"BIC", .parameters = "object", .help = "Schwarz's information criterion.",
     .example = "BIC(" EXAMPLE ")", ASK(dy_run_measure), .variant = DY_ASK_BIC},
    {"logLik", .parameters = "object", .help = "A model's log-likelihood.",
     .example = "logLik(" EXAMPLE ")", ASK(dy_run_measure), .variant = DY_ASK_LOGLIK},
    {"deviance", .parameters = "object",
     .help = "A model's deviance, or its residual sum of squares.",
     .example = "deviance(" EXAMPLE ")", ASK(dy_run_measure), .variant = DY_ASK_DEVIANCE},
    {"glance", .parameters = "x", .help = "A model's measures of fit, as a table of one row.",
     .example = "glance(" EXAMPLE ")", ASK(dy_run_glance)},
    {"tidy", .parameters = "x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE",
     .help = "A model's coefficients as a table; `exponentiate` gives odds ratios or rate ratios.",
     .example = "tidy(" EXAMPLE ", conf.int = TRUE)", ASK(dy_run_tidy)},
    {"predict",
     .parameters = "object, newdata = NULL, type = c(\"link\", \"response\"), interval = "
                   "c(\"none\", \"confidence\", \"prediction\"), level = 0.95",
     .help = "A model's predictions for a table. The default type is \"response\" for feglm.",
     .example = "predict(lm(LIFEEX ~ poly(year, 2), wlddev), wlddev, interval = \"confidence\")",
     ASK(dy_run_predict), .variant = DY_ASK_PREDICTED},
    {"fitted", "fitted.values", "object, na.rm = TRUE",
     .help = "A model's fitted values; with na.rm = FALSE, one for each row of its data.",
     .example = "fitted(" EXAMPLE ", na.rm = FALSE)", ASK(dy_run_predict),
     .variant = DY_ASK_FITTED},
    {"residuals", "resid",
     "object, type = c(\"deviance\", \"pearson\", \"working\", \"response\"), na.rm = TRUE",
     .help = "A model's residuals. The default type is \"response\" for all but glm and svyglm.",
     .example = "residuals(" EXAMPLE ")", ASK(dy_run_residuals)},
    {"etable", .parameters = "..., digits = 3, exponentiate = FALSE",
     .help = "Models side by side, given one by one or in lists.",
     .example = "etable(" EXAMPLE ", feols(LIFEEX ~ year | region, wlddev))", ASK(dy_run_etable)},
    {0},
};
