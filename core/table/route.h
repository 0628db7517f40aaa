/* Taking scattered rows from long columns misses the cache at every value. A route does it in two
 * takes that do not: the first visits the column one cached stretch after another, and the second
 * merges those stretches, reading each of them from front to back. */
#ifndef DY_TABLE_ROUTE_H
#define DY_TABLE_ROUTE_H

#include "core/table/column.h"

/* The row wanted at i is visits[places[i]], or there is none and places[i] is -1. */
typedef struct {
    int32_t *visits, *places;
    size_t visit_count, count;
} dy_route;

/* Whether most lie far from the one before, by a sample. */
bool dy_rows_are_scattered(const int32_t *rows, size_t count);
/* Whether a route repays its making, for `count` such rows of several columns of that length. */
bool dy_route_pays(size_t count, size_t length, size_t columns);
bool dy_plan_route(dy_context *cx, const int32_t *rows, size_t count, size_t length,
                   dy_route *route);
/* The same as dy_column_take with the rows that were planned for. */
dy_column *dy_take_by_route(dy_context *cx, const dy_column *column, const dy_route *route);

/* For dealing rows into buckets in parallel: turns counts, by piece and then by bucket, into the
 * place of each piece's first row in each bucket, and returns the total. `starts`, if not NULL,
 * receives where each bucket begins and where the last one ends. */
size_t dy_counts_to_places(int32_t *counts, size_t pieces, size_t buckets, int32_t *starts);

#endif
