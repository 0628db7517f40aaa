/* The equations for the other effects, once the first has been solved for.
 *
 * Think of workers as the first effect and firms as another. A cell is a worker's rows at one firm.
 * A worker with one cell says nothing about firms, so only the cells of those who move are kept. */
#ifndef DY_MODEL_EFFECTS_CELLS_H
#define DY_MODEL_EFFECTS_CELLS_H

#include "core/model/effects/effects.h"

/* The cells of a run of the first effect's groups, one group after another. */
typedef struct {
    size_t groups, cells;
    int32_t *sizes;  /* the cells of each group */
    int32_t *levels; /* for each cell and other effect: its place among the levels of them all */
    double *weights; /* for each cell */
    double *slopes;  /* as `levels`; NULL when no effect has a slope */
} dy_cell_run;

typedef struct {
    const dy_effect *others;
    size_t count;          /* of the other effects */
    const size_t *offsets; /* of each one's levels among all, and last their number */
    dy_cell_run *runs;
    size_t run_count;
    double *sums; /* scratch: as many as there are levels, for each run */
} dy_effect_cells;

/* `cells` comes with its first three members set. */
bool dy_find_movers(dy_context *cx, const dy_groups *first, const dy_column *weights,
                    dy_effect_cells *cells);
/* out = D'WMD values, where D has the other effects' dummies, and M centres in the first's groups.
 */
bool dy_cells_times(dy_context *cx, const dy_effect_cells *cells, const double *values,
                    double *out);
/* The diagonal of that matrix, or a little more where a group has a level in several cells. */
void dy_cells_diagonal(const dy_effect_cells *cells, double *out);

#endif
