/* The form for a mean or a sum of several items, which shows how well they agree. */
#include "core/base/number.h"
#include "core/lang/compose.h"
#include "ui/panes/report_pane.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/rows/rows.h"
#include "ui/wizards/remarks.h"

enum { ITEMS, HOW, LEAST, NAME };
enum { MEAN, SUM };

static const ui_field fields[] = {
    [ITEMS] = {"Items", UI_FIELD_MANY, .empty = "none"},
    [HOW] = {"Score", UI_FIELD_ONE, "mean: of the valid answers|sum: of the valid answers"},
    [LEAST] = {"Least valid", UI_FIELD_TEXT, .empty = "all", .beside = true,
               .help = "A row with fewer valid answers than this gets no score"},
    [NAME] = {"Name", UI_FIELD_TEXT},
};

typedef struct {
    ui_report_pane report;
    const ui_excerpt *scores;
    const char *problem;
} score_pane;

static void destroy(ui_pane *pane) {
    dy_release(((score_pane *)pane)->scores);
    dy_release(((score_pane *)pane)->problem);
    ui_report_pane_destroy(pane);
}

static void scored(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    score_pane *self = (score_pane *)pane;
    ui_keep(&self->scores, outcome->result);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
}

static void measured(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_keep(&pane->value, outcome->value);
}

/* NULL while the form gives none. */
static const char *score_code(dy_context *cx, const ui_form *form) {
    const ui_names *items = ui_form_names(form, ITEMS);
    const char *least = ui_form_text(form, LEAST);
    const char *columns = dy_join_names(cx, items->names, items->count, ", ");
    int64_t number;
    if (!columns || items->count < 2 || !*ui_form_text(form, NAME) ||
        (*least && !dy_parse_integer(dy_text_of(least), &number)))
        return NULL;
    return dy_format(cx, "row_score(cbind(%s)%s%s%s)", columns, *least ? ", min_valid = " : "",
                     least, ui_form_choice(form, HOW) == SUM ? ", how = \"sum\"" : "");
}

static void update(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const ui_table *table = pane->table;
    const char *name = ui_form_text(pane->form, NAME), *code = score_code(cx, pane->form);
    const char *call =
        code ? dy_compose_mutation(cx, table->code, table->schema, name, code) : NULL;
    ui_set_line(ui, pane, call ? dy_format(cx, "%s <- %s", table->code, call) : NULL);
    if (!call) {
        ui_cancel(ui, pane, scored);
        ui_cancel(ui, pane, measured);
        ui_keep(&pane->value, NULL);
        scored(
            ui, pane,
            &(ui_outcome){.error = "tick two items or more, and give a whole number and a name"});
        return;
    }
    ui_rows_try_column(ui, pane, call, name, code, scored);
    const ui_names *items = ui_form_names(pane->form, ITEMS);
    const char *columns = dy_quote_strings(cx, items->names, items->count);
    const char *weight = ui_role_argument(cx, table, UI_ROLE_WEIGHT, UI_AS_FORMULA);
    const char *line = columns && weight
                           ? dy_format(cx, "cronbach_alpha(%s, %s%s)", table->code, columns, weight)
                           : NULL;
    if (line)
        ui_start(ui, pane, (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .done = measured});
}

/* A sum of fewer answers is lower for that alone, so it starts from all of them. */
static void propose_least(ui_session *ui, ui_pane *pane) {
    size_t count = ui_form_names(pane->form, ITEMS)->count, least = count - count / 4;
    bool all = least == count || ui_form_choice(pane->form, HOW) == SUM;
    ui_form_propose(ui->cx, pane->form, LEAST, all ? "" : dy_format(ui->cx, "%zu", least));
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == ITEMS || field == HOW)
        propose_least(ui, pane);
    update(ui, pane);
}

static void made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    size_t position = dy_table_find(pane->table->schema, ui_form_text(pane->form, NAME));
    if (!outcome->error && position != DY_NO_COLUMN)
        pane->table->column = position;
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    ui_step(ui, pane, pane->line, made);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const score_pane *self = (const score_pane *)pane;
    const char *name = ui_form_text(pane->form, NAME);
    area = ui_draw_alarm(area, DY_STYLE_WARNING, self->problem);
    if (!self->scores)
        return;
    if (dy_table_column(pane->table->schema, name))
        area = ui_draw_alarm(area, DY_STYLE_WARNING, dy_format(ui->cx, "This replaces %s", name));
    ui_printf(area, 0, 0, DY_STYLE_PLAIN, "%s of %s get a score",
              dy_count_text(ui->cx, self->scores->profile.bounds.present),
              dy_counted(ui->cx, self->scores->rows, "row"));
    ui_report_pane_draw(ui, pane, ui_below(area, 1), NULL);
}

static bool turn_page(ui_session *ui, ui_pane *pane, ui_key key) {
    bool turns = key == UI_KEY_PAGE_UP || key == UI_KEY_PAGE_DOWN;
    if (turns)
        ui_report_pane_move(ui, pane, key == UI_KEY_PAGE_UP ? UI_PAGE_UP : UI_PAGE_DOWN);
    return turns;
}

static void open_form(ui_session *ui) {
    dy_context *cx = ui->cx;
    ui_pane *pane =
        ui_push_form(ui, &ui_score_wizard, sizeof(score_pane), fields, DY_COUNT(fields));
    if (!pane)
        return;
    const char *name = "score";
    for (int number = 2; name && dy_table_column(pane->table->schema, name); number++)
        name = dy_format(cx, "score_%d", number);
    ui_form_set_items(cx, pane->form, ITEMS,
                      ui_items_of_columns(cx, pane->table->schema, dy_type_is_numeric));
    ui_form_set_names(cx, pane->form, ITEMS, ui_chosen_columns(ui, pane->table));
    ui_form_propose(cx, pane->form, NAME, name);
    propose_least(ui, pane);
    ui_form_focus(pane->form, ui_form_names(pane->form, ITEMS)->count > 1 ? NAME : ITEMS);
}

const ui_pane_type ui_score_wizard = {
    .title = "Score",
    .open = open_form,
    .destroy = destroy,
    .refresh = update,
    .draw = draw,
    .key = turn_page,
    .changed = changed,
    .submit = submit,
    .submit_hint = "add",
};
