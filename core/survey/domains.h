/* Domains: the parts of a sample that estimates are made for. */
#ifndef DY_SURVEY_DOMAINS_H
#define DY_SURVEY_DOMAINS_H

#include "core/survey/sample.h"

typedef struct {
    const dy_design *design; /* worked out */
    dy_lonely_rule rule;
    size_t count;
    const int32_t *domain_of; /* by row; -1 for one that is in none */
    /* Domain d has rows[starts[d]] up to, and without, rows[starts[d + 1]], in the sample's order.
     */
    const int32_t *starts, *rows;
} dy_domains;

/* One for each group of the design's table, or without groups one for all its rows. */
const dy_domains *dy_domains_new(dy_context *cx, const dy_design *design, const dy_groups *groups,
                                 dy_lonely_rule rule);
/* Others of the same design, from each row's domain. */
const dy_domains *dy_other_domains(dy_context *cx, const dy_domains *model, size_t count,
                                   const int32_t *domain_of);
/* Without the rows in which a column of `variables`, which has the table's rows, is missing. */
const dy_domains *dy_complete_domains(dy_context *cx, const dy_domains *domains,
                                      const dy_table *variables);
/* All their rows as one domain. */
const dy_domains *dy_pooled_domains(dy_context *cx, const dy_domains *domains);

/* The degrees of freedom of each: the clusters less the strata in which it has rows, or one less
 * than the rank of its replicate weights. */
double *dy_domain_freedom(dy_context *cx, const dy_domains *domains);

/* Those of a model in one domain, of which it uses some rows. As in R, only a design without
 * replicates loses degrees of freedom with the others. */
static inline const double *dy_model_freedom(dy_context *cx, const dy_domains *all,
                                             const dy_domains *used) {
    return all && used ? dy_domain_freedom(cx, all->design->sample->replicates.count ? all : used)
                       : NULL;
}

typedef struct {
    size_t cases, clusters, strata; /* of the first stage */
    size_t lonely;
    size_t whole_strata;    /* with all their clusters */
    size_t census_clusters; /* those of strata that were sampled whole, which are not among those */
} dy_domain_counts;

/* Rows without weight do not count. */
dy_domain_counts dy_count_domain(const dy_domains *domains, size_t domain);

/* The size of the simple random sample that R's survey compares a domain with. */
static inline double dy_rows_counted(const dy_domains *domains, size_t domain) {
    if (domains->design->sample->calibration)
        return (double)domains->design->sample_rows;
    return domains->starts[domain + 1] - domains->starts[domain];
}

/* The domains to a piece of parallel work. */
static inline size_t dy_domain_piece(const dy_domains *domains) {
    return domains->count / 256 + 1;
}

#endif
