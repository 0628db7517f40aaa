#include "ui/wizards/new_table.h"

#include "core/lang/compose.h"
#include "ui/wizards/remarks.h"

void ui_show_assignment(ui_session *ui, ui_pane *pane, size_t name_field, const char *call) {
    const char *typed = ui_form_text(pane->form, name_field);
    const char *name = call && *typed ? dy_quote_name(ui->cx, typed) : NULL;
    ui_set_line(ui, pane, name ? dy_format(ui->cx, "%s <- %s", name, call) : call);
}

bool ui_result_is_in_front(const ui_session *ui, const ui_outcome *outcome) {
    const ui_table *current = ui_current_table(ui);
    return !outcome->error && current && current->value == outcome->value;
}

static void made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (ui_result_is_in_front(ui, outcome))
        ui_say(ui, "Made %s   (u undoes)", ui_current_table(ui)->name);
}

void ui_submit_assignment(ui_session *ui, ui_pane *pane, size_t name_field) {
    if (*ui_form_text(pane->form, name_field)) {
        ui_step(ui, pane, pane->line, made);
        return;
    }
    ui_form_focus(pane->form, name_field);
    ui_say(ui, "Give the new table a name");
}

ui_area ui_draw_replacing(ui_session *ui, const ui_pane *pane, size_t name_field, ui_area area) {
    const char *name = ui_form_text(pane->form, name_field);
    if (!dy_workspace_get(ui->workspace, name))
        return area;
    return ui_draw_alarm(area, DY_STYLE_WARNING, dy_format(ui->cx, "This replaces %s", name));
}
