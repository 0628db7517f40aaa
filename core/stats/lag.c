#include "core/stats/lag.h"

#include "core/table/concat.h"
#include "core/table/take.h"

#include <math.h>

typedef struct {
    const dy_locator *locator;
    int64_t lag;
    int32_t absent; /* the row that stands in for a period that is not there */
    int32_t *sources;
} source_job;

static bool find_sources(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const source_job *job = data;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        int32_t *sources = job->sources + start;
        dy_locate_lagged(job->locator, job->lag, start, count, sources);
        for (size_t i = 0; i < count; i++)
            sources[i] = sources[i] < 0 ? job->absent : sources[i];
    }
    return true;
}

const dy_column *dy_lag(dy_context *cx, const dy_column *column, const dy_locator *locator,
                        int64_t lag, const dy_column *fill) {
    if (lag == 0)
        return column;
    size_t rows = column->length;
    dy_scope scope = dy_scope_open(cx);
    const dy_column *filled = dy_append_fill(cx, column, fill);
    source_job job = {.locator = locator,
                      .lag = lag,
                      .absent = filled == column ? -1 : (int32_t)rows,
                      .sources = dy_alloc(cx, rows, sizeof(int32_t))};
    bool found = filled && job.sources && dy_parallel(cx, rows, DY_PIECE, find_sources, &job);
    return dy_scope_return(cx, scope, found ? dy_column_take(cx, filled, job.sources, rows) : NULL);
}

void dy_read_lagged(const dy_column *column, const dy_locator *locator, int64_t lag, size_t start,
                    size_t count, double *values) {
    enum { AHEAD = 24 };
    int32_t sources[DY_BLOCK];
    dy_locate_lagged(locator, lag, start, count, sources);
    const char *data = column->data;
    size_t size = dy_storage_size(column->storage);
    bool doubles = column->storage == DY_FLOAT64;
    for (size_t i = 0; i < count; i++) {
        if (i + AHEAD < count)
            __builtin_prefetch(data +
                               (sources[i + AHEAD] < 0 ? 0 : (size_t)sources[i + AHEAD]) * size);
        /* Loading row 0 in place of an absent one leaves no branch to mispredict. */
        size_t row = sources[i] < 0 ? 0 : (size_t)sources[i];
        values[i] = doubles ? ((const double *)column->data)[row] : dy_get_double(column, row);
    }
    for (size_t i = 0; i < count; i++)
        values[i] = sources[i] < 0 ? (double)NAN : values[i];
}

typedef struct {
    const dy_column *column;
    const dy_locator *locator;
    dy_change change;
    double *out;
} change_job;

static void combine(dy_change change, const double *now, const double *earlier, size_t count,
                    double *out) {
    if (change.kind == DY_CHANGE_DIFFERENCE)
        for (size_t i = 0; i < count; i++)
            out[i] = now[i] - change.rho * earlier[i];
    else if (change.kind == DY_CHANGE_LOG_DIFFERENCE)
        for (size_t i = 0; i < count; i++)
            out[i] = change.scale * (log(now[i]) - change.rho * log(earlier[i]));
    else if (change.power == 1)
        for (size_t i = 0; i < count; i++)
            out[i] = change.scale * ((now[i] - earlier[i]) / earlier[i]);
    else /* pow gives 1 for NaN to the power of 0 */
        for (size_t i = 0; i < count; i++) {
            double ratio = now[i] / earlier[i];
            out[i] = isnan(ratio) ? ratio : change.scale * (pow(ratio, change.power) - 1);
        }
}

/* Doubles cannot tell large 64-bit integers apart, such as times in nanoseconds, though their
 * differences are often small. */
static void subtract_integers(const change_job *job, size_t start, size_t count) {
    const int64_t *values = job->column->data;
    int32_t sources[DY_BLOCK];
    dy_locate_lagged(job->locator, job->change.lag, start, count, sources);
    for (size_t i = 0; i < count; i++) {
        int64_t now = values[start + i], difference;
        int64_t earlier = sources[i] < 0 ? DY_MISSING : values[sources[i]];
        if (now == DY_MISSING || earlier == DY_MISSING)
            job->out[start + i] = NAN;
        else if (__builtin_sub_overflow(now, earlier, &difference))
            job->out[start + i] = (double)now - (double)earlier;
        else
            job->out[start + i] = (double)difference;
    }
}

static bool change_once(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const change_job *job = data;
    double buffer[DY_BLOCK], earlier[DY_BLOCK];
    bool exact = job->column->storage == DY_INT64 && job->change.kind == DY_CHANGE_DIFFERENCE &&
                 job->change.rho == 1;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        if (exact) {
            subtract_integers(job, start, count);
            continue;
        }
        const double *now = dy_read_doubles(job->column, start, count, buffer);
        if (job->change.lag == 0) {
            for (size_t i = 0; i < count; i++)
                job->out[start + i] = job->change.scale * log(now[i]);
            continue;
        }
        dy_read_lagged(job->column, job->locator, job->change.lag, start, count, earlier);
        combine(job->change, now, earlier, count, job->out + start);
    }
    return true;
}

/* A change of order k reaches back to every k-th lag. */
static bool fill_unreachable(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const change_job *job = data;
    int32_t sources[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        for (int64_t k = 1; k <= job->change.order; k++) {
            dy_locate_lagged(job->locator, k * job->change.lag, start, count, sources);
            for (size_t i = 0; i < count; i++)
                if (sources[i] < 0)
                    job->out[start + i] = job->change.fill;
        }
    }
    return true;
}

const dy_column *dy_compute_change(dy_context *cx, const dy_column *column,
                                   const dy_locator *locator, dy_change change) {
    if (dy_type_is_coded(column->type))
        return dy_fail_null(cx, "differences and growth need numbers, not a %s column",
                            dy_type_name(column->type));
    if (change.lag == 0 && change.kind != DY_CHANGE_LOG_DIFFERENCE)
        return column;
    size_t rows = column->length;
    change_job job = {.column = column, .locator = locator, .change = change};
    for (int64_t round = 0; round < (change.lag ? change.order : 1); round++) {
        dy_column *result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
        if (!result)
            return NULL;
        job.out = result->data;
        if (!dy_parallel(cx, rows, DY_PIECE, change_once, &job))
            return NULL;
        if (round > 0)
            dy_drop(cx, job.column);
        job.column = result;
        if (change.kind == DY_CHANGE_LOG_DIFFERENCE)
            job.change.kind = DY_CHANGE_DIFFERENCE;
    }
    if (!isnan(change.fill) && !dy_parallel(cx, rows, DY_PIECE, fill_unreachable, &job))
        return NULL;
    return job.column;
}
