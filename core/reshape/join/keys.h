/* Proposing the keys of a join, from the columns' names and from the values that they share. */
#ifndef DY_RESHAPE_JOIN_KEYS_H
#define DY_RESHAPE_JOIN_KEYS_H

#include "core/table/table.h"

enum { DY_MOST_PROPOSED_KEYS = 6 };

typedef struct {
    size_t count;                          /* 0 when nothing looks like a key */
    size_t keys[2][DY_MOST_PROPOSED_KEYS]; /* positions in x, ascending, and their partners in y */
} dy_key_proposal;

/* From a few of its rows: measurements and flags are not keys. */
bool dy_could_be_key(const dy_column *column);

/* Values count as shared whatever their case, spaces, leading zeros or type, so that keys which
 * need mending are proposed too. */
dy_key_proposal *dy_propose_keys(dy_context *cx, const dy_table *x, const dy_table *y);

#endif
