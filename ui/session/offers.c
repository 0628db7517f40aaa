#include "ui/session/offers.h"

#include "core/summary/weight_guess.h"
#include "core/survey/overview.h"
#include "core/table/nonanswers.h"
#include "ui/rows/rows.h"

static bool suggests_design(dy_context *cx, const dy_table *schema) {
    const dy_table *guesses = dy_guess_design(cx, schema);
    return guesses && dy_guessed_row(guesses, "weights") < guesses->rows &&
           (dy_guessed_row(guesses, "strata") < guesses->rows ||
            dy_guessed_row(guesses, "ids") < guesses->rows ||
            dy_guessed_row(guesses, "repweights") < guesses->rows);
}

void ui_guess_weight(ui_session *ui, ui_tab *tab) {
    ui_keep_text(ui->cx, &tab->likely_weight, dy_guess_weight(tab->table.schema));
    tab->likely_design = suggests_design(ui->cx, tab->table.schema);
}

static void take_panel(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_keep(&ui_tab_of(pane->table)->likely_panel, outcome->result);
}

void ui_guess_panel(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    if (!table->schema->roles.index && !table->temporary && !table->loading)
        ui_rows_find_panel(ui, pane, take_panel);
}

bool ui_offers_declaring(const ui_table *table) {
    for (size_t i = 0; i < table->schema->count; i++)
        if (dy_has_nonanswers(table->schema->columns[i]))
            return true;
    return false;
}
