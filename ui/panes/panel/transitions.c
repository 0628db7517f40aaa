/* How the units move between the categories of the current column. */
#include "core/lang/compose.h"
#include "ui/panes/report_pane.h"
#include "ui/panes/summary/behind.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/wizards/index.h"

static void open_pane(ui_session *ui) {
    if (ui_require_index(ui, &ui_transitions_pane))
        ui_push(ui, &ui_transitions_pane, sizeof(ui_report_pane));
}

static void refresh(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    const char *column =
        ui_column_name(table) ? dy_quote_name(ui->cx, ui_column_name(table)) : NULL;
    const char *weight = ui_role_argument(ui->cx, table, UI_ROLE_WEIGHT, UI_AS_FORMULA);
    if (!column || !weight)
        return;
    ui_set_title(ui, pane,
                 dy_format(ui->cx, "Transitions in %s%s%s", table->name,
                           table->roles.of[UI_ROLE_BY]->count ? ", groups pooled" : "",
                           table->schema->roles.design ? ", without errors" : ""));
    ui_query(ui, pane, dy_format(ui->cx, "pstrans(%s, %s%s)", table->code, column, weight), NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
}

static void variable_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t position = dy_table_find(pane->table->schema, answer->text);
    if (position != DY_NO_COLUMN)
        pane->table->column = position;
    refresh(ui, pane);
}

static void ask_variable(ui_session *ui, ui_pane *pane) {
    const ui_items *items = ui_items_of_columns(ui->cx, pane->table->schema, NULL);
    if (items)
        ui_ask(ui, pane,
               (ui_question){UI_ASK_ONE, "Transitions of", ui_column_name(pane->table), items,
                             .done = variable_chosen});
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open-moves", "rows",
     "Open the units that made this move, at the period after it", ui_open_own_rows},
    {'V', "transitions-of", "variable", "Choose another variable", ask_variable},
    {.key = 'w', .name = "weight", .hint = "weight"},
    {0},
};

const ui_pane_type ui_transitions_pane = {
    .title = "Transitions",
    .actions = actions,
    .open = open_pane,
    .destroy = ui_report_pane_destroy,
    .refresh = refresh,
    .draw = draw,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
