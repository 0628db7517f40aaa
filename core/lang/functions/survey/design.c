/* Giving a table a survey design, and calibrating its weights. */
#include "core/base/pattern.h"
#include "core/lang/functions/survey/arguments.h"
#include "core/lang/functions/survey/calibrate.h"
#include "core/lang/functions/topics.h"
#include "core/survey/domains.h"
#include "core/survey/overview.h"
#include "core/survey/replicates.h"

/* A weight's formula is one expression, so ~v005 / 1e6 needs no I(). */
static const dy_table *weights_argument(dy_call *call, const dy_table *data) {
    const dy_node *node = dy_arg_node(call, "weights");
    const dy_node *side = dy_node_is_call(node, "~") && node->count == 1 ? node->children[0] : NULL;
    if (dy_node_is_call(side, "/") || dy_node_is_call(side, "*"))
        return dy_table_of(call->cx, dy_node_name(call->cx, side, NULL),
                           dy_arg_variable(call, "weights", data, data->rows, NULL));
    const dy_table *weights = dy_arg_terms(call, "weights", data);
    return weights && weights->count > 1 ? dy_arg_error(call, "weights", "needs one column")
                                         : weights;
}

/* One without parts, for the table's rows. */
static dy_design new_design(dy_context *cx, const dy_table *data) {
    const dy_design *old = data->roles.design;
    if (old && old->rows < old->sample_rows)
        dy_warn(cx, "the new design takes these rows for the whole sample; for the standard errors "
                    "of a domain, set the design before filtering");
    return (dy_design){.sample_rows = data->rows, .rows = data->rows};
}

static const dy_value *run_design(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, "data");
    if (!data)
        return NULL;
    if (call->count == 1 && data->roles.design)
        return dy_value_of_table(cx, dy_arg_designed(call, "data"));
    dy_design given = new_design(cx, data);
    given.parts[DY_DESIGN_CLUSTERS] = dy_arg_terms(call, "ids", data);
    given.parts[DY_DESIGN_PROBABILITIES] = dy_arg_terms(call, "probs", data);
    given.parts[DY_DESIGN_STRATA] = dy_arg_terms(call, "strata", data);
    given.parts[DY_DESIGN_CORRECTIONS] = dy_arg_terms(call, "fpc", data);
    given.parts[DY_DESIGN_WEIGHTS] = weights_argument(call, data);
    bool nest = dy_arg_flag(call, "nest");
    if (dy_failed(cx))
        return NULL;
    if (given.parts[DY_DESIGN_WEIGHTS] && given.parts[DY_DESIGN_PROBABILITIES])
        return dy_arg_error(call, "probs", "cannot be given together with `weights`");
    const dy_design *design = dy_design_worked_out(cx, &given);
    if (!design || (!nest && !dy_check_nesting(cx, design)))
        return NULL;
    if (!dy_arg_given(call, "weights") && !dy_arg_given(call, "probs") &&
        !dy_arg_given(call, "fpc"))
        dy_warn(cx, "the design has no `weights`, so every row has the weight 1");
    return dy_value_with_design(cx, data, design);
}

static const dy_value *run_undesign(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "design");
    dy_table *result = table ? dy_table_copy(call->cx, table) : NULL;
    if (result)
        dy_table_set_design(result, NULL);
    return dy_value_of_table(call->cx, result);
}

/* One string is a regular expression for their names. */
static const dy_table *replicates_argument(dy_call *call, const dy_table *data) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_arg(call, "repweights");
    if (!value || !value->column || value->column->length != 1)
        return value ? dy_arg_some_terms(call, "repweights", data) : NULL;
    const char *text = dy_arg_string(call, "repweights");
    dy_pattern *pattern = text ? dy_pattern_new(cx, text, (dy_pattern_options){0}) : NULL;
    dy_table *columns = dy_table_new(cx, data->rows);
    for (size_t i = 0; i < data->count && !dy_failed(cx); i++)
        if (dy_pattern_find(cx, pattern, dy_text_of(dy_table_name(data, i)), 0))
            dy_table_add(cx, columns, dy_table_name(data, i), data->columns[i]);
    if (dy_failed(cx))
        return NULL;
    return columns->count ? columns : dy_arg_error(call, "repweights", "matches no column's name");
}

enum { BRR, FAY, JK1, JKN, BOOTSTRAP, ACS, SUCCESSIVE, JK2, OTHER };

/* What the type multiplies the sum of squared deviations by. */
static double usual_scale(dy_call *call, int type, double count) {
    if (dy_arg_given(call, "rho") != (type == FAY))
        dy_arg_error(call, "rho", "is needed for type = \"Fay\", and only for that");
    if (dy_arg_given(call, "bootstrap.average") && type != BOOTSTRAP)
        dy_arg_error(call, "bootstrap.average", "is only for type = \"bootstrap\"");
    double rho = type == FAY ? dy_arg_number(call, "rho") : 0;
    if (!(rho >= 0 && rho < 1))
        dy_arg_error(call, "rho", "must be at least 0 and below 1");
    switch (type) {
    case BRR:
    case FAY:
        return 1 / (count * (1 - rho) * (1 - rho));
    case JK1:
        return (count - 1) / count;
    case BOOTSTRAP:
        return dy_arg_number(call, "bootstrap.average") / (count - 1);
    case ACS:
    case SUCCESSIVE:
        return 4 / count;
    default:
        return 1;
    }
}

/* Multiplies each replicate's scale by the argument's values, of which one stands for all. */
static bool scale_replicates(dy_call *call, const char *parameter, bool complement, double *scales,
                             size_t count) {
    size_t given;
    const double *values = dy_arg_numbers(call, parameter, &given);
    if (given > 1 && given != count)
        dy_arg_error(call, parameter, "has %zu values for %zu replicates", given, count);
    for (size_t r = 0; given > 0 && r < count && !dy_failed(call->cx); r++)
        scales[r] *= complement ? 1 - values[r % given] : values[r % given];
    return !dy_failed(call->cx);
}

static bool read_scales(dy_call *call, int type, dy_design *design) {
    dy_context *cx = call->cx;
    size_t count = design->parts[DY_DESIGN_REPLICATES]->count;
    bool scale = dy_arg_given(call, "scale"), rscales = dy_arg_given(call, "rscales");
    bool fixed = type != JK1 && type != JKN && type != BOOTSTRAP && type != OTHER;
    design->scale = usual_scale(call, type, (double)count);
    if (fixed && (scale || rscales))
        dy_warn(cx, "this type of replicates fixes `scale` and `rscales`, so they are not used");
    else if (scale)
        design->scale = dy_arg_number(call, "scale");
    if (type == JKN && !rscales)
        dy_arg_error(call, "rscales",
                     "is needed for type = \"JKn\": (n - 1) / n for each replicate, "
                     "where n counts the clusters of its stratum");
    if (type == OTHER && !scale && !rscales)
        dy_warn(cx, "neither `scale` nor `rscales` is given, so both are 1");
    if ((fixed || type == BOOTSTRAP) && dy_arg_given(call, "fpc"))
        dy_arg_error(call, "fpc", "is only for the types JK1, JKn and other");
    double *scales = dy_alloc(cx, count, sizeof *scales);
    for (size_t r = 0; scales && r < count; r++)
        scales[r] = 1;
    if (!scales || (!fixed && !scale_replicates(call, "rscales", false, scales, count)) ||
        !scale_replicates(call, "fpc", dy_arg_choice(call, "fpctype") == 0, scales, count))
        return false;
    design->rscales = dy_column_of_doubles(cx, scales, count);
    return !dy_failed(cx);
}

/* Catches the two usual slips: a pattern that takes in the weight, and the wrong combined.weights.
 */
static void check_replicates(dy_context *cx, const dy_design *design) {
    const dy_table *weights = design->parts[DY_DESIGN_WEIGHTS];
    if (!weights) {
        dy_warn(cx, "the design has no `weights`, so every row has the weight 1");
        return;
    }
    if (dy_table_column(design->parts[DY_DESIGN_REPLICATES], dy_table_name(weights, 0)))
        dy_warn(cx, "`repweights` includes the weight `%s` itself", dy_table_name(weights, 0));
    double full = 0, first = 0, buffer;
    for (size_t row = 0; row < design->rows; row++) {
        full += design->sample->weights[row];
        first += *dy_read_replicate(design->sample, 0, row, 1, &buffer);
    }
    if (first > 5 * full || full > 5 * first)
        dy_warn(cx,
                "the weights add up to %.4g, but the first replicate to %.4g; should "
                "combined.weights be %s?",
                full, first, design->multipliers ? "TRUE" : "FALSE");
}

static const dy_value *run_replicate_design(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, "data");
    if (!data)
        return NULL;
    dy_design given = new_design(cx, data);
    int type = dy_arg_choice(call, "type");
    given.parts[DY_DESIGN_WEIGHTS] = weights_argument(call, data);
    given.parts[DY_DESIGN_REPLICATES] = replicates_argument(call, data);
    given.multipliers = !dy_arg_flag(call, "combined.weights");
    given.mse = dy_arg_given(call, "mse") ? dy_arg_flag(call, "mse") : type == ACS;
    if (dy_arg_given(call, "degf") && !((given.freedom = dy_arg_number(call, "degf")) > 0))
        dy_arg_error(call, "degf", "must be positive");
    if (dy_failed(cx) || !given.parts[DY_DESIGN_REPLICATES] || !read_scales(call, type, &given))
        return NULL;
    const dy_design *design = dy_design_worked_out(cx, &given);
    if (design)
        check_replicates(cx, design);
    return dy_value_with_design(cx, data, design);
}

static const dy_value *run_as_replicates(dy_call *call) {
    enum { AUTO, UNSTRATIFIED };
    const dy_table *table = dy_arg_designed(call, "design");
    int type = dy_arg_choice(call, "type");
    bool mse = dy_arg_flag(call, "mse");
    if (!table || dy_failed(call->cx))
        return NULL;
    const dy_design *design = table->roles.design;
    if (design->sample->replicates.count > 0)
        return dy_arg_error(call, "design", "has replicates already");
    if (design->sample->calibration)
        return dy_arg_error(call, "design",
                            "is calibrated; make the replicates first, so that each "
                            "is calibrated too");
    if (type == UNSTRATIFIED && design->sample->stages[0].strata > 1)
        return dy_arg_error(call, "type", "must be \"JKn\" for a design with strata");
    if (design->sample->stage_count > 1)
        dy_warn(call->cx, "a jackknife leaves out the variance of the stages after the first");
    return dy_value_with_design(call->cx, table,
                                dy_jackknife(call->cx, design, dy_call_lonely_rule(call), mse));
}

static const dy_value *run_freedom(dy_call *call) {
    const dy_table *table = dy_arg_designed(call, "design");
    if (!table)
        return NULL;
    const dy_groups *groups = table->roles.groups;
    const dy_domains *domains =
        dy_domains_new(call->cx, table->roles.design, groups, DY_LONELY_FAIL);
    const double *freedom = dy_domain_freedom(call->cx, domains);
    const dy_column *names = freedom && groups ? dy_group_names(call->cx, groups) : NULL;
    if (!freedom || dy_failed(call->cx))
        return NULL;
    return dy_value_of_named(call->cx, dy_column_of_doubles(call->cx, freedom, domains->count),
                             names);
}

static const dy_value *run_weights(dy_call *call) {
    const dy_table *table = dy_arg_designed(call, "object");
    if (!table)
        return NULL;
    dy_arg_choice(call, "type");
    const dy_column *column = dy_design_weights(call->cx, table->roles.design);
    return dy_failed(call->cx) ? NULL : dy_value_of_column(call->cx, column);
}

static const dy_value *run_describe(dy_call *call) {
    const dy_table *table = dy_arg_designed(call, "design");
    return dy_refuse_groups(call, table)
               ? dy_value_of_table(call->cx, dy_describe_design(call->cx, table->roles.design))
               : NULL;
}

static const dy_value *run_guess(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "data");
    return table ? dy_value_of_table(call->cx, dy_guess_design(call->cx, table)) : NULL;
}

static const dy_value *run_options(dy_call *call) {
    dy_settings settings = *dy_call_settings(call);
    if (dy_arg_given(call, "survey.lonely.psu"))
        settings.lonely_rule = dy_arg_choice(call, "survey.lonely.psu");
    if (dy_arg_given(call, "descry.few.cases"))
        settings.few_cases = (int)dy_arg_integer(call, "descry.few.cases", 0, INT32_MAX);
    if (dy_arg_given(call, "descry.large.error") &&
        !((settings.large_error = dy_arg_number(call, "descry.large.error")) > 0))
        dy_arg_error(call, "descry.large.error", "must be positive");
    const dy_value *nothing = dy_value_new(call->cx, DY_VALUE_NULL);
    if (!dy_failed(call->cx))
        call->frame->workspace->settings = settings;
    return nothing;
}

#define TOTALS "data.frame(OECD = c(FALSE, TRUE), Freq = c(8000, 2000))"
#define SAMPLING "ids = ~1, probs = NULL, strata = NULL, fpc = NULL"

const dy_function dy_design_functions[] = {
    {.name = "svydesign",
     .parameters = SAMPLING ", data, nest = FALSE, weights = NULL",
     .table_parameters = "data, " SAMPLING ", nest = FALSE, weights = NULL",
     .help = "Gives a table a survey design: its weights, strata, clusters of each stage and "
             "finite-population corrections.",
     .example = DY_EXAMPLE_DESIGN,
     .run = run_design,
     .mode = DY_CALL_ONCE,
     .keeps_table = true,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "svrepdesign",
     .parameters = "data, repweights, weights = NULL, type = c(\"BRR\", \"Fay\", \"JK1\", \"JKn\", "
                   "\"bootstrap\", \"ACS\", \"successive-difference\", \"JK2\", \"other\"), "
                   "combined.weights = TRUE, rho = NULL, bootstrap.average = 1, scale = NULL, "
                   "rscales = NULL, fpc = NULL, fpctype = c(\"fraction\", \"correction\"), "
                   "mse = NULL, degf = NULL",
     .help = "Gives a table a survey design by its replicate weights.",
     .example = "wlddev |> fmutate(w = 1, r1 = 2 * (year %% 2), r2 = 2 - r1) |> "
                "svrepdesign(repweights = \"^r[0-9]\", weights = ~w, type = \"BRR\")",
     .run = run_replicate_design,
     .mode = DY_CALL_ONCE,
     .keeps_table = true,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "as.svrepdesign",
     .parameters = "design, type = c(\"auto\", \"JK1\", \"JKn\"), mse = FALSE",
     .help = "Turns a design into a jackknife, with a replicate for each cluster.",
     .example = "as.svrepdesign(svydesign(ids = ~decade, weights = ~year, data = wlddev))",
     .run = run_as_replicates,
     .mode = DY_CALL_ONCE,
     .keeps_table = true},
    {.name = "undesign",
     .parameters = "design",
     .help = "The table without its survey design.",
     .example = "undesign(" DY_EXAMPLE_DESIGN ")",
     .run = run_undesign,
     .mode = DY_CALL_ONCE,
     .keeps_table = true},
    {.name = "postStratify",
     .parameters = "design, strata, population, partial = FALSE",
     .help = "Scales a design's weights to the known totals of some categories.",
     .example = "postStratify(" DY_EXAMPLE_DESIGN ", ~OECD, " TOTALS ")",
     .run = dy_run_post_stratify,
     .mode = DY_CALL_ONCE,
     .keeps_table = true},
    {.name = "rake",
     .parameters = "design, sample.margins, population.margins, control = NULL",
     .help = "Scales a design's weights until they fit the totals of several margins; `control` is "
             "list(maxit = 10, epsilon = 1).",
     .example = "rake(" DY_EXAMPLE_DESIGN ", list(~OECD), list(" TOTALS "))",
     .run = dy_run_rake,
     .mode = DY_CALL_ONCE,
     .keeps_table = true},
    {.name = "trimWeights",
     .parameters = "design, upper = Inf, lower = -Inf, strict = FALSE",
     .help = "Brings a design's weights within bounds, and keeps their total.",
     .example = "trimWeights(" DY_EXAMPLE_DESIGN ", upper = 2019)",
     .run = dy_run_trim_weights,
     .mode = DY_CALL_ONCE,
     .keeps_table = true},
    {.name = "weights",
     .parameters = "object, type = c(\"sampling\")",
     .help = "A design's weight for each row, after any calibration.",
     .example = "weights(" DY_EXAMPLE_DESIGN ")",
     .run = run_weights,
     .inert = "type",
     .mode = DY_CALL_ONCE},
    {.name = "degf",
     .parameters = "design",
     .help = "A design's degrees of freedom.",
     .example = "degf(" DY_EXAMPLE_DESIGN ")",
     .run = run_freedom,
     .mode = DY_CALL_ONCE},
    {.name = "svydescribe",
     .parameters = "design",
     .help = "A design in one row: its strata, clusters, degrees of freedom, the spread of its "
             "weights and how raking ended.",
     .example = "svydescribe(" DY_EXAMPLE_DESIGN ")",
     .run = run_describe,
     .mode = DY_CALL_ONCE},
    {.name = "svyguess",
     .parameters = "data",
     .help = "The columns whose names or labels suggest a weight, strata, clusters or replicates.",
     .example = "svyguess(frename(wlddev, POP = weight, region = stratum))",
     .run = run_guess,
     .mode = DY_CALL_ONCE,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "options",
     .parameters = "survey.lonely.psu = c(\"fail\", \"certainty\", \"remove\", \"adjust\", "
                   "\"average\"), descry.few.cases = NULL, descry.large.error = NULL",
     .help = "Sets the rule for a stratum with one cluster, and the number of cases (30) and the "
             "relative error (0.3) at which an estimate is marked.",
     .example = "options(survey.lonely.psu = \"adjust\")",
     .run = run_options,
     .mode = DY_CALL_ONCE,
     .silent = true,
     .standalone = true},
    {0},
};
