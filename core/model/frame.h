/* A model's data: all that it reads, on the rows that it uses, with an account of the others. */
#ifndef DY_MODEL_FRAME_H
#define DY_MODEL_FRAME_H

#include "core/group/groups.h"
#include "core/model/terms.h"

/* Fixed effects or clusters: the groups of each term, all of whose variables are categories. */
typedef struct {
    const dy_terms *terms; /* for their names and code: their columns keep every row of the data */
    size_t count;
    const dy_groups *groups[];
} dy_groupings;

/* Shares the groups that `known`, which may be NULL, has for the same columns. */
dy_groupings *dy_group_by_terms(dy_context *cx, const dy_terms *terms, const dy_groupings *known);

static inline const char *dy_grouping_name(dy_context *cx, const dy_groupings *all, size_t which) {
    return dy_term_name(cx, all->terms, all->terms->terms[which], "^");
}

/* Every pointer is retained, and all but the first two may be NULL. */
typedef struct {
    const dy_table *responses;
    const dy_terms *terms;
    const dy_column *weights;
    const dy_column *trials; /* behind each share of a binomial outcome that came as counts */
    const dy_groupings *effects, *clusters;

    size_t data_rows;     /* before any were left out */
    const int32_t *rows;  /* of the data; NULL while none is left out */
    const char *left_out; /* by cause, in words: "18 without wage, 2 alone in their id" */
} dy_model_frame;

/* A reference-counted copy of `parts`. NULL if an error is set. */
const dy_model_frame *dy_model_frame_new(dy_context *cx, const dy_model_frame *parts);

typedef struct {
    const dy_column *subset; /* logical, or NULL for all rows */
    bool drop_weightless;
    bool drop_infinite; /* otherwise an infinite value is an error that names its term and row */
} dy_row_rules;

/* Leaves out the rows in which anything is missing. `parts` has all the rows of the data. */
const dy_model_frame *dy_complete_frame(dy_context *cx, const dy_model_frame *parts,
                                        dy_row_rules rules);

/* Rows being struck from a frame, cause by cause. Each row counts under the first that fits it. */
typedef struct {
    const dy_model_frame *frame;
    uint8_t *keep;
    size_t kept;
    const char *left_out;
} dy_sieve;

bool dy_sieve_start(dy_context *cx, const dy_model_frame *frame, dy_sieve *sieve);
/* Accounts for `count` rows that the caller has struck: "3 without wage" from the cause
 * "without" and the name "wage", which may be empty. */
bool dy_sieve_count(dy_context *cx, dy_sieve *sieve, size_t count, const char *cause,
                    const char *name);
const dy_model_frame *dy_sieve_finish(dy_context *cx, const dy_sieve *sieve);

/* A column for the frame's rows as one for all those of the data, missing in the others. */
const dy_column *dy_frame_spread(dy_context *cx, const dy_model_frame *frame,
                                 const dy_column *column);

#endif
