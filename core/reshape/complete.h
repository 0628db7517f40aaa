/* The rows that a table lacks. */
#ifndef DY_RESHAPE_COMPLETE_H
#define DY_RESHAPE_COMPLETE_H

#include "core/table/table.h"

/* The distinct rows, sorted. For one factor, all its levels. */
const dy_table *dy_sorted_distinct(dy_context *cx, const dy_table *table);
/* Every combination of a row of each part, the last part varying fastest. */
const dy_table *dy_cross_rows(dy_context *cx, const dy_table *const *parts, size_t count);
/* From the least value to the greatest in steps of `period`, which every value must keep to. */
const dy_column *dy_full_sequence(dy_context *cx, const dy_column *column, double period,
                                  double tolerance);

#endif
