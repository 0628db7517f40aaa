/* Reading a model's formula, and the other arguments that models share. */
#ifndef DY_LANG_FUNCTIONS_MODELS_FORMULA_H
#define DY_LANG_FUNCTIONS_MODELS_FORMULA_H

#include "core/lang/arguments/call.h"
#include "core/model/family.h"
#include "core/model/frame.h"

/* The packages differ over what a formula means. */
typedef enum {
    DY_DIALECT_R,
    DY_DIALECT_FIXEST,   /* x^2 is a square, and effects follow a bar */
    DY_DIALECT_KEYS,     /* effects and clusters: everything is a category, and a^b combines two */
    DY_DIALECT_COLLAPSE, /* terms keep their order and their text, and logicals are numbers */
} dy_dialect;

/* Where a formula's names are looked up. */
typedef struct {
    dy_call *call;
    const dy_table *data; /* or NULL */
    size_t rows;
    dy_dialect dialect;
    const dy_node *left; /* whose columns `.` does not stand for; or NULL */
} dy_formula_scope;

/* The terms of one side of a formula. */
dy_terms *dy_read_terms(const dy_formula_scope *scope, const dy_node *side);
/* One expression, or several in cbind(). */
const dy_table *dy_read_responses(dy_call *call, const dy_table *data, const dy_node *side,
                                  dy_dialect dialect);
/* Sets the responses, the terms and the effects of `parts`, for all the rows of `data`, which may
 * be NULL. A call's `offset` joins the terms, if it has that parameter. */
bool dy_read_formula(dy_call *call, const dy_table *data, const dy_node *formula,
                     dy_dialect dialect, dy_model_frame *parts);
/* A model's terms, computed from another table. */
const dy_terms *dy_terms_on(dy_call *call, const dy_terms *terms, const dy_table *data);

/* The formula in `parameter` and the table in `data`, which is NULL if there is none. A table that
 * is piped in comes before the formula, so the two may also stand the other way round. */
const dy_node *dy_arg_formula(dy_call *call, const char *parameter, const dy_table **data);
/* A term for each column of a table or list that has so many rows. */
const dy_terms *dy_arg_regressors(dy_call *call, const char *parameter, size_t rows);
/* binomial, "binomial", binomial(link = "probit") and so on. Gaussian when it is not given. */
bool dy_arg_family(dy_call *call, const char *parameter, dy_family *family);
/* The logical `subset` for so many rows, or NULL. */
const dy_column *dy_arg_subset(dy_call *call, const dy_table *data, size_t rows);
/* A level of confidence, between 0 and 1. */
double dy_arg_level(dy_call *call, const char *parameter);

#endif
