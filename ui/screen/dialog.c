#include "ui/screen/dialog.h"

#include "core/report/glyphs.h"
#include "ui/saved/recall.h"
#include "ui/screen/hints.h"
#include "ui/session/messages.h"
#include "ui/widgets/paths.h"
#include "ui/widgets/picker.h"

typedef struct {
    ui_question question; /* of its pointers, only prompt and data are kept */
    ui_pane *pane;
    const char *column; /* that it is about, or NULL */
    ui_editor *editor;
    ui_picker *picker; /* NULL unless there are items */
    /* While going through earlier commands: what had been typed, and the one that is shown. */
    const char *typed;
    size_t recalled;
} asking;

struct ui_dialog {
    asking *open; /* or NULL */
    ui_items *commands;
};

static void destroy_asking(void *object) {
    asking *self = object;
    dy_release(self->question.prompt);
    dy_release(self->question.data);
    dy_release(self->pane);
    dy_release(self->column);
    dy_release(self->editor);
    dy_release(self->picker);
    dy_release(self->typed);
}

static void destroy_dialog(void *object) {
    ui_dialog *dialog = object;
    dy_release(dialog->open);
    dy_release(dialog->commands);
}

ui_dialog *ui_dialog_new(dy_context *cx, bool lasting_commands) {
    ui_dialog *dialog = dy_object(cx, sizeof *dialog, destroy_dialog);
    if (!dialog)
        return NULL;
    dialog->commands = dy_retain(ui_recall_load(cx, lasting_commands));
    return dialog->commands ? dialog : NULL;
}

static bool prepare_picker(dy_context *cx, asking *self, const ui_question *question) {
    self->picker = dy_retain(ui_picker_new(cx, question->kind == UI_ASK_MANY));
    if (!self->picker || !ui_picker_set_items(cx, self->picker, question->items) ||
        (question->ticked && !ui_picker_choose_names(cx, self->picker, question->ticked)))
        return false;
    ui_picker_open(cx, self->picker, question->initial);
    return true;
}

static bool prepare_editor(dy_context *cx, asking *self, const ui_question *question) {
    if (question->kind == UI_ASK_PATH && question->initial)
        return ui_editor_propose(cx, self->editor, question->initial);
    return ui_editor_set(cx, self->editor, question->initial ? question->initial : "");
}

void ui_ask(ui_session *ui, ui_pane *pane, ui_question question) {
    dy_context *cx = ui->cx;
    asking *self = dy_failed(cx) ? NULL : dy_object(cx, sizeof *self, destroy_asking);
    if (!self)
        return;
    self->question = question;
    self->question.prompt = NULL;
    dy_retain(question.data);
    self->pane = dy_retain(pane);
    self->editor = dy_retain(ui_editor_new(cx));
    bool picks = question.kind == UI_ASK_ONE || question.kind == UI_ASK_MANY;
    if (question.about_column && !ui_keep_text(cx, &self->column, ui_column_name(pane->table)))
        return;
    if (self->editor && question.prompt &&
        ui_keep_text(cx, &self->question.prompt, question.prompt) &&
        (picks ? prepare_picker(cx, self, &question) : prepare_editor(cx, self, &question)))
        ui_keep(&ui->dialog->open, self);
}

bool ui_dialog_is_open(const ui_session *ui) {
    const asking *self = ui->dialog->open;
    return self && !(self->pane && self->pane->closed);
}

bool ui_dialog_takes_text(const ui_session *ui) {
    return ui->dialog->open->question.kind != UI_ASK_CONFIRM;
}

ui_vocabulary ui_code_vocabulary(const ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    const ui_pane *top = ui_top(ui);
    const dy_table *columns = top && top->columns ? top->columns : table ? table->schema : NULL;
    return (ui_vocabulary){.workspace = ui->workspace, .table = columns};
}

static ui_vocabulary vocabulary_of(const ui_session *ui, const asking *self) {
    return self->question.kind == UI_ASK_CODE
               ? ui_code_vocabulary(ui)
               : (ui_vocabulary){.paths = self->question.kind == UI_ASK_PATH};
}

static void tell(ui_session *ui, const asking *self, ui_answered listener) {
    ui_answer answer = {.text = ui_editor_text(self->editor), .data = self->question.data};
    if (self->question.kind == UI_ASK_PATH)
        answer.text = ui_expand_path(ui->cx, answer.text);
    answer.names = self->picker ? self->picker->names : ui_names_new(ui->cx, NULL, 0);
    if (self->picker) {
        answer.choices = self->picker->choices;
        answer.text = answer.names->count > 0 ? answer.names->names[0] : "";
    }
    if (listener && answer.text && answer.names)
        listener(ui, self->pane, &answer);
}

static bool return_to_column(ui_session *ui, const asking *self) {
    ui_table *table = self->pane->table;
    size_t position = dy_table_find(table->schema, self->column);
    if (position != DY_NO_COLUMN) {
        table->column = position;
        return true;
    }
    dy_set_error(ui->cx, DY_INVALID, "`%s` has gone since this was asked", self->column);
    ui_report_failure(ui);
    return false;
}

static void conclude(ui_session *ui, asking *self, ui_answered listener) {
    dy_retain(self);
    ui_keep(&ui->dialog->open, NULL);
    ui_clear_message(ui);
    if (listener && (!self->column || return_to_column(ui, self)))
        tell(ui, self, listener);
    bool typed = !self->picker && self->question.kind != UI_ASK_CONFIRM;
    if (typed && dy_failed(ui->cx) && !ui->dialog->open)
        ui_keep(&ui->dialog->open, self);
    dy_release(self);
}

/* Goes to the next older (-1) or newer (1) command that holds what had been typed. */
static void recall(ui_session *ui, asking *self, int step) {
    const ui_items *commands = ui->dialog->commands;
    size_t count = ui_items_count(commands);
    if (!self->typed) {
        self->recalled = count;
        if (!ui_keep_text(ui->cx, &self->typed, ui_editor_text(self->editor)))
            return;
    }
    for (size_t at = self->recalled + (size_t)step; at <= count; at += (size_t)step) {
        const char *line = at == count ? self->typed : ui_item_name(commands, at);
        if (at == count ||
            (strstr(line, self->typed) && strcmp(line, ui_editor_text(self->editor)) != 0)) {
            self->recalled = at;
            ui_editor_set(ui->cx, self->editor, line);
            return;
        }
    }
}

static ui_effect edit(ui_session *ui, asking *self, ui_key key) {
    bool older = key == UI_KEY_UP || key == UI_CONTROL('P') || key == UI_CONTROL('R');
    if (self->question.recalls && (older || key == UI_KEY_DOWN || key == UI_CONTROL('N'))) {
        recall(ui, self, older ? -1 : 1);
        return UI_CHANGED;
    }
    ui_keep(&self->typed, NULL);
    if (key == UI_KEY_TAB || key == UI_KEY_BACK_TAB)
        return ui_editor_complete(ui->cx, self->editor, vocabulary_of(ui, self),
                                  key == UI_KEY_TAB ? 1 : -1);
    return ui_editor_key(ui->cx, self->editor, key);
}

static void enter(ui_session *ui, asking *self) {
    if (self->picker) {
        if (self->picker->scroll.count == 0 && !self->picker->multiple)
            return;
        ui_picker_accept(ui->cx, self->picker);
    }
    if (self->question.recalls)
        ui_recall_add(ui->cx, ui->dialog->commands, ui_editor_text(self->editor),
                      ui->options->journal);
    if (!dy_failed(ui->cx))
        conclude(ui, self, self->question.done);
}

static void confirm(ui_session *ui, asking *self, ui_key key) {
    if (key == 's' && self->question.saves)
        conclude(ui, self, self->question.saves);
    else if (key == 'y' || key == 'Y')
        conclude(ui, self, self->question.done);
    else if (key == 'n' || key == 'N')
        conclude(ui, self, self->question.refused);
    else if (key == 'q')
        conclude(ui, self, NULL);
}

void ui_dialog_key(ui_session *ui, ui_key key) {
    asking *self = ui->dialog->open;
    if (key == UI_KEY_ESCAPE || key == UI_CONTROL('C') || key == UI_CONTROL('G')) {
        conclude(ui, self, NULL);
    } else if (self->question.kind == UI_ASK_CONFIRM) {
        confirm(ui, self, key);
    } else if (key == UI_KEY_ENTER) {
        enter(ui, self);
    } else {
        ui_effect effect =
            self->picker ? ui_picker_key(ui->cx, self->picker, key) : edit(ui, self, key);
        if (effect != UI_CHANGED)
            return;
        ui_clear_message(ui);
        tell(ui, self, self->question.changed);
    }
}

void ui_dialog_draw_line(ui_session *ui, ui_area line) {
    const asking *self = ui->dialog->open;
    const char *prompt = self->question.prompt;
    bool confirms = self->question.kind == UI_ASK_CONFIRM;
    const char *yes_or_no = self->question.saves ? "  y/n/s " : "  y/n ";
    int most = confirms ? line.width - ui_width(yes_or_no) - 1 : line.width * 2 / 3;
    ui_area room = ui_part(line, 0, 0, most, 1);
    int x = ui_put(room, 0, 0, DY_STYLE_ACCENT | UI_BOLD, prompt);
    if (confirms) {
        ui_place_caret(line, ui_put(line, x, 0, DY_STYLE_PLAIN, yes_or_no), 0);
        return;
    }
    x += strlen(prompt) > 1 ? 2 : 0; /* what is typed follows : and / at once */
    ui_editor_draw(ui->cx, self->picker ? self->picker->filter : self->editor,
                   ui_part(line, x, 0, line.width - x, 1), DY_STYLE_PLAIN);
}

bool ui_dialog_draw_help(ui_session *ui, ui_area line) {
    const asking *self = ui->dialog->open;
    if (self->picker) {
        ui_draw_picker_hints(self->picker->multiple, line);
        return true;
    }
    if (ui_editor_draw_candidates(ui->cx, self->editor, vocabulary_of(ui, self), line))
        return true;
    if (self->question.recalls)
        ui_put(line, 0, 0, DY_STYLE_DIM, "Tab completes, Up recalls, Enter runs, Esc cancels");
    return self->question.recalls;
}

const char *ui_dialog_signature(ui_session *ui) {
    const asking *self = ui->dialog->open;
    return self->question.kind == UI_ASK_CODE
               ? ui_editor_signature(ui->cx, self->editor, ui_code_vocabulary(ui))
               : NULL;
}

void ui_dialog_draw_list(ui_session *ui, ui_area area) {
    ui_picker *picker = ui->dialog->open->picker;
    if (!picker)
        return;
    int height = ui_min(ui_picker_height(picker), ui_max(area.height * 2 / 3, 1));
    ui_area list = ui_below(area, area.height - height);
    for (int x = 0; x < area.width; x++)
        ui_put(area, x, area.height - height - 1, DY_STYLE_DIM, dy_glyphs(ui->ascii)->rule);
    ui_picker_draw(picker, list);
}
