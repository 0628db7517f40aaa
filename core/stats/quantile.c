/* The counts of the cells say which of them hold the order statistics that are needed. Only those
 * are gathered, and none at all where a cell stands for one whole number. */
#include "core/stats/quantile.h"

#include "core/stats/bracket.h"
#include "core/stats/cells.h"
#include "core/stats/fold.h"
#include "core/stats/kernels.h"

#include <float.h>
#include <math.h>

/* A sum of weights this near its target, relatively, has met it but for rounding. */
#define ROUNDING (16 * DBL_EPSILON)

enum { CACHED_CELLS = 1 << 18 };

typedef struct {
    dy_cells cells;
    const double *probabilities;
    size_t count;
    dy_quantile_rule rule;
    double *cumulative; /* for each cell, the weight of its group up to and with that cell */
    double heaviest;    /* weight of one row; known only for exact buckets */
    bool *wanted;
    double *results;
} quantile_job;

double dy_quantile_offset(dy_quantile_rule rule, double p) {
    switch (rule) {
    case DY_QUANTILE_TYPE_5:
        return 0.5;
    case DY_QUANTILE_TYPE_6:
        return p;
    case DY_QUANTILE_TYPE_7:
        return 1 - p;
    case DY_QUANTILE_TYPE_8:
        return (p + 1) / 3;
    case DY_QUANTILE_TYPE_9:
        return p / 4 + 0.375;
    default:
        return 0;
    }
}

/* A place between two neighbouring values, counted from 0. */
typedef struct {
    size_t lower, upper;
    double fraction;
} place;

/* Of a number that is not negative, without a call to floor. */
static double whole_part(double number) {
    return (double)(int64_t)number;
}

static place place_at(double position, size_t count) {
    double last = (double)(count - 1);
    position = position < 0 ? 0 : position > last ? last : position;
    size_t lower = (size_t)whole_part(position);
    double fraction = position - (double)lower;
    return (place){lower, lower + (fraction > 0), fraction};
}

static double between(double lower, double upper, double fraction) {
    double mixed = (1 - fraction) * lower + fraction * upper;
    return ((lower == upper) & (mixed != lower)) ? lower : mixed; /* as one test, it seldom holds */
}

static double between_keys(dy_neighbours keys, double fraction) {
    return between(dy_double_of_key(keys.lower), dy_double_of_key(keys.upper), fraction);
}

static inline place unweighted_place(dy_quantile_rule rule, double p, size_t count) {
    if (rule == DY_QUANTILE_MEAN && p == 0.5)
        return (place){(count - 1) / 2, count / 2, 0.5};
    double n = (double)count, lowest = whole_part((n - 1) * p * (1 + ROUNDING));
    switch (rule) {
    case DY_QUANTILE_MEAN:
        return place_at(lowest + 0.5 * (double)(1 - count % 2), count);
    case DY_QUANTILE_MIN:
        return place_at(lowest, count);
    case DY_QUANTILE_MAX:
        return place_at(whole_part(n * p * (1 + ROUNDING)), count);
    case DY_QUANTILE_TYPE_7:
        return place_at((n - 1) * p, count);
    default:
        return place_at(n * p + dy_quantile_offset(rule, p) - 1, count);
    }
}

/* The cell with the value of that rank among all, in the group that starts with cell `first`. */
static size_t cell_of_rank(const dy_cells *cells, size_t first, size_t rank) {
    return first + dy_count_below(cells->ranks + first, cells->buckets.count, rank + 1) - 1;
}

/* For one or two quantiles it is quicker to select among the gathered values than to sort them. */
static bool selects(const quantile_job *job) {
    return job->count <= 2 && !job->cells.sample->weights;
}

static double value_at(const quantile_job *job, size_t first, place at) {
    const dy_cells *cells = &job->cells;
    size_t lower = cells->ranks[first] + at.lower, upper = cells->ranks[first] + at.upper;
    size_t cell = first, last = first;
    if (cells->buckets.count > 1) {
        cell = cell_of_rank(cells, first, lower);
        last = cell_of_rank(cells, first, upper);
    }
    if (cells->buckets.exact)
        return between(cells->buckets.low + (double)(cell - first),
                       cells->buckets.low + (double)(last - first), at.fraction);
    /* Any cells between the two are empty. */
    uint64_t *keys = cells->items.keys + cells->starts[cell];
    lower -= cells->ranks[cell];
    upper -= cells->ranks[cell];
    dy_neighbours found =
        selects(job)
            ? dy_select_keys(keys, cells->starts[last + 1] - cells->starts[cell], lower, upper)
            : (dy_neighbours){keys[lower], keys[upper]};
    return between_keys(found, at.fraction);
}

/* Of ascending sums of weights, those from `reached` up to and with `passed` qualify: the first to
 * reach the target and the first to pass it. Either is the last when none does. */
typedef struct {
    size_t reached, passed;
} crossing;

static size_t first_above(const double *sums, size_t count, double limit) {
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (sums[middle] > limit)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static crossing cross(const double *sums, size_t count, double target, double p) {
    size_t reached = first_above(sums, count, target * (1 - ROUNDING));
    return (crossing){reached,
                      p == 1 ? reached : first_above(sums, count, target * (1 + ROUNDING))};
}

static double total_weight(const quantile_job *job, size_t first) {
    return job->cumulative[first + job->cells.buckets.count - 1];
}

/* Whether the target lies so deep in a cell of one number that its neighbours play no part. */
static bool is_settled(const quantile_job *job, size_t first, double p, double *value) {
    if (!job->cells.buckets.exact)
        return false;
    const double *sums = job->cumulative + first;
    double target = p * total_weight(job, first);
    size_t bucket = cross(sums, job->cells.buckets.count, target, p).reached;
    *value = job->cells.buckets.low + (double)bucket;
    return p == 0 || p == 1 ||
           (target - (bucket ? sums[bucket - 1] : 0) > 2 * job->heaviest &&
            sums[bucket] - target > 2 * job->heaviest);
}

/* The cells around the target, and the nearest with values on either side. */
static void want_weighted(const quantile_job *job, size_t first, double p) {
    const dy_cells *cells = &job->cells;
    size_t width = cells->buckets.count;
    crossing around = cross(job->cumulative + first, width, p * total_weight(job, first), p);
    for (size_t bucket = around.reached; bucket <= around.passed; bucket++)
        job->wanted[first + bucket] = true;
    size_t before = cells->ranks[first + around.reached];
    size_t after = cells->ranks[first + around.passed + 1];
    if (before > cells->ranks[first])
        job->wanted[cell_of_rank(cells, first, before - 1)] = true;
    if (after < cells->ranks[first + width])
        job->wanted[cell_of_rank(cells, first, after)] = true;
}

static size_t group_size(const dy_cells *cells, size_t first) {
    return cells->ranks[first + cells->buckets.count] - cells->ranks[first];
}

static bool has_quantiles(const quantile_job *job, size_t first) {
    return job->cumulative ? total_weight(job, first) > 0 : group_size(&job->cells, first) > 0;
}

static bool want_cells(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const quantile_job *job = data;
    const dy_cells *cells = &job->cells;
    for (size_t g = piece.start; g < piece.end; g++) {
        size_t first = g * cells->buckets.count;
        for (size_t i = 0; i < job->count && has_quantiles(job, first); i++) {
            double p = job->probabilities[i], value;
            if (!job->cumulative) {
                place at = unweighted_place(job->rule, p, group_size(cells, first));
                job->wanted[cell_of_rank(cells, first, cells->ranks[first] + at.lower)] = true;
                job->wanted[cell_of_rank(cells, first, cells->ranks[first] + at.upper)] = true;
            } else if (!is_settled(job, first, p, &value)) {
                want_weighted(job, first, p);
            }
        }
    }
    return true;
}

/* Turns a sorted cell's weights into running sums that end exactly on the cell's own. */
static void accumulate_weights(const quantile_job *job, size_t cell, double *weights, size_t size) {
    double sum = cell % job->cells.buckets.count ? job->cumulative[cell - 1] : 0;
    double end = job->cumulative[cell];
    while (size > 0 && weights[size - 1] == 0)
        weights[--size] = end;
    for (size_t i = 0; i < size; i++) {
        sum += weights[i];
        weights[i] = i + 1 < size && sum < end ? sum : end;
    }
}

static bool sort_cells(dy_context *cx, void *data, dy_piece piece) {
    const quantile_job *job = data;
    const dy_cells *cells = &job->cells;
    size_t first, end, largest = 0;
    dy_cells_of_piece(cells, piece, &first, &end);
    for (size_t cell = first; cell < end; cell++)
        largest = dy_max_size(largest, cells->starts[cell + 1] - cells->starts[cell]);
    largest = cells->buckets.exact ? 0 : largest;
    dy_keyed spare = {dy_alloc(cx, largest, sizeof(uint64_t)),
                      dy_alloc(cx, job->cumulative ? largest : 0, sizeof(double))};
    if (!spare.keys || !spare.weights)
        return false;
    for (size_t cell = first; cell < end; cell++) {
        dy_keyed items = dy_keyed_from(cells->items, cells->starts[cell]);
        size_t size = cells->starts[cell + 1] - cells->starts[cell];
        if (size > 1 && !cells->buckets.exact)
            dy_sort_keyed(items, spare, size);
        if (size > 0 && items.weights)
            accumulate_weights(job, cell, items.weights, size);
    }
    return true;
}

/* The gathered values of a group lack some cells, but none that is next to the target. */
static double weighted_quantile(const quantile_job *job, size_t first, double p) {
    const dy_cells *cells = &job->cells;
    double value, target = p * total_weight(job, first);
    if (is_settled(job, first, p, &value))
        return value;
    size_t start = cells->starts[first];
    dy_keyed items = {cells->items.keys + start, cells->items.weights + start};
    size_t count = cells->starts[first + cells->buckets.count] - start;
    crossing around = cross(items.weights, count, target, p);
    if (job->rule == DY_QUANTILE_MIN || p == 0 || p == 1)
        return dy_double_of_key(items.keys[around.reached]);
    if (job->rule == DY_QUANTILE_MAX)
        return dy_double_of_key(items.keys[around.passed]);
    if (job->rule == DY_QUANTILE_MEAN) {
        double sum = 0;
        for (size_t i = around.reached; i <= around.passed; i++)
            sum += dy_double_of_key(items.keys[i]);
        return sum / (double)(around.passed - around.reached + 1);
    }
    size_t next = around.passed, origin = next > 0 ? next - 1 : 0;
    double before = next > 0 ? items.weights[origin] : 0;
    double share = fmax(0, fmin(1, (target - before) / (items.weights[next] - before)));
    place at = place_at(share + dy_quantile_offset(job->rule, p) - (next == 0), count - origin);
    return between_keys(
        (dy_neighbours){items.keys[origin + at.lower], items.keys[origin + at.upper]}, at.fraction);
}

static double quantile(const quantile_job *job, size_t first, double p) {
    const dy_cells *cells = &job->cells;
    if (!has_quantiles(job, first))
        return NAN;
    if (cells->items.weights)
        return weighted_quantile(job, first, p);
    return value_at(job, first, unweighted_place(job->rule, p, group_size(cells, first)));
}

static bool read_quantiles(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const quantile_job *job = data;
    for (size_t g = piece.start; g < piece.end; g++)
        for (size_t i = 0; i < job->count; i++)
            job->results[g * job->count + i] =
                quantile(job, g * job->cells.buckets.count, job->probabilities[i]);
    return true;
}

static void add_cell_weights(const dy_folding *folding, void *states, const dy_batch *batch) {
    double *weights = states;
    int32_t cells[DY_BLOCK];
    dy_find_cells(folding->detail, batch, cells);
#pragma GCC unroll 4
    for (size_t i = 0; i < batch->count; i++)
        weights[cells[i]] += batch->weights[i];
}

static bool weigh_cells(dy_context *cx, quantile_job *job) {
    const dy_cells *cells = &job->cells;
    size_t width = cells->buckets.count;
    dy_folding folding = {.size = width * sizeof(double),
                          .detail = &cells->buckets,
                          .add = add_cell_weights,
                          .merge = dy_merge_double_totals};
    job->cumulative = dy_fold(cx, cells->sample, &folding);
    if (!job->cumulative)
        return false;
    for (size_t first = 0; first < cells->count; first += width)
        for (size_t cell = first + 1; cell < first + width; cell++)
            job->cumulative[cell] += job->cumulative[cell - 1];
    if (!cells->buckets.exact)
        return true;
    dy_sample weights = {.column = cells->sample->weights};
    const dy_column *heaviest = dy_group_extremes(cx, &weights, true);
    job->heaviest = heaviest ? dy_get_double(heaviest, 0) : NAN;
    return heaviest != NULL;
}

/* Whether a bracket is tried first: for a column too short to share among threads. */
static bool brackets(const quantile_job *job) {
    const dy_sample *sample = job->cells.sample;
    return job->count == 1 && !sample->groups && !sample->weights &&
           sample->column->storage >= DY_INT32 && sample->column->length < 2 * (size_t)DY_PIECE;
}

/* False, with or without an error, if the bracket missed. */
static bool select_in_bracket(dy_context *cx, const quantile_job *job) {
    dy_bracket near;
    if (!dy_bracket_quantile(cx, job->cells.sample->column, *job->probabilities, &near) ||
        near.count == 0)
        return false;
    place at = unweighted_place(job->rule, *job->probabilities, near.present);
    if (at.lower < near.below || at.upper >= near.below + near.count)
        return false;
    dy_neighbours found =
        dy_select_keys(near.keys, near.count, at.lower - near.below, at.upper - near.below);
    *job->results = between_keys(found, at.fraction);
    return true;
}

/* More buckets cost more counting and leave less to sort; the square root strikes the balance, as
 * long as the counts stay in cache. */
static bool choose_buckets(dy_context *cx, quantile_job *job) {
    const dy_sample *sample = job->cells.sample;
    size_t groups = dy_max_size(1, dy_sample_group_count(sample));
    size_t typical = sample->column->length / groups;
    size_t wanted = dy_min_size(typical / 12, (size_t)sqrt((double)typical * (double)job->count));
    wanted = dy_min_size(wanted, dy_max_size(CACHED_CELLS / groups, 32 * job->count));
    return dy_choose_buckets(cx, sample->column, wanted < 4 ? 1 : wanted, typical / 4,
                             &job->cells.buckets);
}

static bool find_quantiles(dy_context *cx, quantile_job *job) {
    dy_cells *cells = &job->cells;
    const dy_sample *sample = cells->sample;
    size_t groups = dy_sample_group_count(sample), piece = DY_PIECE / 16 / (job->count + 1) + 1;
    if (sample->column->length >= DY_PIECE) /* then even a few groups are worth sharing */
        piece = dy_min_size(piece, groups / 64 + 1);
    if (brackets(job) && select_in_bracket(cx, job))
        return true;
    if (dy_failed(cx) || !choose_buckets(cx, job) || !dy_count_cells(cx, cells) ||
        (sample->weights && !weigh_cells(cx, job)))
        return false;
    if (sample->weights || !cells->buckets.exact) {
        if (cells->buckets.count > 1) {
            job->wanted = dy_alloc_zero(cx, cells->count, sizeof *job->wanted);
            if (!job->wanted || !dy_parallel(cx, groups, piece, want_cells, job))
                return false;
        }
        if (!dy_gather_cells(cx, cells, job->wanted) ||
            (!selects(job) &&
             !dy_parallel(cx, cells->starts[cells->count], DY_PIECE / 4, sort_cells, job)))
            return false;
    }
    return dy_parallel(cx, groups, piece, read_quantiles, job);
}

static bool blank_incomplete(dy_context *cx, const quantile_job *job) {
    const bool *incomplete = dy_incomplete_groups(cx, job->cells.sample);
    for (size_t g = 0; incomplete && g < dy_sample_group_count(job->cells.sample); g++)
        for (size_t i = 0; incomplete[g] && i < job->count; i++)
            job->results[g * job->count + i] = NAN;
    return incomplete != NULL;
}

double *dy_quantiles(dy_context *cx, const dy_sample *sample, const double *probabilities,
                     size_t count, dy_quantile_rule rule) {
    dy_scope scope = dy_scope_open(cx);
    quantile_job job = {
        .cells.sample = sample, .probabilities = probabilities, .count = count, .rule = rule};
    job.results = dy_alloc(cx, dy_sample_group_count(sample) * count, sizeof(double));
    bool ok = job.results && find_quantiles(cx, &job) &&
              (!sample->keep_missing || blank_incomplete(cx, &job));
    return dy_scope_return(cx, scope, ok ? job.results : NULL);
}
