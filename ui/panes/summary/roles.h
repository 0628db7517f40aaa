/* A table's roles, as the lines of the summary panes spell them. NULL on failure. */
#ifndef UI_PANES_SUMMARY_ROLES_H
#define UI_PANES_SUMMARY_ROLES_H

#include "ui/pane.h"

/* The role `by`, or else the columns by which the table itself is grouped. */
const ui_names *ui_grouping_columns(ui_session *ui, const ui_table *table);
/* The first arguments of qsu or descr: `wlddev, by = ~ income, w = ~ POP`. */
const char *ui_role_arguments(ui_session *ui, const ui_table *table);

/* `a & b`, or just b when a is "". Either may be NULL, as from a call that failed. */
const char *ui_both_conditions(ui_session *ui, const char *a, const char *b);
/* The condition for the rows of a group; "" when keys is NULL. */
const char *ui_group_condition(ui_session *ui, const dy_table *keys, size_t group);
/* ui_open_rows, but "" stands for all rows, which are open already. */
void ui_open_rows_behind(ui_session *ui, const ui_pane *pane, const char *condition);

#endif
