/* What the panes and forms that clean a table offer to the others. */
#ifndef UI_PANES_CLEANING_CLEANING_H
#define UI_PANES_CLEANING_CLEANING_H

#include "ui/pane.h"

extern const ui_pane_type ui_labels_pane, ui_declare_wizard;

/* steps.c */
/* Runs `table <- function(table, arguments)`, and shows that line. NULL arguments run nothing. */
void ui_cleaning_step(ui_session *ui, ui_pane *pane, const char *function, const char *arguments);
/* Asks whether a value of the current column is to be missing there, in the marked columns, or
 * wherever it has that label. One that is missing for a reason becomes a value again. */
void ui_ask_to_declare(ui_session *ui, ui_pane *pane, const dy_column *values, size_t row);
/* An action for a summary: the same for the value under its cursor. */
void ui_declare_under_cursor(ui_session *ui, ui_pane *pane);
/* An action: the codebook of the marked variables, or of all. */
void ui_show_codebook(ui_session *ui, ui_pane *pane);

#endif
