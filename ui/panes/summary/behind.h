/* What the cursor in a summary stands for, and the rows behind it. The pane is a ui_report_pane. */
#ifndef UI_PANES_SUMMARY_BEHIND_H
#define UI_PANES_SUMMARY_BEHIND_H

#include "ui/pane.h"

/* Whether the parts of that value stand for rows of the table that it was made from. */
bool ui_leads_to_rows(const dy_value *value);
/* `source` is the code of that table. */
void ui_open_rows_behind(ui_session *ui, ui_pane *pane, const char *source);
/* The same as an action, for a summary of the pane's own table. */
void ui_open_own_rows(ui_session *ui, ui_pane *pane);
/* The name of the cursor's row in full, if the table has cut it short. Says whether it has. */
bool ui_draw_cut_name(ui_session *ui, ui_pane *pane, ui_area line);
/* The cursor's levels, which the table may have cut short, and their rows, if its result has any.
 */
void ui_draw_cell_context(ui_session *ui, ui_pane *pane, ui_area line);

#endif
