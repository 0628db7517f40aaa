/* Adding the rows that a table lacks, as tidyr does it. */
#include "core/reshape/complete.h"

#include "core/group/design.h"
#include "core/group/index.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/bind.h"
#include "core/table/take.h"

/* The columns that arguments give among those of `data`, which may be NULL. Each gives one part. */
static const dy_table *part_of(dy_call *call, const dy_table *data, dy_argument *argument) {
    const dy_value *value = data && argument->node ? dy_evaluate_in(call, data, argument->node)
                                                   : dy_argument_value(call, argument);
    if (!value || value->table)
        return value ? value->table : NULL;
    const char *name =
        argument->name ? argument->name : dy_node_name(call->cx, argument->node, "x");
    return name ? dy_table_of(call->cx, name,
                              dy_require_column(call->cx, call->frame, value, argument->node))
                : NULL;
}

static const dy_value *run_nesting(dy_call *call) {
    dy_table *all = NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_table *part = part_of(call, NULL, &call->dots[i]);
        if (part)
            dy_warn_of_lost_design(call->cx, part, "nesting()");
        all = all || !part ? all : dy_table_new(call->cx, part->rows);
        if (!part || !all || !dy_table_add_all(call->cx, all, part))
            return NULL;
    }
    const dy_groups *groups = all && all->count ? dy_group(call->cx, all, DY_GROUPS_SORTED)
                                                : dy_fail_null(call->cx, "nesting() needs columns");
    return groups ? dy_value_of_table(call->cx, groups->keys) : NULL;
}

static const dy_value *run_full_seq(dy_call *call) {
    const dy_column *x = dy_arg_column(call, "x");
    double period = dy_arg_number(call, "period"), tolerance = dy_arg_number(call, "tol");
    if (dy_failed(call->cx))
        return NULL;
    if (!dy_type_is_numeric(x->type) && !dy_type_is_temporal(x->type))
        return dy_arg_error(call, "x", "must be numbers or dates, not %s", dy_type_name(x->type));
    if (!(period > 0))
        return dy_arg_error(call, "period", "must be above 0");
    return dy_value_of_column(call->cx, dy_full_sequence(call->cx, x, period, tolerance));
}

/* `lead` is one row that all the combinations start with, or NULL. */
static const dy_table *combinations(dy_call *call, const dy_table *data, const dy_table *lead) {
    const dy_table **parts = dy_alloc(call->cx, call->dot_count + 1, sizeof *parts);
    size_t count = 0;
    if (parts && lead)
        parts[count++] = lead;
    for (size_t i = 0; parts && i < call->dot_count; i++) {
        const dy_table *part = part_of(call, data, &call->dots[i]);
        if (part && part->count == 0)
            return dy_fail_null(call->cx, "complete() was given a table without columns");
        if (!part || !(parts[count++] = dy_sorted_distinct(call->cx, part)))
            return NULL;
    }
    return parts ? dy_cross_rows(call->cx, parts, count) : NULL;
}

static const dy_table *combinations_by_group(dy_call *call, const dy_table *data,
                                             const dy_groups *groups) {
    dy_context *cx = call->cx;
    dy_group_members members;
    const dy_table **all =
        dy_list_members(cx, groups, &members) ? dy_alloc(cx, groups->count, sizeof *all) : NULL;
    for (int32_t i = 0; all && (size_t)i < groups->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_table *own = dy_table_take(cx, data, members.rows + members.starts[i],
                                            (size_t)(members.starts[i + 1] - members.starts[i]));
        const dy_table *keys = own ? dy_table_take(cx, groups->keys, &i, 1) : NULL;
        if (!(all[i] = dy_scope_return(cx, scope, keys ? combinations(call, own, keys) : NULL)))
            return NULL;
    }
    return all ? dy_bind_rows(cx, all, groups->count, (dy_bind_options){0}) : NULL;
}

/* The table's own columns under the names of the keys; NULL, without an error, if it has none such.
 */
static dy_table *columns_like(dy_context *cx, const dy_table *table, const dy_table *keys) {
    dy_table *own = dy_table_new(cx, table->rows);
    for (size_t i = 0; own && i < keys->count; i++) {
        const dy_column *column = dy_table_column(table, dy_table_name(keys, i));
        if (!column || dy_type_is_coded(column->type) != dy_type_is_coded(keys->columns[i]->type) ||
            !dy_table_add(cx, own, dy_table_name(keys, i), column))
            return NULL;
    }
    return own;
}

static const dy_table *every_period(dy_context *cx, const dy_table *data) {
    const dy_index *index = data->roles.index;
    if (!index || !index->timeline || !columns_like(cx, data, index->keys))
        return dy_fail_null(cx, "complete() needs the columns to combine, as in complete(data, id, "
                                "year = full_seq(year, 1)), or an index by columns of the table");
    const dy_table *parts[] = {
        index->units ? dy_sorted_distinct(cx, index->units->keys) : dy_table_new(cx, 1),
        dy_table_of(cx, index->timeline->name, dy_timeline_all_times(cx, index->timeline))};
    if (parts[0] && index->units &&
        parts[0]->rows != index->units->count) /* a factor's unused levels are no units */
        parts[0] = index->units->keys;
    return dy_failed(cx) ? NULL : dy_cross_rows(cx, parts, DY_COUNT(parts));
}

static dy_table *join_to(dy_call *call, const dy_table *wanted, const dy_table *data) {
    dy_context *cx = call->cx;
    dy_argument arguments[] = {
        {.value = dy_value_of_table(cx, wanted)},
        {.value = dy_value_of_table(cx, dy_table_drop_row_roles(dy_table_copy(cx, data)))},
        {"on", .value = dy_value_of_column(cx, dy_column_of_pool(cx, DY_TEXT, wanted->names))},
        {"how", .value = dy_value_of_string(cx, "full")},
        {"multiple", .value = dy_value_of_flag(cx, true)},
        {"overid", .value = dy_value_of_integer(cx, 2)},
        {"verbose", .value = dy_value_of_integer(cx, 0)}};
    const dy_value *joined =
        dy_apply(call, dy_function_find("join"), NULL, arguments, DY_COUNT(arguments));
    return joined ? dy_table_copy(cx, joined->table) : NULL;
}

static bool fill_in(dy_call *call, dy_table *table) {
    size_t count = 0;
    const dy_argument *fills = dy_arg_list(call, "fill", &count);
    for (size_t i = 0; i < count && !dy_failed(call->cx); i++) {
        size_t position = dy_table_require(call->cx, table, fills[i].name ? fills[i].name : "");
        if (position == DY_NO_COLUMN)
            return false;
        const dy_argument arguments[] = {
            {.value = dy_value_of_column(call->cx, table->columns[position])},
            {.value = fills[i].value}};
        const dy_value *filled =
            dy_apply(call, dy_function_find("replace_na"), NULL, arguments, DY_COUNT(arguments));
        if (filled)
            dy_table_set(call->cx, table, fills[i].name, filled->column);
    }
    return !dy_failed(call->cx);
}

static bool restore_roles(dy_context *cx, dy_table *table, const dy_table *data) {
    const dy_roles *roles = &data->roles;
    dy_table_set_roles(
        table,
        (dy_roles){.weight = roles->weight, .renaming = roles->renaming, .sample = roles->sample});
    const dy_table *groups = roles->groups ? columns_like(cx, table, roles->groups->keys) : NULL;
    const dy_table *keys = roles->index ? columns_like(cx, table, roles->index->keys) : NULL;
    if (groups)
        dy_table_set_groups(table, dy_group(cx, groups, roles->groups->order));
    if (keys)
        dy_table_set_index(table, dy_index_new(cx, keys, roles->index->periods != NULL));
    else if (roles->index)
        dy_warn(cx, "complete() does not keep a panel index that was computed; set it again");
    dy_warn_of_lost_design(cx, data, "complete()");
    return !dy_failed(cx);
}

static const dy_value *run_complete(dy_call *call) {
    const dy_table *data = dy_arg_table(call, "data"), *wanted;
    if (!data)
        return NULL;
    const dy_groups *groups = data->roles.groups;
    if (call->dot_count == 0)
        wanted = every_period(call->cx, data);
    else if (groups && groups->count == 0)
        return dy_arg(call, "data");
    else
        wanted =
            groups ? combinations_by_group(call, data, groups) : combinations(call, data, NULL);
    dy_table *table = wanted ? join_to(call, wanted, data) : NULL;
    return table && fill_in(call, table) && restore_roles(call->cx, table, data)
               ? dy_value_of_table(call->cx, table)
               : NULL;
}

const dy_function dy_complete_functions[] = {
    {.name = "complete",
     .parameters = "data, ..., fill = NULL",
     .help = "Adds a row for each combination of the columns that is not there; given none, for "
             "each period that a unit of the panel lacks.",
     .example = "wlddev |> fsubset(!is.na(GINI), iso3c, year, GINI) |> complete(nesting(iso3c), "
                "year = full_seq(year, 1))",
     .run = run_complete,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .ignores_units = true,
     .refused = "explicit"},
    {.name = "nesting",
     .parameters = "...",
     .help = "The combinations of the columns that occur, sorted, for complete().",
     .example = "nesting(wlddev$region, wlddev$income)",
     .run = run_nesting,
     .divides_rows = true,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "full_seq",
     .parameters = "x, period, tol = 1e-6",
     .help = "Every value from the least to the greatest, in steps of `period`.",
     .example = "full_seq(wlddev$decade, 10)",
     .run = run_full_seq,
     .ignores_units = true},
    {0},
};
