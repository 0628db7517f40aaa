#include "core/lang/functions/model_formula.h"

#include "core/lang/evaluate.h"
#include "core/stats/effects.h"

enum { MOST_TERMS = 4096 };

static bool make_term(dy_context *cx, const char *name, const dy_column *column,
                      dy_regressor *term) {
    bool key = dy_type_is_coded(column->type);
    dy_table *keys = name ? dy_table_new(cx, column->length) : NULL;
    *term = (dy_regressor){name, keys, key ? NULL : column};
    return keys && (!key || dy_table_add(cx, keys, name, column));
}

bool dy_model_of_table(dy_context *cx, const dy_table *table, dy_model *model) {
    dy_regressor *terms = dy_alloc(cx, table->count, sizeof *terms);
    for (size_t i = 0; terms && i < table->count; i++)
        if (!make_term(cx, dy_table_name(table, i), table->columns[i], &terms[i]))
            return false;
    model->terms = terms;
    model->count = table->count;
    return terms != NULL;
}

static bool multiply_terms(dy_context *cx, dy_regressor a, dy_regressor b, dy_regressor *product) {
    dy_table *keys = dy_table_copy(cx, a.keys);
    for (size_t i = 0; keys && i < b.keys->count; i++)
        dy_table_set(cx, keys, dy_table_name(b.keys, i), b.keys->columns[i]);
    *product = (dy_regressor){dy_format(cx, "%s:%s", a.name, b.name), keys,
                              dy_multiply_columns(cx, a.number, b.number)};
    return !dy_failed(cx);
}

static bool combine(dy_context *cx, char operator, dy_model a, dy_model b, dy_model *model) {
    size_t single = operator== ':' ? 0 : a.count + b.count;
    size_t count = single + (operator== '+' ? 0 : a.count * b.count);
    if (count > MOST_TERMS)
        return dy_fail(cx, "the formula has more than %d terms", MOST_TERMS);
    dy_regressor *terms = dy_alloc(cx, count, sizeof *terms);
    for (size_t i = 0; terms && i < single; i++)
        terms[i] = i < a.count ? a.terms[i] : b.terms[i - a.count];
    for (size_t i = 0; terms && i < count - single; i++)
        if (!multiply_terms(cx, a.terms[i / b.count], b.terms[i % b.count], &terms[single + i]))
            return false;
    model->terms = terms;
    model->count = count;
    return terms != NULL;
}

static bool term_of_code(dy_call *call, const dy_table *data, size_t rows, const dy_node *node,
                         dy_model *model) {
    dy_context *cx = call->cx;
    const char *name = node->kind == DY_NODE_NAME ? node->name : dy_node_text(cx, node);
    const dy_node *code = dy_node_is_call(node, "I") && node->count == 1 ? node->children[0] : node;
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    const dy_column *column = dy_require_column(cx, &inside, dy_evaluate(cx, &inside, code), code);
    dy_regressor *term = column ? dy_alloc(cx, 1, sizeof *term) : NULL;
    if (!term)
        return false;
    model->terms = term;
    model->count = 1;
    if (column->length == rows)
        return make_term(cx, name, column, term);
    if (node->kind == DY_NODE_CONSTANT && dy_get_double(column, 0) == 1) {
        model->count = 0; /* the intercept */
        return true;
    }
    return dy_fail(cx, "the term `%s` has %zu values, but the data has %zu rows", name,
                   column->length, rows);
}

bool dy_model_of_formula(dy_call *call, const dy_table *data, size_t rows, const dy_node *side,
                         dy_model *model) {
    bool ok;
    dy_model a, b;
    if (dy_node_is_call(side, "(") && side->count == 1)
        ok = dy_model_of_formula(call, data, rows, side->children[0], model);
    else if (dy_node_is_call(side, "-") || dy_node_is_call(side, "^") || dy_node_is_call(side, "/"))
        ok = dy_fail(call->cx,
                     "a model's formula joins terms with +, : and *; put arithmetic with "
                     "`%s` inside I()",
                     side->name);
    else if (side->kind == DY_NODE_CALL && side->count == 2 && strlen(side->name) == 1 &&
             strchr("+:*", *side->name))
        ok = dy_model_of_formula(call, data, rows, side->children[0], &a) &&
             dy_model_of_formula(call, data, rows, side->children[1], &b) &&
             combine(call->cx, *side->name, a, b, model);
    else
        ok = term_of_code(call, data, rows, side, model);
    dy_place_error(call->cx, side);
    return ok;
}
