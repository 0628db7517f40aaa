/* fsum, fmean and the other statistics that share one signature. */
#include "core/lang/functions/statistics/statistic.h"

#include "core/expr/expr.h"
#include "core/group/grouping.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/collap.h"
#include "core/stats/statistic.h"
#include "core/summary/model/model.h"
#include "core/table/take.h"

/* The number that an argument gives, or that of its word; `first` is the first word's. */
static int arg_word(dy_call *call, const char *parameter, const char *const *words, size_t count,
                    int first) {
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->column && dy_type_is_numeric(value->column->type))
        return (int)dy_arg_integer(call, parameter, first, first + (int)count - 1);
    const char *word = dy_arg_string(call, parameter);
    dy_buffer *listed = dy_buffer_new(call->cx);
    for (size_t i = 0; listed && i < count; i++) {
        if (word && strcmp(word, words[i]) == 0)
            return first + (int)i;
        dy_buffer_printf(call->cx, listed, "%s\"%s\"", i > 0 ? ", " : "", words[i]);
    }
    if (listed)
        dy_arg_error(call, parameter, "needs one of %s", dy_buffer_text(listed));
    return first;
}

dy_sweep_kind dy_arg_sweep(dy_call *call, const char *parameter) {
    static const char *const words[] = {"na", "fill", "replace", "-",  "-+", "/",
                                        "%",  "+",    "*",       "%%", "-%%"};
    const char *word = dy_arg_word(call, parameter);
    if (word && (strcmp(word, "replace_na") == 0 || strcmp(word, "replace_NA") == 0 ||
                 strcmp(word, "NA") == 0))
        return DY_SWEEP_REPLACE_MISSING;
    if (word && strcmp(word, "replace_fill") == 0)
        return DY_SWEEP_FILL;
    return (dy_sweep_kind)arg_word(call, parameter, words, DY_COUNT(words), 0);
}

bool dy_check_arg_weights(dy_call *call, const dy_column *weights) {
    if (dy_failed(call->cx))
        return false;
    if (dy_check_weights(call->cx, weights))
        return true;
    if (call->cx->error.status == DY_INVALID)
        dy_prefix_error(call->cx, "`w` of %s()", call->function->name);
    dy_place_error(call->cx, dy_arg_node(call, "w"));
    return false;
}

dy_call_mode dy_mode_of_statistic(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    return x && x->per_group ? DY_CALL_EACH_GROUP : DY_CALL_WITH_GROUPS;
}

static bool keeps_missing(dy_call *call) {
    return dy_has_parameter(call, "na.rm") && !dy_arg_flag(call, "na.rm");
}

bool dy_arg_sample(dy_call *call, dy_sample *sample) {
    *sample = (dy_sample){.column = dy_arg_column(call, "x")};
    if (!sample->column)
        return false;
    size_t rows = sample->column->length;
    if (dy_arg_given(call, "g") || dy_verb_groups(call, rows))
        sample->groups = dy_arg_groups(call, "g", rows);
    sample->weights = dy_arg_variable(call, "w", NULL, rows, NULL);
    sample->keep_missing = keeps_missing(call);
    return !dy_failed(call->cx);
}

const dy_groups *dy_with_unused_levels(dy_call *call, const dy_groups *groups) {
    const dy_value *g = groups && dy_arg_given(call, "g") ? dy_arg(call, "g") : NULL;
    if (dy_grouping_of(g))
        return dy_grouping_of(g)->listed;
    if (!g && groups != call->frame->groups)
        return dy_with_empty_groups(call->cx, groups);
    if (!g || !g->column || g->per_group || g->column->type != DY_FACTOR || groups->count == 0)
        return groups;
    const dy_column *keys = groups->keys->columns[0];
    size_t used = groups->count - dy_is_missing(keys, groups->count - 1);
    if (groups->order == DY_GROUPS_SORTED && used == g->column->pool->count)
        return groups;
    const dy_table *by_row = dy_table_of(call->cx, dy_table_name(groups->keys, 0), g->column);
    return by_row ? dy_collap_groups(call->cx, by_row,
                                     (dy_collap_grouping){.sort = true, .all_levels = true})
                  : NULL;
}

typedef struct {
    dy_sample sample;
    dy_statistic statistic;
    bool sweeps;
    dy_sweep_kind sweep;
    const int32_t *order; /* of the rows, where it matters and is not their own; or NULL */
    bool strict_weights;  /* a missing one makes the result missing */
} request;

static bool read_request(dy_call *call, request *wanted) {
    static const char *const rules[] = {"mean", "min", "max", "q4", "q5", "q6", "q7", "q8", "q9"};
    static const char *const ties[] = {"first", "min", "max", "last"};
    dy_statistic *statistic = &wanted->statistic;
    *statistic = (dy_statistic){.kind = (dy_statistic_kind)call->function->variant,
                                .nth = dy_arg_number(call, "n"),
                                .fill = dy_arg_flag(call, "fill")};
    /* Nothing adds up to 0 in R's own sums, which have no `fill`, and under na.rm = FALSE. */
    if (statistic->kind == DY_STAT_SUM && (!dy_has_parameter(call, "fill") || keeps_missing(call)))
        statistic->fill = true;
    if (statistic->kind == DY_STAT_NOBS && keeps_missing(call))
        dy_warn(call->cx, "fnobs() never counts missing values, so `na.rm` is not used");
    if (statistic->kind == DY_STAT_MODE) {
        statistic->ties = (dy_mode_ties)(arg_word(call, "ties", ties, DY_COUNT(ties), 1) - 1);
    } else if (statistic->kind == DY_STAT_MEDIAN || statistic->kind == DY_STAT_NTH) {
        /* collapse numbers them from 1; the types of quantile keep their numbers. */
        int rule = arg_word(call, "ties", rules, DY_COUNT(rules), 1);
        statistic->rule = (dy_quantile_rule)(rule < DY_QUANTILE_TYPE_4 ? rule - 1 : rule);
    }
    if (statistic->kind == DY_STAT_NTH && !(statistic->nth > 0))
        dy_arg_error(call, "n", "needs a probability between 0 and 1, or a rank");
    wanted->sweeps = dy_arg_given(call, "TRA");
    if (wanted->sweeps)
        wanted->sweep = dy_arg_sweep(call, "TRA");
    return !dy_failed(call->cx);
}

/* In a sum or a product the weights are just a second factor, of any sign. */
static bool check_weights(dy_call *call, const request *wanted) {
    dy_statistic_kind kind = wanted->statistic.kind;
    const dy_column *weights = wanted->sample.weights;
    if (!weights)
        return true;
    if (!dy_statistic_takes_weights(kind)) {
        dy_warn(call->cx, "%s() takes no weights, so `w` is not used", call->function->name);
        return true;
    }
    bool factor = (kind == DY_STAT_SUM || kind == DY_STAT_PRODUCT) &&
                  (dy_type_is_numeric(weights->type) || weights->type == DY_LOGICAL);
    return factor || dy_check_arg_weights(call, weights);
}

static dy_column *compute(dy_context *cx, const dy_column *column, const void *job) {
    const request *wanted = job;
    dy_sample sample = wanted->sample;
    sample.column = column;
    dy_sample ordered = wanted->order ? dy_sample_in_order(cx, &sample, wanted->order) : sample;
    dy_column *statistics =
        dy_failed(cx) ? NULL : dy_compute_statistic(cx, &ordered, wanted->statistic);
    if (!statistics || !wanted->sweeps)
        return statistics;
    return dy_sweep(cx, column, statistics, sample.groups, wanted->sweep);
}

/* R's weighted.mean leaves out rows of weight 0, and with na.rm those without a value. Any other
 * missing value or weight makes it missing. */
static bool follow_weighted_mean(dy_context *cx, dy_sample *sample) {
    const dy_expr *values = dy_expr_of_column(cx, sample->column);
    const dy_expr *weights = dy_expr_of_column(cx, sample->weights);
    const dy_expr *zero = dy_expr_of_number(cx, 0);
    const dy_expr *unused = dy_expr_of_pair(cx, DY_OP_EQUAL, weights, zero);
    if (!sample->keep_missing)
        unused =
            dy_expr_of_pair(cx, DY_OP_OR, unused, dy_expr_new(cx, DY_OP_IS_MISSING, &values, 1));
    sample->column = dy_expr_run(
        cx, dy_expr_new(cx, DY_OP_CHOOSE, (const dy_expr *[]){unused, zero, values}, 3));
    sample->weights = dy_expr_run(
        cx, dy_expr_new(cx, DY_OP_CHOOSE, (const dy_expr *[]){unused, zero, weights}, 3));
    sample->keep_missing = true;
    return sample->column && sample->weights;
}

/* The first and the last value of a panel's series are those of its time, and sweeping them, as to
 * make an index of a base period, stays within the unit. */
static bool follow_panel(dy_call *call, request *wanted, size_t rows) {
    dy_statistic_kind kind = wanted->statistic.kind;
    const dy_index *index =
        kind == DY_STAT_FIRST || kind == DY_STAT_LAST ? dy_arg_index(call, "x") : NULL;
    dy_cumulation course;
    if (!index || dy_arg_given(call, "g") || !dy_arg_course(call, "x", rows, &course))
        return !dy_failed(call->cx);
    if (wanted->sweeps)
        wanted->sample.groups = course.groups;
    if (wanted->sample.groups || !index->units)
        wanted->order = course.order;
    else if (call->frame->data && index->units->count > 1)
        dy_warn(call->cx,
                "%s() takes one row of the whole panel; for each unit's, add TRA = \"fill\"",
                call->function->name);
    return true;
}

static const dy_value *of_column(dy_call *call, request *wanted) {
    dy_context *cx = call->cx;
    if (!dy_arg_sample(call, &wanted->sample) || !check_weights(call, wanted) ||
        !follow_panel(call, wanted, wanted->sample.column->length))
        return NULL;
    dy_type type = wanted->sample.column->type;
    if (wanted->sample.weights && wanted->strict_weights &&
        (dy_type_is_numeric(type) || type == DY_LOGICAL) &&
        !follow_weighted_mean(cx, &wanted->sample))
        return NULL;
    if (!wanted->sweeps)
        wanted->sample.groups = dy_with_unused_levels(call, wanted->sample.groups);
    if (dy_failed(cx))
        return NULL;
    const dy_groups *groups = wanted->sample.groups;
    const dy_column *result = compute(cx, wanted->sample.column, wanted);
    if (!result && cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "%s(%s)", call->function->name, dy_arg_name(call, "x", "x"));
    if (!result)
        return NULL;
    if (wanted->sweeps)
        return dy_value_like(cx, dy_arg(call, "x"), result);
    /* As in collapse, a column without rows has counts, but no other statistic. */
    bool counts =
        wanted->statistic.kind == DY_STAT_NOBS || wanted->statistic.kind == DY_STAT_NDISTINCT;
    if (!groups && wanted->sample.column->length == 0 && !counts)
        return dy_value_of_column(cx, dy_column_slice(cx, result, 0, 0));
    if (groups && groups != call->frame->groups && dy_arg_flag(call, "use.g.names")) {
        const dy_column *names = dy_group_names(cx, groups);
        return names ? dy_value_of_named(cx, result, names) : NULL;
    }
    dy_value *value = dy_value_of_column(cx, result);
    if (value)
        value->per_group = groups && groups == call->frame->groups;
    return value;
}

/* A grouped table's keys and the total of its weights. */
static bool add_group_columns(dy_call *call, const dy_columnwise *plan, const request *wanted) {
    const dy_groups *groups = wanted->sample.groups;
    dy_context *cx = call->cx;
    if (dy_arg_flag(call, "keep.group_vars") && !dy_table_add_all(cx, plan->result, groups->keys))
        return false;
    if (!plan->reserved || plan->reserved->count == 0 || !dy_arg_flag(call, "keep.w"))
        return !dy_failed(cx);
    bool product = wanted->statistic.kind == DY_STAT_PRODUCT;
    const char *name = dy_table_name(plan->table, plan->reserved->positions[0]);
    if (plan->variable != plan->table->columns[plan->reserved->positions[0]])
        name = dy_node_text(cx, dy_arg_node(call, "w"));
    const char *prefix = dy_arg_stub(call, product ? "prod." : "sum.");
    name = prefix && name ? dy_format(cx, "%s%s", prefix, name) : NULL;
    dy_sample weights = {plan->variable, groups, NULL, wanted->sample.keep_missing};
    dy_statistic total = {.kind = product ? DY_STAT_PRODUCT : DY_STAT_SUM,
                          .fill = wanted->statistic.fill};
    return name &&
           dy_table_add_unique(cx, plan->result, name, dy_compute_statistic(cx, &weights, total));
}

static const dy_value *of_table(dy_call *call, request *wanted) {
    dy_context *cx = call->cx;
    dy_columnwise plan = {.ignore_index = true};
    if (!dy_columnwise_open(call, dy_arg_values(call, "x"), "w", &plan))
        return NULL;
    const dy_groups *groups =
        wanted->sweeps ? plan.groups : dy_with_unused_levels(call, plan.groups);
    if (dy_failed(cx))
        return NULL;
    wanted->sample = (dy_sample){NULL, groups, plan.variable, keeps_missing(call)};
    if (!wanted->sweeps) {
        plan.result = dy_table_new(cx, dy_sample_group_count(&wanted->sample));
        if (!plan.result)
            return NULL;
    }
    if (!check_weights(call, wanted) || !follow_panel(call, wanted, plan.table->rows) ||
        (!wanted->sweeps && groups && !add_group_columns(call, &plan, wanted)) ||
        !dy_columnwise_add(cx, &plan, "", compute, wanted))
        return NULL;
    bool drops = !dy_arg_given(call, "drop") || dy_arg_flag(call, "drop");
    if (!wanted->sweeps && !groups && drops)
        return dy_row_value(cx, plan.result);
    if (!wanted->sweeps && groups && groups == call->frame->groups) {
        dy_value *value = dy_value_of_result(cx, plan.result, drops ? &dy_rows_result : NULL, NULL);
        if (value)
            value->per_group = true;
        return value;
    }
    if (wanted->sweeps)
        return dy_shaped_like(cx, dy_arg(call, "x"), plan.result);
    if (!groups || !dy_arg_flag(call, "use.g.names"))
        return dy_value_of_table(cx, plan.result);
    const char *title = groups->keys->count == 1 ? dy_table_name(groups->keys, 0) : "group";
    return dy_matrix_value(cx, title, dy_group_names(cx, groups), plan.result);
}

static const dy_value *run_request(dy_call *call, request wanted) {
    const dy_value *x = dy_arg(call, "x");
    if (!x || !read_request(call, &wanted))
        return NULL;
    /* R's nobs() of a model shares its name with the short form of fnobs(). */
    const dy_model *model = wanted.statistic.kind == DY_STAT_NOBS ? dy_model_of(x) : NULL;
    if (model)
        return dy_value_of_integer(call->cx, (int64_t)model->measures.rows);
    bool many = x->kind == DY_VALUE_TABLE || x->kind == DY_VALUE_LIST;
    return many ? of_table(call, &wanted) : of_column(call, &wanted);
}

static const dy_value *run_statistic(dy_call *call) {
    return run_request(call, (request){0});
}

static const dy_value *run_weighted_mean(dy_call *call) {
    return run_request(call, (request){.strict_weights = true});
}

bool dy_is_statistic(const dy_function *function) {
    return function->run == run_statistic || function->run == run_weighted_mean;
}

/* The three signatures of a statistic, from what comes before and after its common parameters. */
#define SIGNATURES(first, middle, kept, last)                                                      \
    .parameters = first ", g = NULL, " middle "use.g.names = TRUE" last,                           \
    .table_parameters = first ", g = NULL, " middle "use.g.names = TRUE, drop = TRUE" last,        \
    .grouped_parameters =                                                                          \
        first ", " middle "use.g.names = FALSE, keep.group_vars = TRUE" kept last,                 \
    .run = run_statistic, DY_STATISTIC_MODE, .groups = "g", .sweep = "TRA"
#define SET ", set = FALSE"
#define WEIGHTED(first, last)                                                                      \
    SIGNATURES(first, "w = NULL, TRA = NULL, na.rm = option, ", ", keep.w = TRUE, stub = option",  \
               last SET)
#define UNWEIGHTED(last) SIGNATURES("x", "TRA = NULL, na.rm = option, ", "", last ", w = NULL" SET)
/* These only change how fast collapse is, and are accepted so that its scripts run. */
#define THREADS ", nthreads = option"
#define ORDERING ", o = NULL, check.o = FALSE"

const dy_function dy_statistic_functions[] = {
    {"fsum", "sum", WEIGHTED("x", ", fill = FALSE" THREADS), .variant = DY_STAT_SUM,
     .inert = "nthreads", .ignores_units = true,
     .help = "The sum, of the values times `w` if given; exact for integers.",
     .example = "wlddev |> fgroup_by(year) |> fsummarise(POP = fsum(POP))"},
    {"fprod", "prod", WEIGHTED("x", ""), .variant = DY_STAT_PRODUCT, .ignores_units = true,
     .help = "The product, of the values times `w` if given.", .example = "fprod(c(1.02, 1.05))"},
    {"fmean", "mean", WEIGHTED("x", THREADS), .variant = DY_STAT_MEAN, .inert = "nthreads",
     .ignores_units = true,
     .help = "The mean, by groups `g` and with weights `w`, or with `TRA` the data swept by it.",
     .example = "fmean(wlddev$LIFEEX, wlddev$income, wlddev$POP)"},
    {"fmedian", "median", WEIGHTED("x", ", ties = \"mean\"" THREADS ORDERING),
     .variant = DY_STAT_MEDIAN, .inert = "nthreads o check.o", .ignores_units = true,
     .help = "The median; `ties` is as for fnth.",
     .example = "wlddev |> fselect(region, PCGDP, LIFEEX) |> fgroup_by(region) |> fmedian()"},
    {"fnth", "nth", WEIGHTED("x, n = 0.5", ", ties = \"q7\"" THREADS ORDERING),
     .variant = DY_STAT_NTH, .inert = "nthreads o check.o", .ignores_units = true,
     .help = "The quantile at probability `n`, or the value of rank `n`; `ties` is \"mean\", "
             "\"min\", \"max\" or a quantile type from \"q4\" to \"q9\".",
     .example = "fnth(wlddev$LIFEEX, 0.9, wlddev$income)"},
    {"fmode", "mode", WEIGHTED("x", ", ties = \"first\"" THREADS), .variant = DY_STAT_MODE,
     .inert = "nthreads", .ignores_units = true,
     .help = "The commonest value, of any type; `ties` is \"first\", \"min\", \"max\" or \"last\".",
     .example = "fmode(wlddev$income, wlddev$region)"},
    {"fvar", "var", WEIGHTED("x", ", stable.algo = TRUE"), .variant = DY_STAT_VARIANCE,
     .inert = "stable.algo", .ignores_units = true,
     .help = "The variance, with weights as frequencies.", .example = "fvar(wlddev$LIFEEX)"},
    {"fsd", "sd", WEIGHTED("x", ", stable.algo = TRUE"), .variant = DY_STAT_SD,
     .inert = "stable.algo", .ignores_units = true,
     .help = "The standard deviation, with weights as frequencies.",
     .example = "fsd(wlddev$LIFEEX, wlddev$income)"},
    {"fmin", "min", UNWEIGHTED(""), .variant = DY_STAT_MIN, .ignores_units = true,
     .help = "The lowest value.", .example = "fmin(wlddev$LIFEEX, wlddev$region)"},
    {"fmax", "max", UNWEIGHTED(""), .variant = DY_STAT_MAX, .ignores_units = true,
     .help = "The highest value.", .example = "fmax(wlddev$date)"},
    {"ffirst", "first", UNWEIGHTED(""), .variant = DY_STAT_FIRST,
     .help = "The first value, of any type.", .example = "wlddev |> fgroup_by(iso3c) |> ffirst()"},
    {"flast", "last", UNWEIGHTED(""), .variant = DY_STAT_LAST,
     .help = "The last value, of any type.", .example = "wlddev |> fgroup_by(iso3c) |> flast()"},
    {"fnobs", "nobs", SIGNATURES("x", "TRA = NULL, ", "", ", w = NULL" SET ", na.rm = TRUE"),
     .variant = DY_STAT_NOBS, .ignores_units = true,
     .help = "The number of values that are not missing; of a model, the rows that it used.",
     .example = "fnobs(wlddev)"},
    {"fndistinct", "ndistinct", UNWEIGHTED(THREADS), .variant = DY_STAT_NDISTINCT,
     .inert = "nthreads", .ignores_units = true, .help = "The number of distinct values.",
     .example = "fndistinct(wlddev)"},
    {"colSums", .parameters = "x, na.rm = FALSE", .run = run_statistic, DY_STATISTIC_MODE,
     .variant = DY_STAT_SUM, .help = "fsum of a table, with R's arguments.",
     .example = "colSums(is.na(wlddev))"},
    {"colMeans", .parameters = "x, na.rm = FALSE", .run = run_statistic, DY_STATISTIC_MODE,
     .variant = DY_STAT_MEAN, .help = "fmean of a table, with R's arguments.",
     .example = "colMeans(num_vars(wlddev), TRUE)"},
    {"weighted.mean", .parameters = "x, w = NULL, na.rm = FALSE", .run = run_weighted_mean,
     DY_STATISTIC_MODE, .variant = DY_STAT_MEAN,
     .help = "fmean with R's arguments; as in R, a missing weight makes it missing.",
     .example = "weighted.mean(wlddev$LIFEEX, wlddev$POP, na.rm = TRUE)"},
    {0},
};
