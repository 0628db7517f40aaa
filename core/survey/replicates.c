#include "core/survey/replicates.h"

#include "core/base/system.h"

#include <math.h>

/* Leaving a cluster out gives its weight to the others of its stratum. A lonely cluster takes its
 * stratum with it, and then the other strata get the weight. */
static void read_jackknife(const dy_survey_sample *sample, size_t replicate, size_t start,
                           size_t count, double *weights) {
    const dy_stage *stage = &sample->stages[0];
    int32_t left_out = sample->replicates.left_out[replicate],
            stratum = stage->stratum_of[left_out];
    double size = stage->sizes[stratum], strata = (double)stage->strata;
    double within = size > 1 ? size / (size - 1) : 0,
           outside = size > 1 ? 1 : strata / (strata - 1);
    for (size_t i = 0; i < count; i++) {
        int32_t cluster = stage->cluster_of[start + i];
        double factor = stage->stratum_of[cluster] == stratum ? within : outside;
        weights[i] = cluster == left_out ? 0 : factor * sample->weights[start + i];
    }
}

const double *dy_read_replicate(const dy_survey_sample *sample, size_t replicate, size_t start,
                                size_t count, double *buffer) {
    const dy_replicates *replicates = &sample->replicates;
    if (!replicates->columns) {
        read_jackknife(sample, replicate, start, count, buffer);
        return buffer;
    }
    const double *values = dy_read_doubles(replicates->columns[replicate], start, count, buffer);
    if (!replicates->multipliers)
        return values;
    for (size_t i = 0; i < count; i++)
        buffer[i] = values[i] * sample->weights[start + i];
    return buffer;
}

/* Adds `factor` times the products of the values to a matrix, on and above its diagonal. */
DY_VECTORISED static void add_products(double *restrict matrix, const double *restrict values,
                                       size_t count, double factor) {
    for (size_t i = 0; i < count; i++) {
        double value = factor * values[i];
        for (size_t j = i; j < count; j++)
            matrix[i * count + j] += value * values[j];
    }
}

/* Eliminates one column after another from their cross-products. A column counts if more than 1e-5
 * of its length is left by then. `lengths` is scratch. */
static size_t rank_of_products(dy_context *cx, double *products, size_t count, double *lengths) {
    for (size_t i = 0; i < count; i++)
        lengths[i] = products[i * count + i];
    size_t rank = 0;
    for (size_t k = 0; k < count && dy_proceed(cx); k++) {
        const double *pivot = products + k * count;
        if (!(pivot[k] > 1e-10 * lengths[k]))
            continue;
        rank++;
        for (size_t i = k + 1; i < count; i++) {
            double factor = pivot[i] / pivot[k];
            for (size_t j = i; j < count; j++)
                products[i * count + j] -= factor * pivot[j];
        }
    }
    return rank;
}

/* Of `taken` rows, evenly spread over those given; `rows` may be NULL for all. */
static size_t rank_of_some(dy_context *cx, const dy_survey_sample *sample, const int32_t *rows,
                           size_t count, size_t taken) {
    size_t width = sample->replicates.count;
    double *products = dy_alloc_zero(cx, width * width, sizeof *products);
    double *values = dy_alloc(cx, width, sizeof *values);
    if (!products || !values)
        return 0;
    for (size_t i = 0; i < taken; i++) {
        if (i % DY_BLOCK == 0 && !dy_proceed(cx))
            return 0;
        size_t at = i * count / taken, row = rows ? (size_t)rows[at] : at;
        for (size_t r = 0; r < width; r++)
            values[r] = *dy_read_replicate(sample, r, row, 1, &values[r]);
        add_products(products, values, width, 1);
    }
    return rank_of_products(cx, products, width, values);
}

/* A few rows nearly always reach the highest rank that there can be, so more are read only while
 * they do not. */
size_t dy_replicate_rank(dy_context *cx, const dy_survey_sample *sample, const int32_t *rows,
                         size_t count) {
    for (size_t taken = 3 * sample->replicates.count;; taken *= 8) {
        dy_scope scope = dy_scope_open(cx);
        size_t rank = rank_of_some(cx, sample, rows, count, dy_min_size(taken, count));
        dy_scope_close(cx, scope);
        if (rank >= sample->replicates.rank || taken >= count || dy_failed(cx))
            return dy_min_size(rank, sample->replicates.rank);
    }
}

static bool use_columns(dy_context *cx, dy_survey_sample *sample, const dy_column *const *columns) {
    dy_replicates *replicates = &sample->replicates;
    const dy_column **kept =
        dy_sample_keep(cx, sample, dy_alloc(cx, replicates->count, sizeof *kept));
    for (size_t r = 0; kept && r < replicates->count; r++)
        kept[r] = dy_sample_keep(cx, sample, columns[r]);
    if (dy_failed(cx))
        return false;
    replicates->columns = kept;
    replicates->rank = replicates->count;
    replicates->rank = dy_replicate_rank(cx, sample, NULL, sample->rows);
    return !dy_failed(cx);
}

bool dy_set_replicates(dy_context *cx, dy_survey_sample *sample, const dy_column *const *columns) {
    sample->replicates.multipliers = false;
    return use_columns(cx, sample, columns);
}

bool dy_find_replicates(dy_context *cx, const dy_design *design, dy_survey_sample *sample) {
    const dy_table *columns = design->parts[DY_DESIGN_REPLICATES];
    if (columns->count < 2)
        return dy_fail(cx, "a design needs at least two replicate weights, but has %zu",
                       columns->count);
    if (design->rscales && design->rscales->length != columns->count)
        return dy_fail(cx, "`rscales` has %zu values for %zu replicates", design->rscales->length,
                       columns->count);
    double *scales = dy_sample_keep(cx, sample, dy_alloc(cx, columns->count, sizeof *scales));
    for (size_t r = 0; scales && r < columns->count; r++) {
        scales[r] = design->scale * (design->rscales ? dy_get_double(design->rscales, r) : 1);
        if (!(scales[r] >= 0 && scales[r] < INFINITY && design->scale > 0))
            return dy_fail(cx, "`scale` must be positive, and `rscales` positive or zero");
    }
    sample->replicates =
        (dy_replicates){columns->count, .multipliers = design->multipliers, .scales = scales};
    return scales && use_columns(cx, sample, columns->columns);
}

static size_t count_lonely(const dy_stage *stage) {
    size_t lonely = 0;
    for (size_t stratum = 0; stratum < stage->strata; stratum++)
        lonely += dy_is_lonely(stage, stratum);
    return lonely;
}

/* That of a replicate which leaves out a cluster of the stratum; 0 if there is to be none. */
static double jackknife_scale(const dy_stage *stage, size_t stratum, dy_lonely_rule rule) {
    if (dy_is_census(stage, stratum) || (stage->sizes[stratum] == 1 && rule != DY_LONELY_ADJUST))
        return 0;
    double units = stage->sizes[stratum] > 1 ? stage->sizes[stratum] : (double)stage->strata;
    return (1 - stage->fractions[stratum]) * (units - 1) / units;
}

const dy_design *dy_jackknife(dy_context *cx, const dy_design *design, dy_lonely_rule rule,
                              bool mse) {
    const dy_stage *stage = &design->sample->stages[0];
    for (size_t row = 0; rule == DY_LONELY_FAIL && row < design->sample_rows; row++)
        if (dy_is_lonely(stage, (size_t)stage->stratum_of[stage->cluster_of[row]])) {
            dy_fail_lonely(cx, design, 0, row);
            return NULL;
        }
    dy_survey_sample *sample;
    dy_design *result = dy_design_derive(cx, design, &sample);
    if (!result)
        return NULL;
    int32_t *left_out = dy_sample_keep(cx, sample, dy_alloc(cx, stage->clusters, sizeof *left_out));
    double *scales = dy_sample_keep(cx, sample, dy_alloc(cx, stage->clusters, sizeof *scales));
    if (!left_out || !scales)
        return NULL;
    size_t count = 0,
           known = stage->clusters - (rule == DY_LONELY_AVERAGE ? count_lonely(stage) : 0);
    for (size_t cluster = 0; cluster < stage->clusters; cluster++) {
        double scale = jackknife_scale(stage, (size_t)stage->stratum_of[cluster], rule);
        if (scale > 0) {
            left_out[count] = (int32_t)cluster;
            scales[count++] = scale * (double)stage->clusters / (double)known;
        }
    }
    if (count < 2)
        return dy_fail_null(cx, "the design has too few clusters for a jackknife");
    sample->replicates = (dy_replicates){
        count, .left_out = left_out, .lonely_left_out = rule == DY_LONELY_ADJUST, .scales = scales};
    result->jackknife = true;
    result->lonely_rule = rule;
    result->mse = mse;
    return result;
}

/* Sums over the replicates in which one estimate is defined, of its deviations from the full
 * sample's. */
typedef struct {
    double count, sum, scales, scaled_sum;
} deviation_sums;

typedef struct {
    dy_rerun rerun;
    const void *source;
    size_t count, first;
    double *batch; /* the estimates of some replicates from `first` on */
    deviation_sums *sums;
    double *squares;
    bool full;
    size_t undefined; /* replicates */
} replicate_job;

static bool rerun_piece(dy_context *cx, void *data, dy_piece piece) {
    const replicate_job *job = data;
    return job->rerun(cx, job->source, job->first + piece.start,
                      job->batch + piece.start * job->count);
}

/* Turns the replicate's values into deviations. */
static void add_replicate(replicate_job *job, const double *estimates, double *values,
                          double scale) {
    bool undefined = false;
    for (size_t i = 0; i < job->count; i++) {
        values[i] -= estimates[i];
        if (!isfinite(values[i])) {
            undefined = undefined || isfinite(estimates[i]);
            values[i] = 0;
            continue;
        }
        deviation_sums *sums = &job->sums[i];
        sums->count++;
        sums->sum += values[i];
        sums->scales += scale;
        sums->scaled_sum += scale * values[i];
        if (!job->full)
            job->squares[i] += scale * values[i] * values[i];
    }
    if (job->full)
        add_products(job->squares, values, job->count, scale);
    job->undefined += undefined;
}

static double centred(double products, const deviation_sums *a, const deviation_sums *b, bool mse) {
    if (a->count == 0 || b->count == 0)
        return NAN;
    if (mse)
        return products;
    double a_mean = a->sum / a->count, b_mean = b->sum / b->count;
    return products - a_mean * b->scaled_sum - b_mean * a->scaled_sum +
           a_mean * b_mean * fmin(a->scales, b->scales);
}

static void finish_variance(const replicate_job *job, bool mse) {
    size_t count = job->count;
    for (size_t i = 0; i < count; i++) {
        double *own = &job->squares[job->full ? i * count + i : i];
        *own = centred(*own, &job->sums[i], &job->sums[i], mse);
        *own = *own < 0 ? 0 : *own; /* by rounding */
        for (size_t j = i + 1; job->full && j < count; j++)
            job->squares[j * count + i] = job->squares[i * count + j] =
                centred(job->squares[i * count + j], &job->sums[i], &job->sums[j], mse);
    }
}

double *dy_replicate_variance(dy_context *cx, const dy_design *design, const double *estimates,
                              size_t count, bool full, dy_rerun rerun, const void *source) {
    enum { BATCH = 32 }; /* so that memory does not grow with the replicates */
    const dy_replicates *replicates = &design->sample->replicates;
    replicate_job job = {rerun,
                         source,
                         count,
                         .full = full,
                         .batch = dy_alloc(cx, BATCH * count, sizeof(double)),
                         .sums = dy_alloc_zero(cx, count, sizeof(deviation_sums)),
                         .squares =
                             dy_alloc_zero(cx, full ? count * count : count, sizeof(double))};
    if (!job.batch || !job.sums || !job.squares)
        return NULL;
    for (; job.first < replicates->count; job.first += BATCH) {
        size_t size = dy_min_size(BATCH, replicates->count - job.first);
        if (!dy_parallel(cx, size, 1, rerun_piece, &job))
            return NULL;
        for (size_t r = 0; r < size; r++)
            if (replicates->scales[job.first + r] > 0)
                add_replicate(&job, estimates, job.batch + r * count,
                              replicates->scales[job.first + r]);
    }
    if (job.undefined > 0)
        dy_warn(cx,
                "an estimate is undefined in %zu of the %zu replicates, which its standard error "
                "leaves out; that error may be too small",
                job.undefined, replicates->count);
    finish_variance(&job, design->mse);
    return job.squares;
}
