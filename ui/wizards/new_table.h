/* What the wizards share that make a table under a name, which the user gives in a field. */
#ifndef UI_WIZARDS_NEW_TABLE_H
#define UI_WIZARDS_NEW_TABLE_H

#include "ui/pane.h"

/* Sets the pane's line to `name <- call`; to none while `call` is NULL. */
void ui_show_assignment(ui_session *ui, ui_pane *pane, size_t name_field, const char *call);
/* Runs that line, or asks for the name. */
void ui_submit_assignment(ui_session *ui, ui_pane *pane, size_t name_field);

/* These draw at the top of the area, and return what is left of it. */

/* A warning or an error after a "!", on at most two rows; nothing for NULL or "". */
ui_area ui_draw_alarm(ui_area area, dy_style style, const char *text);
/* A warning, if the name is taken. */
ui_area ui_draw_replacing(ui_session *ui, const ui_pane *pane, size_t name_field, ui_area area);

/* "13,176 × 13". Never NULL. */
const char *ui_size_text(ui_session *ui, size_t rows, size_t columns);

#endif
