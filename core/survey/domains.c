#include "core/survey/domains.h"

#include "core/survey/replicates.h"

const dy_domains *dy_other_domains(dy_context *cx, const dy_domains *model, size_t count,
                                   const int32_t *domain_of) {
    const dy_survey_sample *sample = model->design->sample;
    dy_domains *domains = dy_alloc(cx, 1, sizeof *domains);
    int32_t *starts = dy_alloc_zero(cx, count + 2, sizeof *starts);
    int32_t *rows = dy_alloc(cx, sample->rows, sizeof *rows);
    if (!domains || !starts || !rows || !dy_proceed(cx))
        return NULL;
    /* A counting sort, in which starts[d + 1] moves from the start of domain d to its end. */
    for (size_t row = 0; row < sample->rows; row++)
        starts[domain_of[row] + 2] += domain_of[row] >= 0;
    for (size_t d = 2; d < count + 2; d++)
        starts[d] += starts[d - 1];
    for (size_t i = 0; i < sample->rows; i++) {
        int32_t row = sample->order[i];
        if (domain_of[row] >= 0)
            rows[starts[domain_of[row] + 1]++] = row;
    }
    *domains = (dy_domains){model->design, model->rule, count, domain_of, starts, rows};
    return domains;
}

const dy_domains *dy_domains_new(dy_context *cx, const dy_design *design, const dy_groups *groups,
                                 dy_lonely_rule rule) {
    int32_t *domain_of = design ? dy_alloc(cx, design->sample_rows, sizeof *domain_of) : NULL;
    if (!domain_of)
        return NULL;
    memset(domain_of, -1, design->sample_rows * sizeof *domain_of);
    int32_t buffer[DY_BLOCK];
    for (size_t start = 0; start < design->rows; start += DY_BLOCK) {
        size_t count = dy_block_size(start, design->rows);
        const int32_t *ids = groups ? dy_read_ids(groups->ids, start, count, buffer) : NULL;
        for (size_t i = 0; i < count; i++)
            domain_of[dy_design_place(design, start + i)] = ids ? ids[i] : 0;
    }
    return dy_other_domains(cx, &(dy_domains){design, .rule = rule}, groups ? groups->count : 1,
                            domain_of);
}

const dy_domains *dy_complete_domains(dy_context *cx, const dy_domains *domains,
                                      const dy_table *variables) {
    const dy_design *design = domains ? domains->design : NULL;
    int32_t *domain_of = design ? dy_alloc(cx, design->sample_rows, sizeof *domain_of) : NULL;
    if (!domain_of)
        return NULL;
    memcpy(domain_of, domains->domain_of, design->sample_rows * sizeof *domain_of);
    bool complete = true;
    for (size_t j = 0; j < variables->count; j++)
        for (size_t start = 0; start < variables->rows; start += DY_BLOCK) {
            uint8_t present[DY_BLOCK];
            size_t count = dy_block_size(start, variables->rows);
            dy_read_presence(variables->columns[j], start, count, present);
            for (size_t i = 0; i < count; i++)
                if (!present[i]) {
                    domain_of[dy_design_place(design, start + i)] = -1;
                    complete = false;
                }
        }
    return complete ? domains : dy_other_domains(cx, domains, domains->count, domain_of);
}

const dy_domains *dy_pooled_domains(dy_context *cx, const dy_domains *domains) {
    if (domains->count == 1)
        return domains;
    size_t rows = domains->design->sample_rows;
    int32_t *domain_of = dy_alloc(cx, rows, sizeof *domain_of);
    if (!domain_of)
        return NULL;
    for (size_t row = 0; row < rows; row++)
        domain_of[row] = domains->domain_of[row] < 0 ? -1 : 0;
    return dy_other_domains(cx, domains, 1, domain_of);
}

dy_domain_counts dy_count_domain(const dy_domains *domains, size_t domain) {
    const dy_survey_sample *sample = domains->design->sample;
    const dy_stage *stage = &sample->stages[0];
    dy_domain_counts counts = {0};
    int32_t cluster = -1, stratum = -1, seen = 0;
    for (int32_t i = domains->starts[domain]; i < domains->starts[domain + 1]; i++) {
        int32_t row = domains->rows[i];
        if (sample->weights[row] == 0)
            continue;
        counts.cases++;
        if (stage->cluster_of[row] == cluster)
            continue;
        cluster = stage->cluster_of[row];
        counts.clusters++;
        if (stage->stratum_of[cluster] != stratum) {
            stratum = stage->stratum_of[cluster];
            counts.strata++;
            counts.lonely += dy_is_lonely(stage, (size_t)stratum);
            seen = 0;
        }
        if (dy_is_census(stage, (size_t)stratum))
            counts.census_clusters++;
        else
            counts.whole_strata += ++seen == stage->sizes[stratum];
    }
    return counts;
}

static double freedom_of(dy_context *cx, const dy_domains *domains, size_t domain) {
    const dy_survey_sample *sample = domains->design->sample;
    if (domains->design->freedom > 0)
        return domains->design->freedom;
    if (sample->replicates.columns) {
        int32_t start = domains->starts[domain];
        size_t rank = dy_replicate_rank(cx, sample, domains->rows + start,
                                        (size_t)(domains->starts[domain + 1] - start));
        return rank > 0 ? (double)rank - 1 : 0;
    }
    dy_domain_counts counts = dy_count_domain(domains, domain);
    if (sample->replicates.count == 0 || counts.clusters == 0)
        return (double)(counts.clusters - counts.strata);
    /* In a jackknife the clusters of a whole stratum add up to the same in every replicate, so each
     * such stratum after the first takes one from the rank. Those that were certain to be sampled
     * are the same in every replicate already, like one more whole stratum of one cluster. */
    size_t certain = counts.census_clusters > 0, whole = counts.whole_strata + certain;
    whole -= sample->replicates.lonely_left_out ? counts.lonely : 0;
    return (double)(counts.clusters - counts.census_clusters + certain - dy_max_size(whole, 1));
}

typedef struct {
    const dy_domains *domains;
    double *freedom;
} freedom_job;

static bool freedom_piece(dy_context *cx, void *data, dy_piece piece) {
    const freedom_job *job = data;
    for (size_t d = piece.start; d < piece.end && !dy_failed(cx); d++)
        job->freedom[d] = freedom_of(cx, job->domains, d);
    return !dy_failed(cx);
}

double *dy_domain_freedom(dy_context *cx, const dy_domains *domains) {
    freedom_job job = {domains, domains ? dy_alloc(cx, domains->count, sizeof(double)) : NULL};
    return job.freedom &&
                   dy_parallel(cx, domains->count, dy_domain_piece(domains), freedom_piece, &job)
               ? job.freedom
               : NULL;
}
