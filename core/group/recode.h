/* New codes for the answers to a question. Labels follow, and missing codes stay as they are. */
#ifndef DY_GROUP_RECODE_H
#define DY_GROUP_RECODE_H

#include "core/group/groups.h"
#include "core/table/codes.h"

/* The lowest and the highest labelled answer. False unless there are two. */
bool dy_labelled_ends(const dy_column *column, double ends[2]);
/* Mirrors the numbers between two ends, or with NULL between the labelled ones. Of a factor, it
 * reverses the levels. */
const dy_column *dy_reverse_scale(dy_context *cx, const dy_column *column, const double *ends);

typedef struct {
    const char *label; /* NULL for values that are to be missing */
    const dy_column *values;
} dy_new_category;

/* Labelled codes from 1, in the order of the categories. A value that is in none gets a code of its
 * own after those, and a warning. */
const dy_column *dy_merge_categories(dy_context *cx, const dy_column *column,
                                     const dy_new_category *categories, size_t count);

/* Gives the rows of each of the column's distinct values the new value of that group, and the list
 * as their codebook. The variable label and the reasons for missing stay. NULL for NULL. */
const dy_column *dy_assign_codes(dy_context *cx, const dy_column *column, const dy_groups *distinct,
                                 const dy_column *values, const dy_code_list *list);
/* Text or a factor over another pool, which is no larger: the code i becomes moves[i]. */
const dy_column *dy_move_codes(dy_context *cx, const dy_column *column, const dy_pool *pool,
                               const int32_t *moves);
/* Adds a code that the list neither has nor declares: the first whole number from `from` on. */
dy_code *dy_add_free_code(dy_context *cx, dy_code_list *list, double from);

#endif
