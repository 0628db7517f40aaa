/* The verbs that evaluate expressions among a table's columns. */
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/dplyr/by.h"
#include "core/lang/functions/dplyr/relocate.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/topics.h"
#include "core/lang/functions/verbs/across.h"
#include "core/reshape/collap.h"
#include "core/table/take.h"

enum { MUTATE, TRANSMUTE, TRANSFORM, COMPUTE, SUMMARISE };

static const dy_value *run_across(dy_call *call) {
    return dy_fail_null(
        call->cx, "across() belongs directly inside fmutate() or fsummarise(), without a name");
}

/* Appends what one argument gives: a named value, the results of across(), or a table's columns. */
static bool evaluate_results(dy_call *call, const dy_frame *frame, const dy_argument *argument,
                             dy_buffer *results) {
    dy_context *cx = call->cx;
    const dy_node *node = argument->node;
    const dy_function *called = dy_function_called(node);
    if (!argument->name && called && called->run == run_across)
        return dy_evaluate_across(cx, frame, node, results);
    if (argument->name && strcmp(argument->name, ".by") == 0)
        dy_set_error(cx, DY_INVALID, "%s() has no argument `.by`; put fgroup_by() before it",
                     call->function->name);
    else if (argument->name && *argument->name == '.')
        dy_warn(cx, "%s() has no argument `%s`, so that becomes a column", call->function->name,
                argument->name);
    const dy_value *value = node ? dy_evaluate(cx, frame, node) : argument->value;
    if (value && (value->function || value->formula))
        dy_require_column(cx, frame, value, node);
    if (node && call->function->variant == SUMMARISE)
        value = dy_share_with_groups(cx, frame, node, value);
    const char *name = argument->name;
    if (!name && node && value && !value->table && value->kind != DY_VALUE_LIST)
        name = dy_node_text(cx, node);
    bool ok = dy_add_results(cx, results, name, value);
    dy_place_error(cx, node);
    return ok;
}

static dy_table *without(dy_context *cx, const dy_table *table, const char *name) {
    size_t position = dy_table_require(cx, table, name);
    dy_selection *rest = dy_selection_new(cx, table->count);
    if (position == DY_NO_COLUMN || !rest)
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        if (i != position)
            rest->positions[rest->count++] = i;
    return dy_table_select(cx, table, rest);
}

/* Changes `table`, which may be replaced, and adds the results' names to `computed`. */
static dy_table *assign(dy_context *cx, const dy_frame *frame, dy_table *table,
                        const dy_buffer *results, dy_pool *computed) {
    for (size_t i = 0; table && i < dy_result_count(results); i++) {
        dy_named_result result = dy_result_at(results, i);
        if (dy_pool_add(cx, computed, dy_text_of(result.name)) < 0)
            return NULL;
        if (result.value->kind == DY_VALUE_NULL) {
            table = without(cx, table, result.name);
            continue;
        }
        if (dy_is_picked_by_unit(frame, result.value))
            result.value = dy_spread_by_unit(cx, frame, result.value);
        const dy_column *column = result.value ? dy_spread(cx, frame, result.value) : NULL;
        if (column && column->length == 1 && table->rows != 1)
            column = dy_column_repeat(cx, column, table->rows, 1);
        if (!dy_table_set(cx, table, result.name, column))
            return NULL;
    }
    return table;
}

/* By position: whether one of the call's expressions names the column. */
static const bool *used_columns(dy_call *call, const dy_table *table) {
    dy_context *cx = call->cx;
    bool *used = dy_alloc_zero(cx, table->count, sizeof *used);
    for (size_t i = 0; used && i < call->dot_count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_selection *named = dy_columns_named_in(cx, table, call->dots[i].node);
        if (!named)
            return NULL;
        for (size_t k = 0; k < named->count; k++)
            used[named->positions[k]] = true;
        dy_scope_close(cx, scope);
    }
    return used;
}

typedef enum { KEEP_ALL, KEEP_USED, KEEP_UNUSED, KEEP_NONE, KEEP_SELECTED } keep_rule;

/* `.keep` is one of four words, or else selects columns. */
static keep_rule arg_keep_rule(dy_call *call) {
    static const char *const words[] = {"all", "used", "unused", "none"};
    const dy_node *node = dy_arg_node(call, ".keep");
    const char *word = !node || node->constant ? dy_arg_word(call, ".keep") : NULL;
    for (size_t i = 0; word && i < DY_COUNT(words); i++)
        if (strcmp(word, words[i]) == 0)
            return (keep_rule)i;
    return KEEP_SELECTED;
}

/* The keys always stay. */
static const dy_selection *columns_by_use(dy_call *call, const dy_table *table, keep_rule rule,
                                          const dy_pool *computed) {
    const bool *used = used_columns(call, table);
    dy_selection *kept = dy_selection_new(call->cx, table->count);
    if (!used || !kept)
        return NULL;
    for (size_t i = 0; i < table->count; i++) {
        const char *name = dy_table_name(table, i);
        bool keeps = table->roles.groups && dy_table_column(table->roles.groups->keys, name);
        if (rule == KEEP_USED)
            keeps = keeps || used[i];
        else if (rule == KEEP_UNUSED)
            keeps = keeps || !used[i] || dy_pool_find(computed, dy_text_of(name)) >= 0;
        if (keeps)
            kept->positions[kept->count++] = i;
    }
    return kept;
}

/* The columns that are kept, if any, and then the others that were computed. */
static const dy_table *with_computed(dy_context *cx, const dy_table *table,
                                     const dy_selection *kept, const dy_pool *computed) {
    if (dy_failed(cx))
        return NULL;
    dy_table *result = kept ? dy_table_select(cx, table, kept) : dy_table_like(cx, table);
    for (size_t i = 0; result && i < computed->count; i++) {
        const char *name = dy_pool_text(computed, i).data;
        const dy_column *column = dy_table_column(table, name);
        if (column && !dy_table_set(cx, result, name, column))
            return NULL;
    }
    return result;
}

static const dy_table *keep_columns(dy_call *call, const dy_table *table, const dy_pool *computed) {
    dy_context *cx = call->cx;
    if (call->function->variant == TRANSFORM)
        return table;
    if (call->function->variant == COMPUTE)
        return with_computed(cx, table, dy_arg_columns(call, "keep", table), computed);
    keep_rule rule = call->function->variant == TRANSMUTE ? KEEP_NONE : arg_keep_rule(call);
    if (rule == KEEP_ALL)
        return table;
    const dy_selection *kept = rule == KEEP_SELECTED ? dy_arg_columns(call, ".keep", table)
                                                     : columns_by_use(call, table, rule, computed);
    return with_computed(cx, table, kept, computed);
}

/* `.before` and `.after` move the columns that the data lacked. */
static const dy_table *place_new_columns(dy_call *call, const dy_table *data,
                                         const dy_table *table) {
    if (!dy_arg_given(call, ".before") && !dy_arg_given(call, ".after"))
        return table;
    dy_selection *added = dy_selection_new(call->cx, table->count);
    for (size_t i = 0; added && i < table->count; i++)
        if (!dy_table_column(data, dy_table_name(table, i)))
            added->positions[added->count++] = i;
    const dy_selection *order = added ? dy_relocation(call, table, added) : NULL;
    return order ? dy_table_select(call->cx, table, order) : NULL;
}

static const dy_value *run_mutate(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_data_by(call);
    dy_table *table = data ? dy_table_copy(cx, data) : NULL;
    dy_pool *computed = dy_pool_new(cx);
    if (!table || !computed)
        return NULL;
    dy_frame frame = {call->frame->workspace, .data = data, .parent = call->frame};
    for (size_t i = 0; i < call->dot_count; i++) {
        /* Only these two heed groups, and let each expression see those before it. */
        if (call->function->variant == MUTATE || call->function->variant == TRANSMUTE) {
            frame.data = table;
            frame.groups = data->roles.groups;
        }
        dy_scope scope = dy_scope_open(cx);
        dy_buffer *results = dy_buffer_new(cx);
        if (!results || !evaluate_results(call, &frame, &call->dots[i], results))
            return NULL;
        table = dy_scope_return(cx, scope, assign(cx, &frame, table, results, computed));
        dy_place_error(cx, call->dots[i].node);
        if (!table)
            return NULL;
    }
    const dy_table *placed = place_new_columns(call, data, table);
    return placed ? dy_value_of_table(cx, dy_without_by(call, keep_columns(call, placed, computed)))
                  : NULL;
}

static const dy_value *run_transform_vars(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, ".data");
    dy_pool *computed = dy_pool_new(cx);
    dy_buffer *results = dy_buffer_new(cx);
    dy_frame frame = {call->frame->workspace, .data = data, .parent = call->frame};
    if (!data || !computed || !results || !dy_evaluate_vars(call, &frame, results))
        return NULL;
    const dy_table *table = assign(cx, &frame, dy_table_copy(cx, data), results, computed);
    return table ? dy_value_of_table(cx, keep_columns(call, table, computed)) : NULL;
}

static bool same_owners(const dy_column *a, const dy_column *b) {
    bool same = a->length == b->length;
    for (size_t i = 0; same && i < a->length; i++)
        same = dy_get_integer(a, i) == dy_get_integer(b, i);
    return same;
}

/* A summary has a row for each group, unless some result has several values for one. */
typedef struct {
    const dy_groups *groups; /* NULL for the whole table */
    const dy_column *owners; /* the group of each row; NULL with one row for each */
    size_t rows;
} summary_rows;

/* Makes room for one result. A value for each row of the data is regrouped. */
static bool admit_result(dy_context *cx, dy_named_result *result, summary_rows *layout) {
    const dy_column *column = result->value->column;
    if (!column)
        return dy_fail(cx, "`%s` is NULL", result->name);
    if (!layout->groups) {
        if (column->length != 1)
            layout->rows = column->length;
        return true;
    }
    if (!result->value->per_group && column->length != 1 && column->length == layout->groups->rows)
        result->value = dy_group_by_group(cx, column, layout->groups);
    if (!result->value)
        return false;
    const dy_column *owners = result->value->owners;
    if (!owners)
        return true;
    if (layout->owners && !same_owners(owners, layout->owners))
        return dy_fail(cx, "`%s` has another number of values for a group than those before it",
                       result->name);
    layout->owners = owners;
    layout->rows = column->length;
    return true;
}

static void warn_of_absent_groups(dy_context *cx, const summary_rows *layout) {
    size_t present = 0;
    for (size_t row = 0; row < layout->rows; row++)
        present += row == 0 ||
                   dy_get_integer(layout->owners, row) != dy_get_integer(layout->owners, row - 1);
    if (present < layout->groups->count)
        dy_warn(cx, "the summary has no row for %zu of the %zu groups, which gave no value",
                layout->groups->count - present, layout->groups->count);
}

static const dy_column *summary_column(dy_context *cx, dy_named_result result,
                                       const summary_rows *layout) {
    const dy_value *value = result.value;
    if (value->per_group)
        return layout->owners && !value->owners
                   ? dy_column_lookup(cx, value->column, layout->owners)
                   : value->column;
    if (value->column->length == 1)
        return dy_column_repeat(cx, value->column, layout->rows, 1);
    if (layout->groups)
        return dy_fail_null(cx, "`%s` has %zu values, not one for each group", result.name,
                            value->column->length);
    return value->column;
}

/* Groups the summary by as many of its keys, which come first, as `.groups` asks. */
static bool regroup_summary(dy_call *call, const dy_groups *groups, dy_table *summary) {
    enum { DROP, DROP_LAST, KEEP };
    int choice = dy_arg_choice(call, ".groups");
    size_t count = !groups || choice == DROP ? 0 : groups->keys->count - (choice == DROP_LAST);
    if (count == 0)
        return !dy_failed(call->cx);
    dy_table *keys = dy_table_new(call->cx, summary->rows);
    for (size_t i = 0; keys && i < count; i++)
        dy_table_add(call->cx, keys, dy_table_name(summary, i), summary->columns[i]);
    if (!dy_failed(call->cx))
        dy_table_set_groups(summary, dy_group(call->cx, keys, groups->order));
    return !dy_failed(call->cx);
}

static const dy_value *run_summarise(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_data_by(call);
    bool keeps_keys = dy_arg_flag(call, "keep.group_vars");
    dy_buffer *results = dy_buffer_new(cx);
    if (dy_failed(cx))
        return NULL;
    const dy_groups *groups = dy_with_empty_groups(cx, data->roles.groups);
    dy_frame frame = {call->frame->workspace, .data = data, .groups = groups,
                      .parent = call->frame};
    for (size_t i = 0; i < call->dot_count; i++)
        if (!evaluate_results(call, &frame, &call->dots[i], results))
            return NULL;
    dy_named_result *each = (dy_named_result *)(void *)results->data;
    size_t count = dy_result_count(results);
    summary_rows layout = {.groups = groups, .rows = groups ? groups->count : 1};
    for (size_t i = 0; i < count; i++)
        if (!admit_result(cx, &each[i], &layout))
            return NULL;
    if (layout.owners)
        warn_of_absent_groups(cx, &layout);
    dy_table *table = groups && keeps_keys ? dy_keys_at(cx, groups, layout.owners)
                                           : dy_table_new(cx, layout.rows);
    for (size_t i = 0; table && i < count; i++)
        if (!dy_table_add_unique(cx, table, each[i].name, summary_column(cx, each[i], &layout)))
            return NULL;
    return table && regroup_summary(call, keeps_keys ? groups : NULL, table)
               ? dy_value_of_table(cx, table)
               : NULL;
}

static const dy_value *run_with(dy_call *call) {
    const dy_table *data = dy_arg_table(call, "data");
    if (!data)
        return NULL;
    const dy_node *node = dy_arg_node(call, "expr");
    dy_frame frame = {.workspace = call->frame->workspace,
                      .data = data,
                      .code = call->frame->data ? NULL : dy_arg_node(call, "data"),
                      .parent = call->frame};
    return node ? dy_evaluate(call->cx, &frame, node) : dy_arg(call, "expr");
}

const dy_function dy_compute_verb_functions[] = {
    {.name = "fmutate",
     .aliases = "mutate mtt",
     .parameters = ".data, ..., .keep = \"all\", .by = NULL, .before = NULL, .after = NULL",
     .help = "Adds or changes columns, each seeing those before it, by group on a grouped table; "
             "NULL removes one.",
     .example = "wlddev |> fgroup_by(year) |> fmutate(share = POP / fsum(POP))",
     .run = run_mutate,
     .variant = MUTATE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "transmute",
     .parameters = ".data, ...",
     .help = "As fmutate(), but gives only the keys of the groups and the columns named.",
     .example = "transmute(wlddev, iso3c, year, GDP = PCGDP * POP)",
     .run = run_mutate,
     .variant = TRANSMUTE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "ftransform",
     .aliases = "transform tfm",
     .parameters = ".data, ...",
     .ignores_groups = true,
     .help = "Adds or changes columns, all computed from the table as it was, and without regard "
             "to groups.",
     .example = "ftransform(wlddev, GDP = PCGDP * POP)",
     .run = run_mutate,
     .variant = TRANSFORM,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fcompute",
     .aliases = "compute",
     .parameters = ".data, ..., keep = NULL",
     .ignores_groups = true,
     .help = "As ftransform(), but gives only the computed columns and those in keep.",
     .example = "fcompute(wlddev, GDP = PCGDP * POP, keep = c(\"iso3c\", \"year\"))",
     .run = run_mutate,
     .variant = COMPUTE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "ftransformv",
     .aliases = "transformv tfmv",
     .parameters = ".data, vars, FUN, ..., apply = TRUE",
     .ignores_groups = true,
     .help = "Replaces columns by a function of each, or with apply = FALSE of all as one table, "
             "which keeps its groups.",
     .example = "ftransformv(wlddev, PCGDP:GINI, fwithin, iso3c)",
     .run = run_transform_vars,
     .variant = TRANSFORM,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fcomputev",
     .aliases = "computev",
     .parameters = ".data, vars, FUN, ..., apply = TRUE, keep = NULL",
     .ignores_groups = true,
     .help = "As ftransformv(), but gives only the computed columns and those in keep.",
     .example = "fcomputev(wlddev, c(PCGDP, POP), log, keep = \"year\")",
     .run = run_transform_vars,
     .variant = COMPUTE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fsummarise",
     .aliases = "summarise summarize fsummarize smr reframe",
     .parameters = ".data, ..., keep.group_vars = TRUE, .by = NULL, "
                   ".groups = c(\"drop\", \"drop_last\", \"keep\")",
     .help = "Reduces a table to one row, or to one for each group.",
     .example = "wlddev |> fgroup_by(income) |> fsummarise(span = fmax(LIFEEX) - fmin(LIFEEX))",
     .run = run_summarise,
     .variant = SUMMARISE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "across",
     .aliases = "acr",
     .parameters =
         ".cols = NULL, .fns, ..., .names = NULL, .apply = \"auto\", .transpose = \"auto\"",
     .help = "Inside fmutate() or fsummarise(): applies one function, or a list of them, to many "
             "columns.",
     .example = "wlddev |> fgroup_by(income) |> fsummarise(across(PCGDP:GINI, fmean, w = POP))",
     .run = run_across,
     .mode = DY_CALL_ONCE,
     .standalone = true},
    {.name = "with",
     .parameters = "data, expr",
     .help = "Evaluates an expression with a table's columns in reach.",
     .example = "with(wlddev, fmean(LIFEEX, w = POP))",
     .run = run_with,
     .mode = DY_CALL_ONCE,
     .opens_table = true,
     .verb = true},
    {0},
};
