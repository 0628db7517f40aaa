/* The standard errors of fixest: classical, robust or clustered, with its corrections for small
 * samples. */
#ifndef DY_MODEL_ROBUST_H
#define DY_MODEL_ROBUST_H

#include "core/model/model.h"

typedef enum { DY_EFFECTS_NOT_NESTED, DY_EFFECTS_NONE, DY_EFFECTS_ALL } dy_counted_effects;

/* The choices of fixest's ssc(). */
typedef struct {
    bool for_parameters; /* multiplies by (n - 1) / (n - K) */
    bool for_clusters;   /* multiplies by G / (G - 1), for the clustering with the fewest groups */
    dy_counted_effects effects; /* which count towards K; nested means within a clustering */
} dy_corrections;

/* Clustered if the model's frame has clusters, and otherwise robust or classical. */
bool dy_set_fixest_errors(dy_context *cx, dy_model *model, const dy_fit *fit, bool robust,
                          dy_corrections corrections);

#endif
