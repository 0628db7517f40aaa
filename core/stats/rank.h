/* Each value's place in sorted order. */
#ifndef DY_STATS_RANK_H
#define DY_STATS_RANK_H

#include "core/table/column.h"

typedef enum { DY_TIES_AVERAGE, DY_TIES_FIRST, DY_TIES_LAST, DY_TIES_MAX, DY_TIES_MIN } dy_tie_rule;

typedef struct {
    dy_tie_rule ties;
    bool missing_first; /* otherwise last; either way in the order of their rows */
    bool keep_missing;  /* they get no rank */
} dy_ranking;

/* From 1: doubles where ties are averaged, and else integers. */
const dy_column *dy_rank(dy_context *cx, const dy_column *column, dy_ranking how);

#endif
