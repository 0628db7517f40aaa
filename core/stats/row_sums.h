/* Sums and means across the columns of each row. */
#ifndef DY_STATS_ROW_SUMS_H
#define DY_STATS_ROW_SUMS_H

#include "core/table/table.h"

/* The columns hold numbers or logicals. Unless it `skips` them, one missing value makes its row
 * missing. */
dy_column *dy_row_sums(dy_context *cx, const dy_table *table, bool skips, bool means);

#endif
