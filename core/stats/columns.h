/* The same computation on many columns: side by side when they are short, else one after another
 * with all cores inside each. */
#ifndef DY_STATS_COLUMNS_H
#define DY_STATS_COLUMNS_H

#include "core/table/table.h"

typedef dy_column *(*dy_column_function)(dy_context *cx, const dy_column *column, const void *job);

/* One result for each selected column. An error names its column. */
const dy_column **dy_compute_columns(dy_context *cx, const dy_table *table,
                                     const dy_selection *selection, dy_column_function compute,
                                     const void *job);

#endif
