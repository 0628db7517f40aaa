/* What a name stands for. */
#include "core/lang/eval/evaluate.h"

#include <math.h>

const dy_table *dy_frame_table_with(const dy_frame *frame, const char *name) {
    for (; frame; frame = frame->parent) {
        if (frame->has_locals && dy_workspace_own(frame->workspace, name))
            return NULL;
        if (frame->data && dy_table_column(frame->data, name))
            return frame->data;
    }
    return NULL;
}

bool dy_frame_knows(const dy_frame *frame, const char *name) {
    return dy_frame_table_with(frame, name) || dy_workspace_get(frame->workspace, name);
}

/* Offers the names of a workspace and of those outside it. Gives that of a table that has the
 * wanted name among its columns, or NULL. */
static const char *offer_values(dy_nearest *nearest, const dy_workspace *workspace) {
    const char *owner = NULL;
    for (; workspace; workspace = workspace->outer)
        for (size_t i = 0; i < workspace->count; i++) {
            const dy_table *table = workspace->values[i]->table;
            dy_nearest_offer(nearest, dy_workspace_name(workspace, i));
            if (table && dy_table_column(table, nearest->wanted))
                owner = dy_workspace_name(workspace, i);
        }
    return owner;
}

void *dy_unknown_name(dy_context *cx, const dy_frame *frame, const dy_node *name) {
    const dy_workspace *workspace = frame->workspace;
    dy_nearest nearest = {.wanted = name->name};
    bool in_table = false;
    for (const dy_frame *each = frame; each; each = each->parent) {
        in_table = in_table || (each->data && !each->in_function);
        for (size_t i = 0; each->data && i < each->data->count; i++)
            dy_nearest_offer(&nearest, dy_table_name(each->data, i));
    }
    const char *owner = offer_values(&nearest, workspace);
    if (owner && !in_table)
        dy_set_error(cx, DY_INVALID, "there is no table or value `%s`; for that column write %s$%s",
                     name->name, owner, name->name);
    else
        dy_set_error(cx, DY_INVALID, "there is no %s `%s`%s",
                     in_table ? "column" : "table or value", name->name,
                     dy_nearest_hint(cx, &nearest));
    dy_place_error(cx, name);
    return NULL;
}

const dy_column *dy_require_column(dy_context *cx, const dy_frame *frame, const dy_value *value,
                                   const dy_node *node) {
    if (!value)
        return NULL;
    if (value->kind == DY_VALUE_COLUMN)
        return value->column;
    /* A misspelt column may happen to be the name of a function. */
    if (value->kind == DY_VALUE_FUNCTION && dy_node_is_name(node))
        return dy_unknown_name(cx, frame, node);
    const char *text = node ? dy_node_text(cx, node) : "this";
    if (text)
        dy_set_error(cx, DY_INVALID, "`%.80s` is %s, where a column or a value is needed", text,
                     dy_value_describe(value));
    dy_place_error(cx, node);
    return NULL;
}

static const dy_value *alphabet(dy_context *cx, char first) {
    enum { LETTERS = 26 };
    char letters[LETTERS][2] = {0};
    const char *strings[LETTERS];
    for (int i = 0; i < LETTERS; i++) {
        letters[i][0] = (char)(first + i);
        strings[i] = letters[i];
    }
    return dy_value_of_column(cx, dy_column_of_strings(cx, strings, LETTERS));
}

/* What a name means that the user has not taken. */
static const dy_value *built_in(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const char *name = node->name;
    if (strcmp(name, "T") == 0 || strcmp(name, "F") == 0)
        return dy_value_of_flag(cx, *name == 'T');
    if (strcmp(name, "pi") == 0)
        return dy_value_of_double(cx, M_PI);
    if (strcmp(name, "letters") == 0)
        return alphabet(cx, 'a');
    if (strcmp(name, "LETTERS") == 0)
        return alphabet(cx, 'A');
    const dy_function *function = dy_function_find(name);
    if (!function)
        return dy_unknown_name(cx, frame, node);
    dy_value *value = dy_value_new(cx, DY_VALUE_FUNCTION);
    if (value)
        value->function = function;
    return value;
}

const dy_value *dy_indexed_value(dy_context *cx, const dy_column *column, const dy_index *index) {
    dy_value *value = dy_value_of_column(cx, column);
    if (value)
        value->index = dy_retain(index);
    return value;
}

const dy_value *dy_column_value(dy_context *cx, const dy_table *table, size_t position) {
    return dy_indexed_value(cx, table->columns[position], table->roles.index);
}

const dy_value *dy_evaluate_name(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    if (node->qualified && dy_function_find(node->name))
        return built_in(cx, frame, node);
    const dy_table *table = dy_frame_table_with(frame, node->name);
    if (table)
        return dy_column_value(cx, table, dy_table_find(table, node->name));
    const dy_value *value = dy_workspace_get(frame->workspace, node->name);
    return value ? dy_hold(cx, value) : built_in(cx, frame, node);
}

/* As in R, a name that holds something else does not hide a function. */
static const dy_value *own_function(const dy_frame *frame, const dy_node *node) {
    for (const dy_workspace *each = frame->workspace; each && !node->qualified;
         each = each->outer) {
        const dy_value *held = dy_workspace_own(each, node->name);
        if (held && held->function)
            return held;
    }
    return NULL;
}

const dy_function *dy_function_in_reach(const dy_frame *frame, const dy_node *node) {
    if (!node || (node->kind != DY_NODE_CALL && node->kind != DY_NODE_NAME) ||
        node->form != DY_SYNTAX_NONE)
        return NULL;
    const dy_value *own = own_function(frame, node);
    return own ? own->function : dy_function_find(node->name);
}

const dy_function *dy_require_function(dy_context *cx, const dy_frame *frame, const dy_node *node) {
    const dy_value *own = own_function(frame, node);
    if (own) /* its name may be given another value while it runs */
        return dy_hold(cx, own) ? own->function : NULL;
    return dy_function_require(cx, node->name);
}

const dy_function *dy_function_named(dy_context *cx, const dy_frame *frame, const char *name) {
    return dy_require_function(cx, frame, &(dy_node){.kind = DY_NODE_NAME, .name = name});
}
