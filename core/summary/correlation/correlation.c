/* The matrix is cut into tiles, and where these are few the rows are cut too. A tile reads a short
 * block of each of its columns once and does all its pairs while that is in cache.
 *
 * The tiles measure deviations from each column's mean. A pair whose own rows lie far from that,
 * as when the other rows hold an outlier, is computed again about one of its own rows. */
#include "core/summary/correlation/correlation.h"

#include "core/base/headroom.h"
#include "core/model/probability.h"
#include "core/stats/arrays.h"
#include "core/stats/columns.h"
#include "core/stats/fold.h"
#include "core/stats/kernels.h"

#include <math.h>

enum { TILE = 8, BLOCK_ROWS = 512, ENOUGH_TASKS = 64 };

/* Weighted sums of deviations from a centre, over the pair's complete rows. */
typedef struct {
    double count, weight, x, y, xx, yy, xy;
} pair_sums;

/* A block of one column. All arrays are 0 where the value or its weight is missing. */
typedef struct {
    double deviations[BLOCK_ROWS], present[BLOCK_ROWS];
    double weights[BLOCK_ROWS], firsts[BLOCK_ROWS], seconds[BLOCK_ROWS]; /* w, wd and wdd */
    double count, weight, first, second;
} column_block;

typedef struct {
    const dy_table *table;
    double *means;
    size_t tiles;
} side;

typedef struct {
    side left, right;
    const dy_column *weights;
    size_t parts;
    pair_sums *sums; /* for each part, a matrix */
    dy_correlations *result;
    dy_buffer *doubtful; /* the positions, as size_t, of the pairs to compute again */
} correlation_job;

static void load_block(const correlation_job *job, const side *from, size_t position, size_t start,
                       size_t rows, column_block *block) {
    const double *values =
        dy_read_doubles(from->table->columns[position], start, rows, block->deviations);
    const double *weights =
        job->weights ? dy_read_doubles(job->weights, start, rows, block->weights) : NULL;
    double mean = from->means[position];
    for (size_t i = 0; i < rows; i++) {
        double weight = weights ? weights[i] : 1;
        bool present = !isnan(values[i]) && !isnan(weight);
        block->deviations[i] = present ? values[i] - mean : 0;
        block->present[i] = present;
        block->weights[i] = present ? weight : 0;
        block->firsts[i] = block->weights[i] * block->deviations[i];
        block->seconds[i] = block->firsts[i] * block->deviations[i];
    }
    block->count = dy_dot_product(block->present, block->present, rows);
    block->weight = dy_dot_product(block->weights, block->present, rows);
    block->first = dy_dot_product(block->firsts, block->present, rows);
    block->second = dy_dot_product(block->seconds, block->present, rows);
}

static void add_pair(pair_sums *sums, const column_block *x, const column_block *y, size_t rows) {
    bool x_whole = x->count == (double)rows, y_whole = y->count == (double)rows;
    sums->count += y_whole ? x->count : dy_dot_product(x->present, y->present, rows);
    sums->weight += y_whole ? x->weight : dy_dot_product(x->weights, y->present, rows);
    sums->x += y_whole ? x->first : dy_dot_product(x->firsts, y->present, rows);
    sums->xx += y_whole ? x->second : dy_dot_product(x->seconds, y->present, rows);
    sums->y += x_whole ? y->first : dy_dot_product(y->firsts, x->present, rows);
    sums->yy += x_whole ? y->second : dy_dot_product(y->seconds, x->present, rows);
    sums->xy += dy_dot_product(x->firsts, y->deviations, rows);
}

static bool sum_tile(dy_context *cx, void *data, dy_piece piece) {
    const correlation_job *job = data;
    const dy_table *left = job->left.table, *right = job->right.table;
    size_t part = piece.index % job->parts, tile = piece.index / job->parts;
    size_t top = tile / job->right.tiles * TILE, first = tile % job->right.tiles * TILE;
    if (left == right && first < top)
        return true;
    size_t height = dy_min_size(TILE, left->count - top);
    size_t width = dy_min_size(TILE, right->count - first);
    bool diagonal = left == right && first == top;
    column_block *xs = dy_alloc(cx, height + (diagonal ? 0 : width), sizeof *xs);
    if (!xs)
        return false;
    column_block *ys = diagonal ? xs : xs + height;
    pair_sums sums[TILE][TILE] = {0};
    size_t end = left->rows * (part + 1) / job->parts;
    for (size_t at = left->rows * part / job->parts; at < end; at += BLOCK_ROWS) {
        if (!dy_proceed(cx))
            return false;
        size_t rows = dy_min_size(BLOCK_ROWS, end - at);
        for (size_t i = 0; i < height; i++)
            load_block(job, &job->left, top + i, at, rows, &xs[i]);
        for (size_t j = 0; !diagonal && j < width; j++)
            load_block(job, &job->right, first + j, at, rows, &ys[j]);
        for (size_t i = 0; i < height; i++)
            for (size_t j = diagonal ? i : 0; j < width; j++)
                add_pair(&sums[i][j], &xs[i], &ys[j], rows);
    }
    for (size_t i = 0; i < height; i++)
        memcpy(job->sums + (part * left->count + top + i) * right->count + first, sums[i],
               width * sizeof(pair_sums));
    return true;
}

static double squares_about_mean(double squares, double sum, double weight) {
    return squares - sum * sum / weight;
}

static dy_pair pair_of(pair_sums all) {
    if (all.count < 2)
        return (dy_pair){all.count, NAN, NAN};
    double xx = squares_about_mean(all.xx, all.x, all.weight);
    double yy = squares_about_mean(all.yy, all.y, all.weight);
    double xy = all.xy - all.x * all.y / all.weight;
    dy_pair pair = {all.count, NAN, xy / (all.weight - 1)};
    if (xx > 0 && yy > 0 && isfinite(xx) && isfinite(yy)) {
        double r = xy / (xx == yy ? xx : sqrt(xx) * sqrt(yy));
        pair.correlation = fabs(r) > 1 ? copysign(1, r) : r;
    }
    return pair;
}

/* Whether moving to the pair's own means cancels at most four digits. False after an overflow,
 * and for NaN, which an infinity in any row leaves. */
static bool keeps_digits(double squares, double sum, double weight) {
    return isfinite(squares) && squares_about_mean(squares, sum, weight) >= squares * 1e-4;
}

static bool is_accurate(pair_sums all) {
    return all.count < 2 ||
           (keeps_digits(all.xx, all.x, all.weight) && keeps_digits(all.yy, all.y, all.weight));
}

static void add_sums(pair_sums *all, pair_sums more) {
    *all = (pair_sums){all->count + more.count, all->weight + more.weight, all->x + more.x,
                       all->y + more.y,         all->xx + more.xx,         all->yy + more.yy,
                       all->xy + more.xy};
}

/* Of a symmetric matrix, only the upper half. */
static bool finish_pairs(dy_context *cx, const correlation_job *job) {
    size_t rows = job->result->rows, columns = job->result->columns;
    for (size_t row = 0; row < rows && dy_proceed(cx); row++) {
        size_t first = job->left.table == job->right.table ? row : 0;
        for (size_t cell = row * columns + first; cell < (row + 1) * columns; cell++) {
            pair_sums all = {0};
            for (size_t part = 0; part < job->parts; part++)
                add_sums(&all, job->sums[part * rows * columns + cell]);
            job->result->pairs[cell] = pair_of(all);
            if (!is_accurate(all) && !dy_buffer_append(cx, job->doubtful, &cell, sizeof cell))
                return false;
        }
    }
    return !dy_failed(cx);
}

static bool compute_again(dy_context *cx, void *data, size_t index) {
    const correlation_job *job = data;
    size_t cell = ((const size_t *)(const void *)job->doubtful->data)[index];
    size_t columns = job->result->columns;
    const dy_pair *pair =
        dy_correlate_groups(cx, job->left.table->columns[cell / columns],
                            job->right.table->columns[cell % columns], NULL, job->weights);
    if (pair)
        job->result->pairs[cell] = *pair;
    return pair != NULL;
}

static bool open_side(dy_context *cx, const dy_table *table, side *result) {
    *result = (side){table, dy_alloc(cx, table->count, sizeof(double)),
                     dy_piece_count(table->count, TILE)};
    for (size_t i = 0; result->means && i < table->count; i++) {
        const dy_column *mean = dy_group_means(cx, &(dy_sample){.column = table->columns[i]});
        if (!mean)
            return false;
        result->means[i] = isfinite(dy_get_double(mean, 0)) ? dy_get_double(mean, 0) : 0;
    }
    return result->means != NULL;
}

dy_correlations *dy_correlate(dy_context *cx, const dy_table *left, const dy_table *right,
                              const dy_column *weights) {
    size_t cells = left->count * right->count;
    double bytes = (double)cells * (sizeof(pair_sums) + sizeof(dy_pair) + sizeof(double));
    correlation_job job = {.weights = weights};
    if (!dy_memory_admits(cx, bytes, "the correlation matrix") || !open_side(cx, left, &job.left))
        return NULL;
    job.right = job.left;
    if (left != right && !open_side(cx, right, &job.right))
        return NULL;
    size_t tiles = job.left.tiles * job.right.tiles;
    job.parts = dy_min_size(ENOUGH_TASKS / (tiles + 1), left->rows / DY_PIECE) + 1;
    dy_correlations *result = dy_alloc_zero(cx, 1, sizeof *result + cells * sizeof(dy_pair));
    job.sums = dy_alloc(cx, job.parts * cells, sizeof *job.sums);
    job.doubtful = dy_buffer_new(cx);
    if (!result || !job.sums || !job.doubtful)
        return NULL;
    result->rows = left->count;
    result->columns = right->count;
    job.result = result;
    if (!dy_parallel(cx, tiles * job.parts, 1, sum_tile, &job) || !finish_pairs(cx, &job) ||
        !dy_for_each_column(cx, left->rows, job.doubtful->size / sizeof(size_t), compute_again,
                            &job))
        return NULL;
    for (size_t i = 0; left == right && i < left->count; i++)
        for (size_t j = 0; j < i; j++)
            result->pairs[i * left->count + j] = result->pairs[j * left->count + i];
    dy_drop(cx, job.sums);
    return result;
}

/* One pair, by group. Deviations are from the group's first complete row, so they are of the size
 * of its spread, and exactly 0 for a constant. */

typedef struct {
    double x, y; /* NaN until a row is found */
} centre;

typedef struct {
    double x, y;
} scale;

typedef struct {
    const dy_column *x, *y;
    const centre *centres; /* of each group */
    const scale *scales; /* of each group's deviations; NULL unless some are too large to square */
} grouped_pair;

static void find_centres(const dy_folding *folding, void *states, const dy_batch *batch) {
    const grouped_pair *pair = folding->detail;
    for (size_t i = 0; i < batch->count; i++) {
        centre *found = (centre *)states + batch->groups[i];
        size_t row = (size_t)batch->integers[i];
        if (isnan(found->y))
            *found = (centre){dy_get_double(pair->x, row), dy_get_double(pair->y, row)};
    }
}

static void merge_centres(const dy_folding *folding, void *into, const void *from, size_t count) {
    (void)folding;
    centre *centres = into;
    for (size_t group = 0; group < count; group++)
        if (isnan(centres[group].y))
            centres[group] = ((const centre *)from)[group];
}

static void add_rows(const dy_folding *folding, void *states, const dy_batch *batch) {
    const grouped_pair *pair = folding->detail;
    const int64_t *rows = batch->integers;
    size_t start = (size_t)rows[0], span = (size_t)rows[batch->count - 1] + 1 - start;
    double x_buffer[DY_BLOCK], y_buffer[DY_BLOCK];
    const double *xs = dy_read_doubles(pair->x, start, span, x_buffer);
    const double *ys = dy_read_doubles(pair->y, start, span, y_buffer);
    for (size_t i = 0; i < batch->count; i++) {
        size_t at = (size_t)rows[i] - start, group = (size_t)batch->groups[i];
        if (isnan(ys[at]))
            continue;
        double x = xs[at] - pair->centres[group].x, y = ys[at] - pair->centres[group].y;
        double w = batch->weights ? batch->weights[i] : 1;
        if (pair->scales) {
            x *= pair->scales[group].x;
            y *= pair->scales[group].y;
        }
        add_sums((pair_sums *)states + group,
                 (pair_sums){1, w, w * x, w * y, w * x * x, w * y * y, w * x * y});
    }
}

static void finish_groups(const dy_folding *folding, const void *states, size_t count,
                          void *results) {
    (void)folding;
    for (size_t g = 0; g < count; g++)
        ((dy_pair *)results)[g] = pair_of(((const pair_sums *)states)[g]);
}

/* For squares that overflow or come near it, a power of two, which is exact; otherwise 1. */
static double scale_for(double squares) {
    return squares > 1e280 ? 0x1p-600 : 1;
}

/* NULL if no group needs one, and on failure. */
static const scale *find_scales(dy_context *cx, const pair_sums *sums, size_t count) {
    bool needed = false;
    for (size_t g = 0; g < count && !needed; g++)
        needed = scale_for(sums[g].xx) < 1 || scale_for(sums[g].yy) < 1;
    scale *scales = needed ? dy_alloc(cx, count, sizeof *scales) : NULL;
    for (size_t g = 0; scales && g < count; g++)
        scales[g] = (scale){scale_for(sums[g].xx), scale_for(sums[g].yy)};
    return scales;
}

dy_pair *dy_correlate_groups(dy_context *cx, const dy_column *x, const dy_column *y,
                             const dy_groups *groups, const dy_column *weights) {
    dy_scope scope = dy_scope_open(cx);
    dy_sample sample = {.column = x, .groups = groups, .weights = weights};
    grouped_pair pair = {.x = x, .y = y};
    dy_folding centring = {.reading = DY_READ_ROWS,
                           .skip_zero_weights = true,
                           .size = sizeof(centre),
                           .initial = &(centre){NAN, NAN},
                           .detail = &pair,
                           .add = find_centres,
                           .merge = merge_centres};
    pair.centres = dy_fold(cx, &sample, &centring);
    if (!pair.centres)
        return NULL;
    dy_folding folding = {.reading = DY_READ_ROWS,
                          .size = sizeof(pair_sums),
                          .detail = &pair,
                          .add = add_rows,
                          .merge = dy_merge_double_totals,
                          .result_size = sizeof(dy_pair),
                          .finish = finish_groups};
    size_t count = dy_sample_group_count(&sample);
    pair_sums *sums = dy_fold(cx, &sample, &folding);
    pair.scales = sums ? find_scales(cx, sums, count) : NULL;
    if (pair.scales)
        sums = dy_fold(cx, &sample, &folding);
    dy_pair *pairs = dy_failed(cx) ? NULL : dy_finish_fold(cx, &sample, &folding, sums);
    for (size_t g = 0; pairs && pair.scales && g < count; g++)
        pairs[g].covariance = pairs[g].covariance / pair.scales[g].x / pair.scales[g].y;
    return dy_scope_return(cx, scope, pairs);
}

double dy_correlation_p_value(dy_pair pair) {
    double r = pair.correlation;
    if (pair.count < 3 || isnan(r))
        return NAN;
    return dy_incomplete_beta((pair.count - 2) / 2, 0.5, (1 - r) * (1 + r), r * r);
}
