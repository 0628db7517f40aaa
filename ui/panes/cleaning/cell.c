/* Editing one cell. The step names its row by the table's identifier, so that it still holds for a
 * delivery in another order. */
#include "ui/panes/cleaning/cleaning.h"

#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/codes.h"
#include "ui/rows/rows.h"
#include "ui/session/steps.h"

#include <strings.h>

/* Its other pointers are retained. */
typedef struct {
    const ui_table *target; /* tabs last the whole session */
    size_t row;
    const char *name;
    const dy_table *record; /* the row as it was when the key was pressed */
    const char *where;
} cell_edit;

static void destroy(void *object) {
    cell_edit *self = object;
    dy_release(self->name);
    dy_release(self->record);
    dy_release(self->where);
}

/* The text that a label, in any letter case, stands for; or else the text itself. */
static const char *code_for(dy_context *cx, const dy_column *cell, const char *text) {
    const dy_code_list *list = dy_list_codes(cx, cell);
    for (size_t i = 0; list && i < list->count && !dy_find_code(list, text); i++)
        if (list->codes[i].label && strcasecmp(list->codes[i].label, text) == 0)
            return list->codes[i].text;
    return text;
}

static const char *value_code(dy_context *cx, const dy_column *cell, const char *typed) {
    const char *text = code_for(cx, cell, typed);
    dy_text trimmed = dy_text_trim(dy_text_of(text));
    double number;
    if (trimmed.size == 0)
        return "NA";
    if (cell->type == DY_LOGICAL && strcasecmp(text, "true") != 0 && strcasecmp(text, "false") != 0)
        return dy_fail_null(cx, "give TRUE or FALSE, or nothing for missing");
    if (cell->type == DY_LOGICAL)
        return strcasecmp(text, "true") == 0 ? "TRUE" : "FALSE";
    if (!dy_type_is_numeric(cell->type))
        return dy_quote_string(cx, text);
    if (!dy_parse_double(trimmed, &number))
        return dy_fail_null(cx, "give a number%s, or nothing for missing",
                            cell->codebook ? " or a label" : "");
    return dy_copy_text(cx, trimmed.data, trimmed.size);
}

static void value_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    dy_context *cx = ui->cx;
    const cell_edit *self = answer->data;
    const dy_column *cell = dy_table_column(self->record, self->name);
    const char *value = value_code(cx, cell, answer->text), *old = dy_quote_value(cx, cell, 0);
    const char *name = dy_quote_name(cx, self->name);
    if (!value || !old || !name)
        return;
    const char *table = self->target->code;
    bool in_copy = self->target != pane->table;
    if (in_copy)
        ui_close_table(ui, ui_tab_of(pane->table));
    ui_cleaning_line(ui, in_copy ? NULL : pane,
                     dy_format(cx, "%s <- set_cell(%s, %s, %s = %s, .was = %s)", table, table,
                               self->where, name, value, old));
}

/* "" if the row has no such key. */
static const char *row_condition(dy_context *cx, const cell_edit *self, const dy_column *key) {
    const char *condition = "";
    for (size_t i = 0; i < key->length; i++) {
        const char *name = dy_get_text(key, i, NULL).data;
        const dy_column *value = dy_table_column(self->record, name);
        if (!value)
            return "";
        condition = dy_compose_both(cx, condition, dy_compose_equals(cx, name, value, 0));
    }
    return condition;
}

static void key_found(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    cell_edit *self = (cell_edit *)outcome->input;
    if (pane->closed || !outcome->value)
        return;
    const char *where = row_condition(ui->cx, self, outcome->value->column);
    bool keyed = where && *where, in_copy = self->target != pane->table;
    if (where && !keyed && in_copy) {
        ui_say(ui, "These rows are a copy without an identifier: edit the cell in %s",
               self->target->name);
        return;
    }
    ui_keep(&self->where, keyed ? where : dy_format(ui->cx, "%zu", self->row + 1));
    if (dy_failed(ui->cx))
        return;
    char buffer[DY_NUMBER_SIZE];
    const char *prompt =
        dy_format(ui->cx, "%s%s%s %s %s", self->name, in_copy ? " of " : "",
                  in_copy ? self->target->name : "", keyed ? "where" : "in row", self->where);
    const dy_column *cell = dy_table_column(self->record, self->name);
    dy_text text = dy_get_text(cell, 0, buffer);
    if (prompt)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_TEXT,
                             .prompt = prompt,
                             .initial = text.data ? text.data : dy_missing_reason(cell, 0).data,
                             .data = self,
                             .done = value_given});
}

void ui_edit_cell(ui_session *ui, ui_pane *pane, size_t row) {
    dy_context *cx = ui->cx;
    const ui_table *table = pane->table;
    cell_edit *self = row < table->row_count ? dy_object(cx, sizeof *self, destroy) : NULL;
    if (!self || !ui_keep_text(cx, &self->name, ui_column_name(table)))
        return;
    /* A change to a temporary table would go with it, so it is made where the rows came from. */
    const ui_tab *tab = ui_tab_of(table), *origin = tab->origin;
    bool in_copy = table->temporary && origin && origin->open && !origin->table.temporary &&
                   dy_table_column(origin->table.schema, self->name);
    self->target = in_copy ? &origin->table : table;
    self->row = row;
    ui_keep(&self->record, ui_rows_record(cx, table, row));
    const char *line = dy_format(cx, "guess_key(%s)", self->target->code);
    if (line && self->record)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_TASK, .line = line, .input = self, .done = key_found});
}
