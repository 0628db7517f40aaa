/* Where each row of a long table goes in the wide one: to the row of its ids, and to the column of
 * its names. */
#ifndef DY_RESHAPE_PIVOT_GRID_H
#define DY_RESHAPE_PIVOT_GRID_H

#include "core/reshape/pivot/pivot.h"

/* Held by the scope. */
typedef struct {
    const dy_table *values;  /* of the rows that take part */
    const int32_t *rows;     /* which rows of the data those are; NULL for all */
    const dy_column *down;   /* for each of them: its row of the grid */
    const dy_column *across; /* and its column */
    const dy_table *ids;     /* for each row of the grid */
    const dy_table *names;   /* for each column of the grid */
    const dy_table *labels;  /* the same, or NULL */
} dy_pivot_grid;

bool dy_lay_out_grid(dy_context *cx, const dy_pivot *pivot, dy_pivot_grid *grid);
/* Keeps only its top left corner. */
bool dy_crop_grid(dy_context *cx, size_t height, size_t width, dy_pivot_grid *grid);

/* The rows that take part, grouped by cell, column after column. Unless `compact` is asked for, a
 * grid that is full enough has a group for every cell, empty or not, and then no keys. Otherwise
 * the keys are each cell's column and row. */
const dy_groups *dy_group_cells(dy_context *cx, const dy_pivot_grid *grid, bool compact);

typedef struct {
    const dy_column *values; /* for each layer, one for each row that takes part; then the fill */
    size_t layers;           /* grids that are stacked */
    bool filled, keep_first, skip_missing;
} dy_scatter;

/* Makes a column for each of the grid's, with the last or the first value of every cell. */
bool dy_scatter_values(dy_context *cx, const dy_pivot_grid *grid, const dy_scatter *scatter,
                       dy_column **columns);

#endif
