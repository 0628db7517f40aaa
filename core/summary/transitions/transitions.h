/* How the units of a panel move between the categories of a variable. */
#ifndef DY_SUMMARY_TRANSITIONS_TRANSITIONS_H
#define DY_SUMMARY_TRANSITIONS_TRANSITIONS_H

#include "core/group/index.h"
#include "core/report/layout.h"
#include "core/summary/behind.h"

/* Amounts are counts, or sums of weights. A unit or a spell weighs the mean of its rows. */
typedef struct {
    double rows;   /* in the category */
    double units;  /* that are ever in it */
    double within; /* the mean share of those units' time that they spend in it */
    double spells, mean_length, longest;
} dy_category_spells;

typedef struct {
    const char *name;        /* retained, as are the next three */
    const dy_column *values; /* of the categories */
    dy_category_spells *categories;
    double *moves; /* by the earlier category, then the later; a move has the later row's weight */
    double rows, units; /* of all the categories */
    bool weighted;
} dy_transitions;

/* The index has a time, and the weights may be NULL. The table form has from, to, count and share.
 */
const dy_value *dy_find_transitions(dy_context *cx, const char *name, const dy_column *column,
                                    const dy_index *index, const dy_column *weights);

extern const dy_result_type dy_transitions_result;

bool dy_transitions_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                                dy_criteria *criteria);

#endif
