/* Finding the rows of one table in another. */
#ifndef DY_GROUP_MATCH_H
#define DY_GROUP_MATCH_H

#include "core/table/table.h"

/* For each row of `keys`, the first row of `table` that equals it, or -1. Columns pair up by
 * position and compare by value: integers with doubles, text with factors, missing with missing.
 * A pair that cannot be compared is an error that names both columns and types. */
int32_t *dy_match(dy_context *cx, const dy_table *keys, const dy_table *table);

#endif
