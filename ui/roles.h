/* Keeping a table's roles in step with its columns, offering likely ones, and asking for them. */
#ifndef UI_ROLES_H
#define UI_ROLES_H

#include "ui/tabs.h"

/* Before `data` replaces the table's own: roles, marks and the current column follow a column that
 * has moved or been renamed, and leave one that has gone. */
void ui_carry_roles(ui_session *ui, ui_table *table, const dy_table *data);
/* Sets the tab's likely roles, from what the file declared and from names alone. */
void ui_guess_roles(ui_session *ui, ui_tab *tab);

void ui_ask_weight(ui_session *ui, ui_pane *pane);
void ui_ask_by(ui_session *ui, ui_pane *pane);

#endif
