/* The values around one quantile of a column, in a single pass on one thread. Some rows say between
 * which two values it most likely lies; the caller checks that it does. */
#ifndef DY_STATS_NEAR_QUANTILE_H
#define DY_STATS_NEAR_QUANTILE_H

#include "core/table/column.h"

typedef struct {
    size_t present; /* of all the values */
    size_t below;   /* of those, lower than any key */
    size_t count;
    uint64_t *keys; /* as sort.h has them */
} dy_near_quantile;

bool dy_find_near_quantile(dy_context *cx, const dy_column *column, double p,
                           dy_near_quantile *near);

#endif
