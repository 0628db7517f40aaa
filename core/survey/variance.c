/* A domain's rows come sorted by stratum and cluster, so one pass with running sums for each stage
 * gives its variance, and nothing is kept by row or by cluster. */
#include "core/survey/variance.h"

#include "core/survey/residuals.h"

#include <math.h>

/* The running sums of one stage. Its parent is the cluster of the stage before that is being read,
 * or for the first stage the whole sample. */
typedef struct {
    double *cluster; /* the total of the cluster that is being read */

    size_t clusters;        /* those of its stratum so far, */
    double *mean, *squares; /* and the mean and squared deviations of their totals */

    size_t strata, sampled; /* those of the parent so far, and all their clusters */
    double *total, *variance;
    size_t lonely; /* strata among them, with sums of 1, their totals and the squares of those */
    double lonely_scale, *lonely_sum, *lonely_squares;
} stage_sums;

typedef struct {
    const dy_domains *domains;
    const dy_scores *scores;
    bool full;
    size_t size; /* of a result */
    double *results;
} variance_job;

typedef struct {
    const variance_job *job;
    const dy_survey_sample *sample;
    size_t width;
    stage_sums stages[DY_MOST_STAGES];
    double *result;
} walk;

/* Adds factor * a * b' to a matrix, or only to its diagonal if no more is kept. */
static inline void add_products(const walk *w, double *sums, double factor, const double *a,
                                const double *b) {
    if (!w->job->full) {
        for (size_t i = 0; i < w->width; i++)
            sums[i] += factor * a[i] * b[i];
        return;
    }
    for (size_t i = 0; i < w->width; i++)
        for (size_t j = 0; j < w->width; j++)
            sums[i * w->width + j] += factor * a[i] * b[j];
}

/* Adds, and clears what was added. */
static inline void move_sums(double *to, double factor, double *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        to[i] += factor * from[i];
        from[i] = 0;
    }
}

/* Welford's update. */
static void close_cluster(const walk *w, stage_sums *sums) {
    double share = 1 / (double)++sums->clusters;
    for (size_t i = 0; i < w->width; i++)
        sums->cluster[i] -= sums->mean[i];
    add_products(w, sums->squares, 1 - share, sums->cluster, sums->cluster);
    move_sums(sums->mean, share, sums->cluster, w->width);
}

static void close_stratum(const walk *w, stage_sums *sums, const dy_stage *stage, size_t stratum) {
    double size = stage->sizes[stratum], seen = (double)sums->clusters;
    double correction = dy_is_census(stage, stratum) ? 0 : 1 - stage->fractions[stratum];
    /* The clusters in which the domain has no rows have totals of 0. */
    add_products(w, sums->squares, seen * (size - seen) / size, sums->mean, sums->mean);
    move_sums(sums->variance, size > 1 ? correction * size / (size - 1) : 0, sums->squares,
              w->job->size);
    if (dy_is_lonely(stage, stratum)) {
        sums->lonely++;
        sums->lonely_scale += correction;
        add_products(w, sums->lonely_squares, correction, sums->mean, sums->mean);
        for (size_t i = 0; i < w->width; i++)
            sums->lonely_sum[i] += correction * sums->mean[i];
    }
    move_sums(sums->total, seen, sums->mean, w->width);
    sums->strata++;
    sums->sampled += (size_t)size;
    sums->clusters = 0;
}

/* Adds the squared deviations of the lonely clusters from the mean of all the parent's clusters. */
static void adjust_lonely(const walk *w, stage_sums *sums) {
    double share = 1 / (double)sums->sampled;
    move_sums(sums->variance, 1, sums->lonely_squares, w->job->size);
    add_products(w, sums->variance, -share, sums->total, sums->lonely_sum);
    add_products(w, sums->variance, -share, sums->lonely_sum, sums->total);
    add_products(w, sums->variance, sums->lonely_scale * share * share, sums->total, sums->total);
}

static void close_parent(walk *w, size_t s, double reach) {
    stage_sums *sums = &w->stages[s];
    dy_lonely_rule rule = w->job->domains->rule;
    if (sums->lonely > 0) {
        if (rule == DY_LONELY_ADJUST)
            adjust_lonely(w, sums);
        if (rule == DY_LONELY_AVERAGE && reach > 0)
            reach *= sums->lonely < sums->strata
                         ? (double)sums->strata / (double)(sums->strata - sums->lonely)
                         : NAN;
        memset(sums->lonely_sum, 0, w->width * sizeof(double));
        memset(sums->lonely_squares, 0, w->job->size * sizeof(double));
    }
    move_sums(w->result, reach, sums->variance, w->job->size);
    if (s > 0)
        move_sums(w->stages[s - 1].cluster, 1, sums->total, w->width);
    sums->strata = sums->sampled = sums->lonely = 0;
    sums->lonely_scale = 0;
}

/* Closes all that ends between two rows, from the last stage up. `next` is -1 after the last. */
static bool close_between(dy_context *cx, walk *w, int32_t row, int32_t next) {
    for (size_t s = w->sample->stage_count; s-- > 0;) {
        const dy_stage *stage = &w->sample->stages[s];
        int32_t stratum = stage->stratum_of[stage->cluster_of[row]];
        close_cluster(w, &w->stages[s]);
        if (next >= 0 && stage->stratum_of[stage->cluster_of[next]] == stratum)
            break;
        if (w->job->domains->rule == DY_LONELY_FAIL && dy_is_lonely(stage, (size_t)stratum))
            return dy_fail_lonely(cx, w->job->domains->design, s, (size_t)row);
        close_stratum(w, &w->stages[s], stage, (size_t)stratum);
        if (next >= 0 && (s == 0 || stage[-1].cluster_of[next] == stage[-1].cluster_of[row]))
            break;
        close_parent(w, s, stage->reach[stratum]);
    }
    return true;
}

static bool walk_rows(dy_context *cx, walk *w, const dy_scores *scores, const int32_t *rows,
                      size_t count) {
    size_t last = w->sample->stage_count - 1, clusters = 0;
    const int32_t *cluster_of = w->sample->stages[last].cluster_of;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && cluster_of[rows[end]] == cluster_of[rows[start]])
            end++;
        scores->add(scores->source, rows + start, end - start, w->stages[last].cluster);
        if (!close_between(cx, w, rows[start], end < count ? rows[end] : -1) ||
            (++clusters % DY_BLOCK == 0 && !dy_proceed(cx)))
            return false;
    }
    return true;
}

static bool vary_domain(dy_context *cx, const variance_job *job, size_t domain) {
    const dy_domains *domains = job->domains;
    size_t width = job->scores->width, size = job->size, each = 4 * width + 3 * size;
    walk w = {job, domains->design->sample, width, .result = job->results + domain * size};
    double *room = dy_alloc_zero(cx, w.sample->stage_count * each, sizeof *room);
    if (!room)
        return false;
    for (size_t s = 0; s < w.sample->stage_count; s++) {
        double *vectors = room + s * each, *matrices = vectors + 4 * width;
        w.stages[s] = (stage_sums){.cluster = vectors,
                                   .mean = vectors + width,
                                   .total = vectors + 2 * width,
                                   .lonely_sum = vectors + 3 * width,
                                   .squares = matrices,
                                   .variance = matrices + size,
                                   .lonely_squares = matrices + 2 * size};
    }
    if (!w.sample->calibration)
        return walk_rows(cx, &w, job->scores, domains->rows + domains->starts[domain],
                         (size_t)(domains->starts[domain + 1] - domains->starts[domain]));
    /* Calibration ties the rows together, so those outside the domain have a part in its error. */
    dy_scores residuals;
    return dy_residual_scores(cx, domains, domain, job->scores, &residuals) &&
           walk_rows(cx, &w, &residuals, w.sample->order, w.sample->rows);
}

static bool vary_piece(dy_context *cx, void *data, dy_piece piece) {
    bool ok = true;
    for (size_t domain = piece.start; ok && domain < piece.end; domain++) {
        dy_scope scope = dy_scope_open(cx);
        ok = vary_domain(cx, data, domain);
        dy_scope_close(cx, scope);
    }
    return ok;
}

double *dy_score_variance(dy_context *cx, const dy_domains *domains, const dy_scores *scores,
                          bool full) {
    size_t size = full ? scores->width * scores->width : scores->width;
    variance_job job = {domains, scores, full, size,
                        dy_alloc_zero(cx, domains->count * size, sizeof(double))};
    return job.results &&
                   dy_parallel(cx, domains->count, dy_domain_piece(domains), vary_piece, &job)
               ? job.results
               : NULL;
}
