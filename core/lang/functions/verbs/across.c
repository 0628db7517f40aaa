#include "core/lang/functions/verbs/across.h"

#include "core/group/index.h"
#include "core/lang/arguments/helpers.h"
#include "core/lang/arguments/select.h"
#include "core/lang/syntax/walk.h"
#include "core/reshape/nested/items.h"

static const dy_value *by_group(dy_context *cx, const dy_value *value) {
    dy_value *marked = dy_value_of_column(cx, value->column);
    if (marked)
        marked->per_group = true;
    return marked;
}

bool dy_add_results(dy_context *cx, dy_buffer *results, const char *name, const dy_value *value) {
    if (!value || dy_failed(cx))
        return false;
    if (!value->table && value->kind != DY_VALUE_LIST) {
        if (!name || value->function || value->formula)
            return dy_fail(cx,
                           "each result needs a name and must be a column, as in total = a + b");
        dy_named_result result = {name, value};
        return dy_buffer_append(cx, results, &result, sizeof result);
    }
    const dy_value *list = dy_as_list(cx, value);
    for (size_t i = 0; list && i < list->count; i++) {
        const char *own = dy_value_name(list, i);
        if (name && own)
            own = dy_format(cx, "%s.%s", name, own);
        const dy_value *item = value->per_group ? by_group(cx, list->items[i]) : list->items[i];
        if (!dy_add_results(cx, results, own, item))
            return false;
    }
    return list != NULL;
}

typedef struct {
    const dy_function *function;
    const char *name;
} named_function;

/* Results are named after the function as it was written, which may be an alias. */
static named_function name_function(dy_call *call, dy_argument argument) {
    const dy_function *function = dy_argument_function(call, &argument);
    if (!function)
        return (named_function){0};
    if (argument.name)
        return (named_function){function, argument.name};
    if (dy_node_is_name(argument.node))
        return (named_function){function, argument.node->name};
    const dy_column *string = argument.value ? argument.value->column : NULL;
    return (named_function){function, string ? dy_get_text(string, 0, NULL).data : function->name};
}

/* One argument for each function of `.fns`: written out in list() or c(), or held by a name. */
static const dy_argument *function_arguments(dy_call *call, const dy_argument *given,
                                             size_t *count) {
    dy_context *cx = call->cx;
    const dy_node *node = given->node;
    if (dy_node_is_call(node, "list") || dy_node_is_call(node, "c")) {
        *count = node->count;
        return dy_node_arguments(cx, node);
    }
    bool is_data = dy_node_is_name(node) && !dy_function_find(node->name);
    const dy_value *held = is_data ? dy_workspace_get(call->frame->workspace, node->name) : NULL;
    if (!held || (held->kind != DY_VALUE_LIST && !held->column)) {
        *count = 1;
        return given;
    }
    const dy_value *list = dy_as_list(cx, held);
    dy_argument *each = list ? dy_alloc(cx, list->count, sizeof *each) : NULL;
    if (!each)
        return NULL;
    for (size_t i = 0; i < list->count; i++)
        each[i] = (dy_argument){.name = dy_value_name(list, i), .value = list->items[i]};
    *count = list->count;
    return each;
}

static const named_function *list_functions(dy_call *call, size_t *count) {
    const dy_node *node = dy_arg_node(call, ".fns");
    if (!node)
        return dy_fail_null(call->cx, "across() needs the argument `.fns`");
    dy_argument given = {.node = node};
    const dy_argument *each = function_arguments(call, &given, count);
    named_function *functions = each ? dy_alloc(call->cx, *count, sizeof *functions) : NULL;
    for (size_t i = 0; functions && i < *count; i++) {
        functions[i] = name_function(call, each[i]);
        if (!functions[i].function)
            return NULL;
    }
    return functions;
}

static bool is_key(const dy_table *table, const char *name, bool of_index_too) {
    return (table->roles.groups && dy_table_column(table->roles.groups->keys, name)) ||
           (of_index_too && table->roles.index && dy_table_column(table->roles.index->keys, name));
}

/* As in fselect(), a bare name means a column before it means a value. NULL means all. */
static const dy_selection *arg_selection(dy_call *call, const char *parameter,
                                         const dy_table *table) {
    if (dy_names_column(dy_arg_node(call, parameter), table))
        return dy_select(call, table, dy_find_argument(call, parameter), 1);
    return dy_arg_columns_or_all(call, parameter, table);
}

/* Helpers and negations select columns without naming them. */
static dy_walk_step find_unnamed(const dy_visit *at, void *job) {
    (void)job;
    return dy_is_helper(at->node) || dy_node_is_call(at->node, "!") || dy_node_is_negation(at->node)
               ? DY_WALK_STOP
               : DY_WALK_INTO;
}

/* Keys are left alone unless they are named. */
static const dy_selection *list_columns(dy_call *call, const dy_table *table) {
    const dy_node *node = dy_arg_node(call, ".cols");
    bool by_predicate = (dy_node_is_name(node) && !dy_frame_knows(call->frame, node->name)) ||
                        dy_walk(node, find_unnamed, NULL);
    const dy_selection *chosen = arg_selection(call, ".cols", table);
    if (!chosen || (dy_arg_given(call, ".cols") && !by_predicate))
        return chosen;
    dy_selection *kept = dy_selection_new(call->cx, chosen->count);
    for (size_t i = 0; kept && i < chosen->count; i++)
        if (!is_key(table, dy_table_name(table, chosen->positions[i]), !by_predicate))
            kept->positions[kept->count++] = chosen->positions[i];
    return kept;
}

/* collapse writes its operators, such as L, Dlog and W, with a capital. */
static bool is_operator(const dy_function *function) {
    return function->table_parameters && *function->name >= 'A' && *function->name <= 'Z';
}

/* An operator such as L or W names its own results, so it gets the columns as one table. */
static bool apply_to_table(dy_call *call, const dy_function *function, const dy_selection *columns,
                           dy_argument *arguments, dy_buffer *results) {
    dy_context *cx = call->cx;
    const dy_table *chosen = dy_table_select(cx, call->frame->data, columns);
    if (!chosen)
        return false;
    arguments[0].value = dy_value_of_table(cx, chosen);
    const dy_value *value = dy_apply(call, function, NULL, arguments, call->dot_count + 1);
    const dy_table *table = value ? dy_value_table_form(cx, value) : NULL;
    for (size_t i = 0; table && i < table->count; i++)
        if (!is_key(chosen, dy_table_name(table, i), true) &&
            !dy_add_results(cx, results, dy_table_name(table, i),
                            dy_value_of_column(cx, table->columns[i])))
            return false;
    return table != NULL;
}

/* dplyr's pattern, such as "{.col}_{.fn}". */
static const char *filled_pattern(dy_call *call, const char *pattern, const char *column,
                                  const char *function) {
    static const char *const fields[] = {"{.col}", "{col}", "{.fn}", "{fn}"};
    dy_buffer *name = dy_buffer_new(call->cx);
    while (*pattern && !dy_failed(call->cx)) {
        size_t field = 0;
        while (field < DY_COUNT(fields) &&
               strncmp(pattern, fields[field], strlen(fields[field])) != 0)
            field++;
        if (field < DY_COUNT(fields)) {
            dy_buffer_printf(call->cx, name, "%s", field < 2 ? column : function);
            pattern += strlen(fields[field]);
        } else if (*pattern == '{') {
            dy_arg_error(call, ".names", "can hold only {.col} and {.fn} in braces");
        } else {
            dy_buffer_printf(call->cx, name, "%c", *pattern++);
        }
    }
    return dy_failed(call->cx) ? NULL : dy_buffer_text(name);
}

static const char *result_name(dy_call *call, const char *column, const char *function,
                               size_t position, size_t total, bool several) {
    const dy_value *names = dy_arg(call, ".names");
    if (names && names->column && names->column->type == DY_TEXT) {
        size_t count;
        const char *const *given = dy_arg_strings(call, ".names", &count);
        if (count == 1 && strcmp(given[0], "flip") == 0)
            return dy_format(call->cx, "%s_%s", function, column);
        if (count == 1 && strchr(given[0], '{'))
            return filled_pattern(call, given[0], column, function);
        return count == total ? given[position]
                              : dy_arg_error(call, ".names", "needs %zu names", total);
    }
    bool joined = dy_arg_given(call, ".names") ? dy_arg_flag(call, ".names") : several;
    return joined ? dy_format(call->cx, "%s_%s", column, function) : column;
}

/* Whether an argument that may also be "auto" is given as FALSE. */
static bool is_turned_off(dy_call *call, const char *parameter) {
    return !dy_arg_is_word(call, parameter, "auto") && !dy_arg_flag(call, parameter);
}

static const dy_value *apply_to_column(dy_call *call, const dy_function *function, size_t position,
                                       dy_argument *arguments) {
    const dy_table *data = call->frame->data;
    arguments[0].value = dy_column_value(call->cx, data, position);
    const dy_value *value =
        dy_apply(call, function, call->frame->groups, arguments, call->dot_count + 1);
    if (!value)
        dy_prefix_error(call->cx, "column `%s`", dy_table_name(data, position));
    return value;
}

static bool run_across(dy_call *call, dy_buffer *results) {
    dy_context *cx = call->cx;
    const dy_table *data = call->frame->data;
    size_t count = 0;
    const named_function *functions = list_functions(call, &count);
    const dy_selection *columns = functions ? list_columns(call, data) : NULL;
    dy_argument *arguments = columns ? dy_arg_forwarded(call, NULL) : NULL;
    bool by_function = is_turned_off(call, ".transpose");
    bool whole = is_turned_off(call, ".apply");
    if (!arguments || dy_failed(cx))
        return false;
    if (count == 1 && !dy_arg_given(call, ".names")) {
        const dy_function *function = functions[0].function;
        if (whole || (is_operator(function) && !dy_arg_given(call, ".apply")))
            return apply_to_table(call, function, columns, arguments, results);
    }
    const dy_value *names = dy_arg(call, ".names");
    if (count > 1 && names && names->column && names->column->type == DY_LOGICAL &&
        !dy_arg_flag(call, ".names"))
        dy_warn(cx,
                "with .names = FALSE the results of %zu functions share each column's name, so "
                "fmutate() keeps only the last, and fsummarise() numbers them",
                count);
    for (size_t i = 0, total = columns->count * count; i < total; i++) {
        size_t position = columns->positions[by_function ? i % columns->count : i / count];
        named_function each = functions[by_function ? i / columns->count : i % count];
        const dy_value *value = apply_to_column(call, each.function, position, arguments);
        const char *name =
            result_name(call, dy_table_name(data, position), each.name, i, total, count > 1);
        if (!dy_add_results(cx, results, name, value))
            return false;
    }
    return true;
}

bool dy_evaluate_across(dy_context *cx, const dy_frame *frame, const dy_node *node,
                        dy_buffer *results) {
    dy_call *call = dy_call_of_node(cx, frame, dy_function_called(node), node);
    bool ok = call && run_across(call, results);
    dy_place_error(cx, node);
    return ok;
}

/* As in collapse, a function of each column gets none of the table's groups. */
static void warn_of_unused_groups(dy_call *call, const dy_table *data,
                                  const dy_function *function) {
    bool takes_own = false;
    for (size_t i = 0; function->groups && i < call->dot_count; i++)
        takes_own =
            takes_own || !call->dots[i].name || dy_has_word(function->groups, call->dots[i].name);
    bool would_use = function->groups || function->mode_of || function->mode == DY_CALL_EACH_GROUP;
    if (data->roles.groups && would_use && !takes_own && function->mode != DY_CALL_BY_ROW)
        dy_warn(call->cx,
                "%s() gives %s() each whole column, without the table's groups; for those, "
                "use apply = FALSE or fmutate(across(...))",
                call->function->name, function->name);
}

bool dy_evaluate_vars(dy_call *call, const dy_frame *frame, dy_buffer *results) {
    const dy_selection *columns = arg_selection(call, "vars", frame->data);
    const dy_function *function = columns ? dy_arg_function(call, "FUN") : NULL;
    bool each = dy_arg_flag(call, "apply");
    dy_argument *arguments = function ? dy_arg_forwarded(call, frame->data) : NULL;
    if (!arguments)
        return false;
    dy_call inside = *call;
    inside.frame = frame;
    if (!each)
        return apply_to_table(&inside, function, columns, arguments, results);
    warn_of_unused_groups(call, frame->data, function);
    for (size_t i = 0; i < columns->count; i++)
        if (!dy_add_results(call->cx, results, dy_table_name(frame->data, columns->positions[i]),
                            apply_to_column(&inside, function, columns->positions[i], arguments)))
            return false;
    return true;
}
