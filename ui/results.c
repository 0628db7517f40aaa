#include "ui/results.h"

#include "core/report/document.h"
#include "core/summary/banner/banner.h"
#include "core/summary/codebook/codebook.h"
#include "core/summary/correlation/correlation.h"
#include "core/summary/descr/descr.h"
#include "core/summary/estimate/estimate.h"
#include "core/summary/psmat/psmat.h"
#include "core/summary/qsu/qsu.h"
#include "core/summary/qtab/behind.h"
#include "core/summary/qtab/qtab.h"
#include "core/summary/transitions/transitions.h"
#include "ui/registry.h"
#include "ui/session/steps.h"

static const dy_table *qtab_as_shown(dy_context *cx, const dy_value *value, size_t page) {
    (void)page;
    return dy_qtab_as_shown(cx, value);
}

static const ui_result_kind kinds[] = {
    {&dy_banner_result, .rows_behind = dy_banner_rows_behind, .for_people = true,
     .follows_design = true},
    {&dy_codebook_result, .for_people = true},
    {&dy_document_result, .pane = &ui_contents_pane},
    {&dy_correlation_result, .pane = &ui_correlation_pane},
    {&dy_descr_result, .rows_behind = dy_descr_rows_behind, .as_shown = dy_descr_as_shown,
     .layouts = "as shown: the frequency table or the histogram|statistics: moments and quantiles"},
    {&dy_estimate_result, .rows_behind = dy_estimate_rows_behind, .for_people = true,
     .follows_design = true},
    {&dy_psmat_result, .pane = &ui_psmat_pane, .rows_behind = dy_psmat_rows_behind},
    {&dy_transitions_result, .rows_behind = dy_transitions_rows_behind},
    {&dy_qsu_result, .rows_behind = dy_qsu_rows_behind, .has_rows = dy_qsu_has_groups},
    {&dy_qtab_result, .rows_behind = dy_qtab_rows_behind, .cell_levels = dy_qtab_cell_levels,
     .as_shown = qtab_as_shown, .layouts = "as shown: wide, with totals|tidy: a row for each cell"},
};

const ui_result_kind *ui_result_kind_of(const dy_value *value) {
    static const ui_result_kind plain = {0};
    for (size_t i = 0; value && i < DY_COUNT(kinds); i++)
        if (kinds[i].type == value->type)
            return &kinds[i];
    return &plain;
}

static void show_data(ui_session *ui, const char *line, const dy_value *value) {
    for (ui_tab *tab = ui->tabs->first; tab; tab = tab->next)
        if (tab->open && strcmp(tab->table.code, line) == 0) {
            ui_tab_select(ui, tab);
            return;
        }
    ui_open_computed(ui, "result", line, value);
}

void ui_show(ui_session *ui, const char *line, const dy_value *value) {
    if (!line || !value)
        return;
    bool holds_data = value->kind == DY_VALUE_LIST || value->kind == DY_VALUE_TABLE;
    if (holds_data && !dy_is_result(value)) {
        show_data(ui, line, value);
        return;
    }
    ui_prepare_top(ui);
    const ui_pane_type *own = ui_result_kind_of(value)->pane;
    if (!own || !ui_current_table(ui) || !own->show(ui, line, value))
        ui_result_pane.show(ui, line, value);
}
