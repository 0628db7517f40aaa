/* A nested list as one table: its leaves one below the other, after the path to each. */
#ifndef DY_RESHAPE_NESTED_UNLIST_H
#define DY_RESHAPE_NESTED_UNLIST_H

#include "core/table/value.h"

typedef struct {
    /* A name for each level's id column, or else the first is a stub for them all. With none there
     * are no id columns. */
    const char *const *id_names;
    size_t id_count;
    enum { DY_IDS_PLAIN, DY_IDS_FACTOR, DY_IDS_ORDERED } ids;
    const char *row_names; /* the column for the leaves' row names or numbers, or NULL */
} dy_unlist_options;

/* A column is a row, with its names or V1, V2 and so on. Columns pair up by name, and are missing
 * where a leaf lacks them. NULL and empty leaves are left out. */
dy_table *dy_unlist(dy_context *cx, const dy_value *list, const dy_unlist_options *options);
/* The same for each list that holds no other, with the tree above those left as it is. */
const dy_value *dy_unlist_lowest(dy_context *cx, const dy_value *value,
                                 const dy_unlist_options *options);

#endif
