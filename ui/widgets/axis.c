#include "ui/widgets/axis.h"

#include "core/report/cell.h"
#include "core/report/glyphs.h"
#include "core/report/ticks.h"

#include <math.h>

enum { LABEL_GAP = 3 };

int ui_axis_place(const ui_axis *axis, double value, int steps) {
    /* Halves keep the differences finite. */
    double span = axis->high / 2 - axis->low / 2;
    double share = span > 0 ? (value / 2 - axis->low / 2) / span : 0.5;
    /* A value on the border of two steps must not fall short of it by rounding. */
    return (int)fmax(0, fmin(share * steps + 1e-9, steps - 1));
}

static dy_ticks find_ticks(const ui_axis *axis, int most) {
    return dy_find_ticks(&(dy_scale){axis->type, axis->low, axis->high, axis->logarithmic}, most);
}

void ui_draw_x_axis(ui_area area, int x, int width, const ui_axis *axis) {
    int most = ui_min(width / 6 + 2, DY_MOST_TICKS);
    dy_ticks found = find_ticks(axis, most);
    while (most > 3 && (int)found.count * (found.widest + LABEL_GAP) > width)
        found = find_ticks(axis, --most);
    for (int i = 0; i < width; i++)
        ui_put(area, x + i, 0, DY_STYLE_DIM, dy_glyphs(axis->ascii)->rule);
    int free_from = 0;
    for (size_t i = 0; i < found.count; i++) {
        int at = x + ui_axis_place(axis, found.values[i], width);
        int size = (int)strlen(found.labels[i]);
        int left = ui_max(0, ui_min(at - size / 2, area.width - size));
        ui_put(area, at, 0, DY_STYLE_DIM, axis->ascii ? "+" : "┬");
        if (left >= free_from)
            free_from = ui_put(area, left, 1, DY_STYLE_PLAIN, found.labels[i]) + 1;
    }
}

static dy_ticks find_y_ticks(const ui_axis *axis, int height) {
    return find_ticks(axis, ui_min(height / 2 + 2, 12));
}

int ui_y_axis_width(const ui_axis *axis, int height) {
    return find_y_ticks(axis, height).widest + 2;
}

void ui_draw_y_axis(ui_area area, const ui_axis *axis) {
    dy_ticks found = find_y_ticks(axis, area.height);
    for (int y = 0; y < area.height; y++)
        ui_put(area, area.width - 1, y, DY_STYLE_DIM, axis->ascii ? "|" : "│");
    for (size_t i = 0; i < found.count; i++) {
        int y = area.height - 1 - ui_axis_place(axis, found.values[i], area.height);
        ui_put_right(area, 0, y, area.width - 2, DY_STYLE_PLAIN, found.labels[i]);
        ui_put(area, area.width - 1, y, DY_STYLE_DIM, axis->ascii ? "+" : "┤");
    }
}

void ui_draw_origin(ui_area area, int x, int y, bool ascii) {
    ui_put(area, x, y, DY_STYLE_DIM, ascii ? "+" : "└");
}
