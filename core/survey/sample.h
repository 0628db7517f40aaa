/* A design worked out for estimation: the weights, the stages of sampling, the replicates and the
 * calibration. Everything in core/survey/ counts rows as the whole sample does. */
#ifndef DY_SURVEY_SAMPLE_H
#define DY_SURVEY_SAMPLE_H

#include "core/group/design.h"
#include "core/group/groups.h"

enum { DY_MOST_STAGES = 8 };

/* A later stage has its own strata within each cluster of the stage before. */
typedef struct {
    size_t strata, clusters;
    const int32_t *cluster_of; /* by row */
    const int32_t *stratum_of; /* by cluster */
    /* By stratum: its clusters in the sample, their share of its population (0 when that is not
     * known), and the product of those shares over the earlier stages. */
    const int32_t *sizes;
    const double *fractions, *reach;
} dy_stage;

typedef struct {
    size_t count;
    /* A column for each; or NULL for a jackknife, where each leaves out one cluster. */
    const dy_column *const *columns;
    const int32_t *left_out;
    bool lonely_left_out; /* the jackknife has replicates for lonely clusters too */
    bool multipliers;     /* of the weights; otherwise the columns are weights themselves */
    const double *scales; /* of each one's squared deviation */
    size_t rank;          /* of the columns as a matrix */
} dy_replicates;

/* One classification that the weights were made to fit. */
typedef struct {
    size_t cells;
    const int32_t *cell_of; /* by joint cell */
    const double *weights;  /* by row, just after they were fitted to this margin */
} dy_margin;

/* One post-stratification or raking. Joint cells are the combinations of its margins' cells. */
typedef struct dy_calibration {
    const struct dy_calibration *earlier;
    const dy_margin *margins;
    size_t count, joint_cells;
    const int32_t *joint_cell_of; /* by row; -1 for one that was not in the table */
    bool raked;
} dy_calibration;

/* How the last raking ended, and what trimming did. */
typedef struct {
    size_t iterations; /* 0 without raking */
    bool converged;
    size_t trimmed;
} dy_adjustment;

struct dy_survey_sample {
    size_t rows;
    const double *weights;
    const double *first_weights; /* before any adjustment */
    /* Later stages are kept only where they add to the variance. */
    dy_stage stages[DY_MOST_STAGES];
    size_t stage_count;
    const int32_t *order; /* the rows, sorted by stratum and cluster, stage after stage */
    dy_replicates replicates;
    const dy_calibration
        *calibration; /* the last; NULL with replicates, which hold it themselves */
    const struct dy_margin_totals *targets; /* of the last calibration: see calibration.h */
    size_t target_count;
    dy_adjustment adjustment;
    dy_buffer *kept; /* a reference to every block that the fields point into */
};

/* A copy of the design with its sample worked out, unless it has one. Refuses what cannot be a
 * design: missing values, negative weights, a population smaller than its sample. */
const dy_design *dy_design_worked_out(dy_context *cx, const dy_design *design);
/* Fails if a label of the first stage's clusters is used in two strata. */
bool dy_check_nesting(dy_context *cx, const dy_design *design);
/* The table's design, worked out. Fails if it has none, and warns if its columns have changed. */
const dy_design *dy_design_of(dy_context *cx, const dy_table *table);

/* A copy of a design that is worked out, with a copy of its sample, both for the caller to change.
 */
dy_design *dy_design_derive(dy_context *cx, const dy_design *design, dy_survey_sample **sample);
/* Makes a block last as long as the sample, and returns it. NULL gives NULL. */
void *dy_sample_keep(dy_context *cx, dy_survey_sample *sample, const void *block);

/* The weight of each row of the table, for the caller to change. */
dy_column *dy_design_weights(dy_context *cx, const dy_design *design);
/* A column of the table as numbers, or as codes, for each row of the sample. A row that is not in
 * the table has 0. */
double *dy_sample_numbers(dy_context *cx, const dy_design *design, const dy_column *column);
int32_t *dy_sample_codes(dy_context *cx, const dy_design *design, const dy_column *column);

/* For messages, the stratum that a row has at a stage: "region = North, psu = 3". Never NULL. */
const char *dy_stratum_name(dy_context *cx, const dy_design *design, size_t stage, size_t row);
/* Sets the error for a stratum with one cluster, and gives false. */
bool dy_fail_lonely(dy_context *cx, const dy_design *design, size_t stage, size_t row);

/* A stratum that was sampled whole has no variance, however few its clusters. */
static inline bool dy_is_census(const dy_stage *stage, size_t stratum) {
    return stage->fractions[stratum] > 1 - 1e-7;
}

static inline bool dy_is_lonely(const dy_stage *stage, size_t stratum) {
    return stage->sizes[stratum] == 1 && !dy_is_census(stage, stratum);
}

#endif
