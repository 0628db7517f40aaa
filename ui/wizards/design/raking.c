/* The raking form: targets beside the sample's margins, and what fitting them would cost. */
#include "core/lang/compose.h"
#include "core/summary/levels.h"
#include "core/table/block.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/wizards/design/design.h"
#include "ui/wizards/design/targets.h"
#include "ui/wizards/remarks.h"

#include <math.h>

enum { MOST_MARGINS = 10, MOST_CATEGORIES = 500 };
enum { MARGINS, FIRST_TARGETS, LIMIT = FIRST_TARGETS + MOST_MARGINS, NAME, FIELD_COUNT };

static const ui_field usual_fields[FIELD_COUNT] = {
    [MARGINS] = {"Margins", UI_FIELD_MANY, .empty = "choose with Space",
                 .help = "The columns whose shares in the population are known"},
    [FIRST_TARGETS] = {"", UI_FIELD_TEXT, .empty = "targets",
                       .help = "Percentages or counts in the order below, with spaces between"},
    [LIMIT] = {"Trim at", UI_FIELD_TEXT, .empty = "no limit",
               .help = "The largest weight, as a multiple of the mean weight"},
    [NAME] = {"Column", UI_FIELD_TEXT, .beside = true, .help = "The name of the new weight"},
};

/* All of its pointers are retained, and all but `fields` may be NULL. */
typedef struct {
    ui_pane pane;
    ui_field *fields;       /* the form's, in which each margin's targets have its name */
    const ui_names *names;  /* of the margins, as those fields have them */
    const dy_value *sample; /* a list of the margins */
    const dy_value *raked;  /* the same after raking, and then its svydescribe() */
    const dy_table *file;   /* of targets, until the margins that it names have come */
    const char *problem;
} raking_wizard;

static void destroy(ui_pane *pane) {
    raking_wizard *self = (raking_wizard *)pane;
    const void *blocks[] = {self->fields, self->names, self->sample,
                            self->raked,  self->file,  self->problem};
    for (size_t i = 0; i < DY_COUNT(blocks); i++)
        dy_release(blocks[i]);
}

/* Code for the design to start from: the table's own, or one of just the weight in force. */
static const char *start_code(dy_context *cx, const ui_table *table) {
    const char *data = ui_without_role(cx, table, table->code, UI_ROLE_GROUPED);
    if (ui_has_design(table))
        return data;
    const char *weight = ui_weight(table) ? ui_weight_code(cx, table, UI_AS_FORMULA)
                                          : dy_format(cx, "rep(1, nrow(%s))", table->code);
    return data && weight
               ? dy_format(cx, "svydesign(ids = ~ 1, weights = %s, data = %s)", weight, data)
               : NULL;
}

/* A line that gives a list of the design's margins, and with `overview` then its svydescribe(). */
static const char *margins_line(dy_context *cx, const ui_names *names, const char *design,
                                bool overview) {
    const char *weight = ui_design_weight_argument(cx, ".design");
    dy_buffer *out = design && weight ? dy_buffer_new(cx) : NULL;
    for (size_t m = 0; out && m < names->count; m++) {
        const char *name = dy_quote_name(cx, names->names[m]);
        dy_buffer_printf(cx, out, "%schart_bars(.design, %s%s)", m ? ", " : "", name ? name : "",
                         weight);
    }
    return !out || dy_failed(cx)
               ? NULL
               : dy_format(cx, ".design <- %s; list(%s%s)", design, dy_buffer_text(out),
                           overview ? ", svydescribe(.design)" : "");
}

/* The size that margins given as counts agree on, or else the sum of the present weights. */
static double find_population(dy_context *cx, const raking_wizard *self,
                              const ui_targets **targets) {
    double population = 0;
    for (size_t m = 0; m < self->names->count; m++) {
        targets[m] = ui_read_targets(cx, ui_form_text(self->pane.form, FIRST_TARGETS + m));
        if (!targets[m] || !ui_check_targets(cx, self->sample->items[m]->table, targets[m]))
            return NAN;
        if (!targets[m]->shares && population == 0)
            population = targets[m]->sum;
        else if (!targets[m]->shares && fabs(targets[m]->sum / population - 1) > 0.001)
            dy_set_error(cx, DY_INVALID, "The counts of %s add up to %.12g, but others to %.12g",
                         self->names->names[m], targets[m]->sum, population);
    }
    return population > 0 ? population
                          : ui_margin_total(self->sample->items[0]->table, UI_MARGIN_WEIGHT);
}

static const char *raking_call(dy_context *cx, const raking_wizard *self) {
    const ui_targets *targets[MOST_MARGINS] = {0};
    double population = find_population(cx, self, targets);
    const char *start = start_code(cx, self->pane.table);
    dy_buffer *formulas = dy_buffer_new(cx), *totals = dy_buffer_new(cx);
    for (size_t m = 0; m < self->names->count && targets[m] && !dy_failed(cx); m++) {
        const char *name = dy_quote_name(cx, self->names->names[m]);
        const char *code =
            ui_targets_code(cx, self->sample->items[m]->table, targets[m], population);
        if (name && code && dy_buffer_printf(cx, formulas, "%s~ %s", m ? ", " : "", name))
            dy_buffer_printf(cx, totals, "%s%s", m ? ", " : "", code);
    }
    const char *call =
        dy_failed(cx)
            ? NULL
            : dy_format(cx,
                        "rake(%s, list(%s), list(%s), control = list(maxit = 100, epsilon = 1e-7))",
                        start, dy_buffer_text(formulas), dy_buffer_text(totals));
    if (!call || !*ui_form_text(self->pane.form, LIMIT))
        return call;
    double times = ui_positive_field(cx, self->pane.form, LIMIT, usual_fields[LIMIT].label);
    double mean = population / ui_margin_total(self->sample->items[0]->table, UI_MARGIN_ROWS);
    return dy_failed(cx) ? NULL
                         : dy_format(cx, "trimWeights(%s, upper = %g * %.12g, strict = TRUE)", call,
                                     times, mean);
}

static const char *step_line(dy_context *cx, const ui_pane *pane, const char *call) {
    const ui_table *table = pane->table;
    const char *name = ui_form_text(pane->form, NAME);
    const char *weights = dy_format(cx, "weights(%s)", table->code);
    if (!*name)
        return dy_fail_null(cx, "Give the new weight's column a name");
    const char *mutation =
        call && weights ? dy_compose_mutation(cx, table->code, table->schema, name, weights) : NULL;
    return mutation ? dy_format(cx, "%s <- %s; %s <- %s", table->code, call, table->code, mutation)
                    : NULL;
}

static void show_raked(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    raking_wizard *self = (raking_wizard *)pane;
    ui_keep(&self->raked, outcome->value);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
}

/* In place of an outcome, the form shows the error that is set, if there is one. */
static void show_no_outcome(ui_session *ui, ui_pane *pane) {
    dy_error reason = ui->cx->error;
    bool failed = dy_failed(ui->cx);
    dy_clear_error(ui->cx);
    ui_cancel(ui, pane, show_raked);
    ui_set_line(ui, pane, NULL);
    show_raked(ui, pane, &(ui_outcome){.error = failed ? reason.message : NULL});
}

static void preview(ui_session *ui, ui_pane *pane) {
    const raking_wizard *self = (const raking_wizard *)pane;
    const char *call = self->sample && !dy_failed(ui->cx) ? raking_call(ui->cx, self) : NULL;
    const char *line = call ? step_line(ui->cx, pane, call) : NULL;
    if (!line) {
        show_no_outcome(ui, pane);
        return;
    }
    ui_set_line(ui, pane, line);
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = margins_line(ui->cx, self->names, call, true),
                      .done = show_raked,
                      .doing = "Raking"});
}

static void take_sample(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    raking_wizard *self = (raking_wizard *)pane;
    const dy_value *sample = outcome->value;
    if (!sample)
        dy_set_error(ui->cx, DY_INVALID, "%s", outcome->error);
    for (size_t m = 0; sample && m < sample->count; m++) {
        const dy_table *margin = sample->items[m]->table;
        if (margin->rows > MOST_CATEGORIES)
            sample = dy_fail_null(ui->cx, "%s has %s, too many for a margin: bin it first",
                                  self->names->names[m], dy_counted(ui->cx, margin->rows, "value"));
        else if (self->file && !dy_failed(ui->cx))
            ui_form_set(ui->cx, pane->form, FIRST_TARGETS + m,
                        ui_loaded_targets(ui->cx, self->file, margin));
    }
    ui_keep(&self->sample, sample);
    ui_keep(&self->file, NULL);
    preview(ui, pane);
}

/* Gives each chosen margin a field. One that stays keeps its targets. */
static bool name_fields(dy_context *cx, raking_wizard *self, const ui_names *names) {
    ui_form *form = self->pane.form;
    const char *texts[MOST_MARGINS];
    for (size_t m = 0; m < MOST_MARGINS; m++) {
        texts[m] = "";
        for (size_t old = 0; m < names->count && self->names && old < self->names->count; old++)
            if (!self->file && strcmp(self->names->names[old], names->names[m]) == 0)
                texts[m] = dy_format(cx, "%s", ui_form_text(form, FIRST_TARGETS + old));
    }
    ui_keep(&self->names, names);
    for (size_t m = 0; m < MOST_MARGINS; m++) {
        self->fields[FIRST_TARGETS + m].label = m < names->count ? names->names[m] : "";
        ui_form_set(cx, form, FIRST_TARGETS + m, texts[m]);
        ui_form_show(form, FIRST_TARGETS + m, m < names->count);
    }
    return !dy_failed(cx);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    raking_wizard *self = (raking_wizard *)pane;
    const ui_names *names = ui_form_names(pane->form, MARGINS);
    ui_keep(&self->sample, NULL);
    ui_cancel(ui, pane, take_sample);
    if (names->count > MOST_MARGINS)
        dy_set_error(cx, DY_INVALID, "The form takes %d margins; rake() takes more", MOST_MARGINS);
    else if (name_fields(cx, self, names) && names->count > 0)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_PREVIEW,
                          .line = margins_line(cx, names, start_code(cx, pane->table), false),
                          .done = take_sample});
    show_no_outcome(ui, pane);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == MARGINS)
        refresh(ui, pane);
    else if (((raking_wizard *)pane)->sample)
        preview(ui, pane);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    const raking_wizard *self = (const raking_wizard *)pane;
    if (pane->line)
        ui_step(ui, pane, pane->line, NULL);
    else if (self->sample && field < self->names->count)
        ui_form_focus(pane->form, field + 1);
    else
        ui_say(ui, "%s", self->problem ? self->problem : "Choose the margins");
}

static ui_area draw_outcome(ui_session *ui, const dy_table *overview, ui_area area) {
    dy_context *cx = ui->cx;
    double trimmed = ui_design_figure(overview, "trimmed");
    int x =
        ui_printf(area, 0, 0, DY_STYLE_STRONG, "%s in %s",
                  ui_design_figure(overview, "converged") == 1 ? "Converged" : "Did not converge",
                  dy_counted(cx, (size_t)ui_design_figure(overview, "iterations"), "iteration"));
    if (trimmed > 0)
        ui_printf(area, x + 2, 0, DY_STYLE_PLAIN, "%s trimmed: totals are up to %.1f%% off",
                  dy_counted(cx, (size_t)trimmed, "weight"),
                  100 * ui_design_figure(overview, "largest.gap"));
    return ui_draw_weights(ui, overview, ui_below(area, 1));
}

enum { NAME_WIDTH = 34, FIGURE_WIDTH = 10 };

static void put_figure(ui_area area, int place, int y, ui_style style, const char *text) {
    ui_put_right(area, NAME_WIDTH + place * FIGURE_WIDTH, y, FIGURE_WIDTH, style, text);
}

static void put_share(ui_session *ui, ui_area area, int place, int y, double share) {
    put_figure(area, place, y, DY_STYLE_PLAIN, dy_percent_cell(ui->cx, share, ui->ascii).text.data);
}

static void put_weights(ui_session *ui, ui_area area, int place, const dy_table *margin) {
    double total = ui_margin_total(margin, UI_MARGIN_WEIGHT);
    for (int row = 0; row < (int)margin->rows && row < area.height; row++)
        put_share(ui, area, place, row,
                  dy_get_double(margin->columns[UI_MARGIN_WEIGHT], (size_t)row) / total);
}

/* Returns what is left of the area. */
static ui_area draw_margin(ui_session *ui, const raking_wizard *self, size_t m, ui_area area) {
    static const char *const headings[] = {"n", "Sample", "Target", "Raked"};
    const dy_table *margin = self->sample->items[m]->table;
    ui_put_left(area, 0, 0, NAME_WIDTH, DY_STYLE_HEADING, self->names->names[m]);
    for (int place = 0; place < (int)DY_COUNT(headings); place++)
        put_figure(area, place, 0, DY_STYLE_HEADING, headings[place]);
    area = ui_below(area, 1);
    const ui_targets *targets =
        ui_read_targets(ui->cx, ui_form_text(self->pane.form, FIRST_TARGETS + m));
    if (!targets)
        dy_clear_error(ui->cx); /* which the form shows already */
    dy_display_options options = ui_display_options(ui);
    dy_display values = dy_level_display(margin->columns[UI_MARGIN_VALUE], &options);
    for (size_t row = 0; row < margin->rows && (int)row < area.height; row++) {
        size_t rows = (size_t)dy_get_double(margin->columns[UI_MARGIN_ROWS], row);
        ui_put_text(ui_part(area, 0, 0, NAME_WIDTH, area.height), 2, (int)row, DY_STYLE_PLAIN,
                    dy_level_cell(ui->cx, &values, row).text);
        put_figure(area, 0, (int)row, DY_STYLE_PLAIN, dy_count_text(ui->cx, rows));
        if (targets && row < targets->count && self->raked)
            put_share(ui, area, 2, (int)row, targets->numbers[row] / targets->sum);
        else if (targets && row < targets->count)
            put_figure(area, 2, (int)row, DY_STYLE_ACCENT,
                       dy_format(ui->cx, "%.9g", targets->numbers[row]));
    }
    put_weights(ui, area, 1, margin);
    if (self->raked)
        put_weights(ui, area, 3, self->raked->items[m]->table);
    return ui_below(area, (int)margin->rows);
}

/* The margins start with the one that is being typed, so that it is in view. */
static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const raking_wizard *self = (const raking_wizard *)pane;
    const char *name = ui_form_text(pane->form, NAME);
    if (self->raked)
        area = draw_outcome(ui, self->raked->items[self->raked->count - 1]->table, area);
    area = ui_draw_alarm(area, DY_STYLE_WARNING, self->problem);
    if (dy_table_column(pane->table->schema, name))
        area = ui_draw_alarm(area, DY_STYLE_WARNING, dy_format(ui->cx, "This replaces %s", name));
    if (!self->sample && !self->problem)
        ui_put_wrapped(area, 0, DY_STYLE_DIM,
                       "Choose the margins and type their targets, or load a file with three "
                       "columns: variable, category, target.");
    size_t count = self->sample ? self->sample->count : 0, typed = ui_form_focused(pane->form);
    size_t first = typed >= FIRST_TARGETS && typed < LIMIT ? typed - FIRST_TARGETS : 0;
    for (size_t m = 0; m < count && area.height > 0; m++)
        area = draw_margin(ui, self, (first + m) % count, area);
}

static void take_file(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_names *names =
        outcome->value ? ui_loaded_margins(ui->cx, outcome->value->table, pane->table->schema)
                       : dy_fail_null(ui->cx, "%s", outcome->error);
    if (!names || !ui_form_set_names(ui->cx, pane->form, MARGINS, names))
        return;
    ui_keep(&((raking_wizard *)pane)->file, outcome->value->table);
    refresh(ui, pane);
}

static void read_file(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const char *path = dy_quote_string(ui->cx, answer->text);
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW,
                      .line = path ? dy_format(ui->cx, "read(%s)", path) : NULL,
                      .done = take_file});
}

static void load_targets(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_PATH, .prompt = "Targets from", .done = read_file});
}

static void open_wizard(ui_session *ui) {
    ui_field *fields = dy_alloc(ui->cx, FIELD_COUNT, sizeof *fields);
    if (!fields)
        return;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        fields[i] = usual_fields[i > FIRST_TARGETS && i < LIMIT ? FIRST_TARGETS : i];
    raking_wizard *self = ui_push_form(ui, &ui_raking_wizard, sizeof *self, fields, FIELD_COUNT);
    if (!self)
        return;
    self->fields = dy_retain(fields);
    ui_form *form = self->pane.form;
    const ui_table *table = self->pane.table;
    ui_form_set_items(ui->cx, form, MARGINS, ui_items_of_columns(ui->cx, table->schema, NULL));
    ui_form_set_names(ui->cx, form, MARGINS, table->marks);
    ui_form_propose(ui->cx, form, NAME, "raked");
}

static const ui_action actions[] = {
    {UI_CONTROL('O'), "load-targets", "load targets",
     "Load margins and targets from a file of variable, category and target", load_targets},
    {0},
};

const ui_pane_type ui_raking_wizard = {
    .title = "Raking",
    .actions = actions,
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "rake",
};
