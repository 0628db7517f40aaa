/* Which rows of its two sides make each row of a join. */
#ifndef DY_RESHAPE_JOIN_ROWS_H
#define DY_RESHAPE_JOIN_ROWS_H

#include "core/reshape/join/match.h"

typedef struct {
    size_t count;
    /* By side: a row or -1. NULL for the seeker when it keeps its rows as they are. */
    int32_t *of[2];
    size_t appended; /* the last rows, which only the right side has */
} dy_join_rows;

/* In the seeker's order: they are not yet sorted. */
bool dy_list_join_rows(dy_context *cx, const dy_join *join, const dy_join_match *match,
                       dy_join_rows *rows);
/* At most twice `limit` rows, among which are the first `limit` of the result, sorted or not. */
bool dy_list_leading_join_rows(dy_context *cx, const dy_join *join, const dy_join_match *match,
                               size_t limit, dy_join_rows *rows);

#endif
