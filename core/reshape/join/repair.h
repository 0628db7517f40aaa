/* Searching for the fewest steps that make a join's keys match, where they differ only by letter
 * case, spaces, leading zeros or their type. The caller carries the steps out. */
#ifndef DY_RESHAPE_JOIN_REPAIR_H
#define DY_RESHAPE_JOIN_REPAIR_H

#include "core/reshape/join/match.h"

/* In the order in which they apply. */
enum {
    DY_MEND_LABELS,
    DY_MEND_FROM_FACTOR,
    DY_MEND_FROM_DATE,
    DY_MEND_TO_DATE,
    DY_MEND_TO_NUMBER,
    DY_MEND_TO_TEXT,
    DY_MEND_TRIM,
    DY_MEND_LOWER,
    DY_MEND_UPPER,
    DY_MEND_ZEROS,
    DY_MEND_STEPS
};

/* A plan is a set of steps. */
#define DY_MEND_BIT(step) (1U << (step))
#define DY_MEND_CASE (DY_MEND_BIT(DY_MEND_LOWER) | DY_MEND_BIT(DY_MEND_UPPER))

/* The column after those steps; NULL, without an error, when they do not apply to it. */
typedef const dy_column *(*dy_key_mender)(dy_context *cx, void *job, unsigned plan,
                                          const dy_column *column);

typedef struct {
    unsigned plan[2]; /* by side; none where nothing helps */
    /* That side is to take the other's spellings, which matches as the plan's lower case on both
     * does. */
    bool respelt[2];
} dy_key_repair;

/* For one pair of key columns. */
bool dy_find_key_repair(dy_context *cx, const dy_column *const keys[2], dy_key_mender mend,
                        void *job, dy_key_repair *repair);
/* The rows of each side that match the other on all columns; none if they cannot be compared. */
bool dy_count_key_matches(dy_context *cx, dy_table *const keys[2], size_t matched[2]);

#endif
