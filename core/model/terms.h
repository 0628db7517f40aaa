/* The right side of a model: its variables, and the terms that are made of them. */
#ifndef DY_MODEL_TERMS_H
#define DY_MODEL_TERMS_H

#include "core/table/table.h"

typedef enum {
    DY_REGRESSOR_NUMBERS,    /* one column, or several as poly() and L(x, 1:2) give */
    DY_REGRESSOR_CATEGORY,   /* its levels are the combinations of its columns that occur */
    DY_REGRESSOR_ORDERED,    /* a category that is coded by polynomials of its levels' places */
    DY_REGRESSOR_INDICATORS, /* fixest's i(): a category whose levels are chosen by the user */
    DY_REGRESSOR_OFFSET,     /* in no term: its coefficient is 1 */
    DY_REGRESSOR_IDLE,       /* in no term, as after `- x`: only its missing values matter */
} dy_regressor_kind;

/* One variable of a formula. In a dy_terms every pointer is retained, and all but the first two
 * may be NULL. */
typedef struct {
    const char *name;
    const dy_table *columns; /* the name of each of several numbers is the end of its own name */
    dy_regressor_kind kind;
    /* Of indicators: the values that get no column, or the only ones that do. With `drops_first`,
     * the first level gets none where there is an intercept. */
    const dy_column *omitted, *kept;
    bool drops_first;
    bool partner; /* it is the x of i(f, x), which counts as one variable with f */
    const char
        *title; /* the name of the column in as_factor(x) and its kin; it is part of `code` */
    /* To compute it for other rows: its code; and of poly(),
     * the values that its polynomials were made for. */
    const struct dy_node *code;
    const dy_column *basis;
    bool raw;
} dy_regressor;

/* As in R, a term is a set of variables: b:a and a:b:a are both a:b. */
typedef struct {
    const int32_t *variables; /* ascending, which is their order in the formula */
    size_t count;
} dy_term;

typedef struct {
    const dy_term *terms;
    size_t count;
} dy_term_list;

/* Reference-counted, and immutable once its maker has returned it. */
typedef struct {
    dy_regressor *variables;
    size_t variable_count;
    dy_term *terms;
    size_t count;
    bool intercept;
} dy_terms;

/* Copies the variables and the list. */
dy_terms *dy_terms_new(dy_context *cx, const dy_regressor *variables, size_t count,
                       dy_term_list list, bool intercept);
dy_terms *dy_terms_copy(dy_context *cx, const dy_terms *terms);
/* A term for each variable. */
dy_terms *dy_terms_of_each(dy_context *cx, const dy_regressor *variables, size_t count);
/* A term for each column: text and factors are categories, and all else is a number. */
dy_terms *dy_terms_of_table(dy_context *cx, const dy_table *table);
/* Gives a variable of terms that are still being made other columns. False if they are NULL. */
bool dy_terms_set_columns(dy_terms *terms, size_t variable, const dy_table *columns);

static inline bool dy_is_category(const dy_regressor *variable) {
    return variable->kind == DY_REGRESSOR_CATEGORY || variable->kind == DY_REGRESSOR_ORDERED ||
           variable->kind == DY_REGRESSOR_INDICATORS;
}

/* The names of a term's variables, joined by the separator. */
const char *dy_term_name(dy_context *cx, const dy_terms *terms, dy_term term,
                         const char *separator);
/* The columns of a term's categories, of which there may be none. */
dy_table *dy_term_keys(dy_context *cx, const dy_terms *terms, dy_term term);
/* The sum of the offsets. NULL without any, and on failure. */
const dy_column *dy_terms_offset(dy_context *cx, const dy_terms *terms);

/* The algebra of formulas. A term that comes twice counts once. */

/* a + b, a : b, a * b, a / b, or for '%', a %in% b. */
bool dy_combine_terms(dy_context *cx, char symbol, dy_term_list a, dy_term_list b,
                      dy_term_list *list);
/* a - b, which fails if `a` has none of the terms of `b`. */
bool dy_remove_terms(dy_context *cx, dy_term_list a, dy_term_list b, dy_term_list *list);
/* Main effects first, then pairs and so on, and otherwise in the order in which they stand. */
bool dy_sort_terms(dy_context *cx, const dy_regressor *variables, dy_term_list *list);
/* Whether `whole` has every variable of `part`, leaving aside the variable `except`. */
bool dy_term_covers(dy_term whole, dy_term part, int32_t except);

#endif
