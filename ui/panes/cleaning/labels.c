/* The codes of one variable, with their labels to edit. Marked variables get the same edits. */
#include "ui/panes/cleaning/cleaning.h"

#include "core/lang/compose.h"
#include "core/table/block.h"
#include "core/table/codes.h"
#include "ui/rows/rows.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_UNLABELLED = 60, CODE_WIDTH = 10 };

typedef struct {
    ui_pane pane;
    ui_scroll scroll;
    const dy_table *counts; /* of the values that occur, once they are known */
} labels_pane;

static void open_pane(ui_session *ui) {
    const ui_table *table = ui_current_table(ui);
    if (dy_takes_codes(table->schema->columns[table->column]))
        ui_push(ui, &ui_labels_pane, sizeof(labels_pane));
    else
        ui_say(ui, "Only numbers and text have value labels: T in the table changes the type");
}

static void destroy(ui_pane *pane) {
    dy_release(((labels_pane *)pane)->counts);
}

static void counted(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_keep(&((labels_pane *)pane)->counts, outcome->result);
}

/* NULL once an undo has taken it away, or changed its type. */
static const dy_column *variable(const ui_pane *pane) {
    const dy_table *schema = pane->table->schema;
    const dy_column *column = schema->count > 0 ? schema->columns[pane->table->column] : NULL;
    return column && dy_takes_codes(column) ? column : NULL;
}

/* The marked variables, if this is one of them. */
static const ui_names *subjects(ui_session *ui, const ui_table *table) {
    const char *name = ui_column_name(table);
    return ui_names_have(table->marks, name) ? table->marks : ui_names_new(ui->cx, &name, 1);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    const ui_names *names = variable(pane) ? subjects(ui, pane->table) : NULL;
    ui_keep(&((labels_pane *)pane)->counts, NULL);
    if (!names)
        return;
    const char *name = ui_column_name(pane->table);
    ui_set_title(ui, pane,
                 names->count > 1 ? dy_format(ui->cx, "Value labels of %s, and of %zu more marked",
                                              name, names->count - 1)
                                  : dy_format(ui->cx, "Value labels of %s", name));
    ui_rows_count_values(ui, pane, name, (ui_job){.kind = UI_JOB_PREVIEW, .done = counted});
}

static int compare_codes(const void *left, const void *right) {
    const dy_code *a = left, *b = right;
    if (isnan(a->number) && isnan(b->number))
        return strcmp(a->text, b->text);
    return isnan(a->number) || a->number > b->number ? 1 : -1;
}

/* Those of the codebook, and the values without a label unless they are many. */
static const dy_code_list *shown_codes(dy_context *cx, const labels_pane *self) {
    const dy_column *column = variable(&self->pane);
    dy_code_list *list = column ? dy_list_codes(cx, column) : NULL;
    if (!list)
        return NULL;
    const dy_column *values = self->counts ? self->counts->columns[0] : NULL;
    bool few = values && values->length <= list->count + MOST_UNLABELLED;
    for (size_t i = 0; few && i < values->length; i++)
        if (!dy_is_missing(values, i) && !dy_value_label(values, i).data &&
            !dy_add_value_code(cx, list, values, i))
            return NULL;
    qsort(list->codes, list->count, sizeof *list->codes, compare_codes);
    return list;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    labels_pane *self = (labels_pane *)pane;
    const dy_code_list *list = shown_codes(ui->cx, self);
    if (!list)
        return;
    ui_put(area, 0, 0, DY_STYLE_DIM, variable(pane)->label);
    area = ui_below(area, 2);
    ui_scroll_fit(&self->scroll, list->count, area.height);
    if (list->count == 0)
        ui_put(area, 0, 0, DY_STYLE_DIM, "It has no value labels. + adds one.");
    for (int y = 0; y < area.height && self->scroll.first + (size_t)y < list->count; y++) {
        const dy_code *code = &list->codes[self->scroll.first + (size_t)y];
        int x = ui_put_right(area, 0, y, CODE_WIDTH, DY_STYLE_ACCENT, code->text) + 2;
        x = ui_put(area, x, y, code->label ? DY_STYLE_PLAIN : DY_STYLE_DIM,
                   code->label ? code->label : "no label");
        ui_put(area, x, y, DY_STYLE_DIM, dy_code_is_missing(list, code) ? " (missing)" : "");
        if (self->scroll.first + (size_t)y == self->scroll.cursor)
            ui_highlight(area, 0, y, area.width, UI_CURSOR);
    }
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    (void)ui;
    ui_scroll_move(&((labels_pane *)pane)->scroll, motion);
}

/* NULL, after saying why, when there is none that a line can name. */
static const dy_code *current_code(ui_session *ui, const ui_pane *pane) {
    const labels_pane *self = (const labels_pane *)pane;
    const dy_code_list *list = shown_codes(ui->cx, self);
    if (!list || self->scroll.cursor >= list->count) {
        ui_say(ui, "There is no code yet: + adds one");
        return NULL;
    }
    const dy_code *code = &list->codes[self->scroll.cursor];
    if (list->of_text || !isnan(code->number))
        return code;
    ui_say(ui, "%s is no value, and stays as its file has it", code->text);
    return NULL;
}

static const char *quote_code(dy_context *cx, const ui_pane *pane, const char *code) {
    return variable(pane)->type == DY_TEXT ? dy_quote_string(cx, code) : code;
}

static void label_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    dy_context *cx = ui->cx;
    const ui_names *names = variable(pane) ? subjects(ui, pane->table) : NULL;
    const char *code = names ? quote_code(cx, pane, answer->data) : NULL;
    bool removes = !*answer->text;
    const char *label = removes ? "" : dy_quote_name(cx, answer->text);
    if (code && label && !removes)
        code = dy_format(cx, "c(%s = %s)", label, code);
    if (!code || !label)
        return;
    /* A name with a dot first could be taken for one of the function's own. */
    bool alone = names->count == 1 && *names->names[0] != '.';
    const char *columns = alone ? dy_quote_name(cx, names->names[0])
                                : dy_quote_strings(cx, names->names, names->count);
    if (columns)
        ui_cleaning_step(ui, pane, removes ? "remove_value_labels" : "add_value_labels",
                         alone ? dy_format(cx, "%s = %s", columns, code)
                               : dy_format(cx, "%s = %s, .cols = %s",
                                           removes ? ".values" : ".labels", code, columns));
}

static void ask_label(ui_session *ui, ui_pane *pane, const char *code, const char *label) {
    ui_question question = {.kind = UI_ASK_TEXT,
                            .prompt = dy_format(ui->cx, "Label of %s", code),
                            .initial = label,
                            .data = dy_format(ui->cx, "%s", code),
                            .about_column = true,
                            .done = label_given};
    if (!dy_failed(ui->cx))
        ui_ask(ui, pane, question);
}

static void edit_label(ui_session *ui, ui_pane *pane) {
    const dy_code *code = current_code(ui, pane);
    if (code)
        ask_label(ui, pane, code->text, code->label);
}

static void code_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    double number;
    char buffer[DY_NUMBER_SIZE];
    if (variable(pane) && variable(pane)->type == DY_TEXT) {
        ask_label(ui, pane, answer->text, NULL);
    } else if (dy_parse_double(dy_text_trim(dy_text_of(answer->text)), &number)) {
        dy_format_double(number, buffer);
        ask_label(ui, pane, buffer, NULL);
    } else {
        dy_set_error(ui->cx, DY_INVALID, "the code must be a number");
    }
}

static void add_code(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){
               .kind = UI_ASK_TEXT, .prompt = "Code", .about_column = true, .done = code_given});
}

static void remove_label(ui_session *ui, ui_pane *pane) {
    const dy_code *code = current_code(ui, pane);
    if (code && code->label)
        label_given(ui, pane, &(ui_answer){.text = "", .data = code->text});
}

static void declare(ui_session *ui, ui_pane *pane) {
    const dy_code *code = current_code(ui, pane);
    if (!code)
        return;
    const dy_column *column = variable(pane);
    const dy_column *value = column->type == DY_TEXT
                                 ? dy_column_of_strings(ui->cx, &code->text, 1)
                                 : dy_column_of_doubles(ui->cx, &code->number, 1);
    value = dy_with_codes(ui->cx, value, dy_list_codes(ui->cx, column));
    if (value)
        ui_ask_to_declare(ui, pane, value, 0);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "edit-value-label", "edit", "Change this code's label", edit_label},
    {'+', "add-value-label", "add", "Label another code", add_code},
    {'-', "remove-value-label", "remove", "Take this code's label away", remove_label},
    {'x', "declare-code", "missing", "Declare this code missing, or take that back", declare},
    {.key = 'u', .name = "undo", .hint = "undo"},
    {0},
};

const ui_pane_type ui_labels_pane = {
    .title = "Value labels",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .move = move,
};
