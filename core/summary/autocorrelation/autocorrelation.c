#include "core/summary/autocorrelation/autocorrelation.h"

#include "core/stats/lag.h"
#include "core/stats/moments.h"
#include "core/stats/sweep.h"

#include <math.h>

bool dy_series_prepare(dy_context *cx, const dy_column *column, const dy_groups *units,
                       dy_series *series) {
    if (!dy_type_is_numeric(column->type) && column->type != DY_LOGICAL)
        return dy_fail(cx, "an autocorrelation needs numbers, not a %s column",
                       dy_type_name(column->type));
    if (units)
        column = dy_scale(cx, &(dy_sample){.column = column, .groups = units},
                          (dy_target){.value = 0}, (dy_target){.value = 1});
    const dy_moments *moments =
        column ? dy_compute_moments(cx, &(dy_sample){.column = column}, false) : NULL;
    if (!moments)
        return false;
    *series = (dy_series){column, moments->count, moments->mean, moments->sd};
    return true;
}

/* Of deviations from the overall means, which keeps one pass accurate. */
typedef struct {
    double count, x, y, product;
} pair_sums;

typedef struct {
    const dy_series *x, *y;
    const dy_locator *locator;
    int64_t lag;
    pair_sums *pieces;
} pair_job;

static bool sum_pairs(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const pair_job *job = data;
    pair_sums sums = {0};
    double buffer[DY_BLOCK], earlier[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        const double *now = dy_read_doubles(job->x->column, start, count, buffer);
        dy_read_lagged(job->y->column, job->locator, job->lag, start, count, earlier);
        for (size_t i = 0; i < count; i++) {
            if (isnan(now[i]) || isnan(earlier[i]))
                continue;
            double x = now[i] - job->x->mean, y = earlier[i] - job->y->mean;
            sums.count++;
            sums.x += x;
            sums.y += y;
            sums.product += x * y;
        }
    }
    job->pieces[piece.index] = sums;
    return true;
}

double *dy_lagged_covariances(dy_context *cx, const dy_series *x, const dy_series *y,
                              const dy_locator *locator, int64_t first_lag, size_t count) {
    size_t rows = x->column->length, pieces = dy_piece_count(rows, DY_PIECE);
    pair_job job = {x, y, locator, first_lag, dy_alloc(cx, pieces, sizeof(pair_sums))};
    double *covariances = dy_alloc(cx, count, sizeof *covariances);
    if (!job.pieces || !covariances)
        return NULL;
    for (size_t at = 0; at < count; at++, job.lag++) {
        if (!dy_parallel(cx, rows, DY_PIECE, sum_pairs, &job))
            return NULL;
        pair_sums all = {0};
        for (size_t i = 0; i < pieces; i++) {
            all.count += job.pieces[i].count;
            all.x += job.pieces[i].x;
            all.y += job.pieces[i].y;
            all.product += job.pieces[i].product;
        }
        covariances[at] = all.count < 2
                              ? (double)NAN
                              : (all.product - all.x * all.y / all.count) / (all.count - 1);
    }
    return covariances;
}
