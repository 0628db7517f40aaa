/* Choosing among the tables of one file, such as the sheets of a workbook. */
#ifndef UI_WIZARDS_TABLES_H
#define UI_WIZARDS_TABLES_H

#include "ui/pane.h"

/* Gives `done` the file's tables as ui_items, labelled with their sizes. The path is a block of
 * ui->cx, and the job's input. */
void ui_find_tables(ui_session *ui, ui_pane *pane, const char *path, ui_done done);
/* Opens a file, after asking which table if it has several. */
void ui_open_chosen_table(ui_session *ui, ui_pane *pane, const char *path);

#endif
