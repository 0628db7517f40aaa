/* The right side of a linear model, from a formula or from data. */
#ifndef DY_LANG_FUNCTIONS_MODELS_FORMULA_H
#define DY_LANG_FUNCTIONS_MODELS_FORMULA_H

#include "core/lang/arguments/call.h"
#include "core/model/projection.h"

/* Text and factors are keys and all else is a number. Each fills in terms and count. */

/* `+` adds terms, `-` leaves them out, `:` multiplies them and `*` adds and multiplies; a term
 * that comes twice, as a:b and b:a do, counts once; poly() gives a term for each degree; `.` is the
 * columns of `data`, which may be NULL, that the left side does not name. `- 1` and `+ 0` clear
 * *intercept, and are errors when that is NULL. */
bool dy_model_of_formula(dy_call *call, const dy_table *data, size_t rows, const dy_node *formula,
                         dy_model *model, bool *intercept);
/* A term for each column. */
bool dy_model_of_table(dy_context *cx, const dy_table *table, dy_model *model);

#endif
