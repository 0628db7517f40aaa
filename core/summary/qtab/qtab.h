/* Cross-tabulation: counts, sums of weights, or any statistic, with their totals. */
#ifndef DY_SUMMARY_QTAB_QTAB_H
#define DY_SUMMARY_QTAB_QTAB_H

#include "core/group/groups.h"
#include "core/report/layout.h"

/* Gives one value for each of the groups, of which some may be empty; NULL on failure. */
typedef const dy_column *(*dy_cell_statistic)(void *data, const dy_groups *cells);

typedef struct {
    const dy_column *weights;    /* summed in the cells; or NULL */
    dy_cell_statistic statistic; /* in place of a count or a sum; or NULL */
    void *data;
    const char *content; /* what the cells hold, in words: "count", "fmean of LIFEEX" */
    bool first_seen;     /* levels in order of appearance, not sorted */
    bool keep_missing;   /* as a level, and each declared reason as one of its own */
    bool drop;           /* a factor's unused levels */
} dy_qtab_options;

/* The first dimension gives the rows, the second the columns, and each
 * combination of the others a layer. Every layer has a total row and a total column. */
typedef struct {
    size_t dimensions;
    const dy_column **levels; /* of each dimension, which the table form names */
    size_t rows, columns, layers;
    const char *content;
    /* By dy_qtab_position. */
    const dy_column *cells;
    const double *counts; /* of rows */
    bool additive;        /* the cells are counts or sums */
    bool weighted;        /* they are sums of weights, so the counts are shown too */
    const char *shares;   /* NULL, or of what they are proportions, in words; static */
    double highest;       /* of those that are not totals, when they are numbers */
} dy_qtab;

/* Row qtab->rows and column qtab->columns are the totals. */
size_t dy_qtab_position(const dy_qtab *qtab, size_t row, size_t column, size_t layer);
/* The level that a layer has in a dimension after the second. */
size_t dy_qtab_layer_level(const dy_qtab *qtab, size_t layer, size_t dimension);

/* By every column of `dimensions`, of which there is at least one. */
const dy_value *dy_cross_tabulate(dy_context *cx, const dy_table *dimensions,
                                  const dy_qtab_options *options);
/* Each cell as a share of all those that have its levels in the dimensions marked in `margin`. */
const dy_value *dy_qtab_proportions(dy_context *cx, const dy_value *table, const bool *margin);
/* As the screen has it: a column for each level of the second dimension, and totals. */
const dy_table *dy_qtab_as_shown(dy_context *cx, const dy_value *table);

/* In its layout each layer has its rows and then its total, and likewise the columns. */
extern const dy_result_type dy_qtab_result;

static inline const dy_qtab *dy_qtab_of(const dy_value *value) {
    return dy_detail(value, &dy_qtab_result);
}

#endif
