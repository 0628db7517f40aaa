/* What can be told of a condition on a file's rows before they are read. */
#ifndef DY_LANG_READING_CONDITION_H
#define DY_LANG_READING_CONDITION_H

#include "core/lang/arguments/call.h"

/* Refuses a condition whose answer for a row may depend on other rows, as x > mean(x) does: it
 * would see only one batch of them. Only the schema's names matter. */
bool dy_check_row_condition(const dy_call *call, const dy_table *schema, const dy_node *condition);

/* False if it is TRUE for no row whose values lie within the bounds, which are tables of one row.
 * It knows &, |, %in% and comparisons of a column with a constant; anything else may hold. */
bool dy_condition_may_hold(const dy_call *call, const dy_node *condition, const dy_table *schema,
                           const dy_table *lows, const dy_table *highs);

#endif
