#include "core/lang/functions/definition.h"

#include "core/lang/eval/evaluate.h"

static bool bind_parameter(dy_call *call, const char *parameter, dy_workspace *locals) {
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->function) /* a misspelt column, which the getter reports */
        dy_arg_column(call, parameter);
    return !dy_failed(call->cx) && dy_workspace_set(call->cx, locals, parameter, value);
}

const dy_value *dy_run_definition(dy_call *call) {
    dy_context *cx = call->cx;
    dy_workspace *locals = dy_workspace_local(cx, call->frame->workspace);
    if (!locals)
        return NULL;
    for (size_t i = 0; i < call->signature->count; i++)
        if (!bind_parameter(call, dy_parameter_name(call->signature->children[i]), locals))
            return NULL;
    const char *definition = call->function->definition;
    const dy_node *code = dy_parsed_expression(cx, locals->parsed, definition);
    const dy_value *value = code ? dy_evaluate(cx, &(dy_frame){.workspace = locals}, code) : NULL;
    if (cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "%s(), which is `%s`", call->function->name, definition);
    if (!value)
        dy_unplace_error(cx);
    return value;
}
