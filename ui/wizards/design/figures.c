/* Numbers that both forms read and show. */
#include "core/base/number.h"
#include "core/table/block.h"
#include "ui/wizards/design/design.h"

#include <math.h>

double ui_design_figure(const dy_table *overview, const char *name) {
    return dy_get_double(dy_table_column(overview, name), 0);
}

static const char *amount(ui_session *ui, const dy_table *overview, const char *name) {
    dy_display_options options = ui_display_options(ui);
    return dy_amount_cell(ui->cx, ui_design_figure(overview, name), &options).text.data;
}

ui_area ui_draw_weights(ui_session *ui, const dy_table *overview, ui_area area) {
    dy_context *cx = ui->cx;
    double rows = ui_design_figure(overview, "n");
    if (rows == 0)
        return area;
    double effective = round(ui_design_figure(overview, "effective.n"));
    double before = round(ui_design_figure(overview, "effective.n.before"));
    ui_printf(area, 0, 0, DY_STYLE_PLAIN, "Weights from %s to %s, with CV %.2f and sum %s",
              amount(ui, overview, "weight.min"), amount(ui, overview, "weight.max"),
              ui_design_figure(overview, "weight.cv"), amount(ui, overview, "population"));
    int x = ui_printf(area, 0, 1, DY_STYLE_PLAIN, "Effective size %s of %s (%.0f%%)",
                      dy_count_text(cx, (size_t)effective), dy_counted(cx, (size_t)rows, "row"),
                      100 * effective / rows);
    if (before != effective)
        ui_printf(area, x, 1, DY_STYLE_PLAIN, ", and %s before adjusting",
                  dy_count_text(cx, (size_t)before));
    return ui_below(area, 2);
}

double ui_positive_field(dy_context *cx, const ui_form *form, size_t field, const char *label) {
    double value;
    if (dy_parse_double(dy_text_of(ui_form_text(form, field)), &value) && value > 0 &&
        isfinite(value))
        return value;
    dy_set_error(cx, DY_INVALID, "\"%s\" needs a number above 0", label);
    return NAN;
}
