/* Choosing rows. */
#include "core/reshape/rows.h"
#include "core/base/limits.h"
#include "core/expr/expr.h"
#include "core/expr/missing.h"
#include "core/group/roles.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/slice.h"
#include "core/table/result.h"
#include "core/table/take.h"

#include <math.h>

static const int32_t *subset_rows(dy_call *call, const dy_value *data, const dy_table *table,
                                  size_t *count) {
    dy_context *cx = call->cx;
    dy_frame frame = {call->frame->workspace, .data = data->column ? NULL : table,
                      .groups = table->roles.groups, .parent = call->frame};
    const dy_node *node = dy_arg_node(call, "subset");
    const dy_value *condition =
        node && !data->column ? dy_evaluate(cx, &frame, node) : dy_arg(call, "subset");
    if (!dy_require_column(cx, &frame, condition, node))
        return NULL;
    if (condition->per_group && condition->column->type != DY_LOGICAL)
        return dy_arg_error(call, "subset", "by group it must be TRUE or FALSE, not row numbers");
    const int32_t *rows = dy_rows_of(cx, dy_spread(cx, &frame, condition), table->rows, count);
    dy_place_error(cx, node);
    return rows;
}

/* Of a column it is R's x[condition], and no verb. */
static dy_call_mode mode_of_subset(dy_call *call) {
    const dy_value *data = dy_arg(call, ".x");
    return data && data->column ? DY_CALL_EACH_GROUP : DY_CALL_ONCE;
}

static const dy_value *run_subset(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *data = dy_arg(call, ".x");
    if (!data)
        return NULL;
    const dy_table *table = dy_arg_rows(call, ".x");
    if (!table)
        return NULL;
    const char *first_name = call->dot_count > 0 ? call->dots[0].name : NULL;
    /* R's subset() has this name for the columns, and then needs no condition. */
    bool selects = call->dot_count == 1 && first_name && strcmp(first_name, "select") == 0;
    if (selects)
        call->dots[0].name = NULL;
    if (first_name && !dy_find_argument(call, "subset"))
        return selects ? dy_value_of_table(cx, dy_pick_columns(call, table, NULL))
                       : dy_fail_null(cx, "fsubset() needs a condition; to compare, write `%s ==`",
                                      first_name);
    size_t count = 0;
    const int32_t *rows = subset_rows(call, data, table, &count);
    if (rows && call->dot_count > 0)
        data = dy_value_of_table(cx, dy_pick_columns(call, table, NULL));
    const dy_value *kept = dy_value_rows(cx, data, rows, count);
    const dy_node *condition = dy_arg_node(call, "subset");
    if (!kept || !kept->table || dy_is_result(kept) || !condition)
        return kept;
    const char *text = dy_node_text(cx, condition);
    return text ? dy_value_of_table(cx, dy_with_filter(cx, kept->table, text)) : NULL;
}

enum { HEAD, TAIL };

static const dy_value *run_head(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    double wanted = trunc(dy_arg_number(call, "n"));
    if (dy_failed(cx))
        return NULL;
    size_t total = x->count;
    if (x->kind != DY_VALUE_LIST) {
        const dy_table *table = dy_arg_rows(call, "x");
        if (!table)
            return NULL;
        total = table->rows;
    }
    size_t count =
        (size_t)(wanted < 0 ? fmax(0, (double)total + wanted) : fmin(wanted, (double)total));
    size_t first = call->function->variant == TAIL ? total - count : 0;
    int32_t *rows = dy_alloc(cx, count, sizeof *rows);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < count; i++)
        rows[i] = (int32_t)(first + i);
    return x->kind == DY_VALUE_LIST ? dy_list_items(cx, x, rows, count)
                                    : dy_value_rows(cx, x, rows, count);
}

static const dy_groups *slice_groups(dy_call *call, const dy_table *table) {
    const dy_selection *selection = call->dot_count > 0
                                        ? dy_select(call, table, call->dots, call->dot_count)
                                        : dy_arg_columns(call, "cols", table);
    const dy_table *keys =
        selection && selection->count > 0 ? dy_table_select(call->cx, table, selection) : NULL;
    return keys ? dy_group(call->cx, keys,
                           dy_arg_flag(call, "sort") ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN)
                : table->roles.groups;
}

static const dy_value *run_slice(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "x");
    if (!table || !dy_refuse_named_dots(call))
        return NULL;
    dy_slice_options options = {.end = (dy_slice_end)dy_arg_choice(call, "how"),
                                .groups = slice_groups(call, table),
                                .by = dy_arg_variable(call, "order.by", table, table->rows, NULL),
                                .skip_missing = dy_arg_flag(call, "na.rm"),
                                .with_ties = dy_arg_flag(call, "with.ties")};
    double wanted = dy_arg_number(call, "n");
    if (dy_failed(cx))
        return NULL;
    if (wanted <= 0)
        return dy_arg_error(call, "n", "must be positive");
    if (options.end >= DY_SLICE_MIN && !options.by)
        return dy_arg_error(call, "order.by", "is needed to find the lowest or highest rows");
    if (wanted < 1) { /* a share of the average group */
        double groups = options.groups ? (double)options.groups->count : 1;
        wanted = fmax(1, nearbyint(wanted * (double)table->rows / groups));
    }
    options.count = (size_t)fmin(wanted, DY_MAX_ROWS);
    /* collapse's order: ties, and several first or last rows, stay as they stand unless sorted. */
    options.in_row_order =
        options.with_ties || (options.end < DY_SLICE_MIN && options.count > 1 && options.groups &&
                              options.groups->order != DY_GROUPS_SORTED);
    size_t count;
    const int32_t *rows = dy_slice_rows(cx, table->rows, &options, &count);
    dy_table *ungrouped = rows ? dy_table_copy(cx, table) : NULL;
    if (ungrouped)
        dy_table_set_groups(ungrouped, NULL);
    return dy_value_rows(cx, dy_value_of_table(cx, ungrouped), rows, count);
}

/* Compares each row's count of missing values with the share `prop` of the columns, at least 1. */
static const dy_column *compare_missing(dy_call *call, const dy_table *table,
                                        dy_operation comparison) {
    dy_context *cx = call->cx;
    double share = dy_arg_number(call, "prop");
    if (!table || dy_failed(cx))
        return NULL;
    const dy_expr *counts = dy_expr_of_column(cx, dy_count_missing(cx, table));
    const dy_expr *least = dy_expr_of_number(cx, fmax(1, trunc(share * (double)table->count)));
    return dy_expr_run(cx, dy_expr_of_pair(cx, comparison, counts, least));
}

static const dy_table *columns_to_check(dy_call *call) {
    const dy_table *table = dy_arg_rows(call, "X");
    const dy_selection *selection = table ? dy_arg_columns_or_all(call, "cols", table) : NULL;
    return selection ? dy_table_select(call->cx, table, selection) : NULL;
}

static const dy_value *run_omit(dy_call *call) {
    if (dy_arg_flag(call, "na.attr"))
        return dy_arg_error(call, "na.attr", "needs attributes; missing_cases() marks the rows");
    const dy_column *kept = compare_missing(call, columns_to_check(call), DY_OP_LESS);
    size_t count = 0;
    const int32_t *rows = kept ? dy_true_rows(call->cx, kept, &count) : NULL;
    return dy_value_rows(call->cx, dy_arg(call, "X"), rows, count);
}

static const dy_value *run_missing_cases(dy_call *call) {
    const dy_table *table = columns_to_check(call);
    if (table && dy_arg_flag(call, "count"))
        return dy_result_by_row(call, dy_count_missing(call->cx, table));
    return dy_result_by_row(call, compare_missing(call, table, DY_OP_GREATER_EQUAL));
}

static const dy_value *run_complete_cases(dy_call *call) {
    if (!dy_refuse_named_dots(call))
        return NULL;
    if (call->dot_count == 0)
        return dy_fail_null(call->cx, "complete.cases() needs a table or columns");
    const dy_argument *columns = dy_arg_forwarded(call, NULL);
    if (!columns)
        return NULL;
    const dy_value *all =
        dy_apply(call, dy_function_find("data.frame"), NULL, columns + 1, call->dot_count);
    return all ? dy_value_of_column(call->cx, compare_missing(call, all->table, DY_OP_LESS)) : NULL;
}

#define SLICING                                                                                    \
    "n = 1, how = c(\"first\", \"last\", \"min\", \"max\"), order.by = NULL, na.rm = option, "     \
    "sort = FALSE, with.ties = FALSE"

const dy_function dy_row_verb_functions[] = {
    {.name = "fsubset",
     .aliases = "subset sbt",
     .parameters = ".x, subset, ...",
     .help = "Keeps the rows where a condition is TRUE, by group on a grouped table, and the "
             "columns named after it.",
     .example = "fsubset(wlddev, year >= 2015 & OECD, country, year, LIFEEX)",
     .run = run_subset,
     .mode = DY_CALL_ONCE,
     .mode_of = mode_of_subset,
     .verb = true},
    {.name = "head",
     .parameters = "x, n = 6",
     .ignores_groups = true,
     .ignores_units = true,
     .help = "The first rows; with a negative n, all but the last.",
     .example = "head(wlddev, 3)",
     .run = run_head,
     .variant = HEAD,
     .verb = true},
    {.name = "tail",
     .parameters = "x, n = 6",
     .ignores_groups = true,
     .ignores_units = true,
     .help = "The last rows; with a negative n, all but the first.",
     .example = "tail(wlddev, 3)",
     .run = run_head,
     .variant = TAIL,
     .verb = true},
    {.name = "fslice",
     .aliases = "slice",
     .parameters = "x, ..., " SLICING,
     .ignores_groups = true,
     .ignores_units = true,
     .help = "The first, last, lowest or highest n rows of each group.",
     .example = "fslice(wlddev, region, how = \"max\", order.by = LIFEEX)",
     .run = run_slice,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fslicev",
     .aliases = "slicev",
     .parameters = "x, cols = NULL, " SLICING,
     .ignores_groups = true,
     .ignores_units = true,
     .help = "As fslice(), with the groups in one argument.",
     .example = "fslicev(wlddev, \"region\", n = 2)",
     .run = run_slice,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "na_omit",
     .aliases = "na.omit na_rm",
     .parameters = "X, cols = NULL, na.attr = FALSE, prop = 0",
     .keeps_table = true,
     .help = "Drops the rows in which a column, or the share prop of them, is missing.",
     .example = "na_omit(wlddev, cols = c(\"GINI\", \"ODA\"))",
     .run = run_omit},
    {.name = "missing_cases",
     .parameters = "X, cols = NULL, prop = 0, count = FALSE",
     .help = "TRUE for the rows that na_omit() would drop, or the number of missing values in each "
             "row.",
     .example = "missing_cases(wlddev, count = TRUE)",
     .run = run_missing_cases,
     .mode = DY_CALL_ONCE},
    {.name = "complete.cases",
     .parameters = "...",
     .help = "TRUE for the rows in which nothing is missing, in a table or in several columns.",
     .example = "complete.cases(wlddev)",
     .run = run_complete_cases,
     .mode = DY_CALL_BY_ROW},
    {0},
};
