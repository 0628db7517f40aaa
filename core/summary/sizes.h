/* How many rows share each value of a column, or each combination of keys. */
#ifndef DY_SUMMARY_SIZES_H
#define DY_SUMMARY_SIZES_H

#include "core/table/table.h"

/* A table of the column's distinct values and their numbers of rows, in the order of the values. If
 * there are more than `most`, it has only so many, the commonest first. */
const dy_table *dy_count_values(dy_context *cx, const dy_column *column, size_t most);

typedef struct {
    size_t rows;
    size_t smallest, largest; /* of the groups */
    size_t singles;           /* groups of one row */
    bool missing_keys;        /* some group has one */
} dy_size_range;

bool dy_measure_groups(dy_context *cx, const dy_table *keys, dy_size_range *range);

#endif
