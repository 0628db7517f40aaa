/* Choosing and ordering rows. */
#include "core/base/limits.h"
#include "core/group/order.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/shape/rows.h"
#include "core/shape/slice.h"
#include "core/stats/term.h"
#include "core/table/take.h"

#include <math.h>

static const dy_value *run_subset(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *data = dy_arg(call, ".x");
    const dy_table *table = dy_arg_rows(call, ".x");
    if (!table)
        return NULL;
    dy_frame frame = {call->frame->workspace, data->column ? NULL : table, table->groups,
                      call->frame};
    const dy_node *node = dy_arg_node(call, "subset");
    const dy_value *condition =
        node && !data->column ? dy_evaluate(cx, &frame, node) : dy_arg(call, "subset");
    if (!dy_require_column(cx, &frame, condition, node))
        return NULL;
    if (condition->per_group && condition->column->type != DY_LOGICAL)
        return dy_arg_error(call, "subset", "by group it must be TRUE or FALSE, not row numbers");
    size_t count;
    const int32_t *rows = dy_rows_of(cx, dy_spread(cx, &frame, condition), table->rows, &count);
    dy_place_error(cx, node);
    /* R's subset() has this name for the columns. */
    if (call->dot_count == 1 && call->dots->name && strcmp(call->dots->name, "select") == 0)
        call->dots->name = NULL;
    if (rows && call->dot_count > 0)
        data = dy_value_of_table(cx, dy_pick_columns(call, table, NULL));
    return dy_value_rows(cx, data, rows, count);
}

static const dy_value *run_head(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_rows(call, "x");
    double wanted = trunc(dy_arg_number(call, "n"));
    if (dy_failed(cx))
        return NULL;
    size_t count = (size_t)fmax(0, wanted < 0 ? (double)table->rows + wanted
                                              : fmin(wanted, (double)table->rows));
    int32_t *rows = dy_alloc(cx, count, sizeof *rows);
    for (size_t i = 0; rows && i < count; i++)
        rows[i] = (int32_t)(call->function->variant ? table->rows - count + i : i);
    return dy_value_rows(cx, dy_arg(call, "x"), rows, count);
}

static const dy_groups *slice_groups(dy_call *call, const dy_table *table) {
    const dy_selection *selection = call->dot_count > 0
                                        ? dy_select(call, table, call->dots, call->dot_count)
                                        : dy_arg_columns(call, "cols", table);
    const dy_table *keys =
        selection && selection->count > 0 ? dy_table_select(call->cx, table, selection) : NULL;
    return keys ? dy_group(call->cx, keys,
                           dy_arg_flag(call, "sort") ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN)
                : table->groups;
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
    double wanted = dy_arg_number(call, "n"),
           groups = options.groups ? (double)options.groups->count : 1;
    if (dy_failed(cx) || wanted <= 0)
        return dy_arg_error(call, "n", "must be positive");
    if (options.end >= DY_SLICE_MIN && !options.by)
        return dy_arg_error(call, "order.by", "is needed to find the lowest or highest rows");
    options.count = (size_t)fmin(
        wanted < 1 ? fmax(1, nearbyint(wanted * (double)table->rows / groups)) : wanted,
        DY_MAX_ROWS);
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

/* For each row, how many of the columns are missing there. */
static const dy_term *count_missing(dy_context *cx, const dy_table *table) {
    const dy_column *counts = dy_column_repeat(
        cx, dy_column_of_integers(cx, DY_INTEGER, &(int64_t){0}, 1), table->rows, 1);
    for (size_t start = 0; counts && start < table->count; start += 64) {
        dy_scope scope = dy_scope_open(cx);
        const dy_term *sum = dy_term_of_column(cx, counts);
        for (size_t i = start; i < dy_min_size(table->count, start + 64); i++)
            sum = dy_term_of_pair(
                cx, DY_OP_ADD, sum,
                dy_term_new(cx, DY_OP_IS_MISSING,
                            &(const dy_term *){dy_term_of_column(cx, table->columns[i])}, 1));
        const dy_column *next = dy_scope_return(cx, scope, dy_term_run(cx, sum));
        dy_drop(cx, counts);
        counts = next;
    }
    return dy_term_of_column(cx, counts);
}

enum { OMIT, MISSING_CASES, COMPLETE_CASES };

static const dy_value *run_missing_rows(dy_call *call) {
    dy_context *cx = call->cx;
    int variant = call->function->variant;
    const dy_table *table = dy_arg_rows(call, "X");
    const dy_selection *selection = table ? dy_arg_columns(call, "cols", table) : NULL;
    if (selection)
        table = dy_table_select(cx, table, selection);
    double share = dy_arg_number(call, "prop");
    if (dy_arg_flag(call, "na.attr"))
        return dy_arg_error(call, "na.attr", "needs attributes; missing_cases() marks the rows");
    const dy_term *missing = !table || dy_failed(cx) ? NULL : count_missing(cx, table);
    if (!missing || dy_arg_flag(call, "count"))
        return dy_value_of_column(cx, dy_term_run(cx, missing));
    const dy_term *least = dy_term_of_number(cx, fmax(1, trunc(share * (double)table->count)));
    const dy_column *marks = dy_term_run(
        cx, dy_term_of_pair(cx, variant == MISSING_CASES ? DY_OP_GREATER_EQUAL : DY_OP_LESS,
                            missing, least));
    if (!marks || variant != OMIT)
        return dy_value_of_column(cx, marks);
    size_t count;
    const int32_t *rows = dy_true_rows(cx, marks, &count);
    return dy_value_rows(cx, dy_arg(call, "X"), rows, count);
}

enum { ROWORDER, ROWORDERV, SORT, ORDER };

static bool add_sort_keys(dy_call *call, const dy_table *table, const dy_selection *selection,
                          bool descending, dy_buffer *keys) {
    for (size_t i = 0; selection && i < selection->count; i++) {
        dy_sort_key key = {table->columns[selection->positions[i]], descending, false};
        if (!dy_buffer_append(call->cx, keys, &key, sizeof key))
            return false;
    }
    return selection != NULL;
}

static bool keys_from_dots(dy_call *call, const dy_table *table, dy_buffer *keys) {
    for (size_t i = 0; i < call->dot_count; i++) {
        dy_argument argument = call->dots[i];

        bool descending =
            argument.node && dy_node_is_call(argument.node, "-") && argument.node->count == 1;
        if (descending)
            argument = (dy_argument){.node = argument.node->children[0]};
        if (!add_sort_keys(call, table, dy_select(call, table, &argument, 1), descending, keys))
            return false;
    }
    return true;
}

static bool keys_from_columns(dy_call *call, const dy_table *table, dy_buffer *keys) {

    if (!add_sort_keys(call, table, dy_arg_columns_or_all(call, "cols", table), false, keys))
        return false;
    size_t count, key_count = keys->size / sizeof(dy_sort_key);
    const double *descending = dy_arg_numbers(call, "decreasing", &count);
    if (count != 1 && count != key_count)
        return dy_arg_error(call, "decreasing", "needs one value, or one for each column") != NULL;
    for (size_t i = 0; i < key_count; i++)
        ((dy_sort_key *)(void *)keys->data)[i].descending = descending[count == 1 ? 0 : i] != 0;
    return true;
}

static const dy_table *sort_subject(dy_call *call) {
    if (call->function->variant != ORDER)
        return dy_arg_rows(call, call->function->variant == SORT ? "x" : "X");
    dy_table *table = NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_column *column = dy_require_column(
            call->cx, call->frame, dy_argument_value(call, &call->dots[i]), call->dots[i].node);
        if (!column || !(table || (table = dy_table_new(call->cx, column->length))) ||
            !dy_table_add_unique(call->cx, table, "key", column))
            return NULL;
    }
    return table ? table : dy_fail_null(call->cx, "order() needs a column");
}

static const dy_value *move_rows(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_rows(call, "X");
    int place = dy_arg_choice(call, "pos");
    size_t count = 0;
    const int32_t *named =
        table ? dy_rows_of(cx, dy_arg_column(call, "neworder"), table->rows, &count) : NULL;
    dy_selection *moved = named ? dy_selection_new(cx, count) : NULL;
    if (!moved)
        return NULL;
    for (; moved->count < count; moved->count++)
        moved->positions[moved->count] = (size_t)named[moved->count];
    const dy_selection *rest = dy_selection_others(cx, moved, table->rows);
    if (!rest || rest->count + count != table->rows)
        return dy_arg_error(call, "neworder", "names a row twice");
    const dy_selection *order = dy_arrange(cx, moved, table->rows, place);
    int32_t *rows = order ? dy_alloc(cx, table->rows, sizeof *rows) : NULL;
    for (size_t i = 0; rows && i < table->rows; i++)
        rows[i] = (int32_t)order->positions[i];
    return dy_value_rows(cx, dy_arg(call, "X"), rows, table->rows);
}

static const dy_value *run_roworder(dy_call *call) {
    dy_context *cx = call->cx;
    int variant = call->function->variant;
    if (dy_arg_given(call, "neworder"))
        return move_rows(call);
    const dy_table *table = dy_refuse_named_dots(call) ? sort_subject(call) : NULL;
    dy_buffer *buffer = table ? dy_buffer_new(cx) : NULL;
    if (!buffer || !(variant == ROWORDER ? keys_from_dots(call, table, buffer)
                                         : keys_from_columns(call, table, buffer)))
        return NULL;
    dy_sort_key *keys = (dy_sort_key *)(void *)buffer->data;
    size_t key_count = buffer->size / sizeof *keys, count = 0;
    const double *last = dy_arg_numbers(call, "na.last", &count);
    if (count != 1 || key_count == 0)
        return key_count ? dy_arg_error(call, "na.last", "needs TRUE, FALSE or NA")
                         : dy_fail_null(cx, "there is no column to sort by");
    for (size_t i = 0; i < key_count; i++)
        keys[i].missing_first = *last == 0;
    int32_t *rows = dy_order(cx, keys, key_count);
    count = isnan(*last) ? 0 : table->rows;
    for (size_t i = 0; rows && isnan(*last) && i < table->rows; i++) {
        bool complete = true;
        for (size_t key = 0; complete && key < key_count; key++)
            complete = !dy_is_missing(keys[key].column, (size_t)rows[i]);
        rows[count] = rows[i];
        count += complete;
    }
    if (!rows || variant != ORDER)
        return dy_value_rows(cx, dy_arg(call, variant == SORT ? "x" : "X"), rows, count);
    return dy_row_numbers(cx, rows, count);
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
     .verb = true},
    {.name = "head",
     .parameters = "x, n = 6",
     .help = "The first rows; with a negative n, all but the last.",
     .example = "head(wlddev, 3)",
     .run = run_head,
     .verb = true},
    {.name = "tail",
     .parameters = "x, n = 6",
     .help = "The last rows; with a negative n, all but the first.",
     .example = "tail(wlddev, 3)",
     .run = run_head,
     .variant = true,
     .verb = true},
    {.name = "fslice",
     .aliases = "slice",
     .parameters = "x, ..., " SLICING,
     .help = "The first, last, lowest or highest n rows of each group.",
     .example = "fslice(wlddev, region, how = \"max\", order.by = LIFEEX)",
     .run = run_slice,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fslicev",
     .aliases = "slicev",
     .parameters = "x, cols = NULL, " SLICING,
     .help = "As fslice(), with the groups in one argument.",
     .example = "fslicev(wlddev, \"region\", n = 2)",
     .run = run_slice,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "na_omit",
     .aliases = "na.omit na_rm",
     .parameters = "X, cols = NULL, na.attr = FALSE, prop = 0",
     .help = "Drops the rows in which a column, or the share prop of them, is missing.",
     .example = "na_omit(wlddev, cols = c(\"GINI\", \"ODA\"))",
     .run = run_missing_rows,
     .variant = OMIT},
    {.name = "missing_cases",
     .parameters = "X, cols = NULL, prop = 0, count = FALSE",
     .help = "TRUE for the rows that na_omit() would drop, or the number of missing values in each "
             "row.",
     .example = "missing_cases(wlddev, count = TRUE)",
     .run = run_missing_rows,
     .variant = MISSING_CASES,
     .mode = DY_CALL_ONCE},
    {.name = "complete.cases",
     .parameters = "X",
     .help = "TRUE for the rows in which nothing is missing.",
     .example = "complete.cases(wlddev)",
     .run = run_missing_rows,
     .variant = COMPLETE_CASES,
     .mode = DY_CALL_ONCE},
    {.name = "roworder",
     .parameters = "X, ..., na.last = TRUE, verbose = option",
     .help = "Sorts rows by columns, downwards for those after a minus; ties keep their order.",
     .example = "roworder(wlddev, year, -POP)",
     .run = run_roworder,
     .variant = ROWORDER,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "roworderv",
     .parameters = "X, cols = NULL, neworder = NULL, decreasing = FALSE, na.last = TRUE, " DY_PLACES
                   ", verbose = option",
     .help = "Sorts rows by the columns in one argument, or moves the rows in neworder.",
     .example = "roworderv(wlddev, \"POP\", decreasing = TRUE)",
     .run = run_roworder,
     .variant = ROWORDERV,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "sort",
     .parameters = "x, decreasing = FALSE, na.last = NA",
     .help = "A column's values in order, without the missing ones.",
     .example = "sort(wlddev$GINI)",
     .run = run_roworder,
     .variant = SORT},
    {.name = "order",
     .aliases = "radixorder",
     .parameters = "..., na.last = TRUE, decreasing = FALSE",
     .help = "The row numbers in sorted order.",
     .example = "order(wlddev$POP)",
     .run = run_roworder,
     .variant = ORDER,
     .standalone = true},
    {0},
};
