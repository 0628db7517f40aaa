/* The form that compares two tables by a key. */
#include "core/base/number.h"
#include "core/lang/compose.h"
#include "ui/panes/report_pane.h"
#include "ui/registry.h"
#include "ui/wizards/remarks.h"

enum { OLD, NEW, KEY, TOLERANCE };

static const ui_field fields[] = {
    [OLD] = {"Old", UI_FIELD_ONE},
    [NEW] = {"New", UI_FIELD_ONE, .beside = true},
    [KEY] = {"Key", UI_FIELD_MANY, .empty = "guessed",
             .help = "The columns that identify a row in both"},
    [TOLERANCE] = {"Tolerance", UI_FIELD_TEXT, .empty = "0", .beside = true,
                   .help = "Numbers that differ by no more than this count as equal"},
};

typedef struct {
    ui_report_pane report;
    const char *problem;
    bool wanted; /* Enter came before the answer */
} compare_pane;

static void destroy(ui_pane *pane) {
    dy_release(((compare_pane *)pane)->problem);
    ui_report_pane_destroy(pane);
}

static void compared(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    compare_pane *self = (compare_pane *)pane;
    ui_keep(&pane->value, outcome->value);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
    if (self->wanted && outcome->value) {
        ui_close(ui, pane);
        ui_show(ui, outcome->line, outcome->value);
    }
    self->wanted = false;
}

static const char *compose(dy_context *cx, const ui_form *form, const ui_table *old,
                           const ui_table *new) {
    const ui_names *key = ui_form_names(form, KEY);
    const char *by = key->count > 0 ? dy_quote_strings(cx, key->names, key->count) : "";
    const char *tolerance = ui_form_text(form, TOLERANCE);
    double number;
    if (!by || (*tolerance && !dy_parse_double(dy_text_of(tolerance), &number)))
        return NULL;
    return dy_format(cx, "compare_tables(%s, %s%s%s%s%s)", old->code, new->code,
                     *by ? ", by = " : "", by, *tolerance ? ", tolerance = " : "", tolerance);
}

static void update(ui_session *ui, ui_pane *pane) {
    const ui_table *old = ui_find_table(ui, ui_form_text(pane->form, OLD));
    const ui_table *new = ui_find_table(ui, ui_form_text(pane->form, NEW));
    if (old)
        ui_form_set_items(ui->cx, pane->form, KEY, ui_items_of_columns(ui->cx, old->schema, NULL));
    ui_set_line(ui, pane, old && new ? compose(ui->cx, pane->form, old, new) : NULL);
    if (pane->line) {
        ui_start(ui, pane, (ui_job){.kind = UI_JOB_PREVIEW, .line = pane->line, .done = compared});
        return;
    }
    ui_cancel(ui, pane, compared);
    compared(ui, pane,
             &(ui_outcome){.error = "choose two tables, and give the tolerance as a number"});
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    update(ui, pane);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    compare_pane *self = (compare_pane *)pane;
    self->wanted = true;
    if (!ui_busy(ui, pane))
        compared(ui, pane,
                 &(ui_outcome){.line = pane->line,
                               .value = pane->value,
                               .notes = "",
                               .error = pane->value ? NULL : self->problem});
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    area = ui_draw_alarm(area, DY_STYLE_WARNING, ((compare_pane *)pane)->problem);
    ui_report_pane_draw(ui, pane, area, NULL);
}

/* The table that was opened first is taken for the old one. */
static void open_form(ui_session *ui) {
    const ui_items *tables = ui_table_items(ui);
    if (tables && ui_items_count(tables) < 2)
        ui_say(ui, "Open the other version first: o opens a file");
    if (!tables || ui_items_count(tables) < 2)
        return;
    ui_pane *pane =
        ui_push_form(ui, &ui_compare_wizard, sizeof(compare_pane), fields, DY_COUNT(fields));
    if (!pane)
        return;
    bool is_first = strcmp(ui_item_name(tables, 0), pane->table->name) == 0;
    ui_form_set_items(ui->cx, pane->form, OLD, tables);
    ui_form_set_items(ui->cx, pane->form, NEW, tables);
    ui_form_set(ui->cx, pane->form, NEW, is_first ? ui_item_name(tables, 1) : pane->table->name);
}

const ui_pane_type ui_compare_wizard = {
    .title = "Compare",
    .open = open_form,
    .destroy = destroy,
    .refresh = update,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "list all",
};
