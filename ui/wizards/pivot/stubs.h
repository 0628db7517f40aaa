/* The pivot wizard's two directions by stubs, whose lines are pivot_longer() and pivot_wider().
 * Private to this folder. */
#ifndef UI_WIZARDS_PIVOT_STUBS_H
#define UI_WIZARDS_PIVOT_STUBS_H

#include "ui/pane.h"

/* What the form still lacks, or NULL. */
const char *ui_stub_problem(dy_context *cx, const ui_pane *pane);
/* "pivot_longer" or "pivot_wider". With "_preview" added, it counts. */
const char *ui_stub_function(const ui_pane *pane);
const char *ui_compose_stub_arguments(ui_session *ui, const ui_pane *pane);
/* "2 stubs × 3 years", and which they are. Returns the area that is left. */
ui_area ui_draw_stubs(ui_session *ui, const ui_pane *pane, ui_area area);

#endif
