#include "core/lang/functions/models/formula.h"

#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/model/effects.h"
#include "core/model/polynomial.h"

enum { MOST_TERMS = 4096, HIGHEST_DEGREE = 25 };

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

/* As in R, a term is a set of variables: b:a and a:b:a are both a:b. */
typedef struct {
    const int32_t *variables; /* ascending, which is their order in the formula */
    size_t count;
} term_set;

typedef struct {
    const term_set *terms;
    size_t count;
} term_list;

typedef struct {
    dy_call *call;
    const dy_table *data;
    size_t rows;
    const dy_node *left; /* or NULL */
    bool *intercept;
    dy_pool *names;       /* of the variables read so far */
    dy_buffer *variables; /* a dy_regressor for each name */
} reader;

/* Bytes that are the same for equal terms. */
static dy_text key_of(term_set term) {
    return (dy_text){(const char *)term.variables, term.count * sizeof *term.variables};
}

/* A term for each variable. One whose name is known is that variable again. */
static bool list_variables(const reader *from, const dy_regressor *variables, size_t count,
                           term_list *list) {
    dy_context *cx = from->call->cx;
    int32_t *codes = dy_alloc(cx, count, sizeof *codes);
    term_set *terms = dy_alloc(cx, count, sizeof *terms);
    if (!codes || !terms)
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t known = from->names->count;
        codes[i] = dy_pool_add(cx, from->names, dy_text_of(variables[i].name));
        if (codes[i] < 0 ||
            (from->names->count > known &&
             !dy_buffer_append(cx, from->variables, &variables[i], sizeof *variables)))
            return false;
        terms[i] = (term_set){&codes[i], 1};
    }
    *list = (term_list){terms, count};
    return true;
}

static bool cross(dy_context *cx, term_set a, term_set b, term_set *both) {
    int32_t *variables = dy_alloc(cx, a.count + b.count, sizeof *variables);
    if (!variables)
        return false;
    size_t count = 0;
    for (size_t i = 0, k = 0; i < a.count || k < b.count;) {
        int32_t of_a = i < a.count ? a.variables[i] : INT32_MAX;
        int32_t of_b = k < b.count ? b.variables[k] : INT32_MAX;
        variables[count++] = of_a < of_b ? of_a : of_b;
        i += of_a <= of_b;
        k += of_b <= of_a;
    }
    *both = (term_set){variables, count};
    return true;
}

/* The list of those terms, each once. */
static bool keep_distinct(dy_context *cx, term_set *terms, size_t count, term_list *list) {
    dy_scope scope = dy_scope_open(cx);
    dy_pool *seen = dy_pool_new(cx);
    if (!seen)
        return false;
    *list = (term_list){terms, 0};
    for (size_t i = 0; i < count; i++) {
        if (dy_pool_add(cx, seen, key_of(terms[i])) < 0)
            return false;
        if (seen->count > list->count)
            terms[list->count++] = terms[i];
    }
    dy_scope_close(cx, scope);
    return true;
}

/* a + b, a : b or a * b. */
static bool combine(dy_context *cx, char symbol, term_list a, term_list b, term_list *list) {
    size_t single = symbol == ':' ? 0 : a.count + b.count;
    size_t count = single + (symbol == '+' ? 0 : a.count * b.count);
    if (count > MOST_TERMS)
        return dy_fail(cx, "the formula has more than %d terms", MOST_TERMS);
    term_set *terms = dy_alloc(cx, count, sizeof *terms);
    if (!terms)
        return false;
    for (size_t i = 0; i < single; i++)
        terms[i] = i < a.count ? a.terms[i] : b.terms[i - a.count];
    for (size_t i = 0; i < count - single; i++)
        if (!cross(cx, a.terms[i / b.count], b.terms[i % b.count], &terms[single + i]))
            return false;
    return keep_distinct(cx, terms, count, list);
}

static bool term_of_code(const reader *from, const dy_node *node, term_list *list) {
    dy_call *call = from->call;
    dy_context *cx = call->cx;
    /* Terms are told apart by name, so a$x keeps all of its text. */
    const char *name = dy_node_is_name(node) ? node->name : dy_node_text(cx, node);
    const dy_node *code = dy_node_is_call(node, "I") && node->count == 1 ? node->children[0] : node;
    dy_frame inside = {call->frame->workspace, .data = from->data, .parent = call->frame};
    const dy_column *column = dy_require_column(cx, &inside, dy_evaluate(cx, &inside, code), code);
    if (!column)
        return false;
    if (column->length != from->rows)
        return dy_fail(cx, "the term `%s` has %zu values, but the data has %zu rows", name,
                       column->length, from->rows);
    dy_regressor variable;
    return make_term(cx, name, column, &variable) && list_variables(from, &variable, 1, list);
}

/* It is known only inside a model's formula. */
static const dy_function poly = {"poly", .parameters = "x, degree = 1, raw = FALSE",
                                 .mode = DY_CALL_ONCE};

/* A term for each degree, named as by R's lm(). */
static bool terms_of_polynomial(const reader *from, const dy_node *node, term_list *list) {
    dy_context *cx = from->call->cx;
    dy_frame inside = {from->call->frame->workspace, .data = from->data,
                       .parent = from->call->frame};
    dy_argument *arguments = dy_node_arguments(cx, node);
    dy_call *call = arguments ? dy_call_new(cx, &inside, &poly, arguments, node->count) : NULL;
    if (!call)
        return false;
    const dy_column *x = dy_arg_column(call, "x");
    size_t degree = (size_t)dy_arg_integer(call, "degree", 1, HIGHEST_DEGREE);
    bool raw = dy_arg_flag(call, "raw");
    if (x && (!dy_type_is_numeric(x->type) || x->length != from->rows))
        dy_arg_error(call, "x", "needs a number for each of the data's %zu rows", from->rows);
    const char *name = dy_node_text(cx, node);
    dy_regressor *terms = dy_alloc(cx, degree, sizeof *terms);
    dy_column *const *columns = dy_failed(cx) ? NULL : dy_polynomials(cx, x, degree, raw);
    for (size_t i = 0; columns && i < degree; i++)
        if (!make_term(cx, degree > 1 ? dy_format(cx, "%s%zu", name, i + 1) : name, columns[i],
                       &terms[i]))
            return false;
    return columns && list_variables(from, terms, degree, list);
}

static bool terms_of_dot(const reader *from, term_list *list) {
    dy_context *cx = from->call->cx;
    const dy_selection *left = dy_columns_named_in(cx, from->data, from->left);
    const dy_selection *rest = left ? dy_selection_others(cx, left, from->data->count) : NULL;
    const dy_table *table = rest ? dy_table_select(cx, from->data, rest) : NULL;
    dy_model columns;
    return table && dy_model_of_table(cx, table, &columns) &&
           list_variables(from, columns.terms, columns.count, list);
}

static bool leave_out(dy_context *cx, term_list all, term_list unwanted, term_list *list) {
    term_set *terms = dy_alloc(cx, all.count, sizeof *terms);
    dy_pool *keys = dy_pool_new(cx);
    for (size_t i = 0; i < unwanted.count && !dy_failed(cx); i++)
        dy_pool_add(cx, keys, key_of(unwanted.terms[i]));
    if (dy_failed(cx))
        return false;
    *list = (term_list){terms, 0};
    for (size_t i = 0; i < all.count; i++)
        if (dy_pool_find(keys, key_of(all.terms[i])) < 0)
            terms[list->count++] = all.terms[i];
    return all.count - list->count >= keys->count ||
           dy_fail(cx,
                   "`-` in a formula leaves out a term that is there; put arithmetic inside I()");
}

static bool is_number(const dy_node *node, double number) {
    return node->constant && dy_type_is_numeric(node->constant->type) &&
           dy_get_double(node->constant, 0) == number;
}

static bool drop_intercept(const reader *from) {
    if (from->intercept)
        *from->intercept = false;
    return from->intercept ||
           dy_fail(from->call->cx, "%s() always has an intercept", from->call->function->name);
}

static bool read_terms(const reader *from, const dy_node *node, term_list *list) {
    dy_context *cx = from->call->cx;
    bool ok, minus = dy_node_is_call(node, "-");
    term_list a = {0}, b = {0};
    list->count = 0;
    if (is_number(node, 0) || is_number(node, 1))
        ok = is_number(node, 1) || drop_intercept(from);
    else if (from->data && node->kind == DY_NODE_NAME && strcmp(node->name, ".") == 0)
        ok = terms_of_dot(from, list);
    else if (dy_node_is_call(node, "poly"))
        ok = terms_of_polynomial(from, node, list);
    else if (dy_node_is_call(node, "(") && node->count == 1)
        ok = read_terms(from, node->children[0], list);
    else if (minus && node->count > 0 && is_number(node->children[node->count - 1], 1))
        ok =
            drop_intercept(from) && (node->count == 1 || read_terms(from, node->children[0], list));
    else if (node->kind == DY_NODE_CALL && node->count == 2 && strlen(node->name) == 1 &&
             strchr("+-:*", *node->name))
        ok = read_terms(from, node->children[0], &a) && read_terms(from, node->children[1], &b) &&
             (minus ? leave_out(cx, a, b, list) : combine(cx, *node->name, a, b, list));
    else if (minus || dy_node_is_call(node, "^") || dy_node_is_call(node, "/"))
        ok = dy_fail(
            cx,
            "a model's formula joins terms with +, : and *; put arithmetic with `%s` inside I()",
            node->name);
    else
        ok = term_of_code(from, node, list);
    dy_place_error(cx, node);
    return ok;
}

static bool multiply_variables(const reader *from, term_set term, dy_regressor *product) {
    dy_context *cx = from->call->cx;
    const dy_regressor *variables = (const dy_regressor *)(const void *)from->variables->data;
    *product = variables[term.variables[0]];
    for (size_t i = 1; i < term.count; i++) {
        dy_regressor next = variables[term.variables[i]];
        dy_table *keys = dy_table_copy(cx, product->keys);
        if (!keys || !dy_table_add_all(cx, keys, next.keys))
            return false;
        *product = (dy_regressor){dy_format(cx, "%s:%s", product->name, next.name), keys,
                                  dy_multiply_columns(cx, product->number, next.number)};
        if (dy_failed(cx))
            return false;
    }
    return true;
}

bool dy_model_of_formula(dy_call *call, const dy_table *data, size_t rows, const dy_node *formula,
                         dy_model *model, bool *intercept) {
    dy_context *cx = call->cx;
    reader from = {.call = call,
                   .data = data,
                   .rows = rows,
                   .left = formula->count == 2 ? formula->children[0] : NULL,
                   .names = dy_pool_new(cx),
                   .variables = dy_buffer_new(cx)};
    from.intercept = intercept;
    term_list list = {0};
    if (!from.names || !from.variables ||
        !read_terms(&from, formula->children[formula->count - 1], &list))
        return false;
    dy_regressor *terms = dy_alloc(cx, list.count, sizeof *terms);
    for (size_t i = 0; terms && i < list.count; i++)
        if (!multiply_variables(&from, list.terms[i], &terms[i])) {
            dy_place_error(cx, formula);
            return false;
        }
    model->terms = terms;
    model->count = list.count;
    return terms != NULL;
}
