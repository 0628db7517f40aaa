/* The right side of a linear model, from a formula or from data. */
#ifndef DY_LANG_FUNCTIONS_MODEL_FORMULA_H
#define DY_LANG_FUNCTIONS_MODEL_FORMULA_H

#include "core/lang/call.h"
#include "core/stats/model.h"

/* Text and factors are keys and all else is a number. Each fills in terms and count. */

/* `+` adds terms, `:` multiplies them and `*` does both. `data` may be NULL. */
bool dy_model_of_formula(dy_call *call, const dy_table *data, size_t rows, const dy_node *side,
                         dy_model *model);
/* A term for each column. */
bool dy_model_of_table(dy_context *cx, const dy_table *table, dy_model *model);

#endif
