#include "core/lang/functions/survey/arguments.h"

#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/table/codebook.h"

static dy_table *with_design(dy_context *cx, const dy_table *table, const dy_design *design) {
    dy_table *result = design ? dy_table_copy(cx, table) : NULL;
    if (result)
        dy_table_set_design(result, design);
    return result;
}

const dy_value *dy_value_with_design(dy_context *cx, const dy_table *table,
                                     const dy_design *design) {
    return dy_value_of_table(cx, with_design(cx, table, design));
}

const dy_table *dy_arg_designed(dy_call *call, const char *parameter) {
    const dy_table *table = dy_arg_table(call, parameter);
    const dy_design *design = table ? dy_design_of(call->cx, table) : NULL;
    return design && design == table->roles.design ? table : with_design(call->cx, table, design);
}

/* The condition `x == 1` is labelled with the question of x and that answer. */
static const dy_column *with_answer(dy_context *cx, const dy_column *term, const dy_node *code,
                                    const dy_table *data) {
    if (!term || !dy_node_is_call(code, "==") || !dy_names_column(code->children[0], data) ||
        code->children[1]->kind != DY_NODE_CONSTANT)
        return term;
    const dy_column *column = dy_table_column(data, code->children[0]->name);
    const dy_column *constant = code->children[1]->constant;
    bool numbers = dy_type_is_numeric(column->type) && dy_type_is_numeric(constant->type);
    const char *answer = numbers && column->codebook && !dy_is_missing(constant, 0)
                             ? dy_code_label(column->codebook, constant, 0).data
                             : NULL;
    if (!answer)
        return term;
    const char *label = column->label ? dy_format(cx, "%s: %s", column->label, answer) : answer;
    dy_column *copy = label ? dy_column_copy(cx, term) : NULL;
    return copy && dy_column_set_label(cx, copy, label) ? copy : NULL;
}

static bool add_terms(dy_call *call, const dy_node *node, const dy_table *data, dy_table *terms) {
    dy_context *cx = call->cx;
    if (dy_node_is_call(node, "+") && node->count == 2)
        return add_terms(call, node->children[0], data, terms) &&
               add_terms(call, node->children[1], data, terms);
    /* R would read these as more terms or fewer, and a user may mean arithmetic. */
    if (dy_node_is_call(node, "*") || dy_node_is_call(node, ":") || dy_node_is_call(node, "-") ||
        dy_node_is_call(node, "/")) {
        dy_set_error(cx, DY_INVALID,
                     "join terms with +, and put arithmetic inside I(), as in ~I(a %s b)",
                     dy_node_is_call(node, ":") ? "*" : node->name);
        dy_place_error(cx, node);
        return false;
    }
    const char *name = dy_node_name(cx, node, NULL);
    if (!name || dy_table_column(terms, name))
        return name != NULL;
    const dy_node *code = dy_node_is_call(node, "I") && node->count == 1 ? node->children[0] : node;
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    const dy_column *term = dy_require_column(cx, &inside, dy_evaluate(cx, &inside, code), code);
    bool ok = dy_table_add(cx, terms, name, with_answer(cx, term, code, data));
    dy_place_error(cx, node);
    return ok;
}

const dy_table *dy_terms_of(dy_call *call, const dy_node *side, const dy_table *data) {
    if (side->kind == DY_NODE_CONSTANT && dy_type_is_numeric(side->constant->type)) {
        double number = dy_get_double(side->constant, 0);
        if (number == 0 || number == 1)
            return NULL;
    }
    dy_table *terms = dy_table_new(call->cx, data->rows);
    return terms && add_terms(call, side, data, terms) ? terms : NULL;
}

const dy_table *dy_arg_terms(dy_call *call, const char *parameter, const dy_table *data) {
    const dy_node *node = dy_arg_node(call, parameter);
    if (dy_names_column(node, data))
        return dy_terms_of(call, node, data);
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->formula)
        return value->formula->count == 1
                   ? dy_terms_of(call, value->formula->children[0], data)
                   : dy_arg_error(call, parameter, "needs a formula with nothing on its left");
    dy_keys keys;
    return value && dy_arg_keys(call, parameter, data, &keys) ? keys.keys : NULL;
}

const dy_table *dy_arg_some_terms(dy_call *call, const char *parameter, const dy_table *data) {
    const dy_table *terms = dy_arg_terms(call, parameter, data);
    return terms || dy_failed(call->cx) ? terms
                                        : dy_arg_error(call, parameter, "needs a column, as in ~x");
}

bool dy_refuse_groups(const dy_call *call, const dy_table *table) {
    return table &&
           (!table->roles.groups ||
            dy_fail(call->cx, "%s() does not work by group; use fsubset() or fungroup() first",
                    call->function->name));
}
