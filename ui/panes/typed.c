#include "ui/panes/typed.h"

#include "core/lang/syntax/tree.h"

static const dy_node *parse_statement(dy_context *cx, const char *line) {
    const dy_node *program = dy_parse(cx, line);
    return program && program->count == 1 ? program->children[0] : NULL;
}

static bool has_arguments(const dy_node *node) {
    return node->kind == DY_NODE_CALL && node->count > 0;
}

/* The table of the workspace that is named by the first argument of first arguments, or NULL. */
static const dy_table *root_table(const ui_session *ui, const dy_node *node) {
    while (has_arguments(node))
        node = node->children[0];
    const dy_value *value =
        node->kind == DY_NODE_NAME ? dy_workspace_get(ui->workspace, node->name) : NULL;
    return value ? value->table : NULL;
}

/* The part of a summary's call that gives the table, or NULL. */
static const dy_node *source_of(const ui_session *ui, const dy_node *call) {
    if (!has_arguments(call))
        return NULL;
    const dy_node *first = call->children[0];
    if (dy_node_is_call(call, "with")) {
        const dy_node *inner = call->count > 1 ? source_of(ui, call->children[1]) : NULL;
        return inner && root_table(ui, inner) ? inner : first;
    }
    if (dy_node_is_call(call, "proportions") || dy_node_is_call(call, "prop.table") ||
        dy_node_is_call(call, "("))
        return source_of(ui, first);
    for (const dy_node *part = first; has_arguments(part); part = part->children[0])
        if (dy_node_is_call(part, "$"))
            return part->children[0];
    return first;
}

static bool renames(const dy_node *node, const dy_node *source, const dy_table *data) {
    if (node == source)
        return false;
    /* Weights are often in a column that is named after their argument. */
    if (node->tag && strcmp(node->tag, "w") != 0 && dy_table_column(data, node->tag))
        return true;
    for (size_t i = 0; i < node->count; i++)
        if (renames(node->children[i], source, data))
            return true;
    return false;
}

const char *ui_typed_source(ui_session *ui, const char *line) {
    const dy_node *statement = parse_statement(ui->cx, line);
    const dy_node *source = statement ? source_of(ui, statement) : NULL;
    const dy_table *data = source ? root_table(ui, source) : NULL;
    return data && !renames(statement, source, data) ? dy_node_text(ui->cx, source) : NULL;
}

static bool is_name(const dy_node *node, const char *name) {
    return node->kind == DY_NODE_NAME && strcmp(node->name, name) == 0;
}

/* The second argument of `function(table, ...)`; any other node as it is. */
static const dy_node *inside(const dy_node *node, const char *function, const ui_table *table) {
    bool wraps = dy_node_is_call(node, function) && node->count == 2 &&
                 is_name(node->children[0], table->name);
    return wraps ? node->children[1] : node;
}

size_t ui_typed_series(ui_session *ui, const char *line, const ui_table *table) {
    const dy_node *statement = parse_statement(ui->cx, line);
    const dy_node *call = statement ? inside(statement, "with", table) : NULL;
    if (!call || !dy_node_is_call(call, "psmat") || call->count != 1)
        return DY_NO_COLUMN;
    const dy_node *column = inside(call->children[0], "$", table);
    bool of_table = call != statement || column != call->children[0];
    return of_table && column->kind == DY_NODE_NAME ? dy_table_find(table->data, column->name)
                                                    : DY_NO_COLUMN;
}
