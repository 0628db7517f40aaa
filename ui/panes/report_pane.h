/* What every pane that shows a report shares. Its struct starts with a ui_report_pane, its `draw`
 * calls ui_report_pane_draw, and its type takes the other functions from here. */
#ifndef UI_PANES_REPORT_PANE_H
#define UI_PANES_REPORT_PANE_H

#include "ui/pane.h"
#include "ui/widgets/report_view.h"

typedef struct {
    ui_pane pane;
    ui_report_view view;
    const dy_value *shown; /* the value that view.report was made from */
    bool stale;            /* set it to have the report laid out again */
    /* Optional, and retained: a second value, which the pane's layout adds from that line on. */
    const dy_value *appendix;
    size_t appendix_line;
} ui_report_pane;

/* Fills the report, in a time that does not grow with the data. pane->value may be NULL. */
typedef bool (*ui_layout)(ui_session *ui, ui_pane *pane, dy_report *report);

/* Lays out again once the value, the width or the label mode has changed; the cursor stays. With
 * NULL for `layout`, pane->value has its usual one. */
void ui_report_pane_draw(ui_session *ui, ui_pane *pane, ui_area area, ui_layout layout);
void ui_report_pane_move(ui_session *ui, ui_pane *pane, ui_motion motion);
void ui_report_pane_click(ui_session *ui, ui_pane *pane, int x, int y);
void ui_report_pane_search(ui_session *ui, ui_pane *pane, int direction);
const char *ui_report_pane_copy(ui_session *ui, ui_pane *pane);
void ui_report_pane_destroy(ui_pane *pane);

/* The value that the cursor's part of the report shows. */
const dy_value *ui_report_pane_value(const ui_pane *pane);
/* As ui_report_cursor. While there is a section, it shows that value. */
const dy_section *ui_report_pane_cursor(ui_session *ui, const ui_pane *pane, size_t *row,
                                        size_t *column);

#endif
