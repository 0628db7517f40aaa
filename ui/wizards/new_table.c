#include "ui/wizards/new_table.h"

#include "core/lang/compose.h"
#include "core/report/glyphs.h"

void ui_show_assignment(ui_session *ui, ui_pane *pane, size_t name_field, const char *call) {
    const char *typed = ui_form_text(pane->form, name_field);
    const char *name = call && *typed ? dy_quote_name(ui->cx, typed) : NULL;
    ui_set_line(ui, pane, name ? dy_format(ui->cx, "%s <- %s", name, call) : call);
}

void ui_submit_assignment(ui_session *ui, ui_pane *pane, size_t name_field) {
    if (*ui_form_text(pane->form, name_field)) {
        ui_step(ui, pane, pane->line, NULL);
        return;
    }
    ui_form_focus(pane->form, name_field);
    ui_say(ui, "Give the new table a name");
}

ui_area ui_draw_alarm(ui_area area, dy_style style, const char *text) {
    enum { INDENT = 2, MOST_ROWS = 2 };
    if (!text || !*text)
        return area;
    ui_put(area, 0, 0, style, "!");
    int rows = ui_put_wrapped(ui_part(area, INDENT, 0, area.width, MOST_ROWS), 0, style, text);
    return ui_below(area, ui_min(rows, MOST_ROWS));
}

ui_area ui_draw_replacing(ui_session *ui, const ui_pane *pane, size_t name_field, ui_area area) {
    const char *name = ui_form_text(pane->form, name_field);
    if (!dy_workspace_get(ui->workspace, name))
        return area;
    return ui_draw_alarm(area, DY_STYLE_WARNING, dy_format(ui->cx, "This replaces %s", name));
}

const char *ui_size_text(ui_session *ui, size_t rows, size_t columns) {
    const char *text = dy_format(ui->cx, "%s %s %s", dy_count_text(ui->cx, rows),
                                 dy_glyphs(ui->ascii)->times, dy_count_text(ui->cx, columns));
    return text ? text : "";
}
