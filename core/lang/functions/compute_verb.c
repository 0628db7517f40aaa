/* The verbs that evaluate expressions among a table's columns. */
#include "core/lang/functions/across.h"
#include "core/lang/functions/picking.h"
#include "core/lang/functions/topics.h"
#include "core/lang/select.h"
#include "core/table/take.h"

enum { MUTATE, TRANSFORM, COMPUTE };

/* Appends what one argument gives: a named value, the results of across(), or a table's columns. */
static bool evaluate_results(dy_call *call, const dy_frame *frame, const dy_argument *argument,
                             dy_buffer *results) {
    dy_context *cx = call->cx;
    const dy_node *node = argument->node;
    if (node && !argument->name &&
        (dy_node_is_call(node, "across") || dy_node_is_call(node, "acr")))
        return dy_evaluate_across(cx, frame, node, results);
    if (argument->name && *argument->name == '.')
        dy_warn(cx, "%s() has no argument `%s`, so that becomes a column", call->function->name,
                argument->name);
    const dy_value *value = node ? dy_evaluate(cx, frame, node) : argument->value;
    if (value && (value->function || value->formula))
        dy_require_column(cx, frame, value, node);
    bool spreads = value && (value->table || value->kind == DY_VALUE_LIST);
    const char *name = argument->name || spreads || !node ? argument->name : dy_node_text(cx, node);
    bool ok = !dy_failed(cx) && dy_add_results(cx, results, name, value);
    dy_place_error(cx, node);
    return ok;
}

static dy_table *without(dy_context *cx, const dy_table *table, const char *name) {
    dy_selection *dropped = dy_selection_new(cx, 1);
    if (!dropped ||
        (dropped->positions[dropped->count++] = dy_table_require(cx, table, name)) == DY_NO_COLUMN)
        return NULL;
    const dy_selection *rest = dy_selection_others(cx, dropped, table->count);
    return rest ? dy_table_select(cx, table, rest) : NULL;
}

static dy_table *assign(dy_context *cx, const dy_frame *frame, dy_table *table,
                        const dy_buffer *results) {
    for (size_t i = 0; table && i < dy_result_count(results); i++) {
        dy_named_result result = dy_result_at(results, i);
        if (result.value->kind == DY_VALUE_NULL) {
            table = without(cx, table, result.name);
            continue;
        }
        const dy_column *column = dy_spread(cx, frame, result.value);
        if (column && column->length == 1 && table->rows != 1)
            column = dy_column_repeat(cx, column, table->rows, 1);
        if (!dy_table_set(cx, table, result.name, column))
            return NULL;
    }
    return table;
}

/* The columns that the expressions name, or else the others, and in either case the keys. */
static const dy_selection *columns_by_use(dy_call *call, const dy_table *table, const char *rule,
                                          const dy_pool *computed) {
    dy_context *cx = call->cx;
    bool *used = dy_alloc_zero(cx, table->count, sizeof *used),
         wanted = strcmp(rule, "unused") != 0;
    dy_selection *kept = used ? dy_selection_new(cx, table->count) : NULL;
    for (size_t i = 0; kept && strcmp(rule, "none") != 0 && i < call->dot_count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const dy_selection *named = dy_columns_named_in(cx, table, call->dots[i].node);
        for (size_t k = 0; named && k < named->count; k++)
            used[named->positions[k]] = true;
        dy_scope_close(cx, scope);
    }
    for (size_t i = 0; kept && i < table->count; i++) {
        const char *name = dy_table_name(table, i);
        bool key = table->groups && dy_table_column(table->groups->keys, name);
        bool changed = !wanted && dy_pool_find(computed, dy_text_of(name)) >= 0;
        if (used[i] == wanted || key || changed)
            kept->positions[kept->count++] = i;
    }
    return dy_failed(cx) ? NULL : kept;
}

/* The columns that `parameter` keeps, and then the others that were computed. */
static const dy_table *keep_columns(dy_call *call, const char *parameter, const dy_table *table,
                                    const dy_pool *computed) {
    dy_context *cx = call->cx;
    const dy_node *node = dy_arg_node(call, parameter);
    bool has_rules = *parameter == '.';
    const char *word = has_rules && (!node || node->constant) ? dy_arg_word(call, parameter) : NULL;
    if (word && strcmp(word, "all") == 0)
        return table;
    bool by_use = word && (strcmp(word, "used") == 0 || strcmp(word, "unused") == 0 ||
                           strcmp(word, "none") == 0);
    const dy_selection *kept = by_use ? columns_by_use(call, table, word, computed)
                                      : dy_arg_columns(call, parameter, table);
    dy_table *result = dy_failed(cx) ? NULL
                       : kept        ? dy_table_select(cx, table, kept)
                                     : dy_table_like(cx, table);
    for (size_t i = 0; result && i < computed->count; i++) {
        const char *name = dy_pool_text(computed, i).data;
        const dy_column *column = dy_table_column(table, name);
        if (column && !dy_table_set(cx, result, name, column))
            return NULL;
    }
    return result;
}

static const dy_value *run_mutate(dy_call *call) {
    dy_context *cx = call->cx;
    int variant = call->function->variant;
    const dy_table *data = dy_arg_table(call, ".data");
    dy_table *table = data ? dy_table_copy(cx, data) : NULL;
    dy_pool *computed = table ? dy_pool_new(cx) : NULL;
    if (!computed)
        return NULL;
    dy_frame frame = {call->frame->workspace, data, variant == MUTATE ? data->groups : NULL,
                      call->frame};
    bool by_vars = dy_find_parameter(call, "vars") != NULL;
    for (size_t i = 0; i < (by_vars ? 1 : call->dot_count); i++) {
        dy_scope scope = dy_scope_open(cx);
        frame.data = variant == MUTATE ? table : data;
        dy_buffer *results = dy_buffer_new(cx);
        if (!results || !(by_vars ? dy_evaluate_vars(call, &frame, results)
                                  : evaluate_results(call, &frame, &call->dots[i], results)))
            return NULL;
        for (size_t j = 0; j < dy_result_count(results); j++)
            dy_pool_add(cx, computed, dy_text_of(dy_result_at(results, j).name));
        table = dy_scope_return(cx, scope, assign(cx, &frame, table, results));
        dy_place_error(cx, by_vars ? NULL : call->dots[i].node);
        if (!table || dy_failed(cx))
            return NULL;
    }
    return dy_value_of_table(
        cx, variant == TRANSFORM
                ? table
                : keep_columns(call, variant == MUTATE ? ".keep" : "keep", table, computed));
}

static bool same_owners(const dy_column *a, const dy_column *b) {
    bool same = a->length == b->length;
    for (size_t i = 0; same && i < a->length; i++)
        same = dy_get_integer(a, i) == dy_get_integer(b, i);
    return same;
}

/* Finds the rows of the summary: one for each group, unless some result has several. */
static bool find_summary_rows(dy_context *cx, dy_buffer *results, const dy_groups *groups,
                              const dy_column **owners, size_t *rows) {
    *rows = groups ? groups->count : 1;
    for (size_t i = 0; i < dy_result_count(results); i++) {
        dy_named_result *result = (dy_named_result *)(void *)results->data + i;
        const dy_column *column = result->value->column;
        if (!column)
            return dy_fail(cx, "`%s` is NULL", result->name);
        if (groups && !result->value->per_group && column->length != 1 &&
            column->length == groups->rows &&
            !(result->value = dy_group_by_group(cx, column, groups)))
            return false;
        const dy_column *own = result->value->owners;
        if (own && *owners && !same_owners(own, *owners))
            return dy_fail(cx, "`%s` has another number of values for a group than those before it",
                           result->name);
        *owners = own ? own : *owners;
        if (own || (!groups && column->length != 1))
            *rows = column->length;
    }
    return true;
}

static const dy_value *run_summarise(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *data = dy_arg_table(call, ".data");
    bool keeps_keys = dy_arg_flag(call, "keep.group_vars");
    dy_buffer *results = dy_buffer_new(cx);
    if (dy_failed(cx))
        return NULL;
    const dy_groups *groups = data->groups;
    dy_frame frame = {call->frame->workspace, data, groups, call->frame};
    for (size_t i = 0; i < call->dot_count; i++)
        if (!evaluate_results(call, &frame, &call->dots[i], results))
            return NULL;
    const dy_column *owners = NULL;
    size_t rows;
    if (!find_summary_rows(cx, results, groups, &owners, &rows))
        return NULL;
    dy_table *table =
        groups && keeps_keys ? dy_keys_at(cx, groups, owners) : dy_table_new(cx, rows);
    for (size_t i = 0; table && i < dy_result_count(results); i++) {
        dy_named_result result = dy_result_at(results, i);
        const dy_column *column = result.value->column;
        if (result.value->per_group && owners && !result.value->owners)
            column = dy_column_lookup(cx, column, owners);
        else if (!result.value->per_group && column->length == 1)
            column = dy_column_repeat(cx, column, rows, 1);
        else if (!result.value->per_group && groups)
            column = dy_fail_null(cx, "`%s` has %zu values, not one for each group", result.name,
                                  column->length);
        if (!dy_table_add_unique(cx, table, result.name, column))
            return NULL;
    }
    return dy_value_of_table(cx, table);
}

static const dy_value *run_with(dy_call *call) {
    const dy_table *data = dy_arg_table(call, "data");
    const dy_node *node = dy_arg_node(call, "expr");
    return !data ? NULL : node ? dy_evaluate_in(call, data, node) : dy_arg(call, "expr");
}

static const dy_value *run_across(dy_call *call) {
    return dy_fail_null(
        call->cx, "across() belongs directly inside fmutate() or fsummarise(), without a name");
}

const dy_function dy_compute_verb_functions[] = {
    {.name = "fmutate",
     .aliases = "mutate mtt",
     .parameters = ".data, ..., .keep = \"all\"",
     .help = "Adds or changes columns, each seeing those before it, by group on a grouped table; "
             "NULL removes one.",
     .example = "wlddev |> fgroup_by(year) |> fmutate(share = POP / fsum(POP))",
     .run = run_mutate,
     .variant = MUTATE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "ftransform",
     .aliases = "transform tfm",
     .parameters = ".data, ...",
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
     .help = "As ftransform(), but gives only the computed columns and those in keep.",
     .example = "fcompute(wlddev, GDP = PCGDP * POP, keep = c(\"iso3c\", \"year\"))",
     .run = run_mutate,
     .variant = COMPUTE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "ftransformv",
     .aliases = "transformv tfmv",
     .parameters = ".data, vars, FUN, ..., apply = TRUE",
     .help = "Replaces columns by a function of each, or with apply = FALSE of all as one table.",
     .example = "ftransformv(wlddev, PCGDP:GINI, fwithin, iso3c)",
     .run = run_mutate,
     .variant = TRANSFORM,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fcomputev",
     .aliases = "computev",
     .parameters = ".data, vars, FUN, ..., apply = TRUE, keep = NULL",
     .help = "As ftransformv(), but gives only the computed columns and those in keep.",
     .example = "fcomputev(wlddev, c(PCGDP, POP), log, keep = \"year\")",
     .run = run_mutate,
     .variant = COMPUTE,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "fsummarise",
     .aliases = "summarise summarize fsummarize smr",
     .parameters = ".data, ..., keep.group_vars = TRUE",
     .help = "Reduces a table to one row, or to one for each group.",
     .example = "wlddev |> fgroup_by(income) |> fsummarise(span = fmax(LIFEEX) - fmin(LIFEEX))",
     .run = run_summarise,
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
     .verb = true},
    {0},
};
