/* The grid of variables by source that the append form shows. */
#ifndef UI_WIZARDS_APPEND_GRID_H
#define UI_WIZARDS_APPEND_GRID_H

#include "ui/pane.h"

/* `preview` is the table of append_preview(), and `ticked` says for each of its rows whether that
 * mend is chosen. Rows that read alike share a line. */
void ui_draw_append_grid(ui_session *ui, ui_area area, const dy_table *preview, const bool *ticked,
                         ui_scroll *scroll);

#endif
