/* A table's groups, and the conditions that pick their rows, as code. NULL on failure. */
#ifndef UI_PANES_GROUPING_H
#define UI_PANES_GROUPING_H

#include "ui/session.h"

/* The role `by`, or else the columns by which the table itself is grouped. */
const ui_names *ui_grouping_columns(dy_context *cx, const ui_table *table);
/* The table without its own grouping, for calls that name their groups or take none. */
const char *ui_ungrouped_code(dy_context *cx, const ui_table *table);
/* The first arguments of qsu or descr: `wlddev, by = ~ income, w = ~ POP`. */
const char *ui_role_arguments(dy_context *cx, const ui_table *table);

/* `a & b`, where "" stands for all rows. Either may be NULL, as from a call that failed. */
const char *ui_both_conditions(dy_context *cx, const char *a, const char *b);
/* `code >= value` and the like, for the value in a row of the column. */
const char *ui_bound_condition(dy_context *cx, const char *code, const char *sign,
                               const dy_column *column, size_t row);
/* The condition for the rows of a group; "" when keys is NULL. */
const char *ui_group_condition(dy_context *cx, const dy_table *keys, size_t group);

#endif
