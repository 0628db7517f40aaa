/* Taking several sets of fixed effects out of a column, without a dummy for any of them. */
#ifndef DY_MODEL_EFFECTS_H
#define DY_MODEL_EFFECTS_H

#include "core/stats/sample.h"

/* A level for each group, or with `slope` a coefficient on it for each group. */
typedef struct {
    const dy_groups *groups; /* NULL for one group */
    const dy_column *slope;
} dy_effect;

/* The residuals of the weighted regression on all the effects, of which the first has no slope.
 * Nothing may be missing. */
dy_column *dy_remove_effects(dy_context *cx, const dy_column *column, const dy_effect *effects,
                             size_t count, const dy_column *weights);

/* Row by row. Either may be NULL, which stands for ones. */
const dy_column *dy_multiply_columns(dy_context *cx, const dy_column *a, const dy_column *b);

#endif
