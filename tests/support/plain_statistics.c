#include "tests/support/plain_statistics.h"

#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

size_t group_of(const dy_sample *sample, size_t row) {
    return sample->groups ? (size_t)dy_get_integer(sample->groups->ids, row) : 0;
}

static int compare_items(const void *left, const void *right) {
    const item *a = left, *b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

reference make_reference(dy_context *cx, dy_sample sample) {
    size_t rows = sample.column->length, groups = dy_sample_group_count(&sample);
    reference plain = {sample,
                       dy_alloc(cx, rows, sizeof(item)),
                       dy_alloc_zero(cx, groups + 2, sizeof(size_t)),
                       dy_alloc_zero(cx, groups, 1),
                       dy_alloc_zero(cx, groups, sizeof(size_t)),
                       dy_alloc_zero(cx, groups, sizeof(size_t))};
    assert_ok(cx, plain.items && plain.starts && plain.gaps && plain.gap_counts && plain.last_gaps);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t row = 0; row < rows; row++) {
            item next = {dy_get_double(sample.column, row),
                         sample.weights ? dy_get_double(sample.weights, row) : 1, row};
            size_t g = group_of(&sample, row);
            if (isnan(next.value) || isnan(next.weight)) {
                plain.gaps[g] = true;
                plain.gap_counts[g] += pass == 0;
                plain.last_gaps[g] = row;
            } else if (pass == 0) {
                plain.starts[g + 2]++;
            } else {
                plain.items[plain.starts[g + 1]++] = next;
            }
        }
        for (size_t g = 0; pass == 0 && g < groups; g++)
            plain.starts[g + 2] += plain.starts[g + 1];
    }
    for (size_t g = 0; g < groups; g++)
        qsort(plain.items + plain.starts[g], plain.starts[g + 1] - plain.starts[g], sizeof(item),
              compare_items);
    return plain;
}

long double power_sum(const item *items, size_t count, long double centre, int power) {
    long double sum = 0;
    for (size_t i = 0; i < count; i++) {
        long double term = items[i].weight;
        for (int k = 0; k < power; k++)
            term *= items[i].value - centre;
        sum += term;
    }
    return sum;
}

static double value_at(const item *items, size_t count, double place) {
    place = fmax(1, fmin(place, (double)count));
    size_t j = (size_t)place;
    double share = place - (double)j;
    return share == 0 ? items[j - 1].value
                      : (1 - share) * items[j - 1].value + share * items[j].value;
}

double unweighted_quantile(const item *items, size_t count, double p, dy_quantile_rule rule) {
    double n = (double)count, lower = floor((n - 1) * p) + 1;
    if (rule >= DY_QUANTILE_TYPE_4)
        return value_at(items, count, n * p + dy_quantile_offset(rule, p));
    if (rule == DY_QUANTILE_MAX)
        return value_at(items, count, floor(n * p) + 1);
    return value_at(items, count, lower + (rule == DY_QUANTILE_MEAN && count % 2 == 0 ? 0.5 : 0));
}

/* The tests' weights and probabilities are binary fractions, so that all these sums are exact. */
double weighted_quantile(const item *items, size_t count, double p, dy_quantile_rule rule) {
    double total = (double)power_sum(items, count, 0, 0), target = p * total, below = 0, sum = 0;
    size_t i = 0, qualifying = 0;
    if (total == 0)
        return NAN;
    for (; below + items[i].weight < target || (below + items[i].weight == 0); i++)
        below += items[i].weight;
    if (p == 0 || p == 1 || rule == DY_QUANTILE_MIN)
        return items[i].value;
    for (; below + items[i].weight <= target; i++, qualifying++) {
        below += items[i].weight;
        sum += items[i].value;
    }
    if (rule == DY_QUANTILE_MEAN)
        return (sum + items[i].value) / (double)(qualifying + 1);
    if (rule == DY_QUANTILE_MAX)
        return items[i].value;
    return value_at(items, count,
                    (double)i + (target - below) / items[i].weight + dy_quantile_offset(rule, p));
}

static double plain_mode(const item *items, size_t count, dy_mode_ties ties) {
    item best = {NAN, 0, 0};
    for (size_t i = 0; i < count;) {
        item run = {items[i].value, 0, 0};
        for (; i < count && items[i].value == run.value; i++) {
            run.weight += items[i].weight;
            run.row = items[i].weight > 0 ? items[i].row : run.row;
        }
        bool wins_tie = ties == DY_MODE_MAX || (ties == DY_MODE_FIRST && run.row < best.row) ||
                        (ties == DY_MODE_LAST && run.row > best.row);
        if (run.weight > best.weight || (run.weight > 0 && run.weight == best.weight && wins_tie))
            best = run;
    }
    return best.value;
}

double plain_statistic(const item *items, size_t count, dy_statistic statistic) {
    size_t first = 0, last = 0, distinct = count > 0;
    for (size_t i = 1; statistic.kind >= DY_STAT_MODE && i < count; i++) {
        first = items[i].row < items[first].row ? i : first;
        last = items[i].row > items[last].row ? i : last;
        distinct += items[i].value != items[i - 1].value;
    }
    if (statistic.kind >= DY_STAT_NOBS)
        return (double)(statistic.kind == DY_STAT_NOBS ? count : distinct);
    if (count == 0)
        return NAN;
    const size_t tied[] = {[DY_MODE_FIRST] = first,
                           [DY_MODE_MIN] = 0,
                           [DY_MODE_MAX] = count - 1,
                           [DY_MODE_LAST] = last};
    if (statistic.kind == DY_STAT_MODE && power_sum(items, count, 0, 0) == 0)
        return items[tied[statistic.ties]].value;
    if (statistic.kind == DY_STAT_MODE)
        return plain_mode(items, count, statistic.ties);
    const size_t picks[] = {0, count - 1, first, last};
    if (statistic.kind >= DY_STAT_MIN)
        return items[picks[statistic.kind - DY_STAT_MIN]].value;
    long double weight = power_sum(items, count, 0, 0), sum = power_sum(items, count, 0, 1);
    if (statistic.kind == DY_STAT_SUM || weight == 0)
        return statistic.kind == DY_STAT_SUM ? (double)sum : NAN;
    if (statistic.kind == DY_STAT_MEAN)
        return (double)(sum / weight);
    return (double)(power_sum(items, count, sum / weight, 2) / (weight - 1));
}
