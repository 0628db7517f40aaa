/* Choosing rows of a table. */
#ifndef DY_RESHAPE_ROWS_H
#define DY_RESHAPE_ROWS_H

#include "core/table/table.h"

/* The rows at which a logical column is TRUE, ascending. */
int32_t *dy_true_rows(dy_context *cx, const dy_column *condition, size_t *count);
/* dy_table_take that also carries the table's groups, panel index and design along. */
dy_table *dy_take_rows(dy_context *cx, const dy_table *table, const int32_t *rows, size_t count);

#endif
