#include "core/lang/eval/workspace.h"

#include "core/lang/arguments/call.h"
#include "core/report/display.h"

static void destroy_workspace(void *object) {
    dy_workspace *workspace = object;
    for (size_t i = 0; i < workspace->count; i++)
        dy_release(workspace->values[i]);
    dy_release(workspace->values);
    dy_release(workspace->names);
    dy_release(workspace->parsed);
}

static dy_workspace *empty_workspace(dy_context *cx, dy_settings settings, dy_parsed *parsed) {
    dy_workspace *workspace = dy_object(cx, sizeof *workspace, destroy_workspace);
    dy_pool *names = dy_pool_new(cx);
    if (!workspace || !names || !parsed)
        return NULL;
    workspace->settings = settings;
    workspace->names = dy_retain(names);
    workspace->parsed = dy_retain(parsed);
    return workspace;
}

dy_workspace *dy_workspace_new(dy_context *cx) {
    dy_settings usual = {.remove_missing = true,
                         .sort = true,
                         .stub = true,
                         .verbose = 1,
                         .digits = DY_USUAL_DIGITS,
                         .few_cases = 30,
                         .large_error = 0.3};
    return empty_workspace(cx, usual, dy_parsed_new(cx));
}

dy_workspace *dy_workspace_local(dy_context *cx, dy_workspace *workspace) {
    dy_workspace *local = empty_workspace(cx, workspace->settings, workspace->parsed);
    if (local) {
        local->caller = workspace;
        local->scripts_running = workspace->scripts_running;
        local->viewer = workspace->viewer;
        local->source = workspace->source;
        local->depth = workspace->depth;
        local->stack = workspace->stack;
    }
    return local;
}

/* `left_out` may be NULL. */
static bool copy_values(dy_context *cx, const dy_workspace *from, dy_workspace *to,
                        const char *left_out) {
    for (size_t i = 0; i < from->count; i++) {
        const char *name = dy_workspace_name(from, i);
        if (left_out && strcmp(name, left_out) == 0)
            continue;
        if (!dy_workspace_set(cx, to, name, from->values[i]))
            return false;
    }
    return true;
}

dy_workspace *dy_workspace_copy(dy_context *cx, const dy_workspace *workspace) {
    dy_workspace *copy = empty_workspace(cx, workspace->settings, dy_parsed_new(cx));
    if (copy)
        copy->random = workspace->random;
    return copy && copy_values(cx, workspace, copy, NULL) ? copy : NULL;
}

const dy_value *dy_workspace_own(const dy_workspace *workspace, const char *name) {
    int32_t position = dy_pool_find(workspace->names, dy_text_of(name));
    return position < 0 ? NULL : workspace->values[position];
}

const dy_value *dy_workspace_get(const dy_workspace *workspace, const char *name) {
    const dy_value *value = NULL;
    for (; workspace && !value; workspace = workspace->outer)
        value = dy_workspace_own(workspace, name);
    return value;
}

bool dy_workspace_set(dy_context *cx, dy_workspace *workspace, const char *name,
                      const dy_value *value) {
    if (!value)
        return false;
    if (workspace->count == workspace->capacity) {
        size_t capacity = dy_max_size(8, 2 * workspace->capacity);
        const dy_value **values = dy_alloc_zero(cx, capacity, sizeof *values);
        if (!values)
            return false;
        for (size_t i = 0; i < workspace->count; i++)
            values[i] = workspace->values[i];
        workspace->values = dy_exchange(workspace->values, values);
        workspace->capacity = capacity;
    }
    int32_t position = dy_pool_add(cx, workspace->names, dy_text_of(name));
    if (position < 0)
        return false;
    workspace->values[position] = dy_exchange(workspace->values[position], value);
    workspace->count = workspace->names->count;
    return true;
}

bool dy_workspace_remove(dy_context *cx, dy_workspace *workspace, const char *name) {
    dy_workspace *rest = dy_workspace_local(cx, workspace);
    if (!rest || !copy_values(cx, workspace, rest, name))
        return false;
    rest->outer = workspace->outer;
    rest->caller = workspace->caller;
    /* The old contents go when the scope lets go of `rest`. */
    dy_workspace old = *workspace;
    *workspace = *rest;
    *rest = old;
    return true;
}

const dy_value *dy_setting(dy_context *cx, const dy_settings *settings, const char *name) {
    if (strcmp(name, "na.rm") == 0)
        return dy_value_of_flag(cx, settings->remove_missing);
    if (strcmp(name, "sort") == 0)
        return dy_value_of_flag(cx, settings->sort);
    if (strcmp(name, "stub") == 0 || strcmp(name, "stubs") == 0)
        return dy_value_of_flag(cx, settings->stub);
    if (strcmp(name, "verbose") == 0)
        return dy_value_of_integer(cx, settings->verbose);
    if (strcmp(name, "digits") == 0)
        return dy_value_of_integer(cx, settings->digits);
    if (strcmp(name, "nthreads") == 0)
        return dy_value_of_integer(cx,
                                   settings->threads ? settings->threads : (int64_t)dy_threads(cx));
    return dy_fail_null(cx,
                        "there is no setting `%s`; there are na.rm, sort, nthreads, digits, "
                        "stub and verbose",
                        name);
}

const dy_value *dy_execute(dy_context *cx, dy_workspace *workspace, const dy_node *statement) {
    int threads = cx->threads;
    const char *source = workspace->source;
    workspace->source = statement->source;
    if (workspace->settings.threads > 0)
        cx->threads = workspace->settings.threads;
    const dy_value *value = dy_evaluate(cx, &(dy_frame){.workspace = workspace}, statement);
    cx->threads = threads;
    workspace->source = source;
    bool assigned = value && statement->kind == DY_NODE_ASSIGN;
    return assigned ? dy_hold(cx, dy_workspace_own(workspace, statement->name)) : value;
}

const dy_value *dy_run(dy_context *cx, dy_workspace *workspace, const char *code) {
    dy_scope outer = dy_scope_open(cx);
    const dy_node *program = dy_parse(cx, code);
    dy_scope inner = dy_scope_open(cx);
    const dy_value *value = program ? dy_value_new(cx, DY_VALUE_NULL) : NULL;
    for (size_t i = 0; value && i < program->count; i++) {
        dy_scope_close(cx, inner);
        value = dy_execute(cx, workspace, program->children[i]);
    }
    return dy_scope_return(cx, outer, value);
}
