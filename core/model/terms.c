#include "core/model/terms.h"

#include "core/expr/expr.h"

enum { MOST_TERMS = 4096 };

static void destroy_terms(void *object) {
    dy_terms *terms = object;
    for (size_t i = 0; i < terms->variable_count; i++) {
        const dy_regressor *variable = &terms->variables[i];
        dy_release(variable->name);
        dy_release(variable->columns);
        dy_release(variable->omitted);
        dy_release(variable->kept);
        dy_release(variable->code);
        dy_release(variable->basis);
    }
    dy_release(terms->variables);
    dy_release(terms->terms);
}

/* One block holds the terms, and after them the variables that they list. */
static dy_term *copy_list(dy_context *cx, dy_term_list list) {
    size_t listed = 0;
    for (size_t i = 0; i < list.count; i++)
        listed += list.terms[i].count;
    dy_term *terms = dy_alloc(cx, list.count * sizeof *terms + listed * sizeof(int32_t), 1);
    if (!terms)
        return NULL;
    int32_t *next = (int32_t *)(void *)(terms + list.count);
    for (size_t i = 0; i < list.count; i++) {
        memcpy(next, list.terms[i].variables, list.terms[i].count * sizeof *next);
        terms[i] = (dy_term){next, list.terms[i].count};
        next += list.terms[i].count;
    }
    return terms;
}

dy_terms *dy_terms_new(dy_context *cx, const dy_regressor *variables, size_t count,
                       dy_term_list list, bool intercept) {
    dy_terms *terms = dy_failed(cx) ? NULL : dy_object(cx, sizeof *terms, destroy_terms);
    if (!terms)
        return NULL;
    terms->variables = dy_retain(dy_alloc(cx, count, sizeof *variables));
    terms->terms = dy_retain(copy_list(cx, list));
    terms->count = list.count;
    terms->intercept = intercept;
    for (size_t i = 0; i < count && !dy_failed(cx); i++) {
        dy_regressor variable = variables[i];
        variable.name = dy_retain(dy_format(cx, "%s", variable.name));
        dy_retain(variable.columns);
        dy_retain(variable.omitted);
        dy_retain(variable.kept);
        dy_retain(variable.code);
        dy_retain(variable.basis);
        terms->variables[terms->variable_count++] = variable;
    }
    return dy_failed(cx) ? NULL : terms;
}

dy_terms *dy_terms_copy(dy_context *cx, const dy_terms *terms) {
    return dy_terms_new(cx, terms->variables, terms->variable_count,
                        (dy_term_list){terms->terms, terms->count}, terms->intercept);
}

dy_terms *dy_terms_of_each(dy_context *cx, const dy_regressor *variables, size_t count) {
    int32_t *places = dy_alloc(cx, count, sizeof *places);
    dy_term *terms = dy_alloc(cx, count, sizeof *terms);
    if (!places || !terms)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        places[i] = (int32_t)i;
        terms[i] = (dy_term){&places[i], 1};
    }
    return dy_terms_new(cx, variables, count, (dy_term_list){terms, count}, true);
}

dy_terms *dy_terms_of_table(dy_context *cx, const dy_table *table) {
    dy_regressor *variables = dy_alloc(cx, table->count, sizeof *variables);
    for (size_t i = 0; variables && i < table->count; i++) {
        const char *name = dy_table_name(table, i);
        bool category = dy_type_is_coded(table->columns[i]->type);
        variables[i] =
            (dy_regressor){name, dy_table_of(cx, name, table->columns[i]),
                           .kind = category ? DY_REGRESSOR_CATEGORY : DY_REGRESSOR_NUMBERS};
    }
    return variables ? dy_terms_of_each(cx, variables, table->count) : NULL;
}

bool dy_terms_set_columns(dy_terms *terms, size_t variable, const dy_table *columns) {
    const dy_table **held = &terms->variables[variable].columns;
    *held = dy_exchange(*held, columns);
    return columns != NULL;
}

const char *dy_term_name(dy_context *cx, const dy_terms *terms, dy_term term,
                         const char *separator) {
    const char *name = "";
    for (size_t i = 0; name && i < term.count; i++)
        name = dy_format(cx, "%s%s%s", name, i ? separator : "",
                         terms->variables[term.variables[i]].name);
    return name;
}

dy_table *dy_term_keys(dy_context *cx, const dy_terms *terms, dy_term term) {
    dy_table *keys = dy_table_new(cx, terms->variables[term.variables[0]].columns->rows);
    for (size_t i = 0; keys && i < term.count; i++) {
        const dy_regressor *variable = &terms->variables[term.variables[i]];
        if (dy_is_category(variable) && !dy_table_add_all(cx, keys, variable->columns))
            return NULL;
    }
    return keys;
}

const dy_column *dy_terms_offset(dy_context *cx, const dy_terms *terms) {
    const dy_expr *sum = NULL;
    for (size_t i = 0; i < terms->variable_count; i++)
        if (terms->variables[i].kind == DY_REGRESSOR_OFFSET)
            sum = dy_expr_of_pair(cx, DY_OP_ADD, sum ? sum : dy_expr_of_number(cx, 0),
                                  dy_expr_of_column(cx, terms->variables[i].columns->columns[0]));
    return sum ? dy_expr_run(cx, sum) : NULL;
}

/* Bytes that are the same for equal terms. */
static dy_text key_of(dy_term term) {
    return (dy_text){(const char *)term.variables, term.count * sizeof *term.variables};
}

static bool cross(dy_context *cx, dy_term a, dy_term b, dy_term *both) {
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
    *both = (dy_term){variables, count};
    return true;
}

/* The list of those terms, each once. */
static bool keep_distinct(dy_context *cx, dy_term *terms, size_t count, dy_term_list *list) {
    dy_scope scope = dy_scope_open(cx);
    dy_pool *seen = dy_pool_new(cx);
    if (!seen)
        return false;
    *list = (dy_term_list){terms, 0};
    for (size_t i = 0; i < count; i++) {
        if (dy_pool_add(cx, seen, key_of(terms[i])) < 0)
            return false;
        if (seen->count > list->count)
            terms[list->count++] = terms[i];
    }
    dy_scope_close(cx, scope);
    return true;
}

/* The one term that has all the variables of a list. */
static bool unite(dy_context *cx, dy_term_list list, dy_term *all) {
    *all = (dy_term){0};
    for (size_t i = 0; i < list.count; i++)
        if (!cross(cx, *all, list.terms[i], all))
            return false;
    return true;
}

bool dy_combine_terms(dy_context *cx, char symbol, dy_term_list a, dy_term_list b,
                      dy_term_list *list) {
    if (symbol == '/' || symbol == '%') {
        dy_term outer;
        dy_term_list nested;
        return unite(cx, symbol == '/' ? a : b, &outer) &&
               dy_combine_terms(cx, ':', symbol == '/' ? b : a, (dy_term_list){&outer, 1},
                                &nested) &&
               dy_combine_terms(cx, '+', symbol == '/' ? a : nested, nested, list);
    }
    size_t single = symbol == ':' ? 0 : a.count + b.count;
    size_t count = single + (symbol == '+' ? 0 : a.count * b.count);
    if (count > MOST_TERMS)
        return dy_fail(cx, "the formula has more than %d terms", MOST_TERMS);
    dy_term *terms = dy_alloc(cx, count, sizeof *terms);
    if (!terms)
        return false;
    for (size_t i = 0; i < single; i++)
        terms[i] = i < a.count ? a.terms[i] : b.terms[i - a.count];
    for (size_t i = 0; i < count - single; i++)
        if (!cross(cx, a.terms[i / b.count], b.terms[i % b.count], &terms[single + i]))
            return false;
    return keep_distinct(cx, terms, count, list);
}

bool dy_remove_terms(dy_context *cx, dy_term_list a, dy_term_list b, dy_term_list *list) {
    dy_term *terms = dy_alloc(cx, a.count, sizeof *terms);
    dy_pool *keys = dy_pool_new(cx);
    for (size_t i = 0; i < b.count && !dy_failed(cx); i++)
        dy_pool_add(cx, keys, key_of(b.terms[i]));
    if (dy_failed(cx))
        return false;
    *list = (dy_term_list){terms, 0};
    for (size_t i = 0; i < a.count; i++)
        if (dy_pool_find(keys, key_of(a.terms[i])) < 0)
            terms[list->count++] = a.terms[i];
    return list->count < a.count || b.count == 0 ||
           dy_fail(cx,
                   "`-` in a formula leaves out a term that is there; put arithmetic inside I()");
}

static size_t degree_of(const dy_regressor *variables, dy_term term) {
    size_t degree = 0;
    for (size_t i = 0; i < term.count; i++)
        degree += !variables[term.variables[i]].partner;
    return degree;
}

bool dy_sort_terms(dy_context *cx, const dy_regressor *variables, dy_term_list *list) {
    dy_term *sorted = dy_alloc(cx, list->count, sizeof *sorted);
    for (size_t size = 1, done = 0; sorted && done < list->count; size++)
        for (size_t i = 0; i < list->count; i++)
            if (degree_of(variables, list->terms[i]) == size)
                sorted[done++] = list->terms[i];
    list->terms = sorted;
    return sorted != NULL;
}

bool dy_term_covers(dy_term whole, dy_term part, int32_t except) {
    for (size_t i = 0, k = 0; i < part.count; i++) {
        while (k < whole.count && whole.variables[k] < part.variables[i])
            k++;
        if (part.variables[i] != except &&
            (k == whole.count || whole.variables[k] != part.variables[i]))
            return false;
    }
    return true;
}
