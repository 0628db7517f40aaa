#include "ui/panes/summary/estimates.h"

bool ui_wants_estimates(const ui_pane *pane) {
    return ui_has_design(pane->table) &&
           ((const ui_estimate_pane *)pane)->estimator != UI_NO_ESTIMATES;
}

static void take_estimator(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    if (answer->names->count == 0)
        return;
    ((ui_estimate_pane *)pane)->estimator = (ui_estimator)answer->choices[0];
    pane->type->refresh(ui, pane);
}

void ui_ask_estimator(ui_session *ui, ui_pane *pane) {
    const ui_items *items = ui_items_of(ui->cx, UI_ESTIMATOR_CHOICES);
    if (items)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_ONE,
                             .prompt = "Estimate",
                             .initial = ui_item_name(items, ((ui_estimate_pane *)pane)->estimator),
                             .items = items,
                             .done = take_estimator});
}

bool ui_pane_has_design(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ui_has_design(pane->table);
}
