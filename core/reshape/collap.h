/* The groups of an aggregation, and putting together what several functions gave for them. */
#ifndef DY_RESHAPE_COLLAP_H
#define DY_RESHAPE_COLLAP_H

#include "core/group/groups.h"

typedef struct {
    bool sort, decreasing, missing_first;
    /* With a factor among the keys: a group, perhaps empty, for every combination of levels and of
     * other values as they appear, the first key varying fastest. */
    bool all_levels;
} dy_collap_grouping;

dy_groups *dy_collap_groups(dy_context *cx, const dy_table *keys, dy_collap_grouping how);

/* The groups, or if they say `lists_empty` those of every combination of levels, sorted. */
const dy_groups *dy_with_empty_groups(dy_context *cx, const dy_groups *groups);

/* What one function gave: a row for each group. */
typedef struct {
    const char *function;
    const dy_table *values;
    const size_t *places; /* where each column stood in the data, from 1; 0 if outside it */
    bool categorical;
} dy_aggregate;

typedef struct {
    dy_aggregate ids; /* the keys and the weights */
    const dy_aggregate *parts;
    size_t count;
    bool keep_order; /* of the data's columns; else the ids come first, then part after part */
    bool prefix;     /* the function before each name, in the wide form */
    bool numbered;   /* the long form has each function's number in place of its name */
} dy_collation;

dy_table *dy_collate_wide(dy_context *cx, const dy_collation *collation);
/* One function's rows below another's. With `repeat`, a function that is alone for its kind of
 * column has no rows of its own, and is repeated beside the others. */
dy_table *dy_collate_long(dy_context *cx, const dy_collation *collation, bool repeat);

#endif
