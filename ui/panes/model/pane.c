/* The model pane: a form that refits as it changes, with the kept models beside the new one. */
#include "core/table/codebook.h"
#include "core/table/take.h"
#include "ui/panes/model/specification.h"
#include "ui/panes/report_pane.h"
#include "ui/registry.h"
#include "ui/rows/rows.h"

static const ui_field fields[] = {
    {"Outcome", UI_FIELD_ONE, .help = "The variable to explain"},
    {"Model", UI_FIELD_ONE, "linear|logit: of two values|probit: of two values|poisson: of counts",
     .beside = true},
    {"Errors", UI_FIELD_ONE, "classical|robust: to heteroskedasticity", .beside = true},
    {"Regressors", UI_FIELD_MANY, .empty = "none",
     .help = "What explains it. Ctrl-T shows p-values, Ctrl-N adds residuals to the table"},
    {"Also", UI_FIELD_CODE, .empty = "no other terms", .beside = true,
     .help = "Terms as in a formula, such as log(x) + a:b + I(x^2) + L(x)"},
    {"Categories", UI_FIELD_MANY, .empty = "only text",
     .help = "Numbers among the regressors that get a coefficient for each value"},
    {"Reference", UI_FIELD_LINK, .empty = "first level", .enter = "choose", .beside = true,
     .help = "The level with which the others are compared"},
    {"Effects", UI_FIELD_MANY, .empty = "none",
     .help = "Each of their values gets a level of its own, which is not shown"},
    {"Clusters", UI_FIELD_MANY, .empty = "none", .beside = true,
     .help = "Rows that share a value may have related errors"},
};

typedef struct {
    ui_report_pane report;
    ui_model_choices choices;
    const ui_names *kept;    /* the code of each earlier model */
    const ui_names *offered; /* the regressors for which categories have been proposed */
    const char *code;        /* of the model that the form asks for */
    bool counting;           /* the outcome's values, so there is no model yet */
    bool ratios, details;
} model_pane;

static void destroy(ui_pane *pane) {
    model_pane *self = (model_pane *)pane;
    dy_release(self->choices.references);
    dy_release(self->choices.outcomes);
    dy_release(self->kept);
    dy_release(self->offered);
    dy_release(self->code);
    ui_report_pane_destroy(pane);
}

static const char *comparison_code(dy_context *cx, const model_pane *self) {
    const ui_names *all = ui_names_have(self->kept, self->code)
                              ? self->kept
                              : ui_names_toggle(cx, self->kept, self->code);
    const char *models = all ? ui_names_join(cx, all, ", ") : NULL;
    return models
               ? dy_format(cx, "etable(%s%s)", models, self->ratios ? ", exponentiate = TRUE" : "")
               : NULL;
}

static void refit(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    model_pane *self = (model_pane *)pane;
    const ui_table *table = pane->table;
    const char *outcome = ui_form_text(pane->form, UI_MODEL_OUTCOME);
    const ui_names *by = ui_role_in_force(cx, table, UI_ROLE_BY);
    bool survey = ui_has_design(table);
    ui_form_show(pane->form, UI_MODEL_EFFECTS, !survey);
    ui_form_show(pane->form, UI_MODEL_CLUSTERS, !survey);
    ui_form_show(pane->form, UI_MODEL_ERRORS,
                 !survey && ui_form_names(pane->form, UI_MODEL_CLUSTERS)->count == 0);
    if (self->counting || !by || !dy_table_column(table->schema, outcome))
        return;
    ui_set_title(ui, pane,
                 dy_format(cx, "Models of %s in %s%s", outcome, table->name,
                           by->count ? ", groups pooled" : ""));
    ui_keep(&self->code, ui_model_code(cx, pane, &self->choices));
    if (self->code)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_QUERY,
                          .shows_notes = true,
                          .line = self->details ? self->code : comparison_code(cx, self)});
}

/* The values in a table of counts that are not missing. */
static const dy_column *values_counted(dy_context *cx, const dy_table *counts) {
    int32_t *rows = dy_alloc(cx, counts->rows, sizeof *rows);
    size_t count = 0;
    for (size_t row = 0; rows && row < counts->rows; row++)
        if (!dy_is_missing(counts->columns[0], row))
            rows[count++] = (int32_t)row;
    return rows ? dy_column_take(cx, counts->columns[0], rows, count) : NULL;
}

static void outcome_counted(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    model_pane *self = (model_pane *)pane;
    const dy_column *values = outcome->result ? values_counted(ui->cx, outcome->result) : NULL;
    bool two = values && values->length == 2;
    self->counting = false;
    ui_keep(&self->choices.outcomes, two ? values : NULL);
    ui_form_set(ui->cx, pane->form, UI_MODEL_KIND, two ? "logit" : "linear");
    self->ratios = self->ratios && two;
    refit(ui, pane);
}

static void count_outcome(ui_session *ui, ui_pane *pane) {
    ((model_pane *)pane)->counting = true;
    ui_rows_count_values(ui, pane, ui_form_text(pane->form, UI_MODEL_OUTCOME),
                         (ui_job){.kind = UI_JOB_PREVIEW, .done = outcome_counted});
}

/* Offers the regressors that are numbers, and ticks the labelled ones that are new. */
static void propose_categories(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    model_pane *self = (model_pane *)pane;
    const ui_names *regressors = ui_form_names(pane->form, UI_MODEL_REGRESSORS);
    const ui_names *ticked = dy_hold(cx, ui_form_names(pane->form, UI_MODEL_CATEGORIES));
    ui_items *items = ui_items_new(cx);
    for (size_t i = 0; i < regressors->count && !dy_failed(cx); i++) {
        const char *name = regressors->names[i];
        const dy_column *column = dy_table_column(pane->table->schema, name);
        if (!dy_type_is_coded(column->type) && ui_items_add(cx, items, name, column->label) &&
            dy_has_value_labels(column) && !ui_names_have(self->offered, name))
            ticked = ui_names_toggle(cx, ticked, name);
    }
    if (!dy_failed(cx) && ui_form_set_items(cx, pane->form, UI_MODEL_CATEGORIES, items) &&
        ui_form_set_names(cx, pane->form, UI_MODEL_CATEGORIES, ticked))
        ui_keep(&self->offered, regressors);
}

/* A unit of several columns is offered as one item. */
static bool offer_columns(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const dy_table *schema = pane->table->schema;
    const ui_names *units = ui_panel_units(cx, pane->table);
    const ui_items *columns = ui_items_of_columns(cx, schema, NULL);
    ui_items *keys = ui_items_of_columns(cx, schema, NULL);
    const char *unit = units && units->count > 1 ? ui_names_join(cx, units, "^") : NULL;
    return !dy_failed(cx) && (!unit || ui_items_add(cx, keys, unit, "the panel's unit")) &&
           ui_form_set_items(cx, pane->form, UI_MODEL_OUTCOME, columns) &&
           ui_form_set_items(cx, pane->form, UI_MODEL_REGRESSORS, columns) &&
           ui_form_set_items(cx, pane->form, UI_MODEL_EFFECTS, keys) &&
           ui_form_set_items(cx, pane->form, UI_MODEL_CLUSTERS, keys);
}

/* Effects for the panel's unit and time, and errors clustered by the unit. */
static void propose_panel(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const ui_names *index = pane->table->roles.of[UI_ROLE_PANEL],
                   *units = ui_panel_units(cx, pane->table);
    if (!units || units->count == 0)
        return;
    const char *keys[] = {ui_names_join(cx, units, "^"), index->names[index->count - 1]};
    if (keys[0] && ui_form_set_names(cx, pane->form, UI_MODEL_CLUSTERS, ui_names_new(cx, keys, 1)))
        ui_form_set_names(cx, pane->form, UI_MODEL_EFFECTS,
                          ui_names_new(cx, keys, index->count > units->count ? 2 : 1));
}

static void open_pane(ui_session *ui) {
    dy_context *cx = ui->cx;
    const ui_table *table = ui_current_table(ui);
    const char *outcome = dy_table_name(table->schema, table->column);
    const ui_names *none = ui_names_new(cx, NULL, 0);
    const ui_names *regressors = ui_names_have(table->marks, outcome)
                                     ? ui_names_toggle(cx, table->marks, outcome)
                                     : table->marks;
    const dy_table *references = dy_table_new(cx, 1);
    model_pane *self =
        dy_failed(cx) ? NULL
                      : ui_push_form(ui, &ui_model_pane, sizeof *self, fields, UI_MODEL_FIELDS);
    if (!self)
        return;
    ui_pane *pane = &self->report.pane;
    ui_keep(&self->kept, none);
    ui_keep(&self->offered, none);
    ui_keep(&self->choices.references, references);
    if (!offer_columns(ui, pane) || !ui_form_set(cx, pane->form, UI_MODEL_OUTCOME, outcome) ||
        !ui_form_set_names(cx, pane->form, UI_MODEL_REGRESSORS, regressors) ||
        !ui_form_set(cx, pane->form, UI_MODEL_ERRORS, ui_weight(table) ? "robust" : "classical"))
        return;
    ui_form_focus(pane->form, UI_MODEL_REGRESSORS);
    propose_panel(ui, pane);
    count_outcome(ui, pane);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == UI_MODEL_OUTCOME)
        count_outcome(ui, pane);
    if (field == UI_MODEL_REGRESSORS)
        propose_categories(ui, pane);
    refit(ui, pane);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    if (offer_columns(ui, pane))
        changed(ui, pane, UI_MODEL_REGRESSORS);
}

static void level_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    dy_context *cx = ui->cx;
    model_pane *self = (model_pane *)pane;
    const dy_table *levels = answer->data;
    dy_table *references =
        answer->names->count ? dy_table_copy(cx, self->choices.references) : NULL;
    if (!references ||
        !dy_table_set(cx, references, dy_table_name(levels, 0),
                      dy_column_slice(cx, levels->columns[0], answer->choices[0], 1)))
        return;
    ui_keep(&self->choices.references, references);
    const char *text = "";
    for (size_t i = 0; text && i < references->count; i++) {
        const char *level = ui_model_level(cx, references->columns[i], 0);
        text = level ? dy_format(cx, "%s%s%s: %s", text, i ? ", " : "",
                                 dy_table_name(references, i), level)
                     : NULL;
    }
    ui_form_set(cx, pane->form, UI_MODEL_REFERENCE, text);
    refit(ui, pane);
}

static void levels_counted(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    dy_context *cx = ui->cx;
    const char *name = outcome->input;
    const dy_column *values = outcome->result ? values_counted(cx, outcome->result) : NULL;
    ui_items *items = values ? ui_items_new(cx) : NULL;
    for (size_t row = 0; items && row < values->length; row++) {
        const char *level = ui_model_level(cx, values, row);
        if (!level || !ui_items_add(cx, items, level, NULL))
            return;
    }
    ui_question question = {.kind = UI_ASK_ONE,
                            .prompt = dy_format(cx, "Reference level of %s", name),
                            .items = items,
                            .data = dy_table_of(cx, name, values),
                            .done = level_chosen};
    if (items && !dy_failed(cx))
        ui_ask(ui, pane, question);
}

static void ask_level(ui_session *ui, ui_pane *pane, const char *name) {
    const char *copy = dy_format(ui->cx, "%s", name);
    if (copy)
        ui_rows_count_values(ui, pane, copy,
                             (ui_job){.kind = UI_JOB_TASK, .input = copy, .done = levels_counted});
}

static void category_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    if (answer->names->count > 0)
        ask_level(ui, pane, answer->text);
}

static void ask_reference(ui_session *ui, ui_pane *pane) {
    const ui_names *regressors = ui_form_names(pane->form, UI_MODEL_REGRESSORS);
    ui_items *items = ui_items_new(ui->cx);
    for (size_t i = 0; i < regressors->count; i++)
        if (ui_model_is_category(pane, regressors->names[i]))
            ui_items_add(ui->cx, items, regressors->names[i], NULL);
    if (((model_pane *)pane)->choices.outcomes)
        ui_items_add(ui->cx, items, ui_form_text(pane->form, UI_MODEL_OUTCOME), "the outcome");
    if (dy_failed(ui->cx))
        return;
    if (ui_items_count(items) == 0)
        ui_say(ui, "No regressor is a category");
    else if (ui_items_count(items) == 1)
        ask_level(ui, pane, ui_item_name(items, 0));
    else
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_ONE,
                             .prompt = "Reference of",
                             .items = items,
                             .done = category_chosen});
}

static bool has_model(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->value && ((const model_pane *)pane)->code;
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    model_pane *self = (model_pane *)pane;
    if (field == UI_MODEL_REFERENCE) {
        ask_reference(ui, pane);
        return;
    }
    if (!self->code || pane->error) {
        ui_say(ui, "There is no model to keep");
        return;
    }
    const ui_names *kept = ui_names_have(self->kept, self->code)
                               ? self->kept
                               : ui_names_toggle(ui->cx, self->kept, self->code);
    if (!kept)
        return;
    ui_keep(&self->kept, kept);
    ui_say(ui, "Kept: change a field, and the next model appears beside it. Ctrl-R forgets");
}

static bool has_kept(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const model_pane *)pane)->kept->count > 0;
}

static void forget_model(ui_session *ui, ui_pane *pane) {
    model_pane *self = (model_pane *)pane;
    const ui_names *kept = ui_names_new(ui->cx, self->kept->names, self->kept->count - 1);
    if (kept)
        ui_keep(&self->kept, kept);
    refit(ui, pane);
}

static bool has_ratios(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const char *kind = ui_form_text(pane->form, UI_MODEL_KIND);
    return ((const model_pane *)pane)->ratios || strcmp(kind, "logit") == 0 ||
           strcmp(kind, "poisson") == 0;
}

static void toggle_ratios(ui_session *ui, ui_pane *pane) {
    model_pane *self = (model_pane *)pane;
    self->ratios = !self->ratios;
    self->details = false;
    refit(ui, pane);
}

static void toggle_details(ui_session *ui, ui_pane *pane) {
    ((model_pane *)pane)->details = !((model_pane *)pane)->details;
    refit(ui, pane);
}

static const char *free_name(dy_context *cx, const dy_table *schema, const char *stem) {
    const char *name = stem;
    for (size_t number = 2; name && dy_table_column(schema, name); number++)
        name = dy_format(cx, "%s_%zu", stem, number);
    return name;
}

static void add_columns(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    const char *model = ((model_pane *)pane)->code;
    const char *fitted = free_name(ui->cx, table->schema, "fitted"),
               *residual = free_name(ui->cx, table->schema, "residual");
    if (fitted && residual)
        ui_step(ui, pane,
                dy_format(ui->cx,
                          "%s <- ftransform(%s, %s = fitted(%s, na.rm = FALSE), "
                          "%s = residuals(%s, type = \"response\", na.rm = FALSE))",
                          table->code, table->code, fitted, model, residual, model),
                NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
}

static const ui_action actions[] = {
    {UI_CONTROL('O'), "odds-ratios", "ratios",
     "Show odds ratios or rate ratios, or coefficients again", toggle_ratios, has_ratios},
    {UI_CONTROL('P'), "export-models", "export", "Export the models as they are shown",
     .available = has_model, .opens = &ui_export_wizard},
    {UI_CONTROL('T'), "model-details", "details",
     "Show the p-values and intervals of the new model, or all models again", toggle_details},
    {UI_CONTROL('N'), "add-fitted-values", "residuals",
     "Add the fitted values and the residuals as columns", add_columns, has_model},
    {UI_CONTROL('R'), "forget-model", "forget", "Forget the model that was kept last", forget_model,
     has_kept},
    {0},
};

const ui_pane_type ui_model_pane = {
    .title = "Models",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .move = ui_report_pane_move,
    .changed = changed,
    .submit = submit,
    .submit_hint = "keep",
};
