/* For files of which only some variables or rows are wanted, or will fit. */
#ifndef UI_WIZARDS_PART_H
#define UI_WIZARDS_PART_H

#include "ui/pane.h"

/* It starts from the load's path, name and options. The name may be that of a table to replace. */
void ui_open_part_form(ui_session *ui, ui_load load);

#endif
