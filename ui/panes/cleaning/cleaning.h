/* Steps of cleaning that several panes offer. */
#ifndef UI_PANES_CLEANING_CLEANING_H
#define UI_PANES_CLEANING_CLEANING_H

#include "ui/registry.h"

/* steps.c */
/* Runs the line as a step, and shows it. */
void ui_cleaning_line(ui_session *ui, ui_pane *pane, const char *line);
/* The same for `table <- function(table, arguments)`. NULL arguments run nothing. */
void ui_cleaning_step(ui_session *ui, ui_pane *pane, const char *function, const char *arguments);
/* Asks whether a value of the current column is to be missing there, in the marked columns, or
 * wherever it has that label. One that is missing for a reason becomes a value again. */
void ui_ask_to_declare(ui_session *ui, ui_pane *pane, const dy_column *values, size_t row);
/* An action for a summary: the same for the value under its cursor. */
void ui_declare_under_cursor(ui_session *ui, ui_pane *pane);
/* An action: the codebook of the marked variables, or of all. */
void ui_show_codebook(ui_session *ui, ui_pane *pane);

/* cell.c: asks for a new value of the current column in that row. */
void ui_edit_cell(ui_session *ui, ui_pane *pane, size_t row);

#endif
