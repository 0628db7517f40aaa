#include "ui/panes/variables.h"

static void take_column(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t column = dy_table_find(pane->table->schema, answer->text);
    if (column != DY_NO_COLUMN)
        pane->table->column = column;
    pane->type->refresh(ui, pane);
}

void ui_ask_variable(ui_session *ui, ui_pane *pane, bool (*accept)(dy_type type)) {
    const ui_items *items = ui_items_of_columns(ui->cx, pane->table->schema, accept);
    if (items)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_ONE,
                             .prompt = "Variable",
                             .initial = ui_column_name(pane->table),
                             .items = items,
                             .done = take_column});
}

void ui_ask_variables(ui_session *ui, ui_pane *pane, const char *prompt, const ui_names *ticked,
                      bool (*accept)(dy_type type), ui_answered done) {
    const ui_items *items = ui_items_of_columns(ui->cx, pane->table->schema, accept);
    if (items)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_MANY,
                             .prompt = prompt,
                             .items = items,
                             .ticked = ticked,
                             .done = done});
}

static void take_marks(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_set_marks(pane->table, answer->names);
    pane->type->refresh(ui, pane);
}

void ui_ask_marked_numbers(ui_session *ui, ui_pane *pane) {
    ui_ask_variables(ui, pane, "Variables", pane->table->marks, dy_type_is_numeric, take_marks);
}
