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
