/* Proposing which unmatched strings of two tables are other spellings of each other. */
#ifndef DY_RESHAPE_JOIN_PAIRS_H
#define DY_RESHAPE_JOIN_PAIRS_H

#include "core/reshape/join/match.h"

/* A table of `key` (the right side's name of it), `x`, `y` and `score`, best first, for every equal
 * key that is text on both sides. A score of 1 is the same letters and digits, whatever their case
 * and accents. A string may be in several pairs that are about as good. */
dy_table *dy_propose_pairs(dy_context *cx, const dy_join *join);

/* Text in which each string that is in `from` has become its partner in `to`. */
const dy_column *dy_respell(dy_context *cx, const dy_column *column, const dy_column *from,
                            const dy_column *to);

#endif
