/* A survey design, as it travels with a table.
 *
 * A design keeps the columns that it was made from, with every row of the sample, and knows which
 * of those rows the table still has. So dropping rows never drops clusters, and a filtered table is
 * a domain of the whole sample. core/survey/ does the statistics. */
#ifndef DY_GROUP_DESIGN_H
#define DY_GROUP_DESIGN_H

#include "core/table/table.h"

typedef struct dy_survey_sample dy_survey_sample; /* core/survey/sample.h */

/* Clusters, strata and corrections have a column for each stage of sampling. */
typedef enum {
    DY_DESIGN_WEIGHTS,
    DY_DESIGN_PROBABILITIES,
    DY_DESIGN_CLUSTERS,
    DY_DESIGN_STRATA,
    DY_DESIGN_CORRECTIONS, /* for a finite population: its sizes, or sampling fractions */
    DY_DESIGN_REPLICATES,
    DY_DESIGN_PARTS,
} dy_design_part;

/* What to do about a stratum with one cluster, whose variance cannot be estimated. */
typedef enum {
    DY_LONELY_FAIL,
    DY_LONELY_CERTAINTY, /* it adds no variance */
    DY_LONELY_REMOVE,    /* the same */
    DY_LONELY_ADJUST,    /* it deviates from the mean of all clusters */
    DY_LONELY_AVERAGE,   /* it adds what the other strata do on average */
} dy_lonely_rule;

/* As options() and a sidecar spell it; NULL past the last. */
const char *dy_lonely_rule_name(size_t rule);

/* Every pointer but `adjusted` is a retained reference. */
struct dy_design {
    /* Each is NULL or has the whole sample's rows, under the names that the table uses now. */
    const dy_table *parts[DY_DESIGN_PARTS];
    size_t sample_rows, rows;
    const int32_t *places; /* each row's place in the sample; NULL when they are the same */

    /* With replicates, a variance is scale * sum(rscales * deviation^2). */
    double scale;
    const dy_column *rscales; /* NULL when all are 1 */
    bool mse;                 /* deviations are from the estimate, not from the replicates' mean */
    bool multipliers;         /* the replicates do not yet include the weights */
    double freedom;           /* degrees of freedom that were given; else 0 */

    bool jackknife;             /* replicates are made from the clusters, */
    dy_lonely_rule lonely_rule; /* under this rule */
    /* Once calibration or trimming has replaced the weights of `parts`, those of `sample`. */
    const double *adjusted;

    /* What core/survey/ works out from all this. It is NULL in a design that a file declared, which
     * is then worked out whenever it is used. */
    const dy_survey_sample *sample;
};

/* A copy of the model, which may lie on the stack, for its maker to change. */
dy_design *dy_design_copy(dy_context *cx, const dy_design *model);
/* That of a subset or reordering of the rows. If a row is repeated or new, it warns and gives NULL
 * without an error. */
const dy_design *dy_design_take(dy_context *cx, const dy_design *design, const int32_t *rows,
                                size_t count);
/* For a step that cannot keep the table's design, if it has one. `step` begins the sentence. */
void dy_warn_of_lost_design(dy_context *cx, const dy_table *table, const char *step);

/* The name of a column of the table that no longer holds what its design was made from; NULL if
 * there is none, and on failure. */
const char *dy_changed_design_column(dy_context *cx, const dy_table *table);
/* The table's design in a few words: "Survey design: weight w, strata region, clusters psu". */
const char *dy_design_line(dy_context *cx, const dy_table *table);

static inline size_t dy_design_place(const dy_design *design, size_t row) {
    return design->places ? (size_t)design->places[row] : row;
}

#endif
