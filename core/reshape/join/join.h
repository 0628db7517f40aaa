/* Joining two tables: dy_match_join counts, dy_lay_out_join names the columns, and only
 * dy_make_join allocates the result. */
#ifndef DY_RESHAPE_JOIN_JOIN_H
#define DY_RESHAPE_JOIN_JOIN_H

#include "core/reshape/join/match.h"

typedef struct {
    const char *name;
    dy_side side;
    size_t position; /* in that side; DY_NO_COLUMN for the origin */
    size_t key;      /* which key of both sides it is, or DY_NO_COLUMN */
} dy_join_column;

typedef struct {
    size_t count;
    dy_join_column *columns;
    const char *shared; /* the names that both sides have, between commas; NULL for none */
} dy_join_layout;

bool dy_lay_out_join(dy_context *cx, const dy_join *join, dy_join_layout *layout);
/* "renamed using suffix '_y' for y", "dropped from x" and so on. */
const char *dy_shared_names_fate(dy_context *cx, const dy_join *join);

/* Refuses, with its size, a result that passes a limit or would not fit in memory. */
bool dy_join_fits(dy_context *cx, const dy_join *join, const dy_join_layout *layout, size_t rows);
/* The left side's groups and weight carry over, and so does its panel index, unless rows are added
 * or repeated: then it is dropped with a warning. */
dy_table *dy_make_join(dy_context *cx, const dy_join *join, const dy_join_match *match,
                       const dy_join_layout *layout);
/* Only the first rows of that. */
dy_table *dy_make_join_head(dy_context *cx, const dy_join *join, const dy_join_match *match,
                            const dy_join_layout *layout, size_t limit);

#endif
