/* Splitting a table or a column into a nested list, a level for each key. */
#ifndef DY_RESHAPE_NESTED_SPLIT_H
#define DY_RESHAPE_NESTED_SPLIT_H

#include "core/group/groups.h"
#include "core/table/value.h"

typedef struct {
    dy_group_order order;
    bool descending;
    bool keep_empty; /* factors' unused levels, and if flat all combinations, give empty parts */
    bool flatten;    /* one level, whose names are the keys joined by "." */
    bool unnamed;
} dy_split_options;

/* `data` is a table or a column with as many rows as `keys`. Parts have no groups or index. */
dy_value *dy_split(dy_context *cx, const dy_value *data, const dy_table *keys,
                   dy_split_options options);

#endif
