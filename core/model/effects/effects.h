/* Taking several sets of fixed effects out of a column, without a dummy for any of them. */
#ifndef DY_MODEL_EFFECTS_EFFECTS_H
#define DY_MODEL_EFFECTS_EFFECTS_H

#include "core/stats/sample.h"

/* A level for each group, or with `slope` a coefficient on it for each group. */
typedef struct {
    const dy_groups *groups; /* NULL for one group */
    const dy_column *slope;
} dy_effect;

/* What the columns of one regression share. It lives as long as the scope that made it. */
typedef struct dy_absorber dy_absorber;

/* At least one effect has no slope. Nothing may be missing, and `weights` may be NULL. */
dy_absorber *dy_absorber_new(dy_context *cx, const dy_effect *effects, size_t count,
                             const dy_column *weights, size_t rows);
/* The residuals of the weighted regression of a column on all the effects. */
dy_column *dy_remove_effects(dy_context *cx, dy_absorber *absorber, const dy_column *column);
/* The same for a covariate, which becomes all zeros if the effects explain it. */
dy_column *dy_covariate_within(dy_context *cx, dy_absorber *absorber, const dy_column *column);
/* The coefficients of that regression: a column for each effect, with a value for each group. Only
 * their sums over a row's groups are determined. */
const dy_column *const *dy_effect_values(dy_context *cx, dy_absorber *absorber,
                                         const dy_column *column);

/* The weighted sum of squares; 0 on failure. */
double dy_sum_of_squares(dy_context *cx, const dy_column *column, const dy_column *weights);

/* Row by row. Either may be NULL, which stands for ones. */
const dy_column *dy_multiply_columns(dy_context *cx, const dy_column *a, const dy_column *b);

#endif
