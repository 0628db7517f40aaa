/* Counting the matches of a join that needs a search, in time that does not grow with their number
 * where whole nodes of the search's tree match. */
#ifndef DY_RESHAPE_JOIN_TALLY_H
#define DY_RESHAPE_JOIN_TALLY_H

#include "core/reshape/join/match.h"

/* For dy_match_join, which has set the keys and allocated the arrays. */
bool dy_tally_matches(dy_context *cx, const dy_join *join, dy_join_match *match);

#endif
