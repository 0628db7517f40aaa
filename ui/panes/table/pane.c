/* The table pane: the data itself, at the bottom of every table's stack of panes. */
#include "ui/panes/table/view.h"

#include "core/table/block.h"
#include "core/table/codebook.h"
#include "ui/panes/cleaning/cleaning.h"
#include "ui/registry.h"
#include "ui/session/offers.h"
#include "ui/wizards/filter.h"
#include "ui/wizards/recode.h"

static void open_pane(ui_session *ui) {
    ui_push(ui, &ui_table_pane, sizeof(ui_table_state));
}

static void destroy(ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    ui_grid_reset(&self->grid);
    dy_release(self->view);
    dy_release(self->marks);
    dy_release(self->search);
    dy_release(self->needle);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    ui_view_follow(ui, ui_table_state_of(pane));
    ui_view_find_cursor(ui_table_state_of(pane));
    ui_guess_panel(ui, pane);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    (void)ui;
    ui_table_state *self = ui_table_state_of(pane);
    ui_view_find_cursor(self);
    ui_grid_move(&self->grid, motion);
    ui_view_take_cursor(self);
}

static void click(ui_session *ui, ui_pane *pane, int x, int y) {
    (void)ui;
    ui_grid_click(&ui_table_state_of(pane)->grid, x, y);
    ui_view_take_cursor(ui_table_state_of(pane));
}

const char *ui_exact_text(ui_session *ui, const ui_table *table, size_t position, size_t row) {
    const dy_column *cell = ui_rows_window(ui->cx, table, position, row, 1);
    if (!cell)
        return NULL;
    char buffer[DY_NUMBER_SIZE];
    dy_text text = {0};
    if (cell->codebook && ui->labels == DY_SHOW_LABELS)
        text = dy_value_label(cell, 0);
    if (!text.data)
        text = dy_get_text(cell, 0, buffer);
    return dy_copy_text(ui->cx, text.data ? text.data : "", text.size);
}

static const char *copy_cell(ui_session *ui, ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    if (!ui_view_has_cell(ui, pane))
        return NULL;
    return ui_exact_text(ui, pane->table, pane->table->column, self->grid.rows.cursor);
}

static void copy_row(ui_session *ui, ui_pane *pane) {
    const ui_table_state *self = ui_table_state_of(pane);
    const dy_selection *shown = self->view->shown;
    dy_buffer *line = dy_buffer_new(ui->cx);
    for (size_t i = 0; line && i < shown->count; i++) {
        const char *text =
            ui_exact_text(ui, pane->table, shown->positions[i], self->grid.rows.cursor);
        size_t start = line->size + (i > 0);
        if (!text || !dy_buffer_printf(ui->cx, line, "%s%s", i > 0 ? "\t" : "", text))
            return;
        /* Within a value these would shift the cells that follow when it is pasted. */
        for (char *at = line->data + start; *at; at++)
            if (strchr("\t\r\n", *at))
                *at = ' ';
    }
    if (line)
        ui_copy(ui, dy_buffer_text(line));
}

static const dy_value *offer(ui_session *ui, ui_pane *pane) {
    (void)ui;
    return pane->table->value;
}

static void open_record(ui_session *ui, ui_pane *pane) {
    ui_open_record(ui, &ui_table_state_of(pane)->grid.rows.cursor);
}

static void tick_values(ui_session *ui, ui_pane *pane) {
    (void)pane;
    ui_open_value_filter(ui);
}

static void edit_cell(ui_session *ui, ui_pane *pane) {
    ui_edit_cell(ui, pane, ui_table_state_of(pane)->grid.rows.cursor);
}

static void reverse_scales(ui_session *ui, ui_pane *pane) {
    (void)pane;
    ui_open_reversing(ui);
}

static void toggle_hints(ui_session *ui, ui_pane *pane) {
    (void)pane;
    ui->all_hints = !ui->all_hints;
}

static bool has_file(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->table->path != NULL;
}

static bool has_marks(const ui_session *ui, const ui_pane *pane) {
    return ui_view_has_column(ui, pane) && pane->table->marks->count > 0;
}

static bool has_hidden(const ui_session *ui, const ui_pane *pane) {
    return ui_view_has_column(ui, pane) &&
           ((const ui_table_state *)pane)->view->shown->count < pane->table->schema->count;
}

static const ui_action actions[] = {
    {'M', "unmark-all", "unmark", "Clear all marks", ui_table_unmark, has_marks},
    {'X', "show-hidden", "unhide", "Show the hidden columns again", ui_table_show_all, has_hidden},
    {UI_KEY_ENTER, "record", "record", "Show the whole row, with labels and long answers",
     open_record, ui_view_has_cell},
    {'.', "go-to-column", "go to column", "Go to a column by part of its name or label",
     ui_table_go_to_column, ui_view_has_column},
    {'#', "go-to-row", NULL, "Go to a row by its number", ui_table_go_to_row, ui_view_has_cell},
    {'[', "sort-ascending", "sort", "Sort by this column, lowest first", ui_table_sort_ascending,
     ui_view_has_column},
    {']', "sort-descending", NULL, "Sort by this column, highest first", ui_table_sort_descending,
     ui_view_has_column},
    {',', "keep-value", "keep value", "Filter: keep the rows with this value", ui_table_keep_value,
     ui_view_has_cell},
    {'\\', "drop-value", NULL, "Filter: leave out the rows with this value", ui_table_drop_value,
     ui_view_has_cell},
    {'F', "tick-values", NULL, "Filter: tick the values of this column to keep", tick_values,
     ui_view_has_cell},
    {' ', "mark", "mark", "Mark or unmark this column, for summaries, charts and more",
     ui_table_mark, ui_view_has_column},
    {'*', "mark-by-name", NULL, "Mark columns in a list", ui_table_pick_marks, ui_view_has_column},
    {'-', "drop-columns", "drop", "Drop the marked columns, or this one", ui_table_drop,
     ui_view_has_column},
    {'+', "keep-columns", NULL, "Keep only the marked columns", ui_table_keep_marked, has_marks},
    {'x', "hide-columns", "hide", "Hide the marked columns, or this one", ui_table_hide,
     ui_view_has_column},
    {'!', "freeze-column", "freeze", "Freeze this column on the left, or free it", ui_table_freeze,
     ui_view_has_column},
    {'>', "widen-column", NULL, "Widen this column", ui_table_widen, ui_view_has_column},
    {'<', "narrow-column", NULL, "Narrow this column", ui_table_narrow, ui_view_has_column},
    {'_', "fit-column", NULL, "Fit this column to the values on the screen, or undo that",
     ui_table_fit, ui_view_has_column},
    {'{', "move-column-left", NULL, "Move this column to the left", ui_table_move_left,
     ui_view_has_column, .alias = UI_KEY_SHIFT_LEFT},
    {'}', "move-column-right", NULL, "Move this column to the right", ui_table_move_right,
     ui_view_has_column, .alias = UI_KEY_SHIFT_RIGHT},
    {'r', "rename-column", "rename", "Rename this column", ui_table_rename, ui_view_has_column},
    {'"', "relabel-column", NULL, "Change this column's label", ui_table_relabel,
     ui_view_has_column},
    {'T', "retype-column", NULL, "Change this column's type", ui_table_retype, ui_view_has_column},
    {'E', "edit-cell", "edit cell", "Change the value of this cell", edit_cell, ui_view_has_cell},
    {UI_KEY_NONE, "recode", NULL, "Recode: merge the categories of the marked columns, or this one",
     .available = ui_view_has_column, .opens = &ui_recode_wizard},
    {UI_KEY_NONE, "reverse-scale", NULL, "Reverse the scale of the marked columns, or this one",
     reverse_scales, ui_view_has_column},
    {UI_KEY_NONE, "score", NULL, "Make a mean or sum score of items, with Cronbach's alpha",
     .available = ui_view_has_column, .opens = &ui_score_wizard},
    {UI_KEY_NONE, "compare", NULL, "Compare two tables by a key, cell by cell",
     .available = ui_view_has_column, .opens = &ui_compare_wizard},
    {UI_KEY_NONE, "declare-missing", NULL, "Declare codes such as Don't know missing, by label",
     .available = ui_view_has_column, .opens = &ui_declare_wizard},
    {'Y', "copy-row", NULL, "Copy this row, with tabs between the values", copy_row,
     ui_view_has_cell},
    {'R', "reopen", "reopen", "Read the file again with other settings", .available = has_file,
     .opens = &ui_reopen_wizard},
    {UI_KEY_NONE, "read-part", NULL, "Read only some variables or rows of the file, or a sample",
     .available = has_file, .opens = &ui_part_wizard},
    {';', "more-hints", NULL, "Show more keys at the bottom, or fewer", .run = toggle_hints},
    {0},
};

const ui_pane_type ui_table_pane = {
    .title = "Table",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = ui_table_draw,
    .draw_context = ui_table_draw_context,
    .move = move,
    .click = click,
    .search = ui_table_search,
    .copy = copy_cell,
    .offer = offer,
};
