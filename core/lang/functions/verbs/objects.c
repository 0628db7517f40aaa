/* GRP() and the functions that use the groups that it gives. */
#include "core/group/factor.h"
#include "core/group/grouping.h"
#include "core/group/index.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/lang/functions/verbs/grouping.h"
#include "core/reshape/collap.h"
#include "core/table/take.h"

static const dy_value *first_row_numbers(dy_context *cx, const dy_groups *groups) {
    int32_t *rows = dy_group_first_rows(cx, groups);
    return rows ? dy_row_numbers(cx, rows, groups->count) : NULL;
}

static const dy_value *grouping_value(dy_context *cx, const dy_groups *groups,
                                      const dy_groups *listed) {
    static const char *const names[] = {"N.groups", "group.id",   "group.sizes",
                                        "groups",   "group.vars", "group.starts"};
    if (!listed)
        return NULL;
    const dy_value *items[] = {
        dy_value_of_integer(cx, (int64_t)listed->count),
        dy_value_of_column(cx, dy_counted_from_one(cx, listed->ids)),
        dy_value_of_column(cx, dy_size_column(cx, listed)),
        dy_value_of_table(cx, dy_keys_at(cx, listed, NULL)),
        dy_value_of_column(cx, dy_column_of_pool(cx, DY_TEXT, listed->keys->names)),
        first_row_numbers(cx, listed)};
    const dy_column *titles = dy_column_of_strings(cx, names, DY_COUNT(names));
    return dy_as_grouping(cx, dy_value_of_list(cx, items, DY_COUNT(items), titles), groups, listed);
}

/* A factor's groups are its levels, in their order and whether used or not. */
static const dy_value *grouping_of_factor(dy_context *cx, const dy_table *keys) {
    dy_collap_grouping levels = {.sort = true, .all_levels = true};
    return grouping_value(cx, dy_group(cx, keys, DY_GROUPS_SORTED),
                          dy_collap_groups(cx, keys, levels));
}

static const dy_table *keys_to_group(dy_call *call, const dy_value *x) {
    dy_context *cx = call->cx;
    if (x->column) {
        if (dy_arg_given(call, "by"))
            return dy_arg_error(call, "by", "needs a table to choose from");
        return dy_table_of(cx, dy_arg_name(call, "X", "group"), dy_arg_column(call, "X"));
    }
    const dy_table *table = dy_arg_table(call, "X");
    dy_keys by;
    if (!table || !dy_arg_keys(call, "by", table, &by))
        return NULL;
    return by.keys ? by.keys : table;
}

static const dy_value *run_grouping(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "X");
    if (!x || dy_grouping_of(x))
        return x;
    const dy_index *index = x->table ? x->table->roles.index : x->index;
    const dy_groups *groups = x->table ? x->table->roles.groups : NULL;
    if (!groups && index)
        groups = index->units;
    if (groups && call->count == 1)
        return grouping_value(cx, groups, dy_with_empty_groups(cx, groups));
    const dy_table *keys = keys_to_group(call, x);
    if (keys && x->column && x->column->type == DY_FACTOR && !dy_arg_given(call, "decreasing"))
        return grouping_of_factor(cx, keys);
    groups = dy_group_as_asked(call, keys);
    return grouping_value(cx, groups, groups);
}

static const dy_value *run_is_grouping(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    return x ? dy_value_of_flag(call->cx, dy_grouping_of(x) != NULL) : NULL;
}

/* The groups of a GRP object, or of whatever GRP() takes. */
static const dy_groups *arg_listed_groups(dy_call *call, const char *parameter) {
    dy_argument given = {.value = dy_arg(call, parameter)};
    const dy_grouping *grouping =
        dy_grouping_of(dy_apply(call, dy_function_find("GRP"), NULL, &given, 1));
    return grouping ? grouping->listed : NULL;
}

static const dy_column *names_of_groups(dy_call *call, const dy_groups *groups) {
    dy_context *cx = call->cx;
    const char *separator = dy_has_parameter(call, "sep") ? dy_arg_string(call, "sep") : ".";
    return groups && separator ? dy_row_names_with(cx, groups->keys, separator) : NULL;
}

static const dy_value *run_group_names(dy_call *call) {
    const dy_groups *groups = arg_listed_groups(call, "x");
    if (groups && groups->keys->count == 1 && !dy_arg_flag(call, "force.char"))
        return dy_value_of_column(call->cx, groups->keys->columns[0]);
    return dy_value_of_column(call->cx, names_of_groups(call, groups));
}

static const dy_value *run_as_factor(dy_call *call) {
    const dy_groups *groups = arg_listed_groups(call, "x");
    const dy_column *names = names_of_groups(call, groups);
    dy_column *factor = names ? dy_factor_of_places(call->cx, names, groups->ids) : NULL;
    if (factor)
        factor->ordered = dy_arg_flag(call, "ordered");
    return dy_value_of_column(call->cx, factor);
}

static const dy_value *run_split(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_groups *groups = arg_listed_groups(call, "g");
    dy_group_members members;
    if (!groups || !dy_list_members(cx, groups, &members))
        return NULL;
    const dy_column *x =
        dy_arg_given(call, "x") ? dy_arg_column(call, "x") : dy_column_counting(cx, groups->rows);
    const dy_value **parts = dy_alloc(cx, groups->count, sizeof *parts);
    if (!x || !parts)
        return NULL;
    if (x->length != groups->rows)
        return dy_arg_error(call, "g", "has %zu rows, but the data has %zu", groups->rows,
                            x->length);
    for (size_t g = 0; g < groups->count && dy_proceed(cx); g++)
        parts[g] = dy_value_of_column(
            cx, dy_column_take(cx, x, members.rows + members.starts[g],
                               (size_t)(members.starts[g + 1] - members.starts[g])));
    const dy_column *names =
        dy_arg_flag(call, "use.g.names") ? names_of_groups(call, groups) : NULL;
    return dy_failed(cx) ? NULL : dy_value_of_list(cx, parts, groups->count, names);
}

static const dy_value *run_reorder(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_groups *groups = arg_listed_groups(call, "g");
    const dy_column *x = dy_arg_column(call, "x");
    dy_group_members members;
    int32_t *places = groups && x ? dy_alloc(cx, groups->rows, sizeof *places) : NULL;
    if (!places || !dy_list_members(cx, groups, &members))
        return NULL;
    if (x->length != groups->rows)
        return dy_arg_error(call, "g", "has %zu rows, but the data has %zu", groups->rows,
                            x->length);
    for (size_t i = 0; i < groups->rows; i++)
        places[members.rows[i]] = (int32_t)i;
    return dy_value_rows(cx, dy_arg(call, "x"), places, groups->rows);
}

static const dy_value *run_group(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_argument *given = dy_arg_forwarded(call, NULL);
    const dy_value *keys =
        given ? dy_apply(call, dy_function_find("data.frame"), NULL, given + 1, call->dot_count)
              : NULL;
    if (!keys || keys->table->count == 0)
        return keys ? dy_fail_null(cx, "group() needs a column") : NULL;
    const dy_groups *groups = dy_group(cx, keys->table, DY_GROUPS_FIRST_SEEN);
    return groups ? dy_value_of_column(cx, dy_counted_from_one(cx, groups->ids)) : NULL;
}

#define INCOME "GRP(wlddev, ~ income + OECD)"
#define ONCE(run_) .run = (run_), .mode = DY_CALL_ONCE

const dy_function dy_grouping_object_functions[] = {
    {"GRP", NULL,
     "X, by = NULL, sort = option, " DY_SORTING ", return.order = sort, " DY_METHODS
     ", call = TRUE",
     ONCE(run_grouping), .inert = "return.order method call",
     .help = "Finds groups once, to be given wherever `g` or `by` is taken; its `groups` are the "
             "keys.",
     .example = "fmean(wlddev$LIFEEX, " INCOME ")"},
    {"is_GRP", NULL, "x", ONCE(run_is_grouping), .help = "Whether it came from GRP().",
     .example = "is_GRP(wlddev)"},
    {"GRPnames", NULL, "x, force.char = TRUE, sep = \".\"", ONCE(run_group_names),
     .help = "A name for each group.", .example = "GRPnames(" INCOME ")"},
    {"as_factor_GRP", NULL, "x, ordered = FALSE, sep = \".\"", ONCE(run_as_factor),
     .help = "Each row's group as a factor.", .example = "as_factor_GRP(" INCOME ")"},
    {"gsplit", NULL, "x = NULL, g, use.g.names = FALSE", ONCE(run_split), .divides_rows = true,
     .help = "A list of each group's values, or without x of its row numbers.",
     .example = "gsplit(wlddev$POP, " INCOME ")"},
    {"greorder", NULL, "x, g", .run = run_reorder, .ignores_units = true,
     .help = "Puts values that stand group by group back in the order of the rows.",
     .example = "greorder(unlist(gsplit(wlddev$POP, wlddev$income)), wlddev$income)"},
    {"group", "groupv", "...", .run = run_group, .refused = "starts group.sizes",
     .ignores_units = true,
     .help = "A number from 1 for each distinct value or row, in order of appearance.",
     .example = "group(wlddev$region, wlddev$income)"},
    {0},
};
