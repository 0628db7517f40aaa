/* Centring, scaling, averaging and sweeping. */
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/statistics/statistic.h"
#include "core/lang/functions/topics.h"
#include "core/stats/statistic.h"
#include "core/table/take.h"

enum { SCALE, WITHIN, BETWEEN };

typedef struct {
    int kind;
    dy_sample sample;
    dy_target mean, sd;
    double theta;
    bool fill;
} request;

static dy_target arg_target(dy_call *call, const char *parameter, const char *pooled) {
    if (dy_arg_is_word(call, parameter, pooled))
        return (dy_target){DY_TARGET_POOLED, 0};
    double number = dy_arg_number(call, parameter);
    const dy_column *given = dy_arg_column(call, parameter);
    bool own =
        given && given->type == DY_LOGICAL && number == 0 && call->function->variant == SCALE;
    return (dy_target){own ? DY_TARGET_OWN : DY_TARGET_VALUE, number};
}

static dy_column *transform(dy_context *cx, const dy_column *column, const void *job) {
    const request *wanted = job;
    dy_sample sample = wanted->sample;
    sample.column = column;
    if (wanted->kind == SCALE)
        return dy_scale(cx, &sample, wanted->mean, wanted->sd);
    if (wanted->kind == WITHIN)
        return dy_centre(cx, &sample, wanted->mean, wanted->theta);
    const dy_column *means =
        dy_compute_statistic(cx, &sample, (dy_statistic){.kind = DY_STAT_MEAN});
    return means ? dy_sweep(cx, column, means, sample.groups,
                            wanted->fill ? DY_SWEEP_FILL : DY_SWEEP_REPLACE)
                 : NULL;
}

static const dy_value *run_transform(dy_call *call) {
    static const char *const stubs[] = {"STD.", "W.", "B."};
    dy_context *cx = call->cx;
    request wanted = {.kind = call->function->variant,
                      .sample.keep_missing = !dy_arg_flag(call, "na.rm"),
                      .mean = arg_target(call, "mean", "overall.mean"),
                      .sd = arg_target(call, "sd", "within.sd"),
                      .theta = dy_arg_number(call, "theta"),
                      .fill = dy_arg_flag(call, "fill")};
    if (wanted.kind == SCALE && wanted.sd.kind != DY_TARGET_POOLED && !(wanted.sd.value > 0))
        return dy_arg_error(call, "sd", "needs a positive number or \"within.sd\"");
    const dy_value *x = dy_arg(call, "x");
    if (x && (x->kind == DY_VALUE_TABLE || x->kind == DY_VALUE_LIST)) {
        dy_columnwise plan = {0};
        if (!dy_columnwise_open(call, dy_arg_values(call, "x"), "w", &plan))
            return NULL;
        wanted.sample.groups = plan.groups;
        wanted.sample.weights = plan.variable;
        bool ok =
            dy_check_arg_weights(call, plan.variable) &&
            dy_columnwise_add(cx, &plan, dy_arg_stub(call, stubs[wanted.kind]), transform, &wanted);
        return ok ? dy_shaped_like(cx, x, plan.result) : NULL;
    }
    const dy_column *column = dy_arg_column(call, "x");
    if (!column)
        return NULL;
    wanted.sample.groups = dy_arg_groups_or_units(call, x);
    wanted.sample.weights = dy_arg_variable(call, "w", NULL, column->length, NULL);
    if (!dy_check_arg_weights(call, wanted.sample.weights))
        return NULL;
    return dy_value_like(cx, x, transform(cx, column, &wanted));
}

static bool is_single(const dy_value *value) {
    return value->per_group || value->column->length == 1;
}

/* between(x, a, b) is dplyr's test of a range unless a and b can be collapse's groups and weights,
 * or inside a grouped verb its weights and na.rm. */
static bool tests_range(dy_call *call) {
    if (dy_find_argument(call, "left") || dy_find_argument(call, "right"))
        return true;
    const dy_value *values[3];
    if (call->count != DY_COUNT(values) || call->arguments[1].name || call->arguments[2].name)
        return false;
    for (size_t i = 0; i < DY_COUNT(values); i++) {
        values[i] = dy_argument_value(call, &call->arguments[i]);
        if (!values[i] || !values[i]->column)
            return false;
    }
    dy_type last = values[2]->column->type;
    if (last == DY_LOGICAL)
        return false;
    return call->frame->groups || !dy_type_is_numeric(last) || is_single(values[1]) ||
           is_single(values[2]);
}

static const dy_value *compare(dy_call *call, const char *operator, const dy_value * a,
                               const dy_value *b) {
    return dy_apply(call, dy_function_find(operator), call->frame->groups,
                    (dy_argument[]){{.value = a}, {.value = b}}, 2);
}

static const dy_value *test_range(dy_call *call) {
    dy_argument *left = dy_find_argument(call, "left"), *right = dy_find_argument(call, "right");
    for (dy_argument *each = call->arguments; each < call->arguments + call->count; each++)
        if (!each->name && strcmp(each->parameter, "x") != 0)
            *(left ? &right : &left) = each;
    if (call->count != 3 || !left || !right)
        return dy_fail_null(call->cx,
                            "a range needs just x, left and right, as in between(x, 3, 6)");
    const dy_value *x = dy_arg(call, "x");
    const dy_value *above = compare(call, ">=", x, dy_argument_value(call, left));
    return compare(call, "&", above, compare(call, "<=", x, dy_argument_value(call, right)));
}

static const dy_value *run_between(dy_call *call) {
    if (tests_range(call))
        return test_range(call);
    const dy_argument *g = dy_find_argument(call, "g"), *w = dy_find_argument(call, "w");
    if (call->count == 3 && g && w && !g->name && !w->name && g->value && g->value->column &&
        dy_type_is_numeric(g->value->column->type))
        dy_warn(call->cx, "between() takes two columns as groups and weights, as in collapse; to "
                          "test a range, name them `left` and `right`");
    return run_transform(call);
}

static dy_column *sweep_checked(dy_call *call, const dy_column *column, const dy_column *statistics,
                                const dy_groups *groups, dy_sweep_kind kind) {
    if (!statistics)
        return NULL;
    /* Statistics by a factor come in the order of its levels, used or not. */
    if (groups && (statistics->length != groups->count || groups->order != DY_GROUPS_SORTED)) {
        groups = dy_with_unused_levels(call, groups);
        if (!groups)
            return NULL;
    }
    size_t count = groups ? groups->count : 1;
    if (statistics->length != count)
        return dy_arg_error(call, "STATS", "has %zu values for %zu group%s", statistics->length,
                            count, count == 1 ? "" : "s");
    return dy_sweep(call->cx, column, statistics, groups, kind);
}

/* Of a grouped table, the columns that STATS names are swept, and the rest stay. */
static const dy_value *sweep_by_name(dy_call *call, const dy_table *table, dy_sweep_kind kind) {
    const dy_table *statistics = dy_arg_values(call, "STATS");
    bool keep_keys = dy_arg_flag(call, "keep.group_vars");
    dy_table *result = statistics ? dy_table_like(call->cx, table) : NULL;
    for (size_t i = 0; result && i < statistics->count; i++) {
        const char *name = dy_table_name(statistics, i);
        if (!dy_table_column(table->roles.groups->keys, name) &&
            dy_table_require(call->cx, table, name) == DY_NO_COLUMN)
            return NULL;
    }
    for (size_t i = 0; result && i < table->count; i++) {
        const char *name = dy_table_name(table, i);
        const dy_column *column = table->columns[i], *by = dy_table_column(statistics, name);
        bool key = dy_table_column(table->roles.groups->keys, name) != NULL;
        if (by && !key)
            column = sweep_checked(call, column, by, table->roles.groups, kind);
        if ((keep_keys || !key) && !dy_table_add(call->cx, result, name, column))
            return NULL;
    }
    return dy_value_of_table(call->cx, result);
}

static const dy_value *sweep_by_position(dy_call *call, const dy_table *table,
                                         const dy_value *given, dy_sweep_kind kind) {
    dy_context *cx = call->cx;
    const dy_groups *groups = dy_arg_groups(call, "g", table->rows);
    const dy_table *statistics = given->column ? NULL : dy_arg_values(call, "STATS");
    if (dy_failed(cx))
        return NULL;
    size_t count = given->column ? given->column->length : 0;
    if (statistics)
        count = statistics->count;
    if (count != table->count)
        return dy_arg_error(call, "STATS", "has statistics for %zu columns, but the data has %zu",
                            count, table->count);
    dy_table *result = dy_table_like(cx, table);
    for (size_t i = 0; result && i < count; i++) {
        const dy_column *by =
            statistics ? statistics->columns[i] : dy_column_slice(cx, given->column, i, 1);
        if (!dy_table_add(cx, result, dy_table_name(table, i),
                          sweep_checked(call, table->columns[i], by, groups, kind)))
            return NULL;
    }
    return dy_value_of_table(cx, result);
}

static const dy_value *run_sweep(dy_call *call) {
    dy_sweep_kind kind = dy_arg_sweep(call, "FUN");
    const dy_value *x = dy_arg(call, "x"), *given = dy_arg(call, "STATS");
    if (!x || !given)
        return NULL;
    if (x->kind == DY_VALUE_TABLE || x->kind == DY_VALUE_LIST) {
        const dy_table *table = dy_arg_values(call, "x");
        if (!table)
            return NULL;
        return table->roles.groups ? sweep_by_name(call, table, kind)
                                   : sweep_by_position(call, table, given, kind);
    }
    const dy_column *column = dy_arg_column(call, "x");
    const dy_column *by = given->per_group ? given->column : dy_arg_column(call, "STATS");
    if (!column || !by)
        return NULL;
    bool one_for_all = by->length == 1 && !dy_arg_given(call, "g");
    const dy_groups *groups = one_for_all ? NULL : dy_arg_groups(call, "g", column->length);
    column = dy_failed(call->cx) ? NULL : sweep_checked(call, column, by, groups, kind);
    return dy_result_like(call, "x", column);
}

/* A function transforms every column; its operator chooses columns, renames them and keeps keys. */
#define COMMON(options)                                                                            \
    .parameters = "x, g = NULL, w = NULL, na.rm = option, " options, DY_STATISTIC_MODE,            \
    .groups = "g"
#define FUNCTION(options)                                                                          \
    COMMON(options ", effect = NULL"), ON_TABLES(options), .run = run_transform
#define ON_TABLES(options)                                                                         \
    .indexed_parameters = "x, effect = 1, w = NULL, na.rm = option, " options,                     \
    .grouped_parameters =                                                                          \
        "x, w = NULL, na.rm = option, " options ", keep.group_vars = TRUE, keep.w = TRUE"
#define OPERATOR(options)                                                                          \
    COMMON(options ", effect = NULL"),                                                             \
        .run = run_transform,                                                                      \
        .table_parameters = "x, by = NULL, w = NULL, cols = is.numeric, na.rm = option, " options  \
                            ", stub = option, keep.by = TRUE, keep.w = TRUE",                      \
        .indexed_parameters =                                                                      \
            "x, effect = 1, w = NULL, cols = is.numeric, na.rm = option, " options                 \
            ", stub = option, keep.ids = TRUE, keep.w = TRUE",                                     \
        .grouped_parameters = "x, w = NULL, na.rm = option, " options                              \
                              ", stub = option, keep.group_vars = TRUE, keep.w = TRUE"

const dy_function dy_transform_functions[] = {
    {"fscale", "scale", FUNCTION("mean = 0, sd = 1"), .variant = SCALE,
     .help = "Gives each group the same `mean` (or \"overall.mean\", or FALSE to keep its own) and "
             "`sd` (or \"within.sd\").",
     .example = "wlddev |> fmutate(z = fscale(LIFEEX, year))"},
    {"STD", OPERATOR("mean = 0, sd = 1"), .variant = SCALE,
     .help = "fscale for chosen columns of a table, under new names.",
     .example = "STD(wlddev, PCGDP + LIFEEX ~ year)"},
    {"fwithin", "within", FUNCTION("mean = 0, theta = 1"), .variant = WITHIN,
     .help = "Subtracts `theta` times the group's mean, and adds `mean` or the \"overall.mean\".",
     .example = "wlddev |> fmutate(centred = fwithin(LIFEEX, iso3c))"},
    {"W", OPERATOR("mean = 0, theta = 1"), .variant = WITHIN,
     .help = "fwithin for chosen columns of a table, under new names.",
     .example = "W(wlddev, PCGDP + LIFEEX ~ iso3c)"},
    {"fbetween", FUNCTION("fill = FALSE"), .variant = BETWEEN,
     .help = "Replaces each value, and with `fill` each missing one, by the group's mean.",
     .example = "wlddev |> fmutate(usual = fbetween(LIFEEX, iso3c))"},
    {"between", COMMON("fill = FALSE, effect = NULL, left = NULL, right = NULL"),
     ON_TABLES("fill = FALSE"), .run = run_between, .variant = BETWEEN,
     .help = "Given two bounds, TRUE where left <= x <= right, as in dplyr; given groups, "
             "fbetween().",
     .example = "filter(wlddev, between(year, 2000, 2005))"},
    {"B", OPERATOR("fill = FALSE"), .variant = BETWEEN,
     .help = "fbetween for chosen columns of a table, under new names.",
     .example = "B(wlddev, LIFEEX ~ region + year, w = ~ POP)"},
    {"TRA", .parameters = "x, STATS, FUN = \"-\", g = NULL, set = FALSE",
     .grouped_parameters = "x, STATS, FUN = \"-\", keep.group_vars = TRUE, set = FALSE",
     .help = "Combines each value with its group's statistic: \"na\", \"fill\", \"replace\", "
             "\"-\", \"-+\", \"/\", \"%\", \"+\", \"*\", \"%%\" or \"-%%\".",
     .example = "with(wlddev, TRA(POP, fsum(POP, year), \"%\", year))", .run = run_sweep,
     .mode = DY_CALL_WITH_GROUPS, .groups = "g"},
    {0},
};
