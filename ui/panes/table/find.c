/* Getting somewhere in the table: by search, by a column's name or label, by a row's number. */
#include "ui/panes/table/view.h"

#include "core/base/number.h"
#include "core/report/printable.h"

/* A row that is out of view comes to the middle, so that its neighbours show too. */
static void jump_to_row(ui_pane *pane, size_t row) {
    ui_scroll *rows = &ui_table_state_of(pane)->grid.rows;
    if (row < rows->first || row >= rows->first + rows->page)
        rows->first = row - dy_min_size(row, rows->page / 2);
    rows->cursor = row;
}

static void destroy_request(void *object) {
    dy_search *request = object;
    dy_release(request->wanted);
    dy_release(request->columns);
}

static void search_ended(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const dy_search *search = outcome->input;
    const dy_search_result *result = outcome->result;
    if (!result)
        return;
    if (!result->found) {
        ui_say(ui, "No value matches \"%s\"; press . to find a column by name", search->wanted);
    } else if (search->columns->positions[result->place] < pane->table->schema->count) {
        jump_to_row(pane, result->row);
        pane->table->column = search->columns->positions[result->place];
        if (result->wrapped)
            ui_say(ui, "The search went on from the %s", search->backwards ? "bottom" : "top");
    }
}

void ui_table_search(ui_session *ui, ui_pane *pane, int direction) {
    ui_table_state *self = ui_table_state_of(pane);
    if (!ui->search || !ui_view_has_column(ui, pane))
        return;
    ui_view_find_cursor(self);
    const dy_selection *shown = self->view->shown;
    dy_search *request = dy_object(ui->cx, sizeof *request, destroy_request);
    dy_selection *columns = dy_selection_new(ui->cx, shown->count);
    if (!request || !columns || !ui_keep_text(ui->cx, &request->wanted, ui->search))
        return;
    memcpy(columns, shown, sizeof *shown + shown->count * sizeof *shown->positions);
    ui_keep(&request->columns, columns);
    request->row = self->grid.rows.cursor;
    request->place = self->grid.column;
    request->backwards = direction < 0;
    request->inclusive = direction == 0;
    ui_cancel(ui, pane, search_ended);
    ui_rows_search(ui, pane, request, search_ended);
}

static dy_needle *current_needle(ui_session *ui, ui_table_state *self) {
    if (!ui->search || !*ui->search)
        return NULL;
    if (!self->search || strcmp(self->search, ui->search) != 0) {
        ui_keep_text(ui->cx, &self->search, ui->search);
        ui_keep(&self->needle, dy_needle_new(ui->cx, ui->search));
    }
    return self->needle;
}

void ui_table_mark_match(ui_session *ui, ui_table_state *self, const dy_display *display,
                         size_t row, ui_cell *cell) {
    dy_needle *needle = current_needle(ui, self);
    if (needle && cell->text &&
        dy_needle_matches(ui->cx, needle, display->column, display->decimals, row)) {
        /* What matched may have been rounded away, or be the code behind a label. */
        dy_text shown = dy_text_of(cell->text), match = shown;
        if (dy_pattern_find(ui->cx, needle->pattern, shown, 0))
            match = dy_pattern_group(needle->pattern, shown, 0);
        dy_text before = {shown.data, (size_t)(match.data - shown.data)};
        cell->match_left = (int)dy_text_width_within(before, INT16_MAX, ui->ascii);
        cell->match_width = (int)dy_text_width_within(match, INT16_MAX, ui->ascii);
    }
    if (dy_failed(ui->cx)) /* too costly to try on every cell of every frame */
        ui_keep(&self->needle, NULL);
}

static void column_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t position = dy_table_require(ui->cx, pane->table->schema, answer->text);
    if (position != DY_NO_COLUMN)
        pane->table->column = position;
}

void ui_table_go_to_column(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = "Go to column",
                         .initial = ui_column_name(pane->table),
                         .items = ui_items_of_columns(ui->cx, pane->table->schema, NULL),
                         .done = column_chosen});
}

static void row_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    char digits[DY_NUMBER_SIZE];
    size_t size = 0, rows = pane->table->row_count;
    for (const char *at = answer->text; *at && size < sizeof digits; at++)
        if (!strchr(", _", *at))
            digits[size++] = *at;
    int64_t row;
    if (dy_parse_integer((dy_text){digits, size}, &row) && row >= 1 && (size_t)row <= rows)
        jump_to_row(pane, (size_t)row - 1);
    else
        dy_set_error(ui->cx, DY_INVALID, "give a row from 1 to %s%s", dy_count_text(ui->cx, rows),
                     pane->table->loading ? ", or wait until the rest is read" : "");
}

void ui_table_go_to_row(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane, (ui_question){.kind = UI_ASK_TEXT, .prompt = "Go to row", .done = row_chosen});
}
