/* Grouped tables, and the sizes of groups. */
#include "core/lang/functions/verbs/grouping.h"

#include "core/group/grouping.h"
#include "core/group/index.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/collap.h"
#include "core/stats/statistic.h"
#include "core/table/take.h"

dy_groups *dy_group_as_asked(dy_call *call, const dy_table *keys) {
    dy_collap_grouping how = {
        .sort = dy_arg_flag(call, "sort"),
        .decreasing = dy_arg_flag(call, "decreasing"),
        .missing_first = dy_arg_given(call, "na.last") && !dy_arg_flag(call, "na.last"),
        .all_levels = dy_arg_given(call, "drop") && !dy_arg_flag(call, "drop")};
    dy_arg_choice(call, "method"); /* all give the same groups */
    if (!keys || dy_failed(call->cx))
        return NULL;
    if (keys->count == 0)
        return dy_fail_null(call->cx, "%s() needs a column to group by", call->function->name);
    return dy_collap_groups(call->cx, keys, how);
}

const dy_column *dy_size_column(dy_context *cx, const dy_groups *groups) {
    int32_t *sizes = dy_group_sizes(cx, groups);
    return sizes ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, groups->count, sizes) : NULL;
}

enum { GROUP_BY, COUNT };

/* As in collapse, fgroup_by(-x) groups by the negated values, where fcount(-x) leaves x out. */
static bool selects_columns(const dy_call *call, const dy_table *table, const dy_node *node) {
    bool negates_column = dy_node_is_negation(node) && dy_names_column(node->children[0], table);
    return dy_is_selector(node) && !(negates_column && call->function->variant == GROUP_BY);
}

static bool add_keys(dy_call *call, const dy_table *table, dy_argument *argument, dy_table *keys) {
    dy_context *cx = call->cx;
    const dy_node *node = argument->node;
    if (selects_columns(call, table, node)) {
        dy_call alone = *call;
        alone.dots = argument;
        alone.dot_count = 1;
        const dy_table *picked = dy_pick_columns(&alone, table, NULL);
        return picked && dy_table_add_all(cx, keys, picked);
    }
    bool by_text = call->function->variant == COUNT && !argument->name;
    const char *name = by_text ? dy_node_text(cx, node) : dy_computed_key_name(cx, table, argument);
    const dy_column *column =
        dy_require_column(cx, call->frame, dy_evaluate_in(call, table, node), node);
    return name && dy_table_add_unique(cx, keys, name, column);
}

/* Keys from `...`, each a selection of columns or an expression; or from one argument. */
static const dy_table *keys_from_arguments(dy_call *call, const dy_table *table,
                                           const char *parameter) {
    if (dy_arg_given(call, parameter)) {
        dy_keys keys;
        return dy_arg_keys(call, parameter, table, &keys) ? keys.keys : NULL;
    }
    bool all_select = true;
    for (size_t i = 0; i < call->dot_count; i++)
        all_select = all_select && selects_columns(call, table, call->dots[i].node);
    if (all_select)
        return dy_pick_columns(call, table, NULL);
    dy_table *keys = dy_table_new(call->cx, table->rows);
    for (size_t i = 0; keys && i < call->dot_count; i++)
        if (!add_keys(call, table, &call->dots[i], keys))
            return NULL;
    return keys;
}

/* `groups` may be NULL. */
static const dy_value *with_groups(dy_context *cx, const dy_table *table, const dy_groups *groups) {
    dy_table *result = dy_failed(cx) ? NULL : dy_table_copy(cx, table);
    if (result)
        dy_table_set_groups(result, groups);
    return dy_value_of_table(cx, result);
}

static const dy_table *after_own_keys(dy_context *cx, const dy_groups *own, const dy_table *keys) {
    dy_table *all = dy_keys_at(cx, own, own->ids);
    for (size_t i = 0; all && i < keys->count; i++)
        if (!dy_table_set(cx, all, dy_table_name(keys, i), keys->columns[i]))
            return NULL;
    return all;
}

static const dy_value *run_group_by(dy_call *call) {
    const dy_table *table = dy_arg_table(call, dy_has_parameter(call, ".X") ? ".X" : "X");
    if (!table)
        return NULL;
    dy_arg_flag(call, "return.order"); /* nothing needs the order later */
    const dy_table *keys = keys_from_arguments(call, table, "by");
    if (keys && table->roles.groups && dy_arg_flag(call, ".add"))
        keys = after_own_keys(call->cx, table->roles.groups, keys);
    dy_groups *groups = dy_group_as_asked(call, keys);
    if (groups)
        groups->lists_empty = dy_arg_given(call, ".drop") && !dy_arg_flag(call, ".drop");
    return with_groups(call->cx, table, groups);
}

static const dy_value *run_ungroup(dy_call *call) {
    const dy_table *table = dy_arg_table(call, "X");
    return table ? with_groups(call->cx, table, NULL) : NULL;
}

static const dy_value *describe_keys(dy_context *cx, const dy_table *table,
                                     dy_selection_form form) {
    const dy_table *keys = table->roles.groups->keys;
    dy_selection *places = dy_selection_new(cx, keys->count);
    if (!places)
        return NULL;
    for (size_t i = 0; form != DY_FORM_NAMES && i < keys->count; i++) {
        size_t position = dy_table_require(cx, table, dy_table_name(keys, i));
        if (position == DY_NO_COLUMN)
            return NULL;
        places->positions[places->count++] = position;
    }
    return dy_describe_selection(cx, form, places, table->count,
                                 dy_column_of_pool(cx, DY_TEXT, keys->names),
                                 dy_column_of_pool(cx, DY_TEXT, table->names));
}

static const dy_value *run_group_vars(dy_call *call) {
    enum { DATA, DISTINCT, FIRST_FORM };
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "X");
    int choice = dy_arg_choice(call, "return");
    if (dy_failed(cx))
        return NULL;
    if (!table->roles.groups)
        return dy_arg_error(call, "X", "needs a grouped table; see fgroup_by()");
    if (choice >= FIRST_FORM)
        return describe_keys(cx, table, (dy_selection_form)(choice - FIRST_FORM));
    return dy_value_of_table(
        cx, dy_keys_at(cx, table->roles.groups, choice == DATA ? table->roles.groups->ids : NULL));
}

enum { SIZES, IDS };

/* GRPN() and GRPid() of the enclosing verb. */
static const dy_value *own_group_facts(dy_call *call, bool ids) {
    dy_context *cx = call->cx;
    const dy_groups *groups = call->frame->groups;
    if (!groups && !call->frame->data)
        return dy_fail_null(cx, "%s() needs an argument outside a verb", call->function->name);
    if (!groups)
        return dy_value_of_integer(cx, ids ? 1 : (int64_t)call->frame->data->rows);
    dy_value *value;
    if (!ids)
        value = dy_value_of_column(cx, dy_size_column(cx, groups));
    else if (call->frame->alone)
        value = dy_value_of_integer(cx, (int64_t)call->frame->group + 1);
    else
        value = dy_value_of_column(cx, dy_column_counting(cx, groups->count));
    if (value)
        value->per_group = true;
    return value;
}

static dy_call_mode mode_of_facts(dy_call *call) {
    return dy_arg_given(call, "x") ? DY_CALL_EACH_GROUP : DY_CALL_WITH_GROUPS;
}

static const dy_groups *groups_of_argument(dy_call *call) {
    const dy_grouping *grouping = dy_grouping_of(dy_arg(call, "x"));
    if (grouping)
        return grouping->listed;
    const dy_table *table = dy_arg_rows(call, "x");
    return table && table->roles.groups ? table->roles.groups : dy_group_as_asked(call, table);
}

static const dy_value *run_group_facts(dy_call *call) {
    dy_context *cx = call->cx;
    bool ids = call->function->variant == IDS;
    if (!dy_arg_given(call, "x"))
        return own_group_facts(call, ids);
    const dy_groups *groups = groups_of_argument(call);
    if (!groups)
        return NULL;
    if (ids)
        return dy_value_of_column(cx, dy_counted_from_one(cx, groups->ids));
    const dy_column *sizes = dy_size_column(cx, groups);
    return dy_value_of_column(
        cx, dy_arg_flag(call, "expand") ? dy_column_lookup(cx, sizes, groups->ids) : sizes);
}

static const dy_column *count_rows(dy_call *call, const dy_table *table, const dy_groups *groups) {
    dy_context *cx = call->cx;
    const dy_column *weights = dy_arg_variable(call, "w", table, table->rows, NULL);
    if (!weights)
        return dy_size_column(cx, groups);
    if (!dy_check_weights(cx, weights))
        return NULL;
    dy_column *sums = dy_compute_statistic(cx, &(dy_sample){.column = weights, .groups = groups},
                                           (dy_statistic){.kind = DY_STAT_SUM, .fill = true});
    return sums && dy_column_set_label(cx, sums, NULL) ? sums : NULL;
}

typedef enum { ADD_NOTHING, ADD_TO_TABLE, ADD_TO_KEYS } addition;

static addition arg_addition(dy_call *call) {
    const char *word = dy_arg_word(call, "add");
    if (!word)
        return dy_arg_flag(call, "add") ? ADD_TO_TABLE : ADD_NOTHING;
    if (strcmp(word, "group_vars") != 0 && strcmp(word, "gv") != 0)
        dy_arg_error(call, "add", "needs TRUE, FALSE, \"group_vars\" or \"gv\"");
    return ADD_TO_KEYS;
}

/* What is counted when no column is named: a table's groups, a panel's units, or else whole rows.
 */
static const dy_table *own_keys(dy_context *cx, const dy_table *table) {
    const dy_groups *groups = table->roles.groups;
    if (!groups && table->roles.index)
        groups = table->roles.index->units;
    return groups ? dy_keys_at(cx, groups, groups->ids) : table;
}

static const dy_value *run_count(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_rows(call, "x");
    const char *name = dy_arg_string(call, "name");
    addition add = arg_addition(call);
    if (dy_failed(cx))
        return NULL;
    if (!name)
        return dy_arg_error(call, "name", "needs one string, not NULL");
    bool chosen = call->dot_count > 0 || dy_arg_given(call, "cols");
    const dy_table *keys = chosen ? keys_from_arguments(call, table, "cols") : own_keys(cx, table);
    const dy_groups *groups = !chosen && table->roles.groups
                                  ? dy_with_empty_groups(cx, table->roles.groups)
                                  : dy_group_as_asked(call, keys);
    const dy_column *counts = groups ? count_rows(call, table, groups) : NULL;
    if (!counts || dy_failed(cx))
        return NULL;
    const dy_table *base = groups->keys;
    if (add != ADD_NOTHING) {
        base = add == ADD_TO_KEYS ? keys : table;
        counts = dy_column_lookup(cx, counts, groups->ids);
    }
    dy_table *result = dy_table_copy(cx, base);
    if (result && add == ADD_TO_KEYS)
        dy_table_set_roles(result, table->roles);
    return result && dy_table_add_unique(cx, result, name, counts) ? dy_value_of_table(cx, result)
                                                                   : NULL;
}

#define COUNTING "w = NULL, name = \"N\", add = FALSE, sort = FALSE"

const dy_function dy_grouping_functions[] = {
    {.name = "fgroup_by",
     .aliases = "group_by gby",
     .parameters = ".X, ..., sort = option, " DY_SORTING ", return.order = sort, " DY_METHODS
                   ", .add = FALSE, .drop = TRUE",
     .inert = "return.order method",
     .help = "Groups a table by columns or expressions, for the verbs and statistics that follow.",
     .example = "wlddev |> fgroup_by(income, recent = year > 2000) |> fsummarise(n = GRPN())",
     .run = run_group_by,
     .variant = GROUP_BY,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "group_by_vars",
     .parameters = "X, by, sort = option, " DY_SORTING,
     .help = "Groups a table by the columns in one argument.",
     .example = "group_by_vars(wlddev, c(\"region\", \"income\"))",
     .run = run_group_by,
     .variant = GROUP_BY,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fungroup",
     .aliases = "ungroup",
     .parameters = "X",
     .help = "Removes a table's grouping.",
     .example = "wlddev |> fgroup_by(income) |> fungroup()",
     .run = run_ungroup,
     .mode = DY_CALL_ONCE},
    {.name = "fgroup_vars",
     .aliases = "group_vars",
     .parameters = "X, return = c(\"data\", \"unique\", " DY_SELECTION_FORMS ")",
     .help = "A grouped table's keys: by row, by group, or their names or positions.",
     .example = "wlddev |> fgroup_by(income) |> fgroup_vars(\"unique\")",
     .run = run_group_vars,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "GRPN",
     .aliases = "n",
     .parameters = "x = NULL, expand = TRUE, sort = FALSE",
     .ignores_units = true,
     .mode_of = mode_of_facts,
     .help = "The size of each row's group: that of the enclosing verb, or of x.",
     .example = "wlddev |> fgroup_by(region) |> fsummarise(rows = GRPN())",
     .run = run_group_facts,
     .variant = SIZES,
     .mode = DY_CALL_WITH_GROUPS,
     .standalone = true},
    {.name = "GRPid",
     .parameters = "x = NULL, sort = FALSE",
     .ignores_units = true,
     .mode_of = mode_of_facts,
     .help = "The number of each row's group, from 1.",
     .example = "wlddev |> fgroup_by(region) |> fmutate(id = GRPid())",
     .run = run_group_facts,
     .variant = IDS,
     .mode = DY_CALL_WITH_GROUPS,
     .standalone = true},
    {.name = "fcount",
     .aliases = "count",
     .parameters = "x, ..., " COUNTING ", decreasing = FALSE, drop = TRUE",
     .refused = "wt .drop",
     .ignores_groups = true,
     .ignores_units = true,
     .help = "Counts the rows, or sums the weights, of each combination of columns.",
     .example = "fcount(wlddev, region, OECD)",
     .run = run_count,
     .variant = COUNT,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fcountv",
     .aliases = "countv",
     .parameters = "x, cols = NULL, " COUNTING ", drop = TRUE, decreasing = FALSE",
     .ignores_groups = true,
     .ignores_units = true,
     .help = "As fcount(), with the columns in one argument.",
     .example = "fcountv(wlddev, \"income\", sort = TRUE)",
     .run = run_count,
     .variant = COUNT,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
