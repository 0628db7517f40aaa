/* What every statistic is computed from: a column, perhaps in groups, perhaps weighted. */
#ifndef DY_STATS_SAMPLE_H
#define DY_STATS_SAMPLE_H

#include "core/group/groups.h"

typedef struct {
    const dy_column *column;
    /* NULL for one group of all rows. Only rows, count and ids are read, and a group may be empty,
     * so any narrow column of cell numbers will do as ids. */
    const dy_groups *groups;
    /* NULL, or numbers that dy_check_weights has passed: kernels do not check them again. */
    const dy_column *weights;
    /* na.rm = FALSE. Otherwise rows with a missing value or a missing weight are skipped. */
    bool keep_missing;
} dy_sample;

static inline size_t dy_sample_group_count(const dy_sample *sample) {
    return sample->groups ? sample->groups->count : 1;
}

/* Weights are numbers or logicals, finite and not negative; missing ones are allowed. Otherwise the
 * error names the first bad row. NULL passes. */
bool dy_check_weights(dy_context *cx, const dy_column *weights);

#endif
