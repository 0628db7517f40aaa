/* The design form: proposes a survey's weight, strata and clusters, or its replicates, and shows
 * the design that they would make. */
#include "ui/wizards/design/design.h"

#include "core/group/design.h"
#include "core/lang/compose.h"
#include "core/report/glyphs.h"
#include "core/survey/overview.h"
#include "core/table/block.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/wizards/remarks.h"

#include <math.h>

/* Those before LONELY make the design, and the others set options. */
enum { WEIGHT, KIND, STRATA, CLUSTERS, SIZES, PATTERN, TYPE, RHO, SCALE, LONELY, FEW, LARGE };

static const ui_field fields[] = {
    [WEIGHT] = {"Weight", UI_FIELD_ONE, .empty = "none",
                .help = "How many of the population a row stands for"},
    [KIND] = {"Errors from", UI_FIELD_ONE,
              "clusters: the file says how the sample was drawn|"
              "replicates: the file has replicate weights",
              .beside = true},
    [STRATA] = {"Strata", UI_FIELD_ONE, .empty = "none",
                .help = "The parts of the population that were sampled apart"},
    [CLUSTERS] = {"Clusters", UI_FIELD_MANY, .empty = "none", .beside = true,
                  .help = "The primary sampling units (PSUs), and then any later stages"},
    [SIZES] = {"Population", UI_FIELD_MANY, .empty = "infinite",
               .help = "The size of each stratum's population, or its sampling fraction (fpc)"},
    [PATTERN] = {"Replicates", UI_FIELD_TEXT,
                 .help = "A regular expression for their names, such as ^repwt"},
    [TYPE] = {"Type", UI_FIELD_ONE,
              "ACS: American Community Survey|successive-difference|BRR: balanced half-samples|"
              "Fay: BRR with a coefficient|JK1: jackknife without strata|JK2: paired jackknife|"
              "bootstrap|other: with a scale of its own",
              "choose", "The survey's documentation says which it is", .beside = true},
    [RHO] = {"Coefficient", UI_FIELD_TEXT, .help = "Fay's coefficient, such as 0.5"},
    [SCALE] = {"Scale", UI_FIELD_TEXT, .help = "What multiplies the sum of squared deviations"},
    /* In the order of dy_lonely_rule. */
    [LONELY] = {"Lonely PSUs", UI_FIELD_ONE,
                "fail: an estimate that needs one is an error|certainty: they add no variance|"
                "remove: they add no variance|adjust: they deviate from the mean of all clusters|"
                "average: they add the average of the other strata"},
    [FEW] = {"Few cases", UI_FIELD_TEXT, .help = "* marks an estimate from fewer cases than this"},
    [LARGE] = {"Large error %", UI_FIELD_TEXT, .beside = true,
               .help = "! marks one whose standard error is over this share of it"},
};

typedef struct {
    ui_pane pane;
    bool keeps;               /* the design that the table has, as no field of it was changed */
    const dy_table *overview; /* of the present choice, or NULL */
    const char *problem;      /* an error, or with an overview warnings; or NULL */
} design_wizard;

static void destroy(ui_pane *pane) {
    dy_release(((design_wizard *)pane)->overview);
    dy_release(((design_wizard *)pane)->problem);
}

static bool is_set_to(const ui_form *form, size_t field, const char *text) {
    return strcmp(ui_form_text(form, field), text) == 0;
}

static void show_fields(ui_form *form) {
    bool replicates = is_set_to(form, KIND, "replicates");
    for (size_t field = STRATA; field <= TYPE; field++)
        ui_form_show(form, field, (field >= PATTERN) == replicates);
    ui_form_show(form, RHO, replicates && is_set_to(form, TYPE, "Fay"));
    ui_form_show(form, SCALE, replicates && is_set_to(form, TYPE, "other"));
}

static void add_columns(dy_context *cx, dy_buffer *out, const ui_pane *pane, size_t field,
                        const char *parameter) {
    const char *formula =
        ui_spell_columns(cx, pane->table, ui_form_names(pane->form, field), UI_AS_FORMULA);
    if (formula && (*formula || field == CLUSTERS))
        dy_buffer_printf(cx, out, "%s = %s, ", parameter, *formula ? formula : "~ 1");
}

static void add_stages(dy_context *cx, dy_buffer *out, const ui_pane *pane) {
    add_columns(cx, out, pane, CLUSTERS, "ids");
    add_columns(cx, out, pane, STRATA, "strata");
    add_columns(cx, out, pane, SIZES, "fpc");
    if (*ui_form_text(pane->form, STRATA) && *ui_form_text(pane->form, CLUSTERS))
        dy_buffer_printf(cx, out, "nest = TRUE, ");
}

static void add_replicates(dy_context *cx, dy_buffer *out, const ui_form *form) {
    const char *pattern = dy_quote_string(cx, ui_form_text(form, PATTERN));
    if (!*ui_form_text(form, PATTERN))
        dy_set_error(cx, DY_INVALID, "Type what the names of the replicate weights start with");
    else if (!*ui_form_text(form, TYPE))
        dy_set_error(cx, DY_INVALID, "Choose the type of the replicates");
    else if (pattern)
        dy_buffer_printf(cx, out, "repweights = %s, type = \"%s\", ", pattern,
                         ui_form_text(form, TYPE));
    if (is_set_to(form, TYPE, "Fay"))
        dy_buffer_printf(cx, out, "rho = %.15g, ",
                         ui_positive_field(cx, form, RHO, fields[RHO].label));
    if (is_set_to(form, TYPE, "other"))
        dy_buffer_printf(cx, out, "scale = %.15g, rscales = 1, ",
                         ui_positive_field(cx, form, SCALE, fields[SCALE].label));
}

/* The call that gives the value of `data` the design. */
static const char *design_call(dy_context *cx, const ui_pane *pane, const char *data) {
    dy_buffer *out = data ? dy_buffer_new(cx) : NULL;
    if (!out)
        return NULL;
    if (((const design_wizard *)pane)->keeps)
        return dy_format(cx, "svydesign(data = %s)", data);
    bool replicates = is_set_to(pane->form, KIND, "replicates");
    if (replicates)
        add_replicates(cx, out, pane->form);
    else
        add_stages(cx, out, pane);
    add_columns(cx, out, pane, WEIGHT, "weights");
    return dy_failed(cx)
               ? NULL
               : dy_format(cx, "%s(%sdata = %s)", replicates ? "svrepdesign" : "svydesign",
                           dy_buffer_text(out), data);
}

/* A statement that sets the options which were changed; "" if none was. */
static const char *options_line(ui_session *ui, const ui_form *form) {
    dy_context *cx = ui->cx;
    const dy_settings *now = &ui->workspace->settings;
    double few = ceil(ui_positive_field(cx, form, FEW, fields[FEW].label));
    double large = ui_positive_field(cx, form, LARGE, fields[LARGE].label) / 100;
    dy_buffer *out = dy_failed(cx) ? NULL : dy_buffer_new(cx);
    if (!out)
        return NULL;
    if (ui_form_choice(form, LONELY) != (size_t)now->lonely_rule)
        dy_buffer_printf(cx, out, ", survey.lonely.psu = \"%s\"", ui_form_text(form, LONELY));
    if (few != fmax(now->few_cases, 1))
        dy_buffer_printf(cx, out, ", descry.few.cases = %g", few);
    if (fabs(large / now->large_error - 1) > 1e-5)
        dy_buffer_printf(cx, out, ", descry.large.error = %g", large);
    return out->size ? dy_format(cx, "options(%s)", dy_buffer_text(out) + strlen(", ")) : "";
}

/* It is "" when there is nothing to change. */
static const char *compose(ui_session *ui, const ui_pane *pane) {
    const char *table = pane->table->code, *options = options_line(ui, pane->form);
    if (!options || (((const design_wizard *)pane)->keeps && ui_has_design(pane->table)))
        return options;
    const char *call = design_call(ui->cx, pane, table);
    return call ? dy_format(ui->cx, "%s%s%s <- %s", options, *options ? "; " : "", table, call)
                : NULL;
}

static void show_overview(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    design_wizard *self = (design_wizard *)pane;
    ui_keep(&self->overview, outcome->value ? outcome->value->table : NULL);
    ui_keep_text(ui->cx, &self->problem, ui_problem_of(outcome));
    ui_form_show(pane->form, LONELY,
                 self->overview && ui_design_figure(self->overview, "lonely") > 0);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const ui_table *table = pane->table;
    show_fields(pane->form);
    const char *line = compose(ui, pane);
    const char *call =
        design_call(cx, pane, ui_without_role(cx, table, table->code, UI_ROLE_GROUPED));
    if (!line || !call) {
        dy_error reason = cx->error;
        dy_clear_error(cx);
        ui_cancel(ui, pane, show_overview);
        show_overview(ui, pane, &(ui_outcome){.error = reason.message});
    } else {
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_PREVIEW,
                          .line = dy_format(cx, "svydescribe(%s)", call),
                          .done = show_overview});
    }
    ui_set_line(ui, pane, line && *line ? line : NULL);
}

/* A design that is kept may have parts that the fields cannot show. */
static void note_what_is_set(dy_context *cx, ui_pane *pane) {
    const dy_design *design = pane->table->schema->roles.design;
    bool keeps = ((design_wizard *)pane)->keeps && design;
    bool weighted =
        keeps && (design->parts[DY_DESIGN_WEIGHTS] || design->parts[DY_DESIGN_PROBABILITIES]);
    ui_form_set_empty(cx, pane->form, WEIGHT, weighted ? "as set" : NULL);
    ui_form_set_empty(cx, pane->form, PATTERN, keeps ? "as set" : NULL);
    ui_form_set_empty(cx, pane->form, TYPE, keeps ? "as set" : NULL);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    ((design_wizard *)pane)->keeps &= field >= LONELY;
    note_what_is_set(ui->cx, pane);
    refresh(ui, pane);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    (void)field;
    const char *line = compose(ui, pane);
    if (line && !*line)
        ui_close(ui, pane);
    else
        ui_step(ui, pane, line, NULL);
}

static const char *counted(dy_context *cx, const dy_table *overview, const char *name,
                           const char *noun) {
    return dy_counted(cx, (size_t)ui_design_figure(overview, name), noun);
}

static void draw_counts(ui_session *ui, const dy_table *overview, ui_area area) {
    dy_context *cx = ui->cx;
    const char *dot = dy_glyphs(ui->ascii)->separator;
    double strata = ui_design_figure(overview, "strata");
    int x =
        isnan(strata)
            ? ui_put(area, 0, 0, DY_STYLE_STRONG, counted(cx, overview, "replicates", "replicate"))
            : ui_printf(area, 0, 0, DY_STYLE_STRONG, "%s %s %s %s",
                        dy_count_text(cx, (size_t)strata), strata == 1 ? "stratum" : "strata", dot,
                        counted(cx, overview, "clusters", "PSU"));
    ui_printf(area, x, 0, DY_STYLE_STRONG, " %s %s of freedom", dot,
              counted(cx, overview, "df", "degree"));
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const design_wizard *self = (const design_wizard *)pane;
    if (!self->overview) {
        ui_draw_alarm(area, DY_STYLE_ERROR, self->problem);
        return;
    }
    draw_counts(ui, self->overview, area);
    area = ui_draw_weights(ui, self->overview, ui_below(area, 1));
    if (ui_design_figure(self->overview, "lonely") > 0) {
        bool fails = is_set_to(pane->form, LONELY, "fail");
        area =
            ui_draw_alarm(area, fails ? DY_STYLE_WARNING : DY_STYLE_DIM,
                          dy_format(ui->cx, "%s alone in a stratum%s",
                                    counted(ui->cx, self->overview, "lonely", "PSU"),
                                    fails ? ": estimates fail until Lonely PSUs has a rule" : ""));
    }
    area = ui_draw_alarm(area, DY_STYLE_WARNING, self->problem);
    if (self->keeps)
        ui_put_wrapped(
            area, 1, DY_STYLE_DIM,
            ui_has_design(pane->table)
                ? "This design is in force. To change a part is to set a new one."
                : "The file declares this design. To change a part is to set a new one.");
}

/* The fields that name columns, with their roles in svyguess() and their parts of a design. */
static const struct {
    size_t field;
    const char *role;
    dy_design_part part;
    bool (*accept)(dy_type type);
} column_fields[] = {{WEIGHT, "weights", DY_DESIGN_WEIGHTS, dy_type_is_numeric},
                     {STRATA, "strata", DY_DESIGN_STRATA, NULL},
                     {CLUSTERS, "ids", DY_DESIGN_CLUSTERS, NULL},
                     {SIZES, "fpc", DY_DESIGN_CORRECTIONS, dy_type_is_numeric}};

/* "" without one. */
static const char *guessed(const dy_table *guesses, const char *role, const char *column) {
    size_t row = dy_guessed_row(guesses, role);
    const char *text =
        row < guesses->rows ? dy_get_text(dy_table_column(guesses, column), row, NULL).data : NULL;
    return text ? text : "";
}

static void propose(dy_context *cx, ui_pane *pane, const dy_table *guesses) {
    const dy_table *schema = pane->table->schema;
    const dy_design *design = schema->roles.design;
    for (size_t i = 0; i < DY_COUNT(column_fields); i++) {
        size_t field = column_fields[i].field;
        ui_form_set_items(cx, pane->form, field,
                          ui_items_of_columns(cx, schema, column_fields[i].accept));
        const char *guess = guessed(guesses, column_fields[i].role, "column");
        if (field == WEIGHT && ui_weight(pane->table))
            guess = ui_weight(pane->table);
        ui_form_set_names(cx, pane->form, field,
                          design ? ui_names_of_columns(cx, design->parts[column_fields[i].part])
                                 : ui_names_new(cx, &guess, *guess != '\0'));
    }
    const char *pattern = guessed(guesses, "repweights", "column");
    bool replicates = design ? design->parts[DY_DESIGN_REPLICATES] != NULL : *pattern != '\0';
    ui_form_set(cx, pane->form, KIND, replicates ? "replicates" : "clusters");
    ui_form_set(cx, pane->form, PATTERN, pattern);
    ui_form_set(cx, pane->form, TYPE, design ? "" : guessed(guesses, "repweights", "type"));
    note_what_is_set(cx, pane);
}

static void open_wizard(ui_session *ui) {
    dy_context *cx = ui->cx;
    const dy_settings *now = &ui->workspace->settings;
    const dy_table *schema = ui_current_table(ui)->schema, *guesses = dy_guess_design(cx, schema);
    design_wizard *self =
        guesses ? ui_push_form(ui, &ui_design_wizard, sizeof *self, fields, DY_COUNT(fields))
                : NULL;
    if (!self)
        return;
    ui_form *form = self->pane.form;
    self->keeps = schema->roles.design != NULL;
    propose(cx, &self->pane, guesses);
    ui_form_set(cx, form, LONELY, dy_lonely_rule_name((size_t)now->lonely_rule));
    ui_form_show(form, LONELY, false);
    ui_form_propose(cx, form, FEW, dy_format(cx, "%d", ui_max(now->few_cases, 1)));
    ui_form_propose(cx, form, LARGE, dy_format(cx, "%g", 100 * now->large_error));
}

static bool has_any_design(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->table->schema->roles.design != NULL;
}

static void remove_design(ui_session *ui, ui_pane *pane) {
    const char *call = ui_role_removal(ui->cx, pane->table->code, UI_ROLE_DESIGN);
    ui_step(ui, pane, call ? dy_format(ui->cx, "%s <- %s", pane->table->code, call) : NULL, NULL);
}

static void open_raking(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (!outcome->error && ui_top(ui) == pane->below)
        ui_open(ui, &ui_raking_wizard);
}

static void set_and_rake(ui_session *ui, ui_pane *pane) {
    const char *line = compose(ui, pane);
    if (line && !*line) {
        ui_close(ui, pane);
        ui_open(ui, &ui_raking_wizard);
    } else {
        ui_step(ui, pane, line, open_raking);
    }
}

static const ui_action actions[] = {
    {UI_CONTROL('R'), "set-and-rake", "rake", "Set the design, and go on to rake its weights",
     set_and_rake},
    {UI_CONTROL('X'), "remove-design", "remove", "Take the survey design off the table",
     remove_design, has_any_design},
    {0},
};

const ui_pane_type ui_design_wizard = {
    .title = "Survey design",
    .actions = actions,
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "set the design",
};
