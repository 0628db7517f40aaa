/* A score made of several items, and how well they agree. */
#ifndef DY_SUMMARY_ALPHA_ALPHA_H
#define DY_SUMMARY_ALPHA_ALPHA_H

#include "core/report/layout.h"

/* The mean or the sum of each row's valid answers; missing where it has fewer than `least`. */
const dy_column *dy_score_items(dy_context *cx, const dy_table *items, size_t least, bool means);

/* Cronbach's alpha of two or more items, over the rows that have them all. `weights` may be NULL.
 * The table form has a row for each item: item, item_rest, alpha_without, alpha and n. */
const dy_value *dy_alpha(dy_context *cx, const dy_table *items, const dy_column *weights);

extern const dy_result_type dy_alpha_result;

#endif
