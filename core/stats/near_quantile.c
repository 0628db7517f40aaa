#include "core/stats/near_quantile.h"

#include "core/base/system.h"
#include "core/stats/arrays.h"
#include "core/stats/buckets.h"
#include "core/stats/sort.h"

#include <math.h>

DY_VECTORISED static void mark_inside(const double *values, size_t count, double low, double high,
                                      uint8_t *restrict inside, dy_near_quantile *near) {
    size_t present = 0, below = 0;
    for (size_t i = 0; i < count; i++) {
        present += isnan(values[i]) ? 0 : 1;
        below += values[i] < low;
        inside[i] = (values[i] >= low) & (values[i] <= high);
    }
    near->present += present;
    near->below += below;
}

bool dy_find_near_quantile(dy_context *cx, const dy_column *column, double p,
                           dy_near_quantile *near) {
    size_t probed = (size_t)sqrt((double)column->length);
    const double *probes = dy_probe_column(cx, column, &probed);
    *near = (dy_near_quantile){.keys = dy_alloc(cx, column->length, sizeof(uint64_t))};
    if (!probes || !near->keys)
        return false;
    /* The number of probes below the quantile is binomial, and seldom further from its mean. */
    double n = (double)probed, margin = 2 * sqrt(n * p * (1 - p)) + 1;
    double low = n * p > margin ? probes[(size_t)(n * p - margin)] : -INFINITY;
    double high = n * p + margin < n ? probes[(size_t)(n * p + margin)] : INFINITY;
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        double buffer[DY_BLOCK];
        uint8_t inside[DY_BLOCK];
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        mark_inside(values, count, low, high, inside, near);
        count = dy_keep_items(values, sizeof *values, inside, count, buffer);
        dy_make_keys(buffer, count, near->keys + near->count);
        near->count += count;
    }
    return true;
}
