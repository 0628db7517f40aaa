/* New columns from the rows of others. Labels, codebooks and reasons for missing go along.
 * A NULL column, as from a call that failed, gives NULL. */
#ifndef DY_TABLE_TAKE_H
#define DY_TABLE_TAKE_H

#include "core/table/column.h"

/* The given rows, in that order; a negative row gives a missing value. */
dy_column *dy_column_take(dy_context *cx, const dy_column *column, const int32_t *rows,
                          size_t count);
/* The same with the rows in a column, such as group ids: spreads a value per group over rows. */
dy_column *dy_column_lookup(dy_context *cx, const dy_column *column, const dy_column *rows);
dy_column *dy_column_slice(dy_context *cx, const dy_column *column, size_t start, size_t count);
/* Every value `each` times in a row, and the whole of that `times` over. */
dy_column *dy_column_repeat(dy_context *cx, const dy_column *column, size_t each, size_t times);

/* One step of a take: the values of those rows go to a new column of the same storage. */
void dy_gather(const dy_column *from, const int32_t *rows, size_t count, dy_column *to,
               size_t start);

#endif
