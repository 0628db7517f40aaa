/* A panel's index: the unit and the period of every row. */
#ifndef DY_GROUP_INDEX_H
#define DY_GROUP_INDEX_H

#include "core/group/groups.h"

struct dy_index {
    const dy_table *keys;     /* by row: the unit columns, then the time column if there is one */
    const dy_groups *units;   /* NULL for a single time series */
    const dy_column *periods; /* by row: whole steps since the first time; NULL without a time */
};

/* The index of a subset or reordering of the rows. The length of a step stays what it was. */
dy_index *dy_index_take(dy_context *cx, const dy_index *index, const int32_t *rows, size_t count);

#endif
