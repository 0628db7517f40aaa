/* Keeping a table's roles in step with its columns, asking for them, and setting them as steps. */
#ifndef UI_SESSION_ROLES_H
#define UI_SESSION_ROLES_H

#include "ui/session/tabs.h"

/* Before `schema` replaces the table's own: roles, marks and the current column follow a column
 * that has moved or been renamed, and leave one that has gone. */
void ui_carry_roles(ui_session *ui, ui_table *table, const dy_table *schema);
/* For undo and redo: gives the open tables the roles that they had after that step. */
void ui_restore_roles(ui_session *ui, const ui_record *step);
/* A step, after those that were asked for before. Columns that cannot have the role are left out.
 */
void ui_set_role(ui_session *ui, const char *table, ui_role role, const ui_names *columns);

/* The same for the comment that such a step leaves in a script. Any other line does nothing. */
void ui_set_role_from_line(ui_session *ui, const char *line);

void ui_ask_weight(ui_session *ui, ui_pane *pane);
void ui_ask_by(ui_session *ui, ui_pane *pane);

#endif
