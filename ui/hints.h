/* The bottom line: the keys that work here, as many as fit. */
#ifndef UI_HINTS_H
#define UI_HINTS_H

#include "ui/pane.h"

void ui_draw_hints(ui_session *ui, const ui_pane *pane, ui_area line);
void ui_draw_picker_hints(bool multiple, ui_area line);

#endif
