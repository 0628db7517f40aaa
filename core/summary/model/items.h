/* The parts of a model that R's users reach for by name. */
#ifndef DY_SUMMARY_MODEL_ITEMS_H
#define DY_SUMMARY_MODEL_ITEMS_H

#include "core/summary/model/model.h"

/* A list of `coefficients`, `residuals`, `fitted.values` and `df.residual`. NULL, without an error,
 * for a value that is no model. */
const dy_value *dy_model_items(dy_context *cx, const dy_value *value);

#endif
