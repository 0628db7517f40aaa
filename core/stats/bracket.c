#include "core/stats/bracket.h"

#include "core/base/system.h"
#include "core/stats/buckets.h"
#include "core/stats/lanes.h"
#include "core/stats/sort.h"

#include <math.h>

DY_VECTORISED static void mark_inside(const double *values, size_t count, double low, double high,
                                      uint8_t *restrict inside, dy_bracket *bracket) {
    size_t present = 0, below = 0;
    for (size_t i = 0; i < count; i++) {
        present += isnan(values[i]) ? 0 : 1;
        below += values[i] < low;
        inside[i] = (values[i] >= low) & (values[i] <= high);
    }
    bracket->present += present;
    bracket->below += below;
}

bool dy_bracket_quantile(dy_context *cx, const dy_column *column, double p, dy_bracket *bracket) {
    size_t probed = (size_t)sqrt((double)column->length);
    const double *probes = dy_probe_column(cx, column, &probed);
    *bracket = (dy_bracket){.keys = dy_alloc(cx, column->length, sizeof(uint64_t))};
    if (!probes || !bracket->keys)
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
        mark_inside(values, count, low, high, inside, bracket);
        count = dy_keep_items(values, sizeof *values, inside, count, buffer);
        dy_make_keys(buffer, count, bracket->keys + bracket->count);
        bracket->count += count;
    }
    return true;
}
