/* Tables that stand for what R has as named values: a statistic of each column, and a cross-tab's
 * cells. */
#ifndef DY_GROUP_NAMED_H
#define DY_GROUP_NAMED_H

#include "core/table/result.h"

/* The single values that a table of one row holds, as one column with their names. */
const dy_value *dy_row_value(dy_context *cx, const dy_table *row);
/* Inside a grouped verb: a table with a row for each group, which that group sees as dy_row_value
 * gives it. */
extern const dy_result_type dy_rows_result;

/* The last column of a result with DY_RESULT_CELLS, named by the others. Any other value, and NULL,
 * as it is. */
const dy_value *dy_cells_value(dy_context *cx, const dy_value *value);
/* Data that was computed from such a result cell by cell. */
extern const dy_result_type dy_cells_result;

#endif
