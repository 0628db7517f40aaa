#include "ui/pane.h"

#include "core/table/result.h"
#include "ui/registry.h"
#include "ui/session/messages.h"
#include "ui/session/queue.h"
#include "ui/session/tabs.h"

static ui_pane **current_stack(const ui_session *ui) {
    return ui->tabs->current ? &ui->tabs->current->top : &ui->tabs->home;
}

ui_pane *ui_top(const ui_session *ui) {
    return *current_stack(ui);
}

static void destroy_pane(void *object) {
    ui_pane *pane = object;
    if (pane->type->destroy)
        pane->type->destroy(pane);
    dy_release(pane->title);
    dy_release(pane->line);
    dy_release(pane->value);
    dy_release(pane->error);
    dy_release(pane->form);
    dy_release(pane->columns);
    dy_release(pane->below);
}

void *ui_push(ui_session *ui, const ui_pane_type *type, size_t size) {
    ui_pane *pane = dy_object(ui->cx, size, destroy_pane);
    if (!pane)
        return NULL;
    *pane = (ui_pane){.type = type, .table = ui_current_table(ui), .below = dy_retain(ui_top(ui))};
    ui_keep(current_stack(ui), pane);
    return pane;
}

void *ui_push_form(ui_session *ui, const ui_pane_type *type, size_t size, const ui_field *fields,
                   size_t count) {
    ui_form *form = ui_form_new(ui->cx, fields, count);
    ui_pane *pane = form ? ui_push(ui, type, size) : NULL;
    if (pane)
        pane->form = dy_retain(form);
    return pane;
}

static void pop(ui_session *ui, ui_pane **top) {
    ui_pane *pane = *top;
    pane->closed = true;
    ui_queue_forget(ui, pane);
    *top = dy_retain(pane->below);
    /* The scope keeps it for whoever is running its code; failing that, it has to stay. */
    if (dy_hold(ui->cx, pane))
        dy_release(pane);
}

void ui_close(ui_session *ui, ui_pane *pane) {
    while (pane && !pane->closed)
        pop(ui, pane->table ? &ui_tab_of(pane->table)->top : &ui->tabs->home);
}

void ui_close_stack(ui_session *ui, ui_pane **top) {
    while (*top)
        pop(ui, top);
}

static void open_bottom(ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    if (table)
        ui_open(ui, table->value->kind == DY_VALUE_LIST ? &ui_tree_pane : &ui_table_pane);
    else if (!ui_queue_has_task(ui, NULL))
        ui_open(ui, &ui_browser_pane);
}

void ui_open(ui_session *ui, const ui_pane_type *type) {
    bool is_bottom = type == &ui_table_pane || type == &ui_tree_pane || type == &ui_browser_pane;
    if (!ui_top(ui) && !is_bottom)
        open_bottom(ui);
    type->open(ui);
}

ui_pane *ui_prepare_top(ui_session *ui) {
    if (!ui_top(ui))
        open_bottom(ui);
    /* A refresh may close its pane or open another. */
    for (ui_pane *pane; (pane = ui_top(ui)) && pane->seen != ui_revision(ui);) {
        ui_report_failure(ui);
        if (pane->type->refresh)
            pane->type->refresh(ui, pane);
        if (ui->cx->error.status == DY_NO_MEMORY) { /* it may show old data: try again next time */
            pane->seen = UI_OUT_OF_DATE;
            break;
        }
        pane->seen = ui_revision(ui);
    }
    ui_report_failure(ui);
    return ui_top(ui);
}

void ui_set_title(ui_session *ui, ui_pane *pane, const char *title) {
    ui_keep_text(ui->cx, &pane->title, title);
}

void ui_set_line(ui_session *ui, ui_pane *pane, const char *line) {
    ui_keep_text(ui->cx, &pane->line, line);
}

void ui_set_result(ui_session *ui, ui_pane *pane, const char *line, const dy_value *value) {
    ui_set_line(ui, pane, line);
    ui_keep(&pane->value, value);
    ui_keep(&pane->error, NULL);
}

const dy_value *ui_offered(ui_session *ui, ui_pane *pane) {
    if (!pane)
        return NULL;
    return pane->type->offer ? pane->type->offer(ui, pane) : pane->value;
}

const char *ui_document_title(ui_session *ui, const ui_pane *pane) {
    if (pane->type == &ui_table_pane)
        return pane->table->name;
    const dy_result_type *type = pane->value ? pane->value->type : NULL;
    const char *title = type && type->subject ? type->subject(ui->cx, pane->value) : NULL;
    title = title ? title : pane->title;
    return title ? title : dy_format(ui->cx, "%s of %s", pane->type->title, pane->table->name);
}
