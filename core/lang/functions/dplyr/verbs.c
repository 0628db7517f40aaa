/* dplyr's verbs that choose and order rows and columns. Those that compute are in verbs/. */
#include "core/base/limits.h"
#include "core/expr/expr.h"
#include "core/group/order.h"
#include "core/group/roles.h"
#include "core/lang/arguments/helpers.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/dplyr/by.h"
#include "core/lang/functions/dplyr/relocate.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/rows.h"
#include "core/reshape/slice.h"
#include "core/table/take.h"

/* What an argument gives in each row of the table, evaluated by `groups`, which may be NULL. */
static const dy_column *column_by_row(dy_call *call, const dy_table *table, const dy_groups *groups,
                                      const dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_node *node = argument->node;
    dy_frame frame = {call->frame->workspace, .data = table, .groups = groups,
                      .parent = call->frame};
    const dy_value *value = node ? dy_evaluate(cx, &frame, node) : argument->value;
    const dy_column *column =
        dy_require_column(cx, &frame, value, node) ? dy_spread(cx, &frame, value) : NULL;
    if (column && column->length == 1 && table->rows != 1)
        column = dy_column_repeat(cx, column, table->rows, 1);
    if (column && column->length != table->rows)
        column = dy_fail_null(cx, "this gives %zu values, but there are %zu rows", column->length,
                              table->rows);
    dy_place_error(cx, node);
    return column;
}

/* Those rows of the table, as the kind of value that `.data` is. */
static const dy_value *data_rows(dy_call *call, const int32_t *rows, size_t count) {
    return dy_value_rows(call->cx, dy_arg(call, ".data"), rows, count);
}

static const dy_expr *condition_of(dy_call *call, const dy_table *table,
                                   const dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_column *column = NULL;
    if (argument->name)
        dy_set_error(cx, DY_INVALID, "filter() needs conditions; to compare, write `%s ==`",
                     argument->name);
    else
        column = column_by_row(call, table, table->roles.groups, argument);
    if (column && column->type != DY_LOGICAL)
        column = dy_fail_null(cx, "a condition of filter() must be TRUE or FALSE, not %s values",
                              dy_type_name(column->type));
    dy_place_error(cx, argument->node);
    return dy_expr_of_column(cx, column);
}

static const dy_value *run_filter(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_data_by(call);
    if (!table || call->dot_count == 0)
        return table ? dy_arg(call, ".data") : NULL;
    const dy_column *all = NULL;
    for (size_t i = 0; i < call->dot_count && !dy_failed(cx); i++) {
        const dy_expr *next = condition_of(call, table, &call->dots[i]);
        all = dy_expr_run(cx, all ? dy_expr_of_pair(cx, DY_OP_AND, dy_expr_of_column(cx, all), next)
                                  : next);
    }
    size_t count = 0;
    const int32_t *rows = all ? dy_true_rows(cx, all, &count) : NULL;
    const dy_value *kept = data_rows(call, rows, count);
    for (size_t i = 0; kept && !kept->type && i < call->dot_count && call->dots[i].node; i++) {
        const char *text = dy_node_text(cx, call->dots[i].node);
        kept = text ? dy_value_of_table(cx, dy_with_filter(cx, kept->table, text)) : NULL;
    }
    return kept;
}

/* The columns that a key of arrange() or distinct() stands for: those that a helper or
 * across(columns) selects, or else the one that it computes. */
static const dy_table *key_columns(dy_call *call, const dy_table *table, const dy_groups *groups,
                                   const dy_argument *argument) {
    dy_context *cx = call->cx;
    if (dy_is_helper(argument->node) || dy_picks_columns(argument->node)) {
        const dy_selection *chosen = dy_select(call, table, argument, 1);
        return chosen ? dy_table_select(cx, table, chosen) : NULL;
    }
    const char *name = argument->name ? argument->name : dy_node_name(cx, argument->node, "value");
    return name ? dy_table_of(cx, name, column_by_row(call, table, groups, argument)) : NULL;
}

/* `keys` is a buffer of dy_sort_key. */
static bool add_sort_keys(dy_call *call, const dy_table *table, dy_argument argument,
                          dy_buffer *keys) {
    dy_sort_key key = {0};
    for (; dy_node_is_call(argument.node, "desc") && argument.node->count == 1;
         key.descending = !key.descending)
        argument = (dy_argument){.node = argument.node->children[0]};
    /* A string would sort nothing, and say nothing. */
    if (argument.node && argument.node->constant) {
        dy_set_error(call->cx, DY_INVALID, "arrange() needs columns, named without quotes");
        dy_place_error(call->cx, argument.node);
        return false;
    }
    const dy_table *columns = key_columns(call, table, NULL, &argument);
    for (size_t i = 0; columns && i < columns->count; i++) {
        key.column = columns->columns[i];
        if (!dy_buffer_append(call->cx, keys, &key, sizeof key))
            return false;
    }
    return columns != NULL;
}

static const dy_value *run_arrange(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, ".data");
    bool by_group = dy_arg_flag(call, ".by_group");
    dy_buffer *keys = dy_buffer_new(cx);
    if (dy_failed(cx) || !dy_refuse_named_dots(call))
        return NULL;
    const dy_groups *groups = by_group ? table->roles.groups : NULL;
    if (groups)
        dy_buffer_append(cx, keys, &(dy_sort_key){.column = groups->ids}, sizeof(dy_sort_key));
    for (size_t i = 0; i < call->dot_count; i++)
        if (!add_sort_keys(call, table, call->dots[i], keys))
            return NULL;
    size_t count = keys->size / sizeof(dy_sort_key);
    if (count == 0)
        return dy_arg(call, ".data");
    return data_rows(call, dy_order(cx, (const dy_sort_key *)(const void *)keys->data, count),
                     table->rows);
}

static bool set_all(dy_context *cx, dy_table *table, const dy_table *source) {
    for (size_t i = 0; source && i < source->count; i++)
        if (!dy_table_set(cx, table, dy_table_name(source, i), source->columns[i]))
            return false;
    return source != NULL;
}

/* The keys of the table's groups that are not among those named, and then those named. */
static const dy_table *after_group_keys(dy_context *cx, const dy_table *named) {
    const dy_groups *groups = named ? named->roles.groups : NULL;
    if (!groups)
        return named;
    const dy_table *own = dy_keys_at(cx, groups, groups->ids);
    dy_table *keys = own ? dy_table_like(cx, named) : NULL;
    if (!own || !keys)
        return NULL;
    for (size_t i = 0; i < own->count; i++)
        if (!dy_table_column(named, dy_table_name(own, i)))
            dy_table_add(cx, keys, dy_table_name(own, i), own->columns[i]);
    return set_all(cx, keys, named) ? keys : NULL;
}

static const dy_value *run_distinct(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, ".data");
    bool keeps_all = dy_arg_flag(call, ".keep_all") || call->dot_count == 0;
    if (dy_failed(cx))
        return NULL;
    dy_table *all = dy_table_copy(cx, data), *named = dy_table_like(cx, data);
    for (size_t i = 0; all && named && i < call->dot_count; i++) {
        const dy_node *node = call->dots[i].node;
        if (node && node->constant)
            return call->dots[i].name
                       ? dy_unknown_argument(call, &call->dots[i])
                       : dy_fail_null(cx, "distinct() needs columns, named without quotes");
        const dy_table *columns = key_columns(call, all, data->roles.groups, &call->dots[i]);
        if (!set_all(cx, all, columns) || !set_all(cx, named, columns))
            return NULL;
    }
    const dy_table *keys =
        dy_failed(cx) ? NULL : after_group_keys(cx, call->dot_count > 0 ? named : all);
    if (!keys || keys->count == 0)
        return keys ? dy_fail_null(cx, "distinct() needs a column") : NULL;
    size_t count = 0;
    const int32_t *rows = dy_distinct_rows(cx, keys->columns, keys->count, &count);
    return dy_value_rows(cx, dy_value_of_table(cx, keeps_all ? all : keys), rows, count);
}

static size_t drop_missing(const dy_column *column, int32_t *rows, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!dy_is_missing(column, (size_t)rows[i]))
            rows[kept++] = rows[i];
    return kept;
}

static const dy_value *run_slice(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_data_by(call);
    dy_slice_options options = {.end = (dy_slice_end)call->function->variant,
                                .count = (size_t)dy_arg_integer(call, "n", 1, DY_MAX_ROWS),
                                .with_ties = dy_arg_flag(call, "with_ties")};
    bool drops_missing = dy_arg_flag(call, "na_rm");
    if (dy_failed(cx))
        return NULL;
    options.groups = table->roles.groups;
    if (dy_has_parameter(call, "order_by")) {
        const dy_argument *by = dy_find_argument(call, "order_by");
        if (!by || (by->node && by->node->constant))
            return dy_arg_error(call, "order_by", "needs a column, named without quotes");
        options.by = column_by_row(call, table, options.groups, by);
    }
    size_t count = 0;
    int32_t *rows = dy_failed(cx) ? NULL : dy_slice_rows(cx, table->rows, &options, &count);
    if (rows && drops_missing)
        count = drop_missing(options.by, rows, count);
    return data_rows(call, rows, count);
}

static const dy_value *run_relocate(dy_call *call) {
    const dy_table *table = dy_arg_table(call, ".data");
    const dy_selection *moved = NULL;
    const dy_table *renamed = table ? dy_rename_picked(call, table, &moved) : NULL;
    const dy_selection *order = renamed ? dy_relocation(call, table, moved) : NULL;
    return order ? dy_value_of_table(call->cx, dy_table_select(call->cx, renamed, order)) : NULL;
}

static const dy_value *run_pull(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, ".data");
    if (!table)
        return NULL;
    const dy_argument *var = dy_find_argument(call, "var");
    size_t total = table->count;
    if (total == 0)
        return dy_arg_error(call, ".data", "has no columns");
    /* A negative number counts from the right here, and leaves nothing out. */
    if (!var || dy_node_is_negation(var->node)) {
        int64_t place = dy_arg_integer(call, "var", -(int64_t)total, -1);
        return dy_failed(cx) ? NULL : dy_column_value(cx, table, total - (size_t)-place);
    }
    const dy_selection *chosen = dy_select(call, table, var, 1);
    if (chosen && chosen->count != 1)
        return dy_arg_error(call, "var", "must select one column, not %zu", chosen->count);
    return chosen ? dy_column_value(cx, table, chosen->positions[0]) : NULL;
}

#define VERB(run_) .run = (run_), .mode = DY_CALL_ONCE, .verb = true
#define ENDS ".data, n = 1, by = NULL"
#define EXTREMES ".data, order_by, n = 1, by = NULL, with_ties = TRUE, na_rm = FALSE"

const dy_function dy_dplyr_verb_functions[] = {
    {"filter", NULL, ".data, ..., .by = NULL", VERB(run_filter),
     .help = "Keeps the rows where all the conditions are TRUE, by group on a grouped table.",
     .example = "filter(wlddev, year == 2015, POP == max(POP), .by = region)"},
    {"arrange", NULL, ".data, ..., .by_group = FALSE", VERB(run_arrange), .ignores_groups = true,
     .ignores_units = true,
     .help = "Sorts rows by columns or expressions, downwards for those in desc(), with missing "
             "values last.",
     .example = "arrange(wlddev, year, desc(POP))"},
    {"distinct", NULL, ".data, ..., .keep_all = FALSE", VERB(run_distinct), .ignores_units = true,
     .help = "The distinct combinations of columns or expressions; with .keep_all, the first row "
             "of each.",
     .example = "distinct(wlddev, region, income)"},
    {"slice_head", NULL, ENDS, VERB(run_slice), .variant = DY_SLICE_FIRST, .ignores_units = true,
     .help = "The first n rows of each group.",
     .example = "slice_head(wlddev, n = 2, by = region)"},
    {"slice_tail", NULL, ENDS, VERB(run_slice), .variant = DY_SLICE_LAST, .ignores_units = true,
     .help = "The last n rows of each group.", .example = "slice_tail(wlddev, n = 2, by = region)"},
    {"slice_min", NULL, EXTREMES, VERB(run_slice), .variant = DY_SLICE_MIN, .ignores_units = true,
     .help = "The n lowest rows of each group, and those that tie with them.",
     .example = "slice_min(wlddev, LIFEEX, by = region)"},
    {"slice_max", NULL, EXTREMES, VERB(run_slice), .variant = DY_SLICE_MAX, .ignores_units = true,
     .help = "The n highest rows of each group, and those that tie with them.",
     .example = "slice_max(wlddev, LIFEEX, n = 3)"},
    {"relocate", NULL, ".data, ..., .before = NULL, .after = NULL", VERB(run_relocate),
     .help = "Moves columns to the front, or before or after another.",
     .example = "relocate(wlddev, POP, .after = year)"},
    {"pull", NULL, ".data, var = -1", VERB(run_pull),
     .help = "One column of a table; a negative position counts from the right.",
     .example = "pull(wlddev, POP)"},
    {0},
};
