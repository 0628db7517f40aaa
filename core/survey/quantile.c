#include "core/survey/quantile.h"

#include "core/stats/sort.h"
#include "core/survey/totals.h"

#include <math.h>

/* Each domain's values in order with their cumulated weights, where the domains have their rows. */
typedef struct {
    const dy_domains *domains;
    const double *values;
    dy_keyed sorted, spare;
    size_t *counts; /* by domain; 0 if a value is missing */
} distributions;

static bool sort_domain(dy_context *cx, const distributions *all, size_t d) {
    const dy_domains *domains = all->domains;
    size_t start = (size_t)domains->starts[d], count = 0;
    dy_keyed items = {all->sorted.keys + start, all->sorted.weights + start};
    for (size_t i = start; i < (size_t)domains->starts[d + 1]; i++) {
        int32_t row = domains->rows[i];
        if (isnan(all->values[row]))
            return true;
        items.keys[count] = dy_key_of_double(all->values[row]);
        items.weights[count] = domains->design->sample->weights[row];
        count += items.weights[count] != 0;
    }
    if (!dy_sort_keyed(cx, items, dy_keyed_from(all->spare, start), count))
        return false;
    long double sum = 0;
    for (size_t i = 0; i < count; i++)
        items.weights[i] = (double)(sum += items.weights[i]);
    all->counts[d] = count;
    return true;
}

static bool sort_piece(dy_context *cx, void *data, dy_piece piece) {
    for (size_t d = piece.start; d < piece.end; d++)
        if (!sort_domain(cx, data, d))
            return false;
    return true;
}

/* The lowest value up to which lies at least that share of the weight. */
static double quantile_of(const distributions *all, size_t d, double share, bool midpoint) {
    size_t count = all->counts[d];
    if (count == 0 || !(share >= 0 && share <= 1))
        return NAN;
    dy_keyed items = dy_keyed_from(all->sorted, (size_t)all->domains->starts[d]);
    /* Equal weights reach a share exactly, which rounding must not hide. */
    double wanted = share * items.weights[count - 1], slack = 1e-14 * wanted;
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (items.weights[middle] < wanted - slack)
            low = middle + 1;
        else
            high = middle;
    }
    double value = dy_double_of_key(items.keys[low]);
    bool between = midpoint && low + 1 < count && items.weights[low] <= wanted + slack;
    return between ? (value + dy_double_of_key(items.keys[low + 1])) / 2 : value;
}

/* Estimates the share up to the quantile, and reads its interval back through the distribution. */
static bool find_quantiles(dy_context *cx, const distributions *all,
                           const dy_quantile_request *request, size_t p,
                           dy_survey_quantile *results) {
    const dy_domains *domains = all->domains;
    double *below = dy_alloc_zero(cx, domains->design->sample_rows, sizeof *below);
    if (!below)
        return false;
    for (size_t d = 0; d < domains->count; d++) {
        double quantile = quantile_of(all, d, request->probabilities[p], request->midpoint);
        results[d * request->count + p].estimate = quantile;
        for (int32_t i = domains->starts[d]; i < domains->starts[d + 1]; i++)
            below[domains->rows[i]] = all->values[domains->rows[i]] <= quantile;
    }
    dy_domain_estimates shares;
    if (!dy_estimate_totals(cx, domains, DY_OF_MEAN, &(dy_measure){.values = below}, 1, false,
                            &shares))
        return false;
    for (size_t d = 0; d < domains->count; d++) {
        dy_interval ends = dy_interval_of(request->method, shares.estimates[d],
                                          sqrt(shares.variances[d]), &request->confidence[d]);
        results[d * request->count + p].interval =
            (dy_interval){quantile_of(all, d, ends.low, request->midpoint),
                          quantile_of(all, d, ends.high, request->midpoint)};
    }
    return true;
}

static dy_keyed new_keyed(dy_context *cx, size_t count) {
    return (dy_keyed){dy_alloc(cx, count, sizeof(uint64_t)), dy_alloc(cx, count, sizeof(double))};
}

dy_survey_quantile *dy_survey_quantiles(dy_context *cx, const dy_domains *domains,
                                        const double *values, const dy_quantile_request *request) {
    size_t rows = (size_t)domains->starts[domains->count];
    distributions all = {domains, values, new_keyed(cx, rows), new_keyed(cx, rows),
                         dy_alloc_zero(cx, domains->count, sizeof(size_t))};
    dy_survey_quantile *results = dy_alloc(cx, domains->count * request->count, sizeof *results);
    bool ok = !dy_failed(cx) &&
              dy_parallel(cx, domains->count, dy_domain_piece(domains), sort_piece, &all);
    for (size_t p = 0; ok && p < request->count; p++) {
        dy_scope scope = dy_scope_open(cx);
        ok = find_quantiles(cx, &all, request, p, results);
        dy_scope_close(cx, scope);
    }
    return ok ? results : NULL;
}
