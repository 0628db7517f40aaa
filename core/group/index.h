/* A panel's index: the unit and the period of every row. */
#ifndef DY_GROUP_INDEX_H
#define DY_GROUP_INDEX_H

#include "core/group/groups.h"
#include "core/group/timeline.h"

struct dy_index {
    const dy_table *keys;   /* by row: the unit columns, then the time column if there is one */
    const dy_groups *units; /* NULL for a single time series */
    /* By row: whole numbers that rise by one with each step of time. NULL without a time, as is the
     * timeline; a unit's rows then follow each other in the order in which they stand. */
    const dy_column *periods;
    const dy_timeline *timeline;
    bool ids_apart; /* interact.ids = FALSE: several unit columns count as several effects */
};

/* The last column of `keys` is the time if `timed`. Units are in order of appearance, or of level
 * for one factor. A unit may have each period once: see dy_refuse_repeats. */
dy_index *dy_index_new(dy_context *cx, const dy_table *keys, bool timed);
/* An index for one computation, from groups and time columns of which either may be NULL. Its
 * `keys` hold no unit columns. */
dy_index *dy_index_over(dy_context *cx, size_t rows, const dy_groups *units, const dy_table *times);
/* The index of a subset or reordering of the rows. The length of a step stays what it was. */
dy_index *dy_index_take(dy_context *cx, const dy_index *index, const int32_t *rows, size_t count);
/* The same index under other names: `keys` and the keys of `units` are its own, renamed. */
dy_index *dy_index_renamed(dy_context *cx, const dy_index *index, const dy_table *keys,
                           const dy_groups *units);

static inline size_t dy_index_rows(const dy_index *index) {
    return index->keys->rows;
}

static inline size_t dy_index_unit_count(const dy_index *index) {
    return index->units ? index->units->count : 1;
}

/* The periods, or without a time each row's place in its unit, from 0. */
const dy_column *dy_index_periods_or_places(dy_context *cx, const dy_index *index);
/* The rows sorted by unit and then by those periods. */
int32_t *dy_index_order(dy_context *cx, const dy_index *index, const dy_column *periods);

#endif
