/* What a join would do, found without making it. */
#ifndef DY_RESHAPE_JOIN_PREVIEW_H
#define DY_RESHAPE_JOIN_PREVIEW_H

#include "core/reshape/join/join.h"
#include "core/table/result.h"

enum { DY_JOIN_HEAD_ROWS = 50, DY_UNMATCHED_SHOWN = 12 };

/* One reason why rows have no match, with its commonest keys and the rows that have each. */
typedef struct {
    const dy_table *keys;
    size_t rows[DY_UNMATCHED_SHOWN];
    size_t distinct; /* how many such keys there are in all */
} dy_mismatch;

typedef struct {
    size_t rows;
    bool unique;
    size_t missing_matches; /* rows that match through a key that is missing on both sides */
    /* Details. There is a reason for each key that has values which the other side lacks, and then
     * one with all the keys for the rows whose values are there, but not together. */
    dy_mismatch *reasons;
    size_t reason_count;
    const dy_table *unmatched; /* the commonest keys of the only reason, or else of all the rows */
} dy_side_preview;

/* Every pointer is a retained reference. */
typedef struct {
    dy_join_counts counts;
    dy_side_preview sides[2];
    size_t columns;

    const char *report;
    const char *shared;  /* the names that both sides have, or NULL */
    const char *refusal; /* why it is too large to make, or NULL */
    /* Details. */
    const dy_table *head;
    const dy_selection *essence; /* the head's keys, and then the columns that the join adds */
    size_t keys_needed;
    /* How far apart the first closest key is in the rows that match, if it has a distance. */
    struct {
        size_t count, exact;
        double median, largest;
        dy_type type; /* date-times are seconds apart, and dates days */
    } distances;
} dy_join_preview;

/* The counts are exact. Without `details` it takes little more than one pass over the keys. */
dy_join_preview *dy_preview_join(dy_context *cx, const dy_join *join, bool details);

/* Of a table that has a dy_join_preview as its detail. */
extern const dy_result_type dy_join_preview_result;

#endif
