#include "core/lang/eval/source.h"

#include "core/table/result.h"

typedef struct dy_result_source {
    const char *code;
    dy_workspace *names; /* those that the code reads, with the values that they had */
} result_source;

static void destroy_source(void *object) {
    result_source *source = object;
    dy_release(source->code);
    dy_release(source->names);
}

typedef struct {
    const dy_node *node; /* NULL when no code gives the table */
    const dy_table *table;
} table_code;

/* The first argument itself, the owner in its `table$column`, or else the table of with(). */
static table_code find_table(const dy_call *call) {
    const dy_argument *first = call->dot_count == call->count ? call->dots : call->arguments;
    const dy_frame *frame = call->frame;
    if (first->value && first->value->table && !frame->data)
        return (table_code){first->node, first->value->table};
    for (const dy_node *part = first->node; part && part->count > 0; part = part->children[0]) {
        const dy_node *owner = part->children[0];
        const dy_value *held = dy_node_is_call(part, "$") && dy_node_is_name(owner)
                                   ? dy_workspace_get(frame->workspace, owner->name)
                                   : NULL;
        if (held && held->table)
            return (table_code){owner, held->table};
    }
    return (table_code){frame->code, frame->data};
}

static bool renames(const dy_node *node, const char *tag, table_code source) {
    if (!node || node == source.node)
        return false;
    /* Weights are often in a column that is named after their argument. */
    if (tag && strcmp(tag, "w") != 0 && dy_table_column(source.table, tag))
        return true;
    for (size_t i = 0; i < node->count; i++)
        if (renames(node->children[i], node->children[i]->tag, source))
            return true;
    return false;
}

static bool note_names(const dy_call *call, const dy_node *node, dy_workspace *names) {
    const dy_value *value =
        dy_node_is_name(node) ? dy_workspace_get(call->frame->workspace, node->name) : NULL;
    bool ok = !value || dy_workspace_set(call->cx, names, node->name, value);
    for (size_t i = 0; ok && i < node->count; i++)
        ok = note_names(call, node->children[i], names);
    return ok;
}

/* One without code says that there is none, so that no enclosing call gives the result its own. */
static const result_source *find_source(dy_call *call) {
    const dy_value *first = call->arguments[0].value;
    if (first && first->source) /* as in proportions(qtab(...)) */
        return first->source;
    result_source *source = dy_object(call->cx, sizeof *source, destroy_source);
    table_code found = find_table(call);
    if (!source || !found.node)
        return source;
    for (size_t i = 0; i < call->count; i++)
        if (renames(call->arguments[i].node, call->arguments[i].name, found))
            return source;
    source->code = dy_retain(dy_node_text(call->cx, found.node));
    source->names = dy_retain(dy_workspace_local(call->cx, call->frame->workspace));
    return source->names && note_names(call, found.node, source->names) ? source : NULL;
}

const dy_value *dy_with_source(dy_call *call, const dy_value *value) {
    if (!value || !dy_result_is(value, DY_RESULT_OF_ROWS) || value->source || call->count == 0)
        return value;
    const result_source *source = find_source(call);
    dy_value *copy = dy_failed(call->cx) ? NULL : dy_value_copy(call->cx, value);
    if (copy)
        copy->source = dy_retain(source);
    return copy;
}

const char *dy_source_code(const dy_workspace *workspace, const dy_value *result) {
    const result_source *source = result->source;
    if (!source || !source->code)
        return NULL;
    for (size_t i = 0; i < source->names->count; i++)
        if (dy_workspace_get(workspace, dy_workspace_name(source->names, i)) !=
            source->names->values[i])
            return NULL;
    return source->code;
}
