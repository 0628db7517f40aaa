/* namlab, descr and qsu. */
#include "core/group/index.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/nested/split.h"
#include "core/summary/descr/descr.h"
#include "core/summary/namlab/namlab.h"
#include "core/summary/qsu/qsu.h"
#include "core/table/builder.h"
#include "core/table/convert.h"

static void require_label_attribute(dy_call *call, const char *parameter) {
    const char *name = dy_arg_string(call, parameter);
    if (name && strcmp(name, "label") != 0)
        dy_arg_error(call, parameter, "must be \"label\": columns have no other attributes");
}

/* A column, or a list of them, stands for a table. */
static const dy_table *table_argument(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    if (!value || !value->column)
        return dy_arg_table(call, parameter);
    const char *name = dy_node_name(call->cx, dy_arg_node(call, parameter), "x");
    dy_table *table = name ? dy_table_of(call->cx, name, value->column) : NULL;
    if (table)
        dy_table_set_index(table, value->index);
    return table;
}

static const dy_value *run_namlab(dy_call *call) {
    const dy_table *table = table_argument(call, "X");
    dy_namlab_options options = {.classes = dy_arg_flag(call, "class"),
                                 .counts = dy_arg_flag(call, "N"),
                                 .distinct = dy_arg_flag(call, "Ndistinct")};
    require_label_attribute(call, "attrn");
    return dy_failed(call->cx) ? NULL : dy_namlab(call->cx, table, options);
}

/* What a summary's arguments say, before the columns are settled. */
typedef struct {
    dy_summary_request request;
    const dy_selection *chosen; /* NULL for all that are not in `used` */
    bool *used;                 /* as keys or weights */
    bool of_column;             /* the data is a single column, not a table */
    bool one_factor;            /* the groups were given, as a single factor */
} summary_plan;

static void mark_used(summary_plan *plan, const dy_selection *columns) {
    for (size_t i = 0; columns && i < columns->count; i++)
        plan->used[columns->positions[i]] = true;
}

static const dy_table *keys_argument(dy_call *call, const char *parameter, summary_plan *plan) {
    dy_keys keys;
    if (!dy_find_parameter(call, parameter) ||
        !dy_arg_keys(call, parameter, plan->request.table, &keys) || !keys.keys)
        return NULL;
    mark_used(plan, keys.used);
    plan->chosen = keys.left ? keys.left : plan->chosen;
    return keys.keys;
}

static void plan_groups(dy_call *call, summary_plan *plan) {
    const dy_table *table = plan->request.table;
    const dy_table *keys = keys_argument(call, dy_find_parameter(call, "g") ? "g" : "by", plan);
    if (keys) {
        plan->one_factor = keys->count == 1 && keys->columns[0]->type == DY_FACTOR;
        plan->request.groups = dy_group(
            call->cx, keys, plan->one_factor ? DY_GROUPS_SORTED : dy_call_group_order(call));
    } else if (table->roles.groups) {
        plan->request.groups = table->roles.groups;
        mark_used(plan, dy_key_columns(call->cx, table, table->roles.groups->keys));
    }
}

static bool plan_summary(dy_call *call, const char *parameter, summary_plan *plan) {
    dy_context *cx = call->cx;
    const dy_value *data = dy_arg(call, parameter);
    const dy_table *table = data ? table_argument(call, parameter) : NULL;
    if (!table)
        return false;
    *plan = (summary_plan){.request = {.table = table, .higher = dy_arg_flag(call, "higher")},
                           .of_column = data->kind == DY_VALUE_COLUMN,
                           .chosen = dy_arg_columns(call, "cols", table),
                           .used = dy_alloc_zero(cx, table->count, sizeof(bool))};
    if (dy_failed(cx))
        return false;
    plan_groups(call, plan);
    const dy_table *units = keys_argument(call, "pid", plan);
    if (units)
        plan->request.units = dy_group(cx, units, DY_GROUPS_UNSPECIFIED);
    else if (table->roles.index)
        plan->request.units =
            dy_arg_effect(call, "effect", table->roles.index, DY_GROUPS_UNSPECIFIED);
    size_t weight = DY_NO_COLUMN;
    plan->request.weights = dy_arg_variable(call, "w", table, table->rows, &weight);
    if (weight != DY_NO_COLUMN)
        plan->used[weight] = true;
    mark_used(plan, dy_columns_named_in(cx, table, dy_arg_node(call, "w")));
    if (dy_failed(cx) || !dy_check_weights(cx, plan->request.weights))
        return false;
    if (plan->of_column)
        return true;
    dy_selection *rest = dy_selection_new(cx, table->count);
    for (size_t i = 0; rest && i < table->count; i++)
        if (!plan->used[i])
            rest->positions[rest->count++] = i;
    plan->request.table =
        rest ? dy_table_select(cx, table, plan->chosen ? plan->chosen : rest) : NULL;
    return plan->request.table != NULL;
}

static const dy_column *names_with_labels(dy_context *cx, const dy_table *table) {
    dy_builder *titles = dy_builder_new(cx, DY_TEXT);
    for (size_t i = 0; titles && i < table->count; i++) {
        const char *label = table->columns[i]->label;
        const char *title = dy_format(cx, "%s: %s", dy_table_name(table, i), label ? label : "");
        if (!title || !dy_append_text(cx, titles, dy_text_of(title)))
            return NULL;
    }
    return titles ? dy_builder_finish(cx, titles) : NULL;
}

/* NULL, without an error, for plain names. */
static const dy_column *titles_argument(dy_call *call, const dy_table *table) {
    const dy_value *labels = dy_arg(call, "labels");
    if (!labels || labels->kind == DY_VALUE_NULL)
        return NULL;
    if (!labels->function)
        return dy_arg_flag(call, "labels") ? names_with_labels(call->cx, table) : NULL;
    dy_argument argument = {.value = dy_value_of_table(call->cx, table)};
    const dy_value *titles =
        argument.value ? dy_apply(call, labels->function, NULL, &argument, 1) : NULL;
    if (titles && (!titles->column || titles->column->length != table->count))
        return dy_arg_error(call, "labels", "must give one string for each column");
    return titles ? dy_column_cast(call->cx, titles->column, DY_TEXT) : NULL;
}

/* What R would give as an array comes as a list, by variable, or for one column by overall,
 * between and within. The key is that column of the table form. */
static const dy_value *as_list(dy_context *cx, const dy_table *form, size_t key) {
    dy_selection *chosen = dy_selection_new(cx, 1);
    if (!chosen)
        return NULL;
    chosen->positions[chosen->count++] = key;
    const dy_selection *others = dy_selection_others(cx, chosen, form->count);
    const dy_table *keys = dy_table_select(cx, form, chosen);
    const dy_value *rest =
        others && keys ? dy_value_of_table(cx, dy_table_select(cx, form, others)) : NULL;
    return rest ? dy_split(cx, rest, keys, (dy_split_options){.order = DY_GROUPS_FIRST_SEEN})
                : NULL;
}

static const dy_value *run_qsu(dy_call *call) {
    summary_plan plan;
    if (!plan_summary(call, "x", &plan))
        return NULL;
    bool array = dy_arg_flag(call, "array");
    dy_arg_flag(call, "stable.algo"); /* there is one algorithm, and it is accurate */
    dy_qsu_options options = {.titles = titles_argument(call, plan.request.table),
                              .any_type = plan.of_column,
                              .all_levels = plan.one_factor};
    const dy_value *summary =
        dy_failed(call->cx) ? NULL : dy_quick_summary(call->cx, &plan.request, options);
    const dy_groups *groups = plan.request.groups, *units = plan.request.units;
    if (!summary || array || !(plan.of_column ? groups && units : groups || units))
        return summary;
    return as_list(call->cx, summary->table,
                   plan.of_column ? dy_table_find(summary->table, "Trans") : 0);
}

/* Anything but numbers asks for no quantiles. */
static void read_probabilities(dy_call *call, dy_descr_options *options) {
    static const double usual[] = {0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99};
    if (!dy_find_argument(call, "Qprobs")) {
        options->probabilities = usual;
        options->quantiles = DY_COUNT(usual);
        return;
    }
    const dy_value *value = dy_arg(call, "Qprobs");
    if (value && value->column && dy_type_is_numeric(value->column->type))
        options->probabilities = dy_arg_numbers(call, "Qprobs", &options->quantiles);
    for (size_t i = 0; options->probabilities && i < options->quantiles; i++)
        if (!(options->probabilities[i] >= 0 && options->probabilities[i] <= 1))
            dy_arg_error(call, "Qprobs", "must be from 0 to 1");
}

static const dy_value *run_descr(dy_call *call) {
    dy_descr_options options = {.distinct = dy_arg_flag(call, "Ndistinct"),
                                .tables = dy_arg_flag(call, "table"),
                                .rule = (dy_quantile_rule)dy_arg_integer(call, "Qtype", 4, 9)};
    if (dy_arg_given(call, "sort.table"))
        options.order = (dy_value_order)(DY_ORDER_VALUE + dy_arg_choice(call, "sort.table"));
    read_probabilities(call, &options);
    require_label_attribute(call, "label.attr");
    if (dy_arg_flag(call, "stepwise"))
        dy_arg_error(call, "stepwise",
                     "is not offered: the explorer's `d` steps through variables");
    summary_plan plan;
    if (dy_failed(call->cx) || !plan_summary(call, "X", &plan))
        return NULL;
    return dy_describe(call->cx, &plan.request, &options);
}

#define QSU_OPTIONS "higher = FALSE, array = TRUE, labels = FALSE, stable.algo = TRUE"
#define DESCR_OPTIONS                                                                              \
    "Ndistinct = TRUE, higher = TRUE, table = TRUE, "                                              \
    "sort.table = c(\"value\", \"freq\", \"none\"), "                                              \
    "Qprobs = c(0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99), Qtype = 7, "                   \
    "label.attr = \"label\", stepwise = FALSE, pid = NULL"

const dy_function dy_summary_functions[] = {
    {.name = "namlab",
     .parameters = "X, class = FALSE, attrn = \"label\", N = FALSE, Ndistinct = FALSE",
     .ignores_groups = true,
     .help = "The name and label of every column, and on request its class and counts.",
     .example = "namlab(wlddev, class = TRUE, N = TRUE, Ndistinct = TRUE)",
     .run = run_namlab,
     .mode = DY_CALL_ONCE},
    {.name = "descr",
     .parameters = "X, by = NULL, w = NULL, cols = NULL, " DESCR_OPTIONS,
     .grouped_parameters = "X, w = NULL, " DESCR_OPTIONS,
     .help = "Describes each column in detail: moments, quantiles and a histogram, or frequencies.",
     .example = "descr(wlddev, LIFEEX + region ~ OECD, w = ~ POP)",
     .run = run_descr},
    {.name = "qsu",
     .parameters =
         "x, g = NULL, pid = NULL, w = NULL, higher = FALSE, array = TRUE, stable.algo = TRUE",
     .table_parameters = "x, by = NULL, pid = NULL, w = NULL, cols = NULL, " QSU_OPTIONS,
     .grouped_parameters = "x, pid = NULL, w = NULL, " QSU_OPTIONS,
     .indexed_parameters = "x, by = NULL, w = NULL, cols = NULL, effect = 1, " QSU_OPTIONS,
     .series_parameters =
         "x, g = NULL, w = NULL, effect = 1, higher = FALSE, array = TRUE, stable.algo = TRUE",
     .inert = "stable.algo",
     .help = "N, mean, standard deviation and range, by group and between and within panel units.",
     .example = "qsu(wlddev, pid = PCGDP + LIFEEX ~ iso3c)",
     .run = run_qsu},
    {0},
};
