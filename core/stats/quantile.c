/* Quantiles without sorting the sample:
 *
 *   1. buckets.h cuts the range of values into buckets, and cells.h counts each group's values in
 *      each bucket, a cell.
 *   2. The counts say which cells hold the ranks that are needed. Only those cells are gathered,
 *      and none at all where a bucket stands for one whole number.
 *   3. The ranks are selected, or sorted for, among the few values that were gathered.
 *
 * quantile_weighted.c takes steps 2 and 3 by weight in place of rank. One quantile of a short
 * column first tries a quicker way, in near_quantile.h. A group is known here by its `first` cell.
 */
#include "core/stats/quantile_parts.h"

#include "core/stats/kernels.h"
#include "core/stats/near_quantile.h"

#include <math.h>

enum {
    MOST_SELECTED = 2, /* quantiles; for more, sorting a cell is quicker than selecting in it */
    MOST_BRACKETED_ROWS = 2 * DY_PIECE, /* a longer column is better shared among threads */
    /* The fewest rows of a typical group for each bucket: for a range, and for one whole number. */
    ROWS_PER_BUCKET = 12,
    ROWS_PER_EXACT_BUCKET = 4,
    FEWEST_BUCKETS = 4, /* fewer would save less than their second pass costs */
    /* The counts stay in cache, unless that would leave fewer buckets than so many a quantile. */
    CACHED_CELLS = 1 << 18,
    BUCKETS_PER_QUANTILE = 32,
    PIECE_QUANTILES = DY_PIECE / 16,
    FEWEST_PIECES = 64, /* of the groups of a long column */
};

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

/* Of a number that is not negative, without a call to floor. */
static double whole_part(double number) {
    return (double)(int64_t)number;
}

/* Of the quantile at `p` among so many values. As in collapse, the rule of the mean takes two
 * values whenever their count is even. */
static inline dy_position position_of(dy_quantile_rule rule, double p, size_t count) {
    if (rule == DY_QUANTILE_MEAN && p == 0.5)
        return (dy_position){(count - 1) / 2, count / 2, 0.5};
    double n = (double)count, lowest = whole_part((n - 1) * p * (1 + DY_ROUNDING));
    switch (rule) {
    case DY_QUANTILE_MEAN:
        return dy_position_among(lowest + 0.5 * (double)(1 - count % 2), count);
    case DY_QUANTILE_MIN:
        return dy_position_among(lowest, count);
    case DY_QUANTILE_MAX:
        return dy_position_among(whole_part(n * p * (1 + DY_ROUNDING)), count);
    case DY_QUANTILE_TYPE_7:
        return dy_position_among((n - 1) * p, count);
    default:
        return dy_position_among(n * p + dy_quantile_offset(rule, p) - 1, count);
    }
}

static size_t group_size(const dy_cells *cells, size_t first) {
    return cells->ranks[first + cells->buckets.count] - cells->ranks[first];
}

static bool want_cells(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const dy_quantile_job *job = data;
    const dy_cells *cells = &job->cells;
    for (size_t g = piece.start; g < piece.end; g++) {
        size_t first = g * cells->buckets.count, size = group_size(cells, first);
        for (size_t i = 0; size > 0 && i < job->count; i++) {
            dy_position at = position_of(job->rule, job->probabilities[i], size);
            job->wanted[dy_cell_of_rank(cells, first, cells->ranks[first] + at.lower)] = true;
            job->wanted[dy_cell_of_rank(cells, first, cells->ranks[first] + at.upper)] = true;
        }
    }
    return true;
}

static double value_at(const dy_quantile_job *job, size_t first, dy_position at) {
    const dy_cells *cells = &job->cells;
    size_t lower = cells->ranks[first] + at.lower, upper = cells->ranks[first] + at.upper;
    size_t lower_cell = first, upper_cell = first;
    if (cells->buckets.count > 1) {
        lower_cell = dy_cell_of_rank(cells, first, lower);
        upper_cell = dy_cell_of_rank(cells, first, upper);
    }
    if (cells->buckets.exact)
        return dy_interpolate(cells->buckets.low + (double)(lower_cell - first),
                              cells->buckets.low + (double)(upper_cell - first), at.fraction);
    /* Any cells between the two are empty, so their keys follow each other. */
    uint64_t *keys = cells->items.keys + cells->starts[lower_cell];
    size_t count = cells->starts[upper_cell + 1] - cells->starts[lower_cell];
    lower -= cells->ranks[lower_cell];
    upper -= cells->ranks[lower_cell];
    dy_neighbours found = job->count <= MOST_SELECTED ? dy_select_keys(keys, count, lower, upper)
                                                      : (dy_neighbours){keys[lower], keys[upper]};
    return dy_interpolate_keys(found, at.fraction);
}

static bool read_quantiles(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const dy_quantile_job *job = data;
    for (size_t g = piece.start; g < piece.end; g++) {
        size_t first = g * job->cells.buckets.count, size = group_size(&job->cells, first);
        for (size_t i = 0; i < job->count; i++)
            job->results[g * job->count + i] =
                size ? value_at(job, first, position_of(job->rule, job->probabilities[i], size))
                     : NAN;
    }
    return true;
}

static bool find_unweighted_quantiles(dy_context *cx, dy_quantile_job *job) {
    if (!job->cells.buckets.exact) {
        if (!dy_gather_wanted_cells(cx, job, want_cells, job))
            return false;
        if (job->count > MOST_SELECTED && !dy_sort_cells(cx, &job->cells))
            return false;
    }
    size_t groups = dy_sample_group_count(job->cells.sample);
    return dy_parallel(cx, groups, job->piece_groups, read_quantiles, job);
}

/* Narrower storage than this would mostly get exact buckets, which are quicker still. */
static bool suits_one_pass(const dy_quantile_job *job) {
    const dy_sample *sample = job->cells.sample;
    return job->count == 1 && !sample->groups && !sample->weights &&
           sample->column->storage >= DY_INT32 && sample->column->length < MOST_BRACKETED_ROWS;
}

/* *found stays false if the values that were kept miss the quantile. */
static bool try_one_pass(dy_context *cx, const dy_quantile_job *job, bool *found) {
    dy_near_quantile near;
    if (!dy_find_near_quantile(cx, job->cells.sample->column, *job->probabilities, &near))
        return false;
    if (near.count == 0)
        return true;
    dy_position at = position_of(job->rule, *job->probabilities, near.present);
    *found = at.lower >= near.below && at.upper < near.below + near.count;
    if (*found)
        *job->results = dy_interpolate_keys(
            dy_select_keys(near.keys, near.count, at.lower - near.below, at.upper - near.below),
            at.fraction);
    return true;
}

/* More buckets cost more counting and leave less to sort; the square root strikes the balance, as
 * long as the counts stay in cache. */
static bool choose_buckets(dy_context *cx, dy_quantile_job *job) {
    const dy_sample *sample = job->cells.sample;
    size_t groups = dy_max_size(1, dy_sample_group_count(sample));
    size_t typical = sample->column->length / groups;
    size_t balanced = (size_t)sqrt((double)typical * (double)job->count);
    size_t cached = dy_max_size(CACHED_CELLS / groups, BUCKETS_PER_QUANTILE * job->count);
    size_t wanted = dy_min_size(typical / ROWS_PER_BUCKET, dy_min_size(balanced, cached));
    return dy_choose_buckets(cx, sample->column, wanted < FEWEST_BUCKETS ? 1 : wanted,
                             typical / ROWS_PER_EXACT_BUCKET, &job->cells.buckets);
}

static size_t groups_per_piece(const dy_sample *sample, size_t quantiles) {
    size_t most = PIECE_QUANTILES / (quantiles + 1) + 1;
    if (sample->column->length < DY_PIECE)
        return most;
    return dy_min_size(most, dy_sample_group_count(sample) / FEWEST_PIECES + 1);
}

static bool find_quantiles(dy_context *cx, dy_quantile_job *job) {
    bool found = false;
    if (suits_one_pass(job) && !try_one_pass(cx, job, &found))
        return false;
    if (found)
        return true;
    if (!choose_buckets(cx, job) || !dy_count_cells(cx, &job->cells))
        return false;
    return job->cells.sample->weights ? dy_find_weighted_quantiles(cx, job)
                                      : find_unweighted_quantiles(cx, job);
}

static bool blank_incomplete(dy_context *cx, const dy_quantile_job *job) {
    const bool *incomplete = dy_incomplete_groups(cx, job->cells.sample);
    for (size_t g = 0; incomplete && g < dy_sample_group_count(job->cells.sample); g++)
        for (size_t i = 0; incomplete[g] && i < job->count; i++)
            job->results[g * job->count + i] = NAN;
    return incomplete != NULL;
}

double *dy_quantiles(dy_context *cx, const dy_sample *sample, const double *probabilities,
                     size_t count, dy_quantile_rule rule) {
    dy_scope scope = dy_scope_open(cx);
    dy_quantile_job job = {.probabilities = probabilities,
                           .count = count,
                           .rule = rule,
                           .cells.sample = sample,
                           .piece_groups = groups_per_piece(sample, count)};
    job.results = dy_alloc(cx, dy_sample_group_count(sample) * count, sizeof(double));
    bool ok = job.results && find_quantiles(cx, &job) &&
              (!sample->keep_missing || blank_incomplete(cx, &job));
    return dy_scope_return(cx, scope, ok ? job.results : NULL);
}
