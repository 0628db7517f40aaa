/* Choosing what a pane is about. `accept`, which may be NULL, limits the columns on offer. */
#ifndef UI_PANES_VARIABLES_H
#define UI_PANES_VARIABLES_H

#include "ui/pane.h"

/* Lets the user pick the current column, and then calls the pane's `refresh`. */
void ui_ask_variable(ui_session *ui, ui_pane *pane, bool (*accept)(dy_type type));
void ui_ask_variables(ui_session *ui, ui_pane *pane, const char *prompt, const ui_names *ticked,
                      bool (*accept)(dy_type type), ui_answered done);
/* An action for panes that cover the marked numbers, or else all of them. */
void ui_ask_marked_numbers(ui_session *ui, ui_pane *pane);

#endif
