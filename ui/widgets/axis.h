/* The axes of a chart: where a value lies, and round ticks with labels that do not collide. */
#ifndef UI_WIDGETS_AXIS_H
#define UI_WIDGETS_AXIS_H

#include "core/table/column.h"
#include "ui/terminal/draw.h"

typedef struct {
    dy_type type;     /* integers get whole ticks; dates are days, and date-times seconds */
    double low, high; /* finite, and low <= high */
    bool ascii;
    bool logarithmic; /* values are powers of ten, and the labels say what they stand for */
} ui_axis;

/* The step, from 0 to steps - 1, at which a value lies. */
int ui_axis_place(const ui_axis *axis, double value, int steps);

enum { UI_AXIS_LINES = 2 };
/* A rule with ticks from x over `width` cells of the area's first line, and labels on the second,
 * which may use all of the area's width. */
void ui_draw_x_axis(ui_area area, int x, int width, const ui_axis *axis);
/* The cells that ui_draw_y_axis needs for an axis of that height. */
int ui_y_axis_width(const ui_axis *axis, int height);
/* Labels, and a rule with ticks in the area's last column. */
void ui_draw_y_axis(ui_area area, const ui_axis *axis);
/* Where the two rules meet. */
void ui_draw_origin(ui_area area, int x, int y, bool ascii);

#endif
