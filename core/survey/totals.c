#include "core/survey/totals.h"

#include "core/survey/replicates.h"
#include "core/survey/variance.h"

#include <math.h>

/* The totals of a domain are its weight, then one for each estimate, then those of the divisors. */
typedef struct {
    const dy_domains *domains;
    const dy_survey_sample *sample;
    dy_total_function function;
    const dy_measure *measures;
    size_t count, width, stride;
    /* By domain and estimate. A row's score is weight * (value - centre * divisor) * slope. */
    double *centres, *slopes;
    bool pooled; /* each domain's scores have places of their own */
} totals_job;

static void add_codes(double *totals, const dy_measure *measure, size_t row, double weight) {
    if (measure->codes[row] >= 0)
        totals[measure->codes[row]] += weight;
    else
        for (size_t level = 0; level < measure->levels; level++)
            totals[level] = NAN;
}

/* `totals` starts with room for the rows that are in no domain. */
static void add_rows(const totals_job *job, size_t start, size_t count, const double *weights,
                     double *restrict totals) {
    const int32_t *domain_of = job->domains->domain_of;
    for (size_t i = 0, row = start; i < count; i++, row++) {
        double weight = weights[i], *sums = totals + (size_t)(domain_of[row] + 1) * job->stride;
        *sums++ += weight;
        for (const dy_measure *m = job->measures; m < job->measures + job->count; m++) {
            if (m->codes) {
                add_codes(sums, m, row, weight);
                sums += m->levels;
                continue;
            }
            if (m->divisors)
                sums[job->width] += weight * m->divisors[row];
            *sums++ += weight * m->values[row];
        }
    }
}

#define FULL_SAMPLE SIZE_MAX

static const double *sum_totals(dy_context *cx, const totals_job *job, size_t replicate) {
    const dy_survey_sample *sample = job->sample;
    double *totals = dy_alloc_zero(cx, (job->domains->count + 1) * job->stride, sizeof *totals);
    for (size_t start = 0; totals && start < sample->rows; start += DY_BLOCK) {
        double buffer[DY_BLOCK];
        size_t count = dy_block_size(start, sample->rows);
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        add_rows(job, start, count,
                 replicate == FULL_SAMPLE
                     ? sample->weights + start
                     : dy_read_replicate(sample, replicate, start, count, buffer),
                 totals);
    }
    return totals ? totals + job->stride : NULL;
}

static double estimate_of(const totals_job *job, const double *totals, size_t k) {
    double weight = totals[0], total = totals[1 + k];
    switch (job->function) {
    case DY_OF_TOTAL:
        return total;
    case DY_OF_RATIO:
        return total / totals[1 + job->width + k];
    case DY_OF_VARIANCE: /* a replicate has a mean of its own */
        return total / weight - pow(totals[1 + job->width + k] / weight, 2);
    case DY_OF_LOG_ODDS:
        return log(total / (weight - total));
    default:
        return total / weight;
    }
}

static void find_estimates(const totals_job *job, const double *totals, double *estimates) {
    for (size_t d = 0; d < job->domains->count; d++)
        for (size_t k = 0; k < job->width; k++)
            estimates[d * job->width + k] = estimate_of(job, totals + d * job->stride, k);
}

static bool rerun(dy_context *cx, const void *source, size_t replicate, double *estimates) {
    const double *totals = sum_totals(cx, source, replicate);
    if (totals)
        find_estimates(source, totals, estimates);
    return totals != NULL;
}

static inline double deviation(const totals_job *job, const dy_measure *measure, size_t level,
                               int32_t row, double centre) {
    if (measure->codes)
        return (measure->codes[row] == (int32_t)level) - centre;
    return measure->values[row] -
           centre * (job->function == DY_OF_RATIO ? measure->divisors[row] : 1);
}

static void add_scores(const void *source, const int32_t *rows, size_t count, double *totals) {
    const totals_job *job = source;
    for (size_t i = 0; i < count; i++) {
        int32_t row = rows[i];
        size_t first = (size_t)job->domains->domain_of[row] * job->width, k = 0;
        const double *centres = job->centres + first, *slopes = job->slopes + first;
        double *own = job->pooled ? totals + first : totals, weight = job->sample->weights[row];
        for (const dy_measure *m = job->measures; m < job->measures + job->count; m++)
            for (size_t level = 0; level < dy_measure_width(m); level++, k++)
                own[k] += weight * deviation(job, m, level, row, centres[k]) * slopes[k];
    }
}

static void find_slopes(const totals_job *job, const double *totals, const double *estimates) {
    for (size_t d = 0; d < job->domains->count; d++)
        for (size_t k = 0, at = d * job->width; k < job->width; k++, at++) {
            size_t divisor = job->function == DY_OF_RATIO ? 1 + job->width + k : 0;
            job->centres[at] = job->function == DY_OF_TOTAL ? 0 : estimates[at];
            job->slopes[at] =
                job->function == DY_OF_TOTAL ? 1 : 1 / totals[d * job->stride + divisor];
        }
}

/* `totals` are the domain's own. */
static void describe_domain(const totals_job *job, size_t d, const double *totals,
                            const dy_domain_estimates *result) {
    const int32_t *first = job->domains->rows + job->domains->starts[d];
    const int32_t *end = job->domains->rows + job->domains->starts[d + 1];
    const double *weights = job->sample->weights;
    double cases = 0, size = totals[0];
    for (const int32_t *row = first; row < end; row++)
        cases += weights[*row] != 0;
    result->cases[d] = cases;
    result->sizes[d] = size;
    size_t k = 0, at = d * job->width;
    for (const dy_measure *m = job->measures; m < job->measures + job->count; m++)
        for (size_t level = 0; level < dy_measure_width(m); level++, k++, at++) {
            double centre = job->function == DY_OF_TOTAL ? totals[1 + k] / size : job->centres[at];
            double squares = m->codes ? size * centre * (1 - centre) : 0;
            for (const int32_t *row = first; !m->codes && row < end; row++) {
                double difference = deviation(job, m, 0, *row, centre);
                squares += weights[*row] * difference * difference;
            }
            result->simple_variances[at] =
                squares * size * job->slopes[at] * job->slopes[at] / (cases - 1);
        }
}

static double *find_variances(dy_context *cx, totals_job *job, const double *estimates, bool full) {
    const dy_domains *domains = job->domains;
    size_t all = domains->count * job->width;
    if (job->sample->replicates.count > 0)
        return dy_replicate_variance(cx, domains->design, estimates, all, full, rerun, job);
    job->pooled = full;
    domains = full ? dy_pooled_domains(cx, domains) : domains;
    dy_scores scores = {full ? all : job->width, add_scores, job};
    return domains ? dy_score_variance(cx, domains, &scores, full) : NULL;
}

/* A variance is the mean of squared deviations that are scaled by n / (n - 1). The deviations
 * themselves become the divisors. */
static bool square_deviations(dy_context *cx, const dy_domains *domains, dy_measure *measure) {
    const dy_survey_sample *sample = domains->design->sample;
    double *deviations = dy_alloc_zero(cx, sample->rows, sizeof *deviations);
    double *squares = dy_alloc_zero(cx, sample->rows, sizeof *squares);
    for (size_t d = 0; deviations && squares && d < domains->count; d++) {
        const int32_t *first = domains->rows + domains->starts[d];
        const int32_t *end = domains->rows + domains->starts[d + 1];
        double cases = 0, size = 0, total = 0;
        for (const int32_t *row = first; row < end; row++) {
            cases += sample->weights[*row] != 0;
            size += sample->weights[*row];
            total += sample->weights[*row] * measure->values[*row];
        }
        double mean = total / size, factor = cases > 1 ? sqrt(cases / (cases - 1)) : NAN;
        for (const int32_t *row = first; row < end; row++) {
            deviations[*row] = (measure->values[*row] - mean) * factor;
            squares[*row] = deviations[*row] * deviations[*row];
        }
    }
    *measure = (dy_measure){.values = squares, .divisors = deviations};
    return deviations && squares;
}

static const dy_measure *squared_measures(dy_context *cx, const dy_domains *domains,
                                          const dy_measure *measures, size_t count) {
    dy_measure *squared = dy_alloc(cx, count, sizeof *squared);
    for (size_t i = 0; squared && i < count; i++) {
        squared[i] = measures[i];
        if (!square_deviations(cx, domains, &squared[i]))
            return NULL;
    }
    return squared;
}

bool dy_estimate_totals(dy_context *cx, const dy_domains *domains, dy_total_function function,
                        const dy_measure *measures, size_t count, bool covariances,
                        dy_domain_estimates *result) {
    if (function == DY_OF_VARIANCE && !(measures = squared_measures(cx, domains, measures, count)))
        return false;
    totals_job job = {domains, domains->design->sample, function, measures, .count = count};
    for (size_t i = 0; i < count; i++)
        job.width += dy_measure_width(&measures[i]);
    job.stride = 1 + job.width * (function == DY_OF_RATIO || function == DY_OF_VARIANCE ? 2 : 1);
    size_t all = domains->count * job.width;
    job.centres = dy_alloc(cx, all, sizeof(double));
    job.slopes = dy_alloc(cx, all, sizeof(double));
    *result = (dy_domain_estimates){job.width, .estimates = dy_alloc(cx, all, sizeof(double)),
                                    .simple_variances = dy_alloc(cx, all, sizeof(double)),
                                    .cases = dy_alloc(cx, domains->count, sizeof(double)),
                                    .sizes = dy_alloc(cx, domains->count, sizeof(double))};
    const double *totals = sum_totals(cx, &job, FULL_SAMPLE);
    if (!totals || dy_failed(cx))
        return false;
    find_estimates(&job, totals, result->estimates);
    find_slopes(&job, totals, result->estimates);
    for (size_t d = 0; d < domains->count; d++)
        describe_domain(&job, d, totals + d * job.stride, result);
    result->variances = find_variances(cx, &job, result->estimates, covariances);
    for (size_t i = 0; result->variances && i < all; i++)
        if (!isfinite(result->estimates[i]))
            result->variances[covariances ? i * all + i : i] = NAN;
    return result->variances != NULL;
}
