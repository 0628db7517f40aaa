/* An approximate Cholesky factor for two effects whose groups are thinly connected.
 *
 * Their equations are the Laplacian of a graph in which movers join firms. Eliminating a node joins
 * all its neighbours with each other; following Kyng and Sachdeva, a random tree with the same
 * expected weights stands in for those edges, so the graph never grows. Conjugate gradients then
 * need some dozens of steps, however long the chains of firms are. */
#ifndef DY_MODEL_EFFECTS_ELIMINATION_H
#define DY_MODEL_EFFECTS_ELIMINATION_H

#include "core/model/effects/cells.h"

typedef struct dy_elimination dy_elimination;

/* For the first of the other effects, which has no slope. The random choices are always the same.
 */
const dy_elimination *dy_eliminate(dy_context *cx, const dy_effect_cells *cells);
/* Replaces the right side for that effect's levels by an approximate solution. */
void dy_elimination_solve(const dy_elimination *factor, double *values);

#endif
