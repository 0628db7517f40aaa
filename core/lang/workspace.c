#include "core/lang/workspace.h"

#include "core/lang/call.h"

static void destroy_workspace(void *object) {
    dy_workspace *workspace = object;
    for (size_t i = 0; i < workspace->count; i++)
        dy_release(workspace->values[i]);
    dy_release(workspace->values);
    dy_release(workspace->names);
}

dy_workspace *dy_workspace_new(dy_context *cx) {
    dy_workspace *workspace = dy_object(cx, sizeof *workspace, destroy_workspace);
    if (!workspace || !(workspace->names = dy_retain(dy_pool_new(cx))))
        return NULL;
    workspace->settings = (dy_settings){
        .remove_missing = true, .sort = true, .stub = true, .verbose = 1, .digits = 2};
    return workspace;
}

static dy_workspace *copy_without(dy_context *cx, const dy_workspace *workspace, const char *name) {
    dy_workspace *copy = dy_workspace_new(cx);
    for (size_t i = 0; copy && i < workspace->count; i++) {
        const char *each = dy_workspace_name(workspace, i);
        if ((!name || strcmp(each, name) != 0) &&
            !dy_workspace_set(cx, copy, each, workspace->values[i]))
            return NULL;
    }
    if (copy)
        copy->settings = workspace->settings;
    return copy;
}

dy_workspace *dy_workspace_copy(dy_context *cx, const dy_workspace *workspace) {
    return copy_without(cx, workspace, NULL);
}

const dy_value *dy_workspace_get(const dy_workspace *workspace, const char *name) {
    int32_t position = dy_pool_find(workspace->names, dy_text_of(name));
    return position < 0 ? NULL : workspace->values[position];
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
    dy_workspace *rest = copy_without(cx, workspace, name);
    if (!rest)
        return false;
    /* The old contents go when the scope lets go of `rest`. */
    dy_workspace old = *workspace;
    *workspace = *rest;
    *rest = old;
    return true;
}

const dy_value *dy_execute(dy_context *cx, dy_workspace *workspace, const dy_node *statement) {
    bool assigns = statement->kind == DY_NODE_ASSIGN;
    int threads = cx->threads;
    if (workspace->settings.threads > 0)
        cx->threads = workspace->settings.threads;
    const dy_value *value = dy_evaluate(cx, &(dy_frame){.workspace = workspace},
                                        assigns ? statement->children[0] : statement);
    cx->threads = threads;
    return assigns && !dy_workspace_set(cx, workspace, statement->name, value) ? NULL : value;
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

bool dy_statement_shows(const dy_node *statement) {
    if (statement->kind != DY_NODE_CALL)
        return statement->kind != DY_NODE_ASSIGN;
    const dy_function *function = dy_function_find(statement->name);
    return !function || !function->silent;
}
