#include "ui/wizards/tables.h"

#include "core/io/stream/path.h"
#include "core/table/block.h"
#include "ui/registry.h"
#include "ui/session/messages.h"
#include "ui/session/steps.h"

/* NULL when neither number is known, as for a view. */
static const char *size_label(dy_context *cx, int64_t rows, int64_t columns) {
    const char *height = rows == DY_MISSING ? NULL : dy_counted(cx, (size_t)rows, "row");
    const char *width = columns == DY_MISSING ? NULL : dy_counted(cx, (size_t)columns, "column");
    if (height && width)
        return dy_format(cx, "%s, %s", height, width);
    return height ? height : width;
}

static const void *list_tables(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                               const void *input) {
    (void)workspace, (void)value;
    const dy_table *tables = dy_list_tables(cx, input);
    ui_items *items = tables ? ui_items_new(cx) : NULL;
    for (size_t row = 0; items && row < tables->rows; row++)
        if (!ui_items_add(cx, items, dy_get_text(dy_table_column(tables, "name"), row, NULL).data,
                          size_label(cx, dy_get_integer(dy_table_column(tables, "rows"), row),
                                     dy_get_integer(dy_table_column(tables, "columns"), row))))
            return NULL;
    return dy_failed(cx) ? NULL : items;
}

void ui_find_tables(ui_session *ui, ui_pane *pane, const char *path, ui_done done) {
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .work = list_tables,
                      .input = path,
                      .done = done,
                      .doing = "Opening"});
}

static const char *noun_for(const char *path) {
    if (dy_path_has_extension(path, "xlsx xlsm xls ods"))
        return "sheet";
    return dy_path_packing(path) == DY_ZIP ? "file" : "table";
}

static bool has_several(const ui_outcome *outcome) {
    return outcome->result && ui_items_count(outcome->result) > 1;
}

static void chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_open_file(
        ui, pane,
        (ui_load){.path = answer->data, .read = &(dy_read_options){.sheet = answer->text}});
}

/* A file whose tables cannot be listed is opened all the same: the reader says what is wrong. */
static void found_before(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (has_several(outcome))
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_ONE,
                             .prompt = dy_format(ui->cx, "Which %s", noun_for(outcome->input)),
                             .items = outcome->result,
                             .data = outcome->input,
                             .done = chosen});
    else
        ui_open_file(ui, pane, (ui_load){.path = outcome->input});
}

void ui_open_chosen_table(ui_session *ui, ui_pane *pane, const char *path) {
    ui_find_tables(ui, pane, path, found_before);
}

static void chosen_instead(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    dy_read_options options = *pane->table->read;
    options.sheet = answer->text;
    ui_open_file(ui, NULL,
                 (ui_load){.path = answer->data, .name = pane->table->name, .read = &options});
}

/* Only while the table is as it was opened, with nothing on top of it. */
static void found_after(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (!has_several(outcome) || ui_top(ui) != pane || ui_is_typing(ui, NULL) ||
        !pane->table->read || pane->table->value != ui_tab_of(pane->table)->original)
        return;
    ui_clear_message(ui); /* the warning that there are others would cover their list */
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = dy_format(ui->cx, "Open another %s (Esc keeps this one)",
                                             noun_for(outcome->input)),
                         .items = outcome->result,
                         .data = outcome->input,
                         .done = chosen_instead});
}

void ui_offer_tables(ui_session *ui, ui_load load) {
    ui_pane *pane = ui_prepare_top(ui);
    if (pane && pane->table && pane->table == ui_find_table(ui, load.name))
        ui_find_tables(ui, pane, load.path, found_after);
}
