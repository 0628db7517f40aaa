#include "ui/panes/report_pane.h"

#include "core/report/layout.h"
#include "ui/panes/search.h"

static bool is_current(const ui_report_pane *self, const dy_report_options *options) {
    const dy_report *report = self->view.report;
    return report && !self->stale && self->shown == self->pane.value &&
           report->options.width == options->width &&
           report->options.display.labels == options->display.labels &&
           report->options.display.digits == options->display.digits;
}

static bool usual_layout(ui_session *ui, ui_pane *pane, dy_report *report) {
    return !pane->value || dy_lay_out(ui->cx, report, pane->value, pane->page);
}

void ui_report_pane_draw(ui_session *ui, ui_pane *pane, ui_area area, ui_layout layout) {
    ui_report_pane *self = (ui_report_pane *)pane;
    size_t width = (size_t)ui_max(area.width - UI_REPORT_MARGIN, 1);
    dy_report_options options = {.display = ui_display_options(ui), .width = width};
    options.display.compact = dy_is_narrow(width);
    if (!is_current(self, &options)) {
        ui_layout lay_out = layout ? layout : usual_layout;
        dy_report *report = dy_report_new(ui->cx, &options);
        if (!report || !lay_out(ui, pane, report))
            return;
        ui_keep(&self->view.report, report);
        ui_keep(&self->shown, pane->value);
        self->stale = false;
    }
    ui_report_draw(ui->cx, &self->view, area, ui_highlight_pattern(ui));
}

void ui_report_pane_move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    ui_report_move(ui->cx, &((ui_report_pane *)pane)->view, motion);
}

void ui_report_pane_click(ui_session *ui, ui_pane *pane, int x, int y) {
    ui_report_click(ui->cx, &((ui_report_pane *)pane)->view, x, y);
}

static bool find(dy_context *cx, const void *report, dy_pattern *pattern, int direction,
                 void *place) {
    return dy_report_find(cx, report, pattern, direction, place);
}

static void go_to_match(ui_session *ui, ui_pane *pane, const void *report, const void *place) {
    (void)ui;
    ui_report_view *view = &((ui_report_pane *)pane)->view;
    if (report == view->report)
        view->cursor = *(const dy_place *)place;
}

/* The line to start from. Going back, the titles above the cursor count as its own. */
static size_t search_start(dy_context *cx, const ui_report_view *view, int direction) {
    size_t lines = view->report->lines, line = dy_min_size(view->cursor.line, lines - 1);
    while (direction <= 0 && line > 0 && !dy_report_is_stop(cx, view->report, line - 1))
        line--;
    return (line + (direction < 0 ? lines - 1 : (size_t)direction)) % lines;
}

void ui_report_pane_search(ui_session *ui, ui_pane *pane, int direction) {
    const ui_report_view *view = &((ui_report_pane *)pane)->view;
    if (!view->report || view->report->lines == 0)
        return;
    dy_place from = {.line = search_start(ui->cx, view, direction)};
    ui_search_pane(
        ui, pane, (ui_pane_search){view->report, &from, sizeof from, direction, find, go_to_match});
}

const char *ui_report_pane_copy(ui_session *ui, ui_pane *pane) {
    const char *text = ui_report_copy(ui->cx, &((ui_report_pane *)pane)->view);
    return text ? text : pane->line;
}

void ui_report_pane_destroy(ui_pane *pane) {
    ui_report_pane *self = (ui_report_pane *)pane;
    dy_release(self->view.report);
    dy_release(self->shown);
    dy_release(self->appendix);
}

const dy_value *ui_report_pane_value(const ui_pane *pane) {
    const ui_report_pane *self = (const ui_report_pane *)pane;
    return self->appendix && self->view.cursor.line >= self->appendix_line ? self->appendix
                                                                           : self->shown;
}

const dy_section *ui_report_pane_cursor(ui_session *ui, const ui_pane *pane, size_t *row,
                                        size_t *column) {
    const ui_report_pane *self = (const ui_report_pane *)pane;
    return pane->error ? NULL : ui_report_cursor(ui->cx, &self->view, row, column);
}
