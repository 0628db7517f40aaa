/* Grouped tables, counts and distinct values. */

#include "core/lang/functions/membership.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/shape/collap.h"
#include "core/stats/statistic.h"
#include "core/stats/term.h"
#include "core/table/take.h"

static const dy_groups *group_as_asked(dy_call *call, const dy_table *keys) {
    dy_collap_grouping how = {
        .sort = dy_arg_flag(call, "sort"),
        .decreasing = dy_arg_flag(call, "decreasing"),
        .missing_first = dy_arg_given(call, "na.last") && !dy_arg_flag(call, "na.last"),
        .all_levels = dy_arg_given(call, "drop") && !dy_arg_flag(call, "drop")};
    if (!keys || dy_failed(call->cx))
        return NULL;
    if (keys->count == 0)
        return dy_fail_null(call->cx, "%s() needs a column to group by", call->function->name);
    return dy_collap_groups(call->cx, keys, how);
}

static bool selects_columns(const dy_node *node) {
    return !node || node->kind != DY_NODE_CALL || dy_node_is_call(node, ":") ||
           dy_node_is_call(node, "c") || (dy_node_is_call(node, "-") && node->count == 1);
}

/* As in collapse, fgroup_by(year > 2000) calls its key `year`. */
static const char *name_of_expression(dy_call *call, const dy_table *table, const dy_node *node) {
    const dy_selection *named =
        dy_find_parameter(call, ".X") ? dy_columns_named_in(call->cx, table, node) : NULL;
    return named && named->count > 0 ? dy_table_name(table, named->positions[0])
                                     : dy_node_text(call->cx, node);
}

/* Keys from `...`, each a selection of columns or an expression; or from one argument. */
static const dy_table *keys_from_arguments(dy_call *call, const dy_table *table,
                                           const char *parameter) {
    dy_context *cx = call->cx;
    if (dy_arg_given(call, parameter)) {
        dy_keys keys;
        return dy_arg_keys(call, parameter, table, &keys) ? keys.keys : NULL;
    }
    bool plain = true;
    for (size_t i = 0; i < call->dot_count; i++)
        plain = plain && selects_columns(call->dots[i].node);
    if (plain)
        return dy_pick_columns(call, table, NULL);
    dy_table *keys = dy_table_new(cx, table->rows);
    for (size_t i = 0; keys && i < call->dot_count && !dy_failed(cx); i++) {
        dy_call one = *call;
        one.dots += i;
        one.dot_count = 1;
        const dy_node *node = one.dots->node;
        if (selects_columns(node)) {
            const dy_table *picked = dy_pick_columns(&one, table, NULL);
            if (picked)
                dy_table_add_all(cx, keys, picked);
        } else {
            dy_table_add_unique(
                cx, keys, one.dots->name ? one.dots->name : name_of_expression(call, table, node),
                dy_require_column(cx, call->frame, dy_evaluate_in(call, table, node), node));
        }
    }
    return dy_failed(cx) ? NULL : keys;
}

enum { GROUP_BY, GROUP_BY_VARS, UNGROUP };

static const dy_value *run_group_by(dy_call *call) {
    int variant = call->function->variant;
    const dy_table *table = dy_arg_table(call, variant == GROUP_BY ? ".X" : "X");
    dy_table *result = table ? dy_table_copy(call->cx, table) : NULL;
    if (result)
        dy_table_set_groups(result,
                            variant == UNGROUP
                                ? NULL
                                : group_as_asked(call, keys_from_arguments(call, table, "by")));
    return dy_value_of_table(call->cx, result);
}

static const dy_value *run_group_vars(dy_call *call) {
    enum { DATA, DISTINCT, NAMES };
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "X");
    int form = dy_arg_choice(call, "return");
    if (dy_failed(cx) || !table->groups)
        return dy_arg_error(call, "X", "needs a grouped table; see fgroup_by()");
    const dy_table *keys = table->groups->keys;
    if (form == NAMES)
        return dy_value_of_column(cx, dy_column_of_pool(cx, DY_TEXT, keys->names));
    return dy_value_of_table(cx, form == DATA ? dy_keys_at(cx, table->groups, table->groups->ids)
                                              : keys);
}

static const dy_column *sizes_of(dy_context *cx, const dy_groups *groups) {
    int32_t *sizes = dy_group_sizes(cx, groups);
    return sizes ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, groups->count, sizes) : NULL;
}

/* GRPN() and GRPid() of the enclosing verb. */
static const dy_value *own_group_facts(dy_call *call, bool ids) {
    dy_context *cx = call->cx;
    const dy_groups *groups = call->frame->groups;
    if (!groups && !call->frame->data)
        return dy_fail_null(cx, "%s() needs an argument outside a verb", call->function->name);
    if (!groups)
        return dy_value_of_integer(cx, ids ? 1 : (int64_t)call->frame->data->rows);
    dy_value *value =
        dy_value_of_column(cx, ids ? dy_column_counting(cx, groups->count) : sizes_of(cx, groups));
    if (value)
        value->per_group = true;
    return value;
}

static const dy_value *run_group_facts(dy_call *call) {
    dy_context *cx = call->cx;
    bool ids = call->function->variant;
    if (!dy_arg_given(call, "x"))
        return own_group_facts(call, ids);
    const dy_table *table = dy_arg_rows(call, "x");
    const dy_groups *groups = table && table->groups ? table->groups : group_as_asked(call, table);
    if (!groups || ids)
        return groups ? dy_value_of_column(cx, dy_counted_from_one(cx, groups->ids)) : NULL;
    const dy_column *sizes = sizes_of(cx, groups);
    return dy_value_of_column(cx, sizes && dy_arg_flag(call, "expand")
                                      ? dy_column_lookup(cx, sizes, groups->ids)
                                      : sizes);
}

static const dy_column *count_rows(dy_call *call, const dy_table *table, const dy_groups *groups) {
    const dy_column *weights = dy_arg_variable(call, "w", table, table->rows, NULL);
    if (!weights)
        return sizes_of(call->cx, groups);
    dy_column *sums =
        dy_check_weights(call->cx, weights)
            ? dy_compute_statistic(call->cx, &(dy_sample){.column = weights, .groups = groups},
                                   (dy_statistic){.kind = DY_STAT_SUM, .fill = true})
            : NULL;
    return sums && dy_column_set_label(call->cx, sums, NULL) ? sums : NULL;
}

static const dy_value *run_count(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_rows(call, "x");
    const char *name = dy_arg_string(call, "name");
    bool keys_only = dy_arg_word(call, "add") != NULL, adds = keys_only || dy_arg_flag(call, "add");
    if (dy_failed(cx))
        return NULL;
    bool chosen = call->dot_count > 0 || dy_arg_given(call, "cols");
    const dy_table *keys = chosen ? keys_from_arguments(call, table, "cols") : table;
    const dy_groups *groups = !chosen && table->groups ? table->groups : group_as_asked(call, keys);
    const dy_column *counts = groups ? count_rows(call, table, groups) : NULL;
    if (!counts || dy_failed(cx))
        return NULL;
    dy_table *result = dy_table_copy(cx, !adds ? groups->keys : keys_only ? keys : table);
    bool ok =
        result && dy_table_add_unique(cx, result, name,
                                      adds ? dy_column_lookup(cx, counts, groups->ids) : counts);
    return ok ? dy_value_of_table(cx, result) : NULL;
}

enum { UNIQUE, COUNT_UNIQUE, DUPLICATED, ANY_DUPLICATED };

static const dy_column *mark_duplicates(dy_call *call, const dy_table *keys, const int32_t *firsts,
                                        size_t count) {
    dy_context *cx = call->cx;
    if (dy_arg_flag(call, "all")) {
        const dy_groups *groups = dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
        const dy_term *sizes =
            groups ? dy_term_of_lookup(cx, sizes_of(cx, groups), groups->ids) : NULL;
        return dy_term_run(cx, dy_term_of_pair(cx, DY_OP_GREATER, sizes, dy_term_of_number(cx, 1)));
    }
    dy_column *marks = dy_column_new(cx, DY_LOGICAL, DY_INT8, keys->rows);
    if (!marks)
        return NULL;
    memset(marks->data, 1, keys->rows);
    for (size_t i = 0; i < count; i++)
        ((int8_t *)marks->data)[firsts[i]] = 0;
    return marks;
}

static const dy_value *run_unique(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *keys = dy_arg_rows(call, "x");
    const dy_selection *selection = keys ? dy_arg_columns(call, "cols", keys) : NULL;
    if (selection)
        keys = dy_table_select(cx, keys, selection);
    if (!keys || dy_failed(cx) || keys->count == 0)
        return dy_fail_null(cx, "%s() needs a column", call->function->name);
    size_t count = 0;
    const dy_groups *sorted = dy_arg_flag(call, "sort") ? group_as_asked(call, keys) : NULL;
    const int32_t *firsts = sorted ? dy_group_first_rows(cx, sorted)
                                   : dy_distinct_rows(cx, keys->columns, keys->count, &count);
    if (!firsts || dy_failed(cx))
        return NULL;
    switch (call->function->variant) {
    case UNIQUE:
        return dy_value_rows(cx, dy_arg(call, "x"), firsts, sorted ? sorted->count : count);
    case COUNT_UNIQUE:
        return dy_value_of_integer(cx, (int64_t)count);
    case DUPLICATED:
        return dy_value_of_column(cx, mark_duplicates(call, keys, firsts, count));
    default:
        return dy_value_of_flag(cx, count < keys->rows);
    }
}

#define SORTING "decreasing = FALSE, na.last = TRUE"
#define COUNTING                                                                                   \
    "w = NULL, name = \"N\", add = FALSE, sort = FALSE, decreasing = FALSE, drop = TRUE"

const dy_function dy_grouping_functions[] = {
    {.name = "fgroup_by",
     .aliases = "group_by gby",
     .parameters = ".X, ..., sort = option, " SORTING ", method = \"auto\"",
     .help = "Groups a table by columns or expressions, for the verbs and statistics that follow.",
     .example = "wlddev |> fgroup_by(income, recent = year > 2000) |> fsummarise(n = GRPN())",
     .run = run_group_by,
     .variant = GROUP_BY,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "group_by_vars",
     .parameters = "X, by, sort = option, " SORTING,
     .help = "Groups a table by the columns in one argument.",
     .example = "group_by_vars(wlddev, c(\"region\", \"income\"))",
     .run = run_group_by,
     .variant = GROUP_BY_VARS,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fungroup",
     .aliases = "ungroup",
     .parameters = "X",
     .help = "Removes a table's grouping.",
     .example = "wlddev |> fgroup_by(income) |> fungroup()",
     .run = run_group_by,
     .variant = UNGROUP,
     .mode = DY_CALL_ONCE},
    {.name = "fgroup_vars",
     .aliases = "group_vars",
     .parameters = "X, return = c(\"data\", \"unique\", \"names\")",
     .help = "A grouped table's keys: by row, by group, or just their names.",
     .example = "wlddev |> fgroup_by(income) |> fgroup_vars(\"unique\")",
     .run = run_group_vars,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "GRPN",
     .aliases = "n",
     .parameters = "x = NULL, expand = TRUE, sort = FALSE",
     .help = "The size of each row's group: that of the enclosing verb, or of x.",
     .example = "wlddev |> fgroup_by(region) |> fsummarise(rows = GRPN())",
     .run = run_group_facts,
     .mode = DY_CALL_WITH_GROUPS,
     .standalone = true},
    {.name = "GRPid",
     .parameters = "x = NULL, sort = FALSE",
     .help = "The number of each row's group, from 1.",
     .example = "wlddev |> fgroup_by(region) |> fmutate(id = GRPid())",
     .run = run_group_facts,
     .variant = true,
     .mode = DY_CALL_WITH_GROUPS,
     .standalone = true},
    {.name = "fcount",
     .aliases = "count",
     .parameters = "x, ..., " COUNTING,
     .help = "Counts the rows, or sums the weights, of each combination of columns.",
     .example = "fcount(wlddev, region, OECD)",
     .run = run_count,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fcountv",
     .aliases = "countv",
     .parameters = "x, cols = NULL, " COUNTING,
     .help = "As fcount(), with the columns in one argument.",
     .example = "fcountv(wlddev, \"income\", sort = TRUE)",
     .run = run_count,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "funique",
     .aliases = "unique",
     .parameters = "x, sort = FALSE, method = \"auto\", " SORTING,
     .table_parameters = "x, cols = NULL, sort = FALSE, method = \"auto\", " SORTING,
     .help = "The first of each distinct value or row.",
     .example = "funique(wlddev, cols = \"region\")",
     .run = run_unique,
     .variant = UNIQUE},
    {.name = "fnunique",
     .aliases = "nunique",
     .parameters = "x",
     .help = "The number of distinct values or rows, missing among them.",
     .example = "fnunique(wlddev$iso3c)",
     .run = run_unique,
     .variant = COUNT_UNIQUE},
    {.name = "fduplicated",
     .aliases = "duplicated",
     .parameters = "x, all = FALSE",
     .help = "TRUE for each value or row that came before; with all, for the first one too.",
     .example = "fduplicated(fselect(GGDC10S, Country, Year))",
     .run = run_unique,
     .variant = DUPLICATED},
    {.name = "any_duplicated",
     .parameters = "x",
     .help = "Whether any value or row is repeated.",
     .example = "any_duplicated(fselect(wlddev, iso3c, year))",
     .run = run_unique,
     .variant = ANY_DUPLICATED},
    {.name = "fmatch",
     .aliases = "match",
     .parameters = "x, table, nomatch = NA_integer_, overid = 1",
     .help = "The position of each value or row's first match in a table.",
     .example = "fmatch(wlddev$iso3c, GGDC10S$Country)",
     .run = dy_run_match,
     .variant = DY_MATCH_POSITION,
     .mode = DY_CALL_WITH_GROUPS,
     .standalone = true},
    {.name = "%in%",
     .parameters = "x, table",
     .help = "TRUE where a value is among those on the right.",
     .example = "wlddev$iso3c %in% c(\"KEN\", \"UGA\")",
     .run = dy_run_match,
     .variant = DY_MATCH_FOUND,
     .mode = DY_CALL_WITH_GROUPS},
    {.name = "%!in%",
     .parameters = "x, table",
     .help = "TRUE where a value is not among those on the right.",
     .example = "wlddev$iso3c %!in% GGDC10S$Country",
     .run = dy_run_match,
     .variant = DY_MATCH_NOT_FOUND,
     .mode = DY_CALL_WITH_GROUPS},
    {0},
};
