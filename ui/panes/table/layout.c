/* Actions that change how columns are seen, and leave the data alone. */
#include "ui/panes/table/view.h"

#include "ui/widgets/preview.h"

enum { WIDTH_STEP = 4, LEAST_WIDTH = 2, USUAL_WIDTH = 22, MOST_WIDTH = 1000 };

static ui_column_layout *current_layout(ui_pane *pane) {
    ui_view_find_cursor(ui_table_state_of(pane));
    return &ui_table_state_of(pane)->view->columns[pane->table->column].layout;
}

static int usual_width(ui_session *ui, ui_table_state *self) {
    const ui_table *table = self->pane.table;
    dy_display display = *ui_view_display(ui, self, table->column);
    display.column = ui_rows_sample(ui->cx, table, table->column, DY_DISPLAY_SAMPLING);
    return display.column ? (int)dy_display_width(ui->cx, &display, USUAL_WIDTH) : USUAL_WIDTH;
}

static void change_width(ui_session *ui, ui_pane *pane, int change) {
    ui_table_state *self = ui_table_state_of(pane);
    ui_column_layout *layout = current_layout(pane);
    int drawn = ui_grid_width(&self->grid, self->grid.column);
    if (drawn == 0) /* the key came before the frame that shows the column */
        drawn = usual_width(ui, self);
    int width = layout->width ? layout->width : drawn;
    /* Narrowing starts from what is seen, which the screen may have cut. */
    if (change < 0)
        width = ui_min(width, drawn);
    layout->width = ui_max(LEAST_WIDTH, ui_min(width + change, MOST_WIDTH));
}

void ui_table_widen(ui_session *ui, ui_pane *pane) {
    change_width(ui, pane, WIDTH_STEP);
}

void ui_table_narrow(ui_session *ui, ui_pane *pane) {
    change_width(ui, pane, -WIDTH_STEP);
}

void ui_table_fit(ui_session *ui, ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    ui_column_layout *layout = current_layout(pane);

    const ui_scroll *rows = &self->grid.rows;
    int width = ui_width(ui_column_name(pane->table));
    for (size_t row = rows->first; row < dy_min_size(rows->first + rows->page, rows->count);
         row++) {
        size_t within = row;
        dy_display display = ui_view_window(ui, self, pane->table->column, &within);
        if (display.column)
            width = ui_max(width, ui_width(ui_value_cell(ui->cx, &display, within).text));
    }
    layout->width = layout->width == width ? 0 : width;
}

void ui_table_freeze(ui_session *ui, ui_pane *pane) {
    ui_column_layout *layout = current_layout(pane);
    layout->frozen = !layout->frozen;
    ui_view_arrange(ui_table_state_of(pane));
    ui_say(ui, layout->frozen ? "%s stays on the left; ! frees it" : "%s scrolls again",
           ui_column_name(pane->table));
}

void ui_table_hide(ui_session *ui, ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    const ui_names *names = ui_chosen_columns(ui, pane->table);
    if (!names)
        return;
    ui_view_find_cursor(self);
    for (size_t i = 0; i < names->count; i++) {
        size_t position = dy_table_find(self->view->schema, names->names[i]);
        if (position != DY_NO_COLUMN)
            self->view->columns[position].layout.hidden = true;
    }
    ui_view_arrange(self);
    if (self->view->shown->count == 0) {
        ui_say(ui, "One column must stay in view; X shows them all");
    } else {
        ui_say(ui, "Hid %s; X shows all columns",
               names->count == 1 ? names->names[0] : dy_counted(ui->cx, names->count, "column"));
        if (self->view->columns[pane->table->column].layout.hidden)
            ui_view_take_cursor(self);
    }
    ui_view_find_cursor(self);
    ui_table_unmark(ui, pane);
}

void ui_table_show_all(ui_session *ui, ui_pane *pane) {
    (void)ui;
    ui_table_state *self = ui_table_state_of(pane);
    for (size_t i = 0; i < self->view->schema->count; i++)
        self->view->columns[i].layout.hidden = false;
    ui_view_arrange(self);
}

void ui_table_mark(ui_session *ui, ui_pane *pane) {
    ui_set_marks(pane->table,
                 ui_names_toggle(ui->cx, pane->table->marks, ui_column_name(pane->table)));
}

static void marks_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)ui;
    ui_set_marks(pane->table, answer->names);
}

void ui_table_pick_marks(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_MANY,
                         .prompt = "Mark",
                         .items = ui_items_of_columns(ui->cx, pane->table->schema, NULL),
                         .ticked = pane->table->marks,
                         .done = marks_chosen});
}

void ui_table_unmark(ui_session *ui, ui_pane *pane) {
    ui_set_marks(pane->table, ui_names_new(ui->cx, NULL, 0));
}
