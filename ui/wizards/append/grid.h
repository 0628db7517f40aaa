/* The grid of variables by source that the append form shows. */
#ifndef UI_WIZARDS_APPEND_GRID_H
#define UI_WIZARDS_APPEND_GRID_H

#include "core/table/block.h"
#include "ui/pane.h"

/* A cell of the table of append_preview(); NULL where it is missing. */
static inline const char *ui_append_text(const dy_table *preview, size_t column, size_t row) {
    return dy_get_text(preview->columns[column], row, NULL).data;
}

/* `preview` is the table of append_preview(), and `ticked` says for each of its rows whether that
 * mend is chosen. Rows that read alike share a line. */
void ui_draw_append_grid(ui_session *ui, ui_area area, const dy_table *preview, const bool *ticked,
                         ui_scroll *scroll);

#endif
