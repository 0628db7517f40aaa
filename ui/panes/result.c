/* Any value that was typed at the prompt and has no pane of its own. */
#include "core/report/layout.h"
#include "ui/panes/report_pane.h"
#include "ui/registry.h"

typedef struct {
    ui_report_pane report;
    size_t page;
} result_pane;

static void show(ui_session *ui, const char *line, const dy_value *value) {
    ui_pane *pane = ui_push(ui, &ui_result_pane, sizeof(result_pane));
    if (!pane)
        return;
    ui_set_title(ui, pane, "Result");
    ui_set_result(ui, pane, line, value);
}

static bool lay_out(ui_session *ui, ui_pane *pane, dy_report *report) {
    return !pane->value || dy_lay_out(ui->cx, report, pane->value, ((result_pane *)pane)->page);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, lay_out);
}

static bool has_pages(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->value && dy_page_count(pane->value) > 1;
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    if (has_pages(ui, pane))
        ui_printf(line, 0, 0, DY_STYLE_DIM, "Variable %s of %s",
                  dy_count_text(ui->cx, ((result_pane *)pane)->page + 1),
                  dy_count_text(ui->cx, dy_page_count(pane->value)));
}

static void turn_to(result_pane *self, size_t page) {
    if (page >= dy_page_count(self->report.pane.value))
        return;
    self->page = page;
    self->report.view = (ui_report_view){.report = self->report.view.report};
    self->report.stale = true;
}

static void next_page(ui_session *ui, ui_pane *pane) {
    (void)ui;
    turn_to((result_pane *)pane, ((result_pane *)pane)->page + 1);
}

static void previous_page(ui_session *ui, ui_pane *pane) {
    (void)ui;
    turn_to((result_pane *)pane, ((result_pane *)pane)->page - 1);
}

static const ui_action actions[] = {
    {']', "next-page", "next", "In a description, show the next variable", next_page, has_pages},
    {'[', "previous-page", "previous", "In a description, show the variable before", previous_page,
     has_pages},
    {0},
};

const ui_pane_type ui_result_pane = {
    .title = "Result",
    .actions = actions,
    .show = show,
    .destroy = ui_report_pane_destroy,
    .draw = draw,
    .draw_context = draw_context,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
