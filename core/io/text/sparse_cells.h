/* dy_cells for only some rows of a column, which still gets the type that all of them would give.
 * The few other cells that bear on it are put as hidden rows. */
#ifndef DY_IO_TEXT_SPARSE_CELLS_H
#define DY_IO_TEXT_SPARSE_CELLS_H

#include "core/io/text/cells.h"
#include "core/io/text/digest.h"

/* Starts as zeros, but for cells.as_text. */
typedef struct {
    dy_cells cells;
    dy_buffer *hidden; /* size_t: the rows of `cells` that are not wanted */
    dy_teller strings;
    uint64_t kinds; /* a bit for each kind of cell other than text that has been hidden */
} dy_sparse_cells;

/* `row` counts only wanted rows. For a cell that is not wanted, it is that of the next which is. */
bool dy_sparse_put(dy_context *cx, dy_sparse_cells *sparse, size_t row, bool wanted,
                   dy_typed_cell cell, const dy_read_options *options);
/* As dy_cells_finish, without the hidden rows. */
const dy_column *dy_sparse_finish(dy_context *cx, dy_sparse_cells *sparse, size_t rows,
                                  const char *name, const dy_read_options *options);

#endif
