#include "core/lang/arguments/helpers.h"

#include "core/lang/eval/evaluate.h"

#include <ctype.h>
#include <math.h>

const dy_value *dy_run_lone_helper(dy_call *call) {
    return dy_fail_null(call->cx,
                        "%s() belongs where columns are selected, as in select(x, %s(...))",
                        call->function->name, call->function->name);
}

bool dy_is_helper(const dy_node *node) {
    const dy_function *function = dy_function_called(node);
    return function && function->run == dy_run_lone_helper;
}

typedef struct {
    dy_selection *found;
    bool *taken;
} finds;

static bool start_finds(dy_context *cx, const dy_table *table, finds *all) {
    *all = (finds){dy_selection_new(cx, table->count),
                   dy_alloc_zero(cx, table->count, sizeof *all->taken)};
    return all->found && all->taken;
}

static void add_find(finds *all, size_t position) {
    if (position == DY_NO_COLUMN || all->taken[position])
        return;
    all->taken[position] = true;
    all->found->positions[all->found->count++] = position;
}

const dy_selection *dy_columns_matching(dy_context *cx, const dy_table *table,
                                        const char *const *patterns, size_t count,
                                        dy_pattern_options options) {
    finds all;
    if (!start_finds(cx, table, &all))
        return NULL;
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        dy_pattern *pattern = dy_pattern_new(cx, patterns[i], options);
        for (size_t at = 0; pattern && at < table->count; at++)
            if (dy_pattern_find(cx, pattern, dy_pool_text(table->names, at), 0))
                add_find(&all, at);
    }
    return dy_failed(cx) ? NULL : all.found;
}

/* A pattern for plain text, tied to the start or the end of a name if the helper says so. */
static const char *pattern_for(dy_context *cx, const char *text, dy_helper helper) {
    if (helper == DY_HELPER_MATCHES)
        return text;
    dy_buffer *pattern = dy_buffer_new(cx);
    bool ok =
        pattern && dy_buffer_printf(cx, pattern, helper == DY_HELPER_STARTS_WITH ? "^" : "(?:)");
    for (; ok && *text; text++)
        ok = dy_buffer_printf(cx, pattern, ispunct((unsigned char)*text) ? "\\%c" : "%c", *text);
    if (ok && helper == DY_HELPER_ENDS_WITH)
        ok = dy_buffer_printf(cx, pattern, "\\z");
    return ok ? dy_buffer_text(pattern) : NULL;
}

static const dy_selection *columns_by_text(dy_call *call, const dy_table *table) {
    dy_context *cx = call->cx;
    size_t count = 0;
    const char *const *texts = dy_arg_strings(call, "match", &count);
    dy_pattern_options options = {.ignore_case = dy_arg_flag(call, "ignore.case")};
    const char **patterns = dy_alloc(cx, count, sizeof *patterns);
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        if (!*texts[i])
            return dy_arg_error(call, "match", "must not be empty");
        patterns[i] = pattern_for(cx, texts[i], (dy_helper)call->function->variant);
    }
    return dy_failed(cx) ? NULL : dy_columns_matching(cx, table, patterns, count, options);
}

static const dy_selection *numbered_columns(dy_call *call, const dy_table *table) {
    enum { WIDEST = 20 };
    dy_context *cx = call->cx;
    const char *prefix = dy_arg_string(call, "prefix"), *suffix = dy_arg_string(call, "suffix");
    int width = dy_arg_given(call, "width") ? (int)dy_arg_integer(call, "width", 0, WIDEST) : 0;
    size_t count = 0;
    const double *numbers = dy_arg_numbers(call, "range", &count);
    finds all;
    if (!prefix || !suffix || !start_finds(cx, table, &all))
        return NULL;
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        if (numbers[i] != floor(numbers[i]))
            return dy_arg_error(call, "range", "needs whole numbers");
        dy_scope scope = dy_scope_open(cx);
        const char *name = dy_format(cx, "%s%0*.0f%s", prefix, width, numbers[i], suffix);
        if (name)
            add_find(&all, dy_table_find(table, name));
        dy_scope_close(cx, scope);
    }
    return dy_failed(cx) ? NULL : all.found;
}

static const dy_selection *last_column(dy_call *call, const dy_table *table) {
    if (table->count == 0)
        return dy_fail_null(call->cx, "the table has no columns");
    size_t offset = (size_t)dy_arg_integer(call, "offset", 0, (int64_t)table->count - 1);
    dy_selection *last = dy_failed(call->cx) ? NULL : dy_selection_new(call->cx, 1);
    if (last)
        last->positions[last->count++] = table->count - 1 - offset;
    return last;
}

static const dy_selection *columns_present(dy_call *call, const dy_table *table) {
    size_t count = 0;
    const char *const *names = dy_arg_strings(call, "x", &count);
    finds all;
    if (dy_failed(call->cx) || !start_finds(call->cx, table, &all))
        return NULL;
    for (size_t i = 0; i < count; i++)
        add_find(&all, dy_table_find(table, names[i]));
    return all.found;
}

const dy_selection *dy_helper_columns(dy_call *call, const dy_table *table) {
    switch (call->function->variant) {
    case DY_HELPER_NUM_RANGE:
        return numbered_columns(call, table);
    case DY_HELPER_EVERYTHING:
        return dy_selection_others(call->cx, NULL, table->count);
    case DY_HELPER_LAST_COL:
        return last_column(call, table);
    case DY_HELPER_ANY_OF:
        return columns_present(call, table);
    default:
        return columns_by_text(call, table);
    }
}
