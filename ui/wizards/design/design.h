/* What the design form and the raking form share. */
#ifndef UI_WIZARDS_DESIGN_DESIGN_H
#define UI_WIZARDS_DESIGN_DESIGN_H

#include "ui/pane.h"

/* A figure of the one row that svydescribe() gives. */
double ui_design_figure(const dy_table *overview, const char *name);
/* From that row, two lines on the spread of the weights and the effective sample size. Returns what
 * is left of the area. */
ui_area ui_draw_weights(ui_session *ui, const dy_table *overview, ui_area area);
/* The positive number in a field, or NaN; then it fails with the field's label. */
double ui_positive_field(dy_context *cx, const ui_form *form, size_t field, const char *label);

#endif
