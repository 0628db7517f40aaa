#include "ui/wizards/expression.h"

const char *ui_expression_problem(dy_context *cx, const char *text) {
    const dy_node *program = dy_parse(cx, text);
    if (program)
        return program->count == 1 && program->children[0]->kind != DY_NODE_ASSIGN
                   ? NULL
                   : "give one expression, without an assignment";
    if (cx->error.status != DY_INVALID)
        return "out of memory";
    dy_error error = cx->error;
    dy_clear_error(cx);
    const char *problem = dy_format(cx, "%s", error.message);
    return problem ? problem : "out of memory";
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
