/* What other panes may ask of the table pane, whose parts are in table/. */
#ifndef UI_PANES_TABLE_H
#define UI_PANES_TABLE_H

#include "ui/pane.h"

/* Code for what a table pane shows: its table, without the columns that are hidden. */
const char *ui_shown_code(ui_session *ui, const ui_pane *pane);

/* Shows one row of the current table in full. `row` is the caller's cursor, which follows as the
 * user steps through the rows. */
void ui_open_record(ui_session *ui, size_t *row);

/* A value for the clipboard: in full, and by its label where the screen shows that. */
const char *ui_exact_text(ui_session *ui, const ui_table *table, size_t position, size_t row);

#endif
