/* The filter form: a condition, ticked values or both, with a live count of the rows. */
#include "ui/wizards/filter.h"

#include "core/lang/compose.h"
#include "core/report/glyphs.h"
#include "ui/registry.h"
#include "ui/rows/rows.h"
#include "ui/widgets/preview.h"
#include "ui/wizards/expression.h"
#include "ui/wizards/new_table.h"
#include "ui/wizards/values.h"

enum { CONDITION, COLUMN, VALUES, RESULT };
enum { METER_WIDTH = 20, COUNT_ROWS = 2 };

static const ui_field fields[] = {
    [CONDITION] = {"Keep rows if", UI_FIELD_CODE,
                   .empty = "a condition, such as x > 0 & !is.na(y)"},
    [COLUMN] = {"and if", UI_FIELD_ONE},
    [VALUES] = {"is one of", UI_FIELD_MANY, .empty = "anything", .beside = true,
                .help = "The values whose rows are kept"},
    [RESULT] = {"Result", UI_FIELD_TEXT, .empty = "this table",
                .help = "Give a name to keep this table as it is, and open the rows as another"},
};

typedef struct {
    ui_pane pane;
    const ui_values *values;
    const ui_excerpt *preview;
    const char *problem;
} filter_pane;

static void destroy(ui_pane *pane) {
    filter_pane *self = (filter_pane *)pane;
    dy_release(self->values);
    dy_release(self->preview);
    dy_release(self->problem);
}

static void counted(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    filter_pane *self = (filter_pane *)pane;
    ui_keep(&self->preview, outcome->result);
    ui_keep_text(ui->cx, &self->problem, outcome->error);
}

/* What is typed, and what is ticked. */
static ui_expression condition_of(ui_session *ui, const filter_pane *self) {
    const ui_form *form = self->pane.form;
    ui_expression typed = ui_read_expression(ui->cx, ui_form_text(form, CONDITION),
                                             "this assigns: to compare, write x == 1 or x < -1");
    size_t count = self->values ? ui_form_names(form, VALUES)->count : 0;
    if (count == 0 || typed.problem || dy_failed(ui->cx))
        return typed;
    const char *ticked = ui_values_condition(ui->cx, self->values, ui_form_text(form, COLUMN),
                                             ui_form_choices(form, VALUES), count);
    if (!ticked || !typed.code)
        return (ui_expression){.code = ticked};
    return (ui_expression){.code =
                               dy_format(ui->cx, strchr(typed.code, '|') ? "(%s) & %s" : "%s & %s",
                                         typed.code, ticked)};
}

static void start_count(ui_session *ui, ui_pane *pane, const char *condition, ui_job_kind kind,
                        ui_done done) {
    if (condition && pane->line)
        ui_rows_try_filter(ui, pane, condition, (ui_job){.kind = kind, .done = done});
}

static void update(ui_session *ui, filter_pane *self) {
    ui_pane *pane = &self->pane;
    ui_expression condition = condition_of(ui, self);
    const char *name = ui_form_text(pane->form, RESULT), *table = pane->table->code;
    const char *result = *name ? dy_quote_name(ui->cx, name) : table;
    if (!condition.code || !result) {
        ui_cancel(ui, pane, counted);
        counted(ui, pane, &(ui_outcome){.error = condition.problem});
        ui_set_line(ui, pane, NULL);
        return;
    }
    ui_set_line(ui, pane,
                dy_format(ui->cx, "%s <- fsubset(%s, %s)", result, table, condition.code));
    start_count(ui, pane, condition.code, UI_JOB_PREVIEW, counted);
}

static void values_listed(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    filter_pane *self = (filter_pane *)pane;
    ui_keep(&self->values, ui_list_values(ui->cx, outcome->result));
    if (self->values)
        ui_form_set_items(ui->cx, pane->form, VALUES, self->values->items);
    else if (outcome->error)
        ui_say(ui, "%s", outcome->error);
}

static void list_values(ui_session *ui, filter_pane *self, ui_job_kind kind) {
    ui_pane *pane = &self->pane;
    ui_keep(&self->values, NULL);
    if (ui_form_set_items(ui->cx, pane->form, VALUES, ui_items_new(ui->cx)))
        ui_rows_count_values(ui, pane, ui_form_text(pane->form, COLUMN),
                             (ui_job){.kind = kind, .done = values_listed});
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == COLUMN)
        list_values(ui, (filter_pane *)pane, UI_JOB_PREVIEW);
    update(ui, (filter_pane *)pane);
}

static void filtered(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (ui_result_is_in_front(ui, outcome))
        ui_say(ui, "Kept %s   (u undoes)",
               dy_counted(ui->cx, ui_current_table(ui)->row_count, "row"));
}

static void checked(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (outcome->error)
        ui_cancel_steps(ui, pane);
}

/* Only a condition that has been counted is run. When Enter comes before the count, the step takes
 * its place in the queue at once, behind a count that cancels it on failure. */
static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    const filter_pane *self = (filter_pane *)pane;
    if (!pane->line) {
        ui_say(ui, "Complete the condition, or tick some values");
        return;
    }
    if (!self->preview || ui_busy(ui, pane))
        start_count(ui, pane, condition_of(ui, self).code, UI_JOB_TASK, checked);
    ui_step(ui, pane, pane->line, filtered);
}

static void draw_count(ui_session *ui, size_t kept, size_t total, ui_area line) {
    double share = (double)kept / (double)total;
    int x = ui_put(line, 0, 0, DY_STYLE_ACCENT, dy_meter(ui->cx, share, METER_WIDTH, ui->ascii));
    x = ui_printf(line, x + 2, 0, DY_STYLE_STRONG, "%s of %s", dy_count_text(ui->cx, kept),
                  dy_counted(ui->cx, total, "row"));
    ui_put_text(line, x + 2, 0, DY_STYLE_DIM, dy_percent_cell(ui->cx, share, ui->ascii).text);
}

/* The count is at the bottom, where no open list of values covers it. */
static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const filter_pane *self = (filter_pane *)pane;
    const ui_excerpt *preview = self->preview;
    size_t rows = pane->table->row_count;
    area = ui_draw_replacing(ui, pane, RESULT, area);
    ui_draw_preview(ui->cx, ui_part(area, 0, 0, area.width, area.height - COUNT_ROWS - 1),
                    preview ? preview->head : ui_rows_head(pane->table),
                    (ui_preview){.display = ui_display_options(ui)});
    area = ui_below(area, ui_max(area.height - COUNT_ROWS, 0));
    if (self->problem)
        ui_put_wrapped(area, 0, DY_STYLE_WARNING, self->problem);
    else
        draw_count(ui, preview ? preview->rows : rows, preview ? preview->source_rows : rows, area);
}

static void push(ui_session *ui, size_t focus) {
    filter_pane *self = ui_push_form(ui, &ui_filter_wizard, sizeof *self, fields, DY_COUNT(fields));
    const ui_table *table = self ? self->pane.table : NULL;
    if (!table || table->schema->count == 0)
        return;
    ui_form_focus(self->pane.form, focus);
    ui_form_set_items(ui->cx, self->pane.form, COLUMN,
                      ui_items_of_columns(ui->cx, table->schema, NULL));
    /* Values that nobody has asked for yet must not hold up the count. */
    if (ui_form_set(ui->cx, self->pane.form, COLUMN, ui_column_name(table)))
        list_values(ui, self, focus == VALUES ? UI_JOB_PREVIEW : UI_JOB_BACKGROUND);
    if (focus == VALUES)
        ui_form_open_list(ui->cx, self->pane.form);
}

static void open_form(ui_session *ui) {
    push(ui, CONDITION);
}

void ui_open_value_filter(ui_session *ui) {
    push(ui, VALUES);
}

const ui_pane_type ui_filter_wizard = {
    .title = "Filter",
    .open = open_form,
    .destroy = destroy,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "filter",
};
