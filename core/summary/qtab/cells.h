/* What the makers of cross-tabs share. Private to this folder. */
#ifndef DY_SUMMARY_QTAB_CELLS_H
#define DY_SUMMARY_QTAB_CELLS_H

#include "core/summary/qtab/qtab.h"

/* Cells are stored in parts: the body, the total row, the total column, and their corner. Bit 0 of
 * a part's number says that it sums over the rows, and bit 1 over the columns. */
enum { DY_OVER_ROWS = 1, DY_OVER_COLUMNS = 2, DY_QTAB_PARTS = 4 };

/* With one dimension, the only column is its own total. */
static inline int dy_qtab_part_count(const dy_qtab *qtab) {
    return qtab->dimensions > 1 ? DY_QTAB_PARTS : DY_OVER_COLUMNS;
}

/* Where a part starts; for DY_QTAB_PARTS, where they end. */
size_t dy_qtab_part_start(const dy_qtab *qtab, int part);
/* The position of the total in that part to which a cell of the body belongs. */
size_t dy_qtab_total_of(const dy_qtab *qtab, size_t cell, int part);
/* Fills the totals, which are zero, from the body. Missing cells count for nothing. */
void dy_qtab_add_totals(const dy_qtab *qtab, double *cells);

/* Without cells yet. It retains the levels and copies the content. */
dy_qtab *dy_qtab_new(dy_context *cx, const dy_column *const *levels, size_t dimensions,
                     const char *content);
/* Gives it its cells and counts, and makes the value. `names` has a column for each dimension. */
const dy_value *dy_qtab_finish(dy_context *cx, dy_qtab *qtab, const dy_table *names,
                               const dy_column *cells, const double *counts);

#endif
