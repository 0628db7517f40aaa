/* Any value that was typed at the prompt and has no pane of its own. */
#include "core/lang/eval/source.h"
#include "core/report/layout.h"
#include "ui/panes/report_pane.h"
#include "ui/panes/summary/behind.h"
#include "ui/registry.h"
#include "ui/results.h"

typedef struct {
    ui_report_pane report;
    const char *source; /* the code of the table whose rows Enter opens, or NULL */
} result_pane;

static bool show(ui_session *ui, const char *line, const dy_value *value) {
    result_pane *self = ui_push(ui, &ui_result_pane, sizeof *self);
    if (!self)
        return false;
    ui_set_title(ui, &self->report.pane,
                 value->type && value->type->title ? value->type->title : ui_result_pane.title);
    ui_set_result(ui, &self->report.pane, line, value);
    if (!ui_result_kind_of(value)->follows_design)
        self->report.pane.design_use = UI_DESIGN_AS_TYPED;
    if (ui_leads_to_rows(value))
        ui_keep(&self->source, dy_source_code(ui->workspace, value));
    return true;
}

static void destroy(ui_pane *pane) {
    dy_release(((result_pane *)pane)->source);
    ui_report_pane_destroy(pane);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
}

static bool has_pages(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->value && dy_page_count(pane->value) > 1;
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    if (!has_pages(ui, pane))
        ui_draw_cell_context(ui, pane, line);
    else
        ui_printf(line, 0, 0, DY_STYLE_DIM, "Variable %s",
                  dy_place_text(ui->cx, pane->page, dy_page_count(pane->value)));
}

static void turn_to(result_pane *self, size_t page) {
    if (page >= dy_page_count(self->report.pane.value))
        return;
    self->report.pane.page = page;
    self->report.view = (ui_report_view){.report = self->report.view.report};
    self->report.stale = true;
}

static void next_page(ui_session *ui, ui_pane *pane) {
    (void)ui;
    turn_to((result_pane *)pane, pane->page + 1);
}

static void previous_page(ui_session *ui, ui_pane *pane) {
    (void)ui;
    turn_to((result_pane *)pane, pane->page - 1);
}

static bool has_rows(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const result_pane *)pane)->source != NULL;
}

static void open_rows(ui_session *ui, ui_pane *pane) {
    const result_pane *self = (const result_pane *)pane;
    /* Keys can come faster than frames: the cursor must be one of this page. */
    if (!self->report.stale)
        ui_open_rows_behind(ui, pane, self->source);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open-rows", "rows", "Open the rows of this value, cell, group or unit",
     open_rows, has_rows},
    {'>', "next-page", "next", "In a description, go to the next variable", next_page, has_pages},
    {'<', "previous-page", "previous", "In a description, go to the previous variable",
     previous_page, has_pages},
    {0},
};

const ui_pane_type ui_result_pane = {
    .title = "Result",
    .actions = actions,
    .show = show,
    .destroy = destroy,
    .draw = draw,
    .draw_context = draw_context,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
