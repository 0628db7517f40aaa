/* A figure's names and numbers as people read them. */
#ifndef UI_PANES_CHART_TEXT_H
#define UI_PANES_CHART_TEXT_H

#include "ui/panes/chart/figure.h"

/* These may give NULL on failure, which draws nothing. `column` counts from after the keys. */
const char *ui_figure_group_name(ui_session *ui, const ui_figure *figure, size_t row);
const char *ui_figure_level(ui_session *ui, const ui_figure *figure, size_t row, size_t column);
/* The length of a bar: its count, its weight or its mean. */
const char *ui_figure_bar_text(ui_session *ui, const ui_figure *figure, size_t row);
const char *ui_figure_share_text(ui_session *ui, const ui_figure *figure, size_t row);
/* A part of a box, in the variable's own units also on a log scale. */
/* A bar's standard error, after any marks. */
const char *ui_figure_error_text(ui_session *ui, const ui_figure *figure, size_t row);
const char *ui_figure_box_text(ui_session *ui, const ui_figure *figure, size_t row, size_t column);

/* Says what is under the cursor, in a figure that has rows. */
void ui_figure_describe(ui_session *ui, const ui_figure *figure, const ui_figure_cursor *cursor,
                        ui_area line);

#endif
