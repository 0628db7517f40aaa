#include "core/lang/eval/source.h"

#include "core/lang/eval/evaluate.h"
#include "core/lang/syntax/walk.h"
#include "core/report/document.h"

typedef struct dy_result_source result_source;

static void destroy_source(void *object) {
    result_source *source = object;
    dy_release(source->name);
    dy_release(source->facts);
    dy_release(source->code);
    dy_release(source->names);
}

typedef struct {
    const dy_node *node; /* NULL when no code gives the table */
    const dy_table *table;
} table_code;

typedef struct {
    const dy_call *call;
    table_code source;
    dy_workspace *names;
} source_search;

/* Follows first arguments down to a `table$column`. */
static dy_walk_step find_owner(const dy_visit *at, void *job) {
    source_search *search = job;
    if (at->position > 0)
        return DY_WALK_PAST;
    const dy_value *held = dy_use_of_name(at) == DY_NAME_OWNER
                               ? dy_workspace_get(search->call->frame->workspace, at->node->name)
                               : NULL;
    if (!held || !held->table)
        return DY_WALK_INTO;
    search->source = (table_code){at->node, held->table};
    return DY_WALK_STOP;
}

/* The first argument that is a table of data, the owner in the first argument's `table$column`, or
 * else the table of with(). */
static table_code find_table(const dy_call *call) {
    const dy_argument *first = call->dot_count == call->count ? call->dots : call->arguments;
    const dy_frame *frame = call->frame;
    for (size_t i = 0; i < call->count && !frame->data; i++)
        if (first[i].value && first[i].value->table && !dy_is_result(first[i].value))
            return (table_code){first[i].node, first[i].value->table};
    source_search search = {call, .source = {frame->code, frame->data}};
    dy_walk(first->node, find_owner, &search);
    return search.source;
}

/* Looks for an argument that has the name of a column. A parameter, such as that of the weights,
 * may have one by chance, and names nothing in the result. */
static dy_walk_step find_renaming(const dy_visit *at, void *job) {
    const source_search *search = job;
    const char *tag = at->node->tag;
    if (at->node == search->source.node)
        return DY_WALK_PAST;
    if (!at->parent || !tag || !dy_table_column(search->source.table, tag))
        return DY_WALK_INTO;
    const dy_function *function = dy_function_called(at->parent->node);
    return function && dy_function_takes(function, tag) ? DY_WALK_INTO : DY_WALK_STOP;
}

static bool renames(const dy_argument *argument, source_search *search) {
    bool named = !argument->parameter && argument->name && argument->node != search->source.node &&
                 dy_table_column(search->source.table, argument->name);
    return named || dy_walk(argument->node, find_renaming, search);
}

/* Stops on a failure. */
static dy_walk_step note_name(const dy_visit *at, void *job) {
    const source_search *search = job;
    const dy_call *call = search->call;
    const char *name = at->node->name;
    const dy_value *value =
        dy_is_outer_name(at) ? dy_workspace_get(call->frame->workspace, name) : NULL;
    return !value || dy_workspace_set(call->cx, search->names, name, value) ? DY_WALK_INTO
                                                                            : DY_WALK_STOP;
}

/* That of the one argument that has any, as in proportions(qtab(...)); else NULL. */
static const result_source *inherited_source(const dy_call *call) {
    const result_source *found = NULL;
    for (size_t i = 0; i < call->count + call->dot_count; i++) {
        const dy_value *value =
            (i < call->count ? call->arguments[i] : call->dots[i - call->count]).value;
        if (value && value->source && found && value->source != found)
            return NULL;
        found = value && value->source ? value->source : found;
    }
    return found;
}

static const char *first_table_name(dy_context *cx, const dy_workspace *names) {
    for (size_t i = 0; i < names->count; i++)
        if (names->values[i]->table)
            return dy_format(cx, "%s", dy_workspace_name(names, i));
    return NULL;
}

/* An empty one says that there is none, so that no enclosing call gives the result its own. */
static const result_source *find_source(dy_call *call) {
    dy_context *cx = call->cx;
    const result_source *inherited = inherited_source(call);
    if (inherited)
        return inherited;
    result_source *source = dy_object(cx, sizeof *source, destroy_source);
    source_search search = {call, .source = find_table(call)};
    if (!source || !search.source.node)
        return source;
    source->names = search.names = dy_retain(dy_workspace_local(cx, call->frame->workspace));
    if (!search.names || dy_walk(search.source.node, note_name, &search))
        return NULL;
    source->name = dy_retain(first_table_name(cx, search.names));
    source->facts =
        dy_retain(dy_table_facts(cx, search.source.table, source->name, dy_arg_weight_text(call)));
    for (size_t i = 0; i < call->count; i++)
        if (renames(&call->arguments[i], &search))
            return source;
    source->code = dy_retain(dy_node_text(cx, search.source.node));
    return source;
}

const dy_value *dy_with_source(dy_call *call, const dy_value *value) {
    if (!value || !value->type || !value->type->title || value->source || call->count == 0)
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
