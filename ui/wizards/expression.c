#include "ui/wizards/expression.h"

#include "core/lang/syntax/tree.h"

static const char *take_syntax_error(dy_context *cx) {
    if (cx->error.status != DY_INVALID)
        return NULL;
    dy_error error = cx->error;
    dy_clear_error(cx);
    return dy_format(cx, "%s", error.message);
}

ui_expression ui_read_expression(dy_context *cx, const char *text, const char *if_assignment) {
    const dy_node *program = dy_parse(cx, text);
    if (!program)
        return (ui_expression){.problem = take_syntax_error(cx)};
    if (program->count == 0)
        return (ui_expression){0};
    if (program->count > 1)
        return (ui_expression){.problem = "give just one expression"};
    if (program->children[0]->kind == DY_NODE_ASSIGN)
        return (ui_expression){.problem = if_assignment};
    return (ui_expression){.code = dy_node_text(cx, program->children[0])};
}

static bool add_named(dy_context *cx, dy_table *named, const dy_table *data, const dy_node *node) {
    const dy_column *column = node->kind == DY_NODE_NAME ? dy_table_column(data, node->name) : NULL;
    if (column)
        return dy_table_set(cx, named, node->name, column);
    for (size_t i = 0; i < node->count; i++)
        if (!add_named(cx, named, data, node->children[i]))
            return false;
    return true;
}

dy_table *ui_named_columns(dy_context *cx, const dy_table *data, const char *code) {
    const dy_node *program = dy_parse(cx, code);
    dy_table *named = program ? dy_table_new(cx, data->rows) : NULL;
    return named && add_named(cx, named, data, program) ? named : NULL;
}
