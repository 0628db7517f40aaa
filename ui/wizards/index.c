/* The index wizard: proposes the unit and the time, and shows the panel that they would make. */
#include "ui/wizards/index.h"

#include "core/group/index.h"
#include "core/lang/compose.h"
#include "core/summary/panel/layout.h"
#include "core/table/codebook.h"
#include "core/table/period.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/rows/rows.h"
#include "ui/wizards/remarks.h"

enum { UNIT, TIME, STEP, REPEATS };
enum { OWN_STEP };              /* the first choice of STEP; the other is 1 */
enum { MOST_STEPPED = 100000 }; /* periods, each of which becomes a level */

static const ui_field fields[] = {
    [UNIT] = {"Unit", UI_FIELD_MANY, .empty = "none",
              .help = "The columns that say whose row it is; none for a single time series"},
    [TIME] = {"Time", UI_FIELD_ONE, .empty = "none",
              .help =
                  "Whole numbers, dates, months or quarters; with none, rows follow each other"},
    [STEP] = {"Step", UI_FIELD_ONE, .beside = true},
    [REPEATS] = {"Repeats", UI_FIELD_LINK, .enter = "open these rows"},
};

typedef struct {
    ui_pane pane;
    const ui_pane_type *next; /* to open once the index is set, or NULL */
    const dy_table *shape;    /* of the present choice, or NULL */
    const char *problem;      /* why there is none, or NULL */
    bool started, touched;
    bool has_step; /* the times have one other than 1, which is on offer */
} index_wizard;

static bool has_time(const ui_pane *pane) {
    return ui_form_choice(pane->form, TIME) != UI_NO_CHOICE;
}

static const char *time_name(ui_session *ui, const ui_pane *pane) {
    return has_time(pane) ? dy_quote_name(ui->cx, ui_form_text(pane->form, TIME)) : "";
}

static bool spells_periods(const ui_pane *pane) {
    const dy_column *time =
        has_time(pane) ? dy_table_column(pane->table->schema, ui_form_text(pane->form, TIME))
                       : NULL;
    return time && dy_type_is_coded(time->type) && !time->ordered && dy_periods_a_year(time);
}

/* Times with a step of their own become a factor with a level for each step. So the index still
 * shows years, and collapse reads the line in the same way. */
static const char *time_code(ui_session *ui, const ui_pane *pane) {
    const char *name = time_name(ui, pane);
    bool stepped =
        ((const index_wizard *)pane)->has_step && ui_form_choice(pane->form, STEP) == OWN_STEP;
    if (name && spells_periods(pane))
        return dy_format(ui->cx, "as_period(%s)", name);
    return name && stepped ? dy_format(ui->cx, "timeid(%s, factor = TRUE)", name) : name;
}

/* The units and that time as arguments. */
static const char *key_code(ui_session *ui, const ui_pane *pane, const char *time) {
    const ui_names *names = ui_form_names(pane->form, UNIT);
    const char *units = dy_join_names(ui->cx, names->names, names->count, ", ");
    return units && time ? dy_format(ui->cx, "%s%s%s", units, *units && *time ? ", " : "", time)
                         : NULL;
}

static const char *removal_line(ui_session *ui, const ui_pane *pane) {
    const char *call = ui_role_removal(ui->cx, pane->table->code, UI_ROLE_PANEL);
    return call ? dy_format(ui->cx, "%s <- %s", pane->table->code, call) : NULL;
}

static const char *compose(ui_session *ui, const ui_pane *pane) {
    const char *table = pane->table->code, *time = time_code(ui, pane), *single = "", *data = table;
    /* The column itself becomes periods, so that rows can be added for those that it lacks. */
    if (time && spells_periods(pane)) {
        data = dy_compose_mutation(ui->cx, table, pane->table->schema,
                                   ui_form_text(pane->form, TIME), time);
        time = time_name(ui, pane);
    }
    const char *keys = data ? key_code(ui, pane, time) : NULL;
    size_t units = ui_form_names(pane->form, UNIT)->count;
    if (!keys)
        return NULL;
    if (!*keys)
        return removal_line(ui, pane);
    if (units > 1 && !has_time(pane))
        return dy_fail_null(ui->cx, "Choose a time, or just one unit column");
    if (!has_time(pane))
        single = ", single = \"id\"";
    else if (units == 0)
        single = ", single = \"time\"";
    return dy_format(ui->cx, "%s <- findex_by(%s, %s%s)", table, data, keys, single);
}

static void show_shape(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    index_wizard *self = (index_wizard *)pane;
    ui_keep(&self->shape, outcome->value ? outcome->value->table : NULL);
    ui_keep_text(ui->cx, &self->problem, outcome->error);
    const char *repeats =
        self->shape ? dy_describe_panel(ui->cx, self->shape, ui->ascii).repeats : NULL;
    ui_form_set(ui->cx, pane->form, REPEATS, repeats ? repeats : "");
    ui_form_show(pane->form, REPEATS, repeats != NULL);
}

static void preview(ui_session *ui, ui_pane *pane) {
    ui_set_line(ui, pane, compose(ui, pane));
    if (!has_time(pane)) {
        ui_cancel(ui, pane, show_shape);
        show_shape(ui, pane, &(ui_outcome){0});
        return;
    }
    const ui_table *table = pane->table;
    const char *plain = ui_without_role(
        ui->cx, table, ui_without_role(ui->cx, table, table->code, UI_ROLE_PANEL), UI_ROLE_GROUPED);
    const char *units =
        ui_spell_columns(ui->cx, table, ui_form_names(pane->form, UNIT), UI_AS_FORMULA);
    const char *time = time_code(ui, pane);
    const char *line = plain && units && time ? dy_format(ui->cx, "psshape(%s, %s, ~ %s)", plain,
                                                          *units ? units : "NULL", time)
                                              : NULL;
    ui_start(ui, pane, (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .done = show_shape});
}

static void offer_step(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const dy_timeline *timeline = outcome->result;
    if (!timeline || timeline->step == 1 || dy_timeline_length(timeline) > MOST_STEPPED)
        return;
    ui_items *steps = ui_items_new(ui->cx);
    const char *step = dy_timeline_step_text(ui->cx, timeline);
    if (!ui_items_add(ui->cx, steps, step,
                      "The times go in steps of this, so a lag looks one such step back") ||
        !ui_items_add(ui->cx, steps, "1", "A lag looks back by 1, where this table has no rows") ||
        !ui_form_set_items(ui->cx, pane->form, STEP, steps) ||
        !ui_form_set(ui->cx, pane->form, STEP, step))
        return;
    ((index_wizard *)pane)->has_step = true;
    ui_form_show(pane->form, STEP, true);
    preview(ui, pane);
}

/* Dates find their step by themselves, but numbers step by 1 unless they are told otherwise. */
static void look_for_step(ui_session *ui, ui_pane *pane) {
    const char *time = ui_form_text(pane->form, TIME);
    const dy_column *column = has_time(pane) ? dy_table_column(pane->table->schema, time) : NULL;
    ((index_wizard *)pane)->has_step = false;
    ui_form_show(pane->form, STEP, false);
    ui_cancel(ui, pane, offer_step);
    if (column && dy_type_is_numeric(column->type) && !dy_has_value_labels(column))
        ui_rows_find_step(ui, pane, time, offer_step);
}

static void changed(ui_session *ui, ui_pane *pane, size_t field) {
    ((index_wizard *)pane)->touched = true;
    if (field == TIME)
        look_for_step(ui, pane);
    preview(ui, pane);
}

static void choose(ui_session *ui, ui_pane *pane, const char *const *units, size_t count,
                   const char *time) {
    ui_form_set_names(ui->cx, pane->form, UNIT, ui_names_new(ui->cx, units, count));
    ui_form_set(ui->cx, pane->form, TIME, time);
    look_for_step(ui, pane);
    preview(ui, pane);
}

static void propose(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_names *keys = outcome->result;
    if (keys && !((index_wizard *)pane)->touched)
        choose(ui, pane, keys->names, keys->count - 1, keys->names[keys->count - 1]);
}

static void start_from_index(ui_session *ui, ui_pane *pane, const dy_index *index) {
    const ui_names *keys = pane->table->roles.of[UI_ROLE_PANEL];
    size_t units = keys->count - (keys->count > 0 && index->periods);
    choose(ui, pane, keys->names, units, units < keys->count ? keys->names[units] : "");
}

static void refresh(ui_session *ui, ui_pane *pane) {
    index_wizard *self = (index_wizard *)pane;
    const ui_items *columns = ui_items_of_columns(ui->cx, pane->table->schema, NULL);
    ui_form_set_items(ui->cx, pane->form, UNIT, columns);
    ui_form_set_items(ui->cx, pane->form, TIME, columns);
    if (self->started && pane->line)
        preview(ui, pane);
    else if (pane->table->schema->roles.index)
        start_from_index(ui, pane, pane->table->schema->roles.index);
    else
        ui_rows_guess_index(ui, pane, propose);
    self->started = true;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    const index_wizard *self = (const index_wizard *)pane;
    if (self->problem) {
        ui_draw_alarm(area, DY_STYLE_ERROR, self->problem);
    } else if (self->shape) {
        dy_panel_phrases phrases = dy_describe_panel(ui->cx, self->shape, ui->ascii);
        ui_put(area, 0, 0, DY_STYLE_STRONG, phrases.size);
        ui_put(area, 0, 1, DY_STYLE_PLAIN, phrases.time);
        ui_put(area, 0, 2, DY_STYLE_PLAIN, phrases.balance);
        ui_put(area, 0, 3, DY_STYLE_PLAIN, phrases.gaps);
        if (phrases.repeats)
            ui_draw_alarm(
                ui_below(area, 4), DY_STYLE_WARNING,
                "A unit may have each period once: add a unit column, or look at the repeats");
        else
            ui_put(area, 0, 4, DY_STYLE_PLAIN, "no repeats");
    } else if (pane->line && !has_time(pane)) {
        ui_put_wrapped(area, 0, DY_STYLE_DIM,
                       ui_form_names(pane->form, UNIT)->count
                           ? "Without a time, each of a unit's rows is the period after the last."
                           : "With neither a unit nor a time, the table has no index.");
    }
}

static void open_repeats(ui_session *ui, ui_pane *pane) {
    const char *keys = key_code(ui, pane, time_name(ui, pane));
    if (keys)
        ui_open_temporary(
            ui, "repeats",
            dy_format(ui->cx, "%s |> fsubset(fduplicated(list(%s), all = TRUE)) |> roworder(%s)",
                      pane->table->code, keys, keys));
}

static void open_next(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const index_wizard *self = (const index_wizard *)pane;
    bool moved_on = ui_top(ui) != pane->below;
    if (outcome->error && *ui_form_text(pane->form, REPEATS))
        ui_form_focus(pane->form, REPEATS);
    else if (!outcome->error && self->next && !moved_on && pane->table->schema->roles.index)
        ui_open(ui, self->next);
}

static void submit(ui_session *ui, ui_pane *pane, size_t field) {
    if (field == REPEATS)
        open_repeats(ui, pane);
    else if (pane->line || ((index_wizard *)pane)->touched)
        ui_step(ui, pane, compose(ui, pane), open_next);
}

static void push_wizard(ui_session *ui, const ui_pane_type *next) {
    index_wizard *self = ui_push_form(ui, &ui_index_wizard, sizeof *self, fields, DY_COUNT(fields));
    if (!self)
        return;
    self->next = next;
    ui_form_show(self->pane.form, STEP, false);
    ui_form_show(self->pane.form, REPEATS, false);
    if (next)
        ui_set_title(
            ui, &self->pane,
            dy_format(ui->cx, "%s needs a panel index: whose row is it, and when?", next->title));
}

static void open_wizard(ui_session *ui) {
    push_wizard(ui, NULL);
}

bool ui_require_index(ui_session *ui, const ui_pane_type *pane) {
    if (ui_current_table(ui)->schema->roles.index)
        return true;
    push_wizard(ui, pane);
    return false;
}

static void remove_index(ui_session *ui, ui_pane *pane) {
    ui_step(ui, pane, removal_line(ui, pane), NULL);
}

static bool is_indexed(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->table->schema->roles.index != NULL;
}

static void destroy(ui_pane *pane) {
    dy_release(((index_wizard *)pane)->shape);
    dy_release(((index_wizard *)pane)->problem);
}

static const ui_action actions[] = {
    {UI_CONTROL('X'), "remove-index", "remove", "Take the panel index off the table", remove_index,
     is_indexed},
    {0},
};

const ui_pane_type ui_index_wizard = {
    .title = "Panel index",
    .actions = actions,
    .open = open_wizard,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .changed = changed,
    .submit = submit,
    .submit_hint = "set the index",
};
