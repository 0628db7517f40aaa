/* A panel's variable as a matrix of units by periods. */
#ifndef DY_SUMMARY_PSMAT_PSMAT_H
#define DY_SUMMARY_PSMAT_PSMAT_H

#include "core/group/index.h"
#include "core/report/layout.h"
#include "core/summary/behind.h"

typedef struct {
    bool transpose;    /* periods are the rows */
    bool every_period; /* of the index's timeline, also those that no row has */
    size_t variables;  /* how many matrices will be made, for the check on memory */
} dy_psmat_options;

/* What a matrix calls the units or periods that have these keys, in their order. Labels may repeat,
 * and if any do, the names are those of dy_distinct_names. */
const dy_pool *dy_psmat_names(dy_context *cx, const dy_table *keys);

typedef struct dy_psmat_layout dy_psmat_layout;

/* Without a time, a unit's rows are its periods 1, 2 and so on. A matrix too large to hold is an
 * error. The layout borrows from the scope. */
dy_psmat_layout *dy_psmat_arrange(dy_context *cx, const dy_index *index, dy_psmat_options options);
/* The first column names the rows. Cells without a row hold `fill`, which may be NULL. A repeated
 * period is an error. */
const dy_value *dy_psmat(dy_context *cx, dy_psmat_layout *layout, const dy_column *column,
                         const dy_column *fill);

typedef struct {
    const dy_table *keys; /* behind the names of the rows */
    /* What it was made from, if it is units by periods with empty cells missing; else NULL. */
    const dy_column *column;
    const dy_index *index;
} dy_psmat_detail;

extern const dy_result_type dy_psmat_result;

static inline const dy_psmat_detail *dy_psmat_of(const dy_value *value) {
    return dy_detail(value, &dy_psmat_result);
}

bool dy_psmat_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                          dy_criteria *criteria);

/* Sets a bit for each cell that has a row, at unit * periods + period; NULL when all have one. */
bool dy_psmat_presence(dy_context *cx, const dy_index *index, size_t periods, const uint8_t **bits);

#endif
