/* From the code of a formula to variables and terms. The algebra is in core/model/terms.h. */
#include "core/lang/functions/models/formula.h"

#include "core/lang/arguments/select.h"
#include "core/lang/compose.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/models/deparse.h"
#include "core/model/polynomial.h"
#include "core/table/codebook.h"

enum { HIGHEST_DEGREE = 25 };

typedef struct {
    dy_formula_scope scope;
    dy_context *cx;
    dy_frame inside;
    dy_pool *keys;        /* that tell apart the variables read so far */
    dy_buffer *variables; /* a dy_regressor for each key */
    bool intercept;
} reader;

/* Some names are never looked up in the function table: they mean something only in a formula. */
static const dy_function poly = {"poly", .parameters = "x, degree = 1, raw = FALSE",
                                 .mode = DY_CALL_ONCE};
static const dy_function indicators = {
    "i", .parameters = "factor_var, var = NULL, ref = NULL, keep = NULL, ref2 = NULL",
    .mode = DY_CALL_ONCE};

/* Terms are told apart by name, so a$x keeps all of its text. */
static const char *name_of(const reader *from, const dy_node *node) {
    if (from->scope.dialect == DY_DIALECT_COLLAPSE || from->scope.dialect == DY_DIALECT_KEYS)
        return dy_node_is_name(node) ? node->name : dy_node_text(from->cx, node);
    return dy_deparse(from->cx, node);
}

/* The columns that code gives: one, or those of a table such as L(x, 1:2) is. */
static const dy_table *columns_of(dy_context *cx, const dy_frame *inside, const dy_node *code,
                                  const char *name, size_t rows) {
    if ((dy_node_is_call(code, "I") || dy_node_is_call(code, "offset")) && code->count == 1)
        return columns_of(cx, inside, code->children[0], name, rows);
    const dy_value *value = name ? dy_evaluate(cx, inside, code) : NULL;
    bool several = value && value->table && !value->type && value->table->count > 0;
    const dy_column *column = several ? NULL : dy_require_column(cx, inside, value, code);
    const dy_table *table = several ? value->table : column ? dy_table_of(cx, name, column) : NULL;
    for (size_t i = 0; several && i < table->count; i++)
        if (dy_type_is_coded(table->columns[i]->type))
            return dy_fail_null(cx, "the term `%s` is a table, so all its columns must be numbers",
                                name);
    if (table && rows != SIZE_MAX && table->rows != rows)
        return dy_fail_null(cx, "the term `%s` has %zu values, but the data has %zu rows", name,
                            table->rows, rows);
    return table;
}

static void warn_of_labels(dy_context *cx, const char *name, const dy_column *column) {
    if (dy_has_value_labels(column) && dy_type_is_numeric(column->type))
        dy_warn(cx,
                "`%s` has value labels, but its codes are taken as numbers; as_factor(%s) "
                "makes categories of them",
                name, name);
}

static dy_regressor_kind kind_of(const reader *from, const dy_table *columns) {
    const dy_column *column = columns->columns[0];
    dy_dialect dialect = from->scope.dialect;
    if (dialect == DY_DIALECT_KEYS)
        return DY_REGRESSOR_CATEGORY;
    if (dialect != DY_DIALECT_COLLAPSE && column->ordered)
        return DY_REGRESSOR_ORDERED;
    bool flag = dialect != DY_DIALECT_COLLAPSE && column->type == DY_LOGICAL && columns->count == 1;
    return flag || dy_type_is_coded(column->type) ? DY_REGRESSOR_CATEGORY : DY_REGRESSOR_NUMBERS;
}

/* The list of that one variable. One whose key is known is that variable again. */
static bool list_variable(reader *from, const char *key, dy_regressor variable,
                          dy_term_list *list) {
    dy_context *cx = from->cx;
    int32_t *code = dy_alloc(cx, 1, sizeof *code);
    dy_term *term = dy_alloc(cx, 1, sizeof *term);
    size_t known = from->keys->count;
    if (dy_failed(cx) || (*code = dy_pool_add(cx, from->keys, dy_text_of(key))) < 0)
        return false;
    *term = (dy_term){code, 1};
    *list = (dy_term_list){term, variable.kind != DY_REGRESSOR_OFFSET};
    if (from->keys->count == known)
        return true;
    if (variable.columns && variable.kind == DY_REGRESSOR_NUMBERS)
        warn_of_labels(cx, variable.name, variable.columns->columns[0]);
    return dy_buffer_append(cx, from->variables, &variable, sizeof variable);
}

/* The column of which the code is only another form, or NULL. */
static const char *title_of(const dy_node *node) {
    while (node->kind == DY_NODE_CALL && node->count > 0 &&
           dy_has_word("as_factor as.factor factor qF ordered relevel zap_labels", node->name))
        node = node->children[0];
    return dy_node_is_name(node) ? node->name : NULL;
}

static bool read_variable(const reader *from, const dy_node *node, dy_regressor *variable) {
    *variable = (dy_regressor){name_of(from, node), .title = title_of(node), .code = node};
    variable->columns = columns_of(from->cx, &from->inside, node, variable->name, from->scope.rows);
    if (variable->columns)
        variable->kind = kind_of(from, variable->columns);
    return variable->columns != NULL;
}

static bool read_offset(reader *from, const dy_node *node, dy_term_list *list) {
    dy_regressor offset;
    if (!read_variable(from, node, &offset))
        return false;
    if (dy_type_is_coded(offset.columns->columns[0]->type) || offset.columns->count > 1)
        return dy_fail(from->cx, "the offset `%s` must be one column of numbers", offset.name);
    offset.kind = DY_REGRESSOR_OFFSET;
    return list_variable(from, dy_format(from->cx, "offset %zu", node->start), offset, list);
}

static bool read_plain(reader *from, const dy_node *node, dy_term_list *list) {
    dy_regressor variable;
    if (!read_variable(from, node, &variable))
        return false;
    if (dy_node_is_call(node, "^"))
        variable.name = dy_format(from->cx, "I(%s)", variable.name);
    return list_variable(from, variable.name, variable, list);
}

static bool read_polynomial(reader *from, const dy_node *node, dy_term_list *list) {
    dy_call *call = dy_call_of_node(from->cx, &from->inside, &poly, node);
    if (!call)
        return false;
    const dy_column *x = dy_arg_column(call, "x");
    size_t degree = (size_t)dy_arg_integer(call, "degree", 1, HIGHEST_DEGREE);
    dy_regressor variable = {name_of(from, node), .code = dy_arg_node(call, "x"), .basis = x,
                             .raw = dy_arg_flag(call, "raw")};
    if (x && (!dy_type_is_numeric(x->type) || x->length != from->scope.rows))
        dy_arg_error(call, "x", "needs a number for each of the data's %zu rows", from->scope.rows);
    variable.columns =
        dy_failed(from->cx) ? NULL : dy_polynomials(from->cx, x, NULL, degree, variable.raw);
    return list_variable(from, variable.name, variable, list);
}

/* In i(f, i.g), fixest takes g for a category whatever its type. */
static bool read_partner(const reader *from, const dy_node *node, dy_regressor *partner) {
    bool marked = dy_node_is_name(node) && strncmp(node->name, "i.", 2) == 0 &&
                  !dy_frame_knows(&from->inside, node->name);
    const char *code = marked ? dy_quote_name(from->cx, node->name + 2) : NULL;
    const dy_node *program = code ? dy_parse(from->cx, code) : NULL;
    if (dy_failed(from->cx) || !read_variable(from, program ? program->children[0] : node, partner))
        return false;
    bool category = marked || dy_type_is_coded(partner->columns->columns[0]->type);
    partner->partner = true;
    partner->kind = category ? DY_REGRESSOR_INDICATORS : DY_REGRESSOR_NUMBERS;
    return true;
}

static bool read_indicators(reader *from, const dy_node *node, dy_term_list *list) {
    dy_context *cx = from->cx;
    dy_call *call = dy_call_of_node(cx, &from->inside, &indicators, node);
    const dy_node *code = call ? dy_arg_node(call, "factor_var") : NULL;
    dy_regressor variable, partner;
    if (!code)
        return dy_fail(cx, "i() needs a column, as in i(year, ref = 2000)");
    if (!read_variable(from, code, &variable))
        return false;
    const dy_node *other = dy_arg_given(call, "var") ? dy_arg_node(call, "var") : NULL;
    if (variable.columns->count > 1)
        return dy_arg_error(call, "factor_var", "needs one column") != NULL;
    variable.kind = DY_REGRESSOR_INDICATORS;
    variable.omitted = dy_arg_column(call, "ref");
    variable.kept = dy_arg_column(call, "keep");
    /* As in i(rel, -1), a constant in the second place is the reference. */
    if (other && !variable.omitted && !dy_names_data(&from->inside, other) &&
        !dy_node_is_name(other)) {
        variable.omitted = dy_arg_column(call, "var");
        other = NULL;
    }
    variable.drops_first = !other && !variable.omitted && !variable.kept;
    const char *key = dy_deparse(cx, node);
    if (!list_variable(from, key, variable, list) ||
        (other && !read_partner(from, other, &partner)))
        return false;
    if (dy_arg_given(call, "ref2") && (!other || partner.kind != DY_REGRESSOR_INDICATORS))
        return dy_arg_error(call, "ref2", "needs a second category") != NULL;
    partner.omitted = dy_arg_column(call, "ref2");
    dy_term_list second;
    return !other || (list_variable(from, dy_format(cx, "%s 2", key), partner, &second) &&
                      dy_combine_terms(cx, ':', *list, second, list));
}

static bool read_dot(reader *from, dy_term_list *list) {
    dy_context *cx = from->cx;
    const dy_table *data = from->scope.data;
    const dy_selection *left = dy_columns_named_in(cx, data, from->scope.left);
    const dy_selection *rest = left ? dy_selection_others(cx, left, data->count) : NULL;
    for (size_t i = 0; rest && i < rest->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const char *name = dy_quote_name(cx, dy_table_name(data, rest->positions[i]));
        const dy_node *program = dy_scope_return(cx, scope, name ? dy_parse(cx, name) : NULL);
        dy_term_list one;
        if (!program || !read_plain(from, program->children[0], &one) ||
            !dy_combine_terms(cx, '+', *list, one, list))
            return false;
    }
    return rest != NULL;
}

static bool is_number(const dy_node *node, double number) {
    return node->constant && dy_type_is_numeric(node->constant->type) &&
           dy_get_double(node->constant, 0) == number;
}

static bool read_terms(reader *from, const dy_node *node, dy_term_list *list);

/* (a + b + c)^2 is the terms and their pairs. */
static bool read_power(reader *from, const dy_node *node, dy_term_list *list) {
    const dy_node *base = node->children[0], *power = node->children[1];
    if (from->scope.dialect == DY_DIALECT_FIXEST && !dy_node_is_call(base, "("))
        return read_plain(from, node, list);
    bool numeric = power->constant && dy_type_is_numeric(power->constant->type);
    double times = numeric ? dy_get_double(power->constant, 0) : 0;
    if (!(times >= 1 && times <= HIGHEST_DEGREE) || times != (int)times)
        return dy_fail(from->cx, "`^` in a formula crosses terms; put arithmetic inside I()");
    dy_term_list terms;
    if (!read_terms(from, base, &terms))
        return false;
    if (terms.count == 1)
        dy_warn(from->cx, "`^` in a formula crosses terms, so here it does nothing; a power is "
                          "written I(x^2)");
    *list = terms;
    for (int i = 1; i < (int)times; i++)
        if (!dy_combine_terms(from->cx, ':', terms, *list, list))
            return false;
    return true;
}

static bool read_operator(reader *from, const dy_node *node, dy_term_list *list) {
    dy_context *cx = from->cx;
    dy_dialect dialect = from->scope.dialect;
    const dy_node *last = node->children[node->count - 1];
    char symbol = *node->name;
    if (symbol == '|')
        return dy_fail(cx,
                       "`|` has no meaning here. Effects to absorb go after one bar in feols(), "
                       "as in feols(y ~ x | id, data), and a condition goes inside I()");
    if (symbol == '-' && (is_number(last, 1) || is_number(last, 0))) {
        bool ok = node->count == 1 || read_terms(from, node->children[0], list);
        from->intercept = is_number(last, 0);
        return ok;
    }
    if (node->count == 1 || (dialect == DY_DIALECT_COLLAPSE && strchr("^/", symbol)))
        return dy_fail(cx,
                       "a model's formula joins terms with +, : and *; put arithmetic with `%s` "
                       "inside I()",
                       node->name);
    if (symbol == '^' && dialect != DY_DIALECT_KEYS)
        return read_power(from, node, list);
    dy_term_list a, b;
    if (!read_terms(from, node->children[0], &a) || !read_terms(from, last, &b))
        return false;
    return symbol == '-' ? dy_remove_terms(cx, a, b, list)
                         : dy_combine_terms(cx, (char)(symbol == '^' ? ':' : symbol), a, b, list);
}

static bool read_terms(reader *from, const dy_node *node, dy_term_list *list) {
    bool ok = true, call = node->kind == DY_NODE_CALL && node->count > 0;
    bool modern = from->scope.dialect == DY_DIALECT_R || from->scope.dialect == DY_DIALECT_FIXEST;
    *list = (dy_term_list){0};
    if (is_number(node, 0) || is_number(node, 1))
        from->intercept = is_number(node, 1);
    else if (from->scope.data && dy_node_is_name(node) && strcmp(node->name, ".") == 0)
        ok = read_dot(from, list);
    else if (dy_node_is_call(node, "poly") && from->scope.dialect != DY_DIALECT_KEYS)
        ok = read_polynomial(from, node, list);
    else if (modern && dy_node_is_call(node, "i"))
        ok = read_indicators(from, node, list);
    else if (modern && dy_node_is_call(node, "offset"))
        ok = read_offset(from, node, list);
    else if (dy_node_is_call(node, "offset"))
        ok = dy_fail(from->cx, "an offset has no place here; lm(), glm() and feols() take one");
    else if (dy_node_is_call(node, "(") && node->count == 1)
        ok = read_terms(from, node->children[0], list);
    else if (call && node->count <= 2 &&
             dy_has_word(modern ? "+ - : * / ^ | %in%" : "+ - : * / ^ |", node->name))
        ok = read_operator(from, node, list);
    else
        ok = read_plain(from, node, list);
    dy_place_error(from->cx, node);
    return ok && !dy_failed(from->cx);
}

/* A variable that `-` took out of every term still leaves out its missing rows in R, but not in the
 * other dialects, where it loses its columns. */
static bool mark_idle(const reader *from, dy_regressor *variables, dy_term_list list) {
    bool *used = dy_alloc_zero(from->cx, from->keys->count, sizeof *used);
    for (size_t t = 0; used && t < list.count; t++)
        for (size_t i = 0; i < list.terms[t].count; i++)
            used[list.terms[t].variables[i]] = true;
    for (size_t i = 0; used && i < from->keys->count; i++) {
        if (used[i] || variables[i].kind == DY_REGRESSOR_OFFSET)
            continue;
        variables[i].kind = DY_REGRESSOR_IDLE;
        if (from->scope.dialect == DY_DIALECT_COLLAPSE)
            variables[i].columns = dy_table_new(from->cx, from->scope.rows);
    }
    return !dy_failed(from->cx);
}

static dy_terms *read_side(const dy_formula_scope *scope, const dy_node *side,
                           const dy_node *offset) {
    dy_context *cx = scope->call->cx;
    const dy_frame *outside = scope->call->frame;
    reader from = {*scope,
                   cx,
                   {outside->workspace, .data = scope->data, .parent = outside},
                   dy_pool_new(cx),
                   dy_buffer_new(cx),
                   true};
    dy_term_list list, none;
    if (dy_failed(cx) || !read_terms(&from, side, &list) ||
        (offset && !read_offset(&from, offset, &none)))
        return NULL;
    dy_regressor *variables = (dy_regressor *)(void *)from.variables->data;
    bool sorted = scope->dialect == DY_DIALECT_R || scope->dialect == DY_DIALECT_FIXEST;
    return mark_idle(&from, variables, list) && (!sorted || dy_sort_terms(cx, variables, &list))
               ? dy_terms_new(cx, variables, from.keys->count, list, from.intercept)
               : NULL;
}

dy_terms *dy_read_terms(const dy_formula_scope *scope, const dy_node *side) {
    return read_side(scope, side, NULL);
}

const dy_table *dy_read_responses(dy_call *call, const dy_table *data, const dy_node *side,
                                  dy_dialect dialect) {
    dy_context *cx = call->cx;
    bool several = dy_node_is_call(side, "cbind") && side->count > 0;
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    dy_table *table = NULL;
    for (size_t i = 0; i < (several ? side->count : 1); i++) {
        const dy_node *node = several ? side->children[i] : side;
        const char *name = dialect == DY_DIALECT_COLLAPSE || dy_node_is_name(node)
                               ? dy_node_name(cx, node, NULL)
                               : dy_deparse(cx, node);
        const dy_table *own = columns_of(cx, &inside, node, name, table ? table->rows : SIZE_MAX);
        table = table || !own ? table : dy_table_new(cx, own->rows);
        if (!own || !table || !dy_table_add_all(cx, table, own))
            return NULL;
        warn_of_labels(cx, name, own->columns[0]);
    }
    return table;
}

bool dy_read_formula(dy_call *call, const dy_table *data, const dy_node *formula,
                     dy_dialect dialect, dy_model_frame *parts) {
    dy_context *cx = call->cx;
    if (formula->count != 2)
        return dy_fail(cx, "the formula of %s() needs a response on its left",
                       call->function->name);
    const dy_node *left = formula->children[0], *right = formula->children[1];
    if (dy_node_is_call(left, "~") || dy_node_is_call(right, "~"))
        return dy_fail(cx, "a formula has one `~`; instrumental variables are not supported");
    if (!(parts->responses = dy_read_responses(call, data, left, dialect)))
        return false;
    dy_formula_scope scope = {call, data, parts->responses->rows, dialect, left};
    bool absorbs = dialect == DY_DIALECT_FIXEST && dy_node_is_call(right, "|") && right->count == 2;
    const dy_node *offset = dy_arg_given(call, "offset") ? dy_arg_node(call, "offset") : NULL;
    if (dy_node_is_call(offset, "~"))
        offset = offset->children[offset->count - 1];
    parts->terms = read_side(&scope, absorbs ? right->children[0] : right, offset);
    scope.dialect = DY_DIALECT_KEYS;
    const dy_terms *effects =
        absorbs && parts->terms ? dy_read_terms(&scope, right->children[1]) : NULL;
    if (effects && effects->count > 0)
        parts->effects = dy_group_by_terms(cx, effects, NULL);
    return !dy_failed(cx);
}

const dy_terms *dy_terms_on(dy_call *call, const dy_terms *terms, const dy_table *data) {
    dy_context *cx = call->cx;
    dy_frame inside = {call->frame->workspace, .data = data, .parent = call->frame};
    dy_terms *other = dy_terms_copy(cx, terms);
    for (size_t i = 0; other && i < terms->variable_count; i++) {
        const dy_regressor *old = &terms->variables[i];
        if (old->kind == DY_REGRESSOR_IDLE)
            continue;
        const dy_table *columns = columns_of(cx, &inside, old->code, old->name, data->rows);
        if (columns && !dy_is_category(old) && dy_type_is_coded(columns->columns[0]->type))
            return dy_fail_null(cx, "`%s` was a number in the model, but is not in the new rows",
                                old->name);
        if (columns && old->basis)
            columns =
                dy_polynomials(cx, old->basis, columns->columns[0], old->columns->count, old->raw);
        if (columns && columns->count != old->columns->count)
            return dy_fail_null(cx, "`%s` has other columns than it had in the model", old->name);
        if (!dy_terms_set_columns(other, i, columns)) {
            dy_unplace_error(cx); /* the code is that of an earlier line */
            return NULL;
        }
    }
    return other;
}
