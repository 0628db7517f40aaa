/* Missing values across the columns of each row. */
#ifndef DY_EXPR_MISSING_H
#define DY_EXPR_MISSING_H

#include "core/table/table.h"

/* For each row, how many of the columns are missing there. */
const dy_column *dy_count_missing(dy_context *cx, const dy_table *table);

#endif
