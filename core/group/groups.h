/* Rows divided into groups by the values of key columns. Missing is a value like any other. */
#ifndef DY_GROUP_GROUPS_H
#define DY_GROUP_GROUPS_H

#include "core/table/block.h"
#include "core/table/table.h"

/* Unused 32-bit counters between those of two threads, so that they share no cache line. */
enum { DY_COUNTER_GAP = 32 };

typedef enum {
    DY_GROUPS_SORTED,      /* by key: text by code point, factors by level, missing last */
    DY_GROUPS_FIRST_SEEN,  /* by first row */
    DY_GROUPS_UNSPECIFIED, /* whatever is fastest, though the same for any thread count */
} dy_group_order;

struct dy_groups {
    size_t rows, count;   /* no group is empty */
    const dy_column *ids; /* narrow integers: each row's group, from 0, never missing */
    /* One row for each group, with the key columns' names and metadata. Missing values are one
     * group whatever their reasons, so keys have none. */
    const dy_table *keys;
    dy_group_order order;
    bool lists_empty; /* a summary is to have rows for unused levels too: .drop = FALSE */
};

/* By every column of `keys`, of which there is at least one. */
dy_groups *dy_group(dy_context *cx, const dy_table *keys, dy_group_order order);
/* The key is named "group". */
dy_groups *dy_group_column(dy_context *cx, const dy_column *key, dy_group_order order);
/* From parts that are known already, which it retains; NULL if either is. */
dy_groups *dy_groups_of(dy_context *cx, const dy_column *ids, const dy_table *keys,
                        dy_group_order order);
/* The groups of a subset or reordering of the rows; those left empty go. */
dy_groups *dy_groups_take(dy_context *cx, const dy_groups *groups, const int32_t *rows,
                          size_t count);

/* The first row of every distinct combination of the columns, ascending. Cheaper than grouping. */
int32_t *dy_distinct_rows(dy_context *cx, const dy_column *const *columns, size_t column_count,
                          size_t *count);

/* One entry for each group. These read only rows, count and ids, so a group may be empty: its
 * first row is then -1. */
int32_t *dy_group_sizes(dy_context *cx, const dy_groups *groups);
int32_t *dy_group_first_rows(dy_context *cx, const dy_groups *groups);

/* A row's keys, by value label where they have one. */
bool dy_append_row_name(dy_context *cx, dy_buffer *name, const dy_table *keys, size_t row,
                        const char *separator);
/* Text that names each row so. */
dy_column *dy_row_names_with(dy_context *cx, const dy_table *keys, const char *separator);

static inline dy_column *dy_row_names(dy_context *cx, const dy_table *keys) {
    return dy_row_names_with(cx, keys, ".");
}

/* The names of a table's columns as one, joined by ".". */
const char *dy_joint_name(dy_context *cx, const dy_table *table);

static inline dy_column *dy_group_names(dy_context *cx, const dy_groups *groups) {
    return dy_row_names(cx, groups->keys);
}

/* Group g has rows[starts[g]] up to, and without, rows[starts[g + 1]], in ascending order. */
typedef struct {
    int32_t *starts, *rows;
} dy_group_members;

bool dy_list_members(dy_context *cx, const dy_groups *groups, dy_group_members *members);

#endif
