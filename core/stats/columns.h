/* The same computation on many columns: side by side when they are short, else one after another
 * with all cores inside each. */
#ifndef DY_STATS_COLUMNS_H
#define DY_STATS_COLUMNS_H

#include "core/table/table.h"

typedef bool (*dy_column_task)(dy_context *cx, void *job, size_t index);

/* Runs the task for each of `count` columns of so many rows, in a scope of its own. */
bool dy_for_each_column(dy_context *cx, size_t rows, size_t count, dy_column_task run, void *job);

typedef dy_column *(*dy_column_function)(dy_context *cx, const dy_column *column, const void *job);

/* One result for each selected column. An error names its column. */
const dy_column **dy_compute_columns(dy_context *cx, const dy_table *table,
                                     const dy_selection *selection, dy_column_function compute,
                                     const void *job);

#endif
