/* The correlations of the marked columns, or of all that are numbers. */
#include "core/summary/correlation/correlation.h"

#include "core/group/index.h"
#include "core/lang/compose.h"
#include "ui/panes/report_pane.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/roles/code.h"

#include <math.h>

typedef enum { WITHIN, BETWEEN, OVERALL, SCOPES } scope;

typedef struct {
    ui_report_pane report;
    bool typed; /* at the prompt, so that its line is not the pane's to change */
    bool hide_counts, covariances;
    int turns; /* of the scope, from the one that the roles suggest */
} correlation_pane;

static void open_pane(ui_session *ui) {
    ui_push(ui, &ui_correlation_pane, sizeof(correlation_pane));
}

static bool show(ui_session *ui, const char *line, const dy_value *value) {
    correlation_pane *self = ui_push(ui, &ui_correlation_pane, sizeof *self);
    if (!self)
        return false;
    self->typed = true;
    self->report.pane.design_use = UI_DESIGN_AS_TYPED;
    ui_set_title(ui, &self->report.pane,
                 dy_correlation_of(value)->covariances ? "Covariances" : "Correlations");
    ui_set_result(ui, &self->report.pane, line, value);
    return true;
}

/* The groups, or else a panel's units. */
static const ui_names *key_columns(ui_session *ui, const ui_table *table) {
    const ui_names *keys = ui_role_in_force(ui->cx, table, UI_ROLE_BY);
    return keys && keys->count == 0 ? ui_panel_units(ui->cx, table) : keys;
}

/* Two or more marked columns, or else the numbers that have no role. */
static const char *columns_code(ui_session *ui, const ui_table *table, const ui_names *keys,
                                bool plain) {
    dy_context *cx = ui->cx;
    const char *code = ui_without_role(cx, table, table->code, UI_ROLE_GROUPED);
    if (plain)
        code = ui_without_role(cx, table, code, UI_ROLE_PANEL);
    if (code && table->marks->count > 1) {
        const char *names = dy_join_names(cx, table->marks->names, table->marks->count, ", ");
        return names ? dy_format(cx, "fselect(%s, %s)", code, names) : NULL;
    }
    dy_buffer *others = code ? dy_buffer_new(cx) : NULL;
    for (size_t i = 0; others && i < table->schema->count; i++) {
        const char *name = dy_table_name(table->schema, i);
        bool number = dy_type_is_numeric(table->schema->columns[i]->type);
        name = number && ui_has_role(table, keys, name) ? dy_quote_name(cx, name) : NULL;
        if (name)
            dy_buffer_printf(cx, others, ", -%s", name);
    }
    if (!others || dy_failed(cx))
        return NULL;
    return others->size ? dy_format(cx, "fselect(num_vars(%s)%s)", code, dy_buffer_text(others))
                        : dy_format(cx, "num_vars(%s)", code);
}

static const char *line_for(ui_session *ui, const correlation_pane *self, const ui_names *keys,
                            scope chosen) {
    dy_context *cx = ui->cx;
    const ui_table *table = self->report.pane.table;
    const char *data = columns_code(ui, table, keys, chosen != OVERALL);
    /* A bare name would mean the centred column, if that is among those chosen. */
    const char *weight = ui_spread_weight_argument(cx, table, UI_AS_VECTORS);
    if (!data || !weight)
        return NULL;
    const char *function = self->covariances ? "pwcov" : "pwcor";
    if (chosen == OVERALL)
        return dy_format(cx, "%s(%s%s)", function, data, weight);
    const char *groups = ui_spell_columns(cx, table, keys, UI_AS_VECTORS);
    return groups
               ? dy_format(cx, "%s(%s(%s, %s%s)%s)", function,
                           chosen == WITHIN ? "fwithin" : "fbetween", data, groups, weight, weight)
               : NULL;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    const correlation_pane *self = (correlation_pane *)pane;
    const ui_names *by = self->typed ? NULL : ui_role_in_force(ui->cx, pane->table, UI_ROLE_BY);
    const ui_names *keys = by ? key_columns(ui, pane->table) : NULL;
    const char *names = keys ? ui_names_join(ui->cx, keys, ", ") : NULL;
    if (!names)
        return;
    pane->design_use = UI_DESIGN_WEIGHTS_ONLY;
    scope first = by->count > 0 ? WITHIN : OVERALL;
    scope chosen = keys->count > 0 ? (scope)(((int)first + self->turns) % SCOPES) : OVERALL;
    static const char *const words[] = {
        [WITHIN] = " within ", [BETWEEN] = " between ", [OVERALL] = ""};
    ui_set_title(ui, pane,
                 dy_format(ui->cx, "%s of %s%s%s",
                           self->covariances ? "Covariances" : "Correlations", pane->table->name,
                           words[chosen], chosen == OVERALL ? "" : names));
    ui_query(ui, pane, line_for(ui, self, keys, chosen), NULL);
}

static bool lay_out(ui_session *ui, ui_pane *pane, dy_report *report) {
    if (pane->value && pane->value->table->rows == 0)
        return dy_report_add_line(ui->cx, report, DY_STYLE_DIM, "There are no numbers to correlate",
                                  NULL);
    return !pane->value || dy_lay_out_correlations(ui->cx, report, pane->value,
                                                   !((correlation_pane *)pane)->hide_counts);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, lay_out);
}

/* The names of the pair under the cursor; NULL when it is on nothing. */
static const dy_pair *under_cursor(ui_session *ui, const ui_pane *pane, const char *names[2]) {
    const dy_value *shown = ((const ui_report_pane *)pane)->shown;
    size_t row, column;
    const dy_section *section = ui_report_pane_cursor(ui, pane, &row, &column);
    if (!section)
        return NULL;
    const dy_correlations *found = dy_correlation_of(shown);
    row /= (size_t)section->tag;
    names[0] = dy_get_text(shown->table->columns[0], row, NULL).data;
    names[1] = dy_table_name(shown->table, column + 1);
    return &found->pairs[row * found->columns + column];
}

static const char *why_missing(const dy_pair *pair) {
    if (pair->count < 2)
        return "too few rows";
    return pair->covariance == 0 ? "a column does not vary in these rows"
                                 : "a value is missing or infinite";
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    const char *names[2];
    const dy_pair *pair = under_cursor(ui, pane, names);
    if (!pair)
        return;
    bool same = strcmp(names[0], names[1]) == 0;
    int x = same ? ui_put(line, 0, 0, DY_STYLE_STRONG, names[0])
                 : ui_printf(line, 0, 0, DY_STYLE_STRONG, "%s and %s", names[0], names[1]);
    const dy_column *column = pane->table ? dy_table_column(pane->table->schema, names[0]) : NULL;
    if (same && column && column->label)
        x = ui_put(line, x + 2, 0, DY_STYLE_PLAIN, column->label);
    else if (!same && !isnan(pair->correlation))
        x = ui_printf(line, x + 2, 0, DY_STYLE_PLAIN, "r = %.4f", pair->correlation);
    x = ui_printf(line, x + 2, 0, DY_STYLE_PLAIN, "N = %s",
                  dy_count_text(ui->cx, (size_t)pair->count));
    if (isnan(pair->correlation))
        ui_put(line, x + 2, 0, DY_STYLE_DIM, why_missing(pair));
}

static void chart_pair(ui_session *ui, ui_pane *pane) {
    const char *names[2];
    if (!under_cursor(ui, pane, names))
        return;
    ui_table *table = pane->table;
    size_t column = dy_table_find(table->schema, names[0]);
    const char *x_then_y[] = {names[1], names[0]};
    const ui_names *pair = ui_names_new(ui->cx, x_then_y, strcmp(names[0], names[1]) ? 2 : 1);
    const ui_names *marks = dy_hold(ui->cx, table->marks);
    if (!pair || !marks || column == DY_NO_COLUMN || !dy_table_column(table->schema, names[1]))
        return;
    table->column = column;
    ui_set_marks(table, pair);
    ui_open(ui, &ui_chart_pane);
    ui_set_marks(table, marks);
}

static void toggle_counts(ui_session *ui, ui_pane *pane) {
    (void)ui;
    correlation_pane *self = (correlation_pane *)pane;
    size_t *line = &self->report.view.cursor.line;
    self->hide_counts = !self->hide_counts;
    self->report.stale = true;
    if (*line > 0)
        *line = self->hide_counts ? (*line + 1) / 2 : 2 * *line - 1;
}

static void toggle_covariances(ui_session *ui, ui_pane *pane) {
    ((correlation_pane *)pane)->covariances = !((correlation_pane *)pane)->covariances;
    refresh(ui, pane);
}

static void next_scope(ui_session *ui, ui_pane *pane) {
    correlation_pane *self = (correlation_pane *)pane;
    self->turns = (self->turns + 1) % SCOPES;
    refresh(ui, pane);
}

static bool is_own(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return !((const correlation_pane *)pane)->typed;
}

static bool has_groups(const ui_session *ui, const ui_pane *pane) {
    if (!is_own(ui, pane))
        return false;
    const dy_table *data = pane->table->schema;
    return pane->table->roles.of[UI_ROLE_BY]->count > 0 || data->roles.groups ||
           (data->roles.index && data->roles.index->units);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "chart-pair", "chart", "Plot one column of this pair against the other",
     chart_pair, is_own},
    {'V', "choose-variables", "variables", "Choose the variables, which are then the marked ones",
     ui_ask_marked_numbers, is_own},
    {'x', "correlation-scope", "within, between",
     "With groups or a panel, correlate within them, between them or overall", next_scope,
     has_groups},
    {'#', "pairwise-counts", "N", "Show or hide the number of rows behind each pair",
     toggle_counts},
    {'+', "covariances", "covariances", "Switch between correlations and covariances",
     toggle_covariances, is_own},
    {.key = 'b', .name = "by", .hint = "by", .available = is_own},
    {.key = 'w', .name = "weight", .hint = "weight", .available = is_own},
    {0},
};

const ui_pane_type ui_correlation_pane = {
    .title = "Correlations",
    .actions = actions,
    .open = open_pane,
    .show = show,
    .destroy = ui_report_pane_destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
