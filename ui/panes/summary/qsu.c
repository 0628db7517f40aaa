/* The moments of the marked columns, or of all the numbers that have no role. */
#include "core/summary/qsu/qsu.h"

#include "core/lang/compose.h"
#include "core/summary/estimate/estimate.h"
#include "ui/panes/summary/behind.h"
#include "ui/panes/summary/estimates.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/roles/code.h"

typedef struct {
    ui_estimate_pane base;
    bool higher;
} qsu_pane;

static void open_pane(ui_session *ui) {
    ui_push(ui, &ui_qsu_pane, sizeof(qsu_pane));
}

/* The numbers that have no role. Without `cols`, qsu() leaves out the groups and a weight, but
 * knows nothing of a design. */
static const char *numbers_argument(dy_context *cx, const ui_table *table) {
    const dy_table *schema = table->schema;
    const ui_names *by = ui_role_in_force(cx, table, UI_ROLE_BY);
    const char **roles = by ? dy_alloc(cx, schema->count, sizeof *roles) : NULL;
    if (!roles)
        return NULL;
    size_t numeric_roles = 0, numbers = 0, others = 0;
    for (size_t i = 0; i < schema->count; i++) {
        bool numeric = dy_type_is_numeric(schema->columns[i]->type);
        bool role = ui_has_role(table, by, dy_table_name(schema, i));
        numbers += numeric && !role;
        others += !numeric && !role;
        if (numeric && role)
            roles[numeric_roles++] = dy_table_name(schema, i);
    }
    if (numbers == 0 || (others == 0 && !ui_has_design(table)))
        return "";
    if (numeric_roles == 0 && !dy_table_column(schema, "is.numeric")) /* which it would mean */
        return ", cols = is.numeric";
    const char *code = ui_without_role(cx, table, table->code, UI_ROLE_GROUPED);
    const char *names = numeric_roles ? dy_quote_strings(cx, roles, numeric_roles) : "NULL";
    return code && names
               ? dy_format(cx, ", cols = setdiff(num_vars(%s, \"names\"), %s)", code, names)
               : NULL;
}

static const char *columns_argument(ui_session *ui, const ui_table *table) {
    if (table->marks->count == 0)
        return numbers_argument(ui->cx, table);
    const char *names = dy_quote_strings(ui->cx, table->marks->names, table->marks->count);
    return names ? dy_format(ui->cx, ", cols = %s", names) : NULL;
}

/* The cursor goes to the table's current column, unless it is on that already. */
static void arrived(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    ui_report_pane *self = (ui_report_pane *)pane;
    const char *name = ui_column_name(pane->table);
    (void)ui;
    if (!dy_qsu_of(outcome->value) || !name)
        return;
    const dy_qsu *qsu = dy_qsu_of(outcome->value);
    size_t wanted = dy_table_find(qsu->table, name), line = self->view.cursor.line;
    size_t first = 1 + dy_qsu_first_row(outcome->value, wanted == DY_NO_COLUMN ? 0 : wanted);
    if (line < first || line >= first + dy_qsu_first_row(outcome->value, 1)) {
        self->view.cursor.line = first;
        self->view.top = first - 1;
    }
}

/* The marked columns, or else as many of the numbers without a role as a line can hold. */
static const ui_names *columns_to_estimate(ui_session *ui, const ui_table *table,
                                           const ui_names *by) {
    const char *names[UI_MOST_TERMS];
    size_t count = 0, all = 0;
    for (size_t i = 0; table->marks->count == 0 && i < table->schema->count; i++) {
        const char *name = dy_table_name(table->schema, i);
        if (dy_type_is_numeric(table->schema->columns[i]->type) && !ui_has_role(table, by, name) &&
            all++ < UI_MOST_TERMS)
            names[count++] = name;
    }
    if (all > count)
        ui_say(ui, "These are the first %zu of %zu variables; V chooses others", count, all);
    return table->marks->count > 0 ? table->marks : ui_names_new(ui->cx, names, count);
}

/* Says whether there are any to run. */
static bool query_estimates(ui_session *ui, ui_pane *pane, const ui_names *by) {
    ui_estimator estimator = ((ui_estimate_pane *)pane)->estimator;
    const ui_names *columns = columns_to_estimate(ui, pane->table, by);
    const ui_names *terms = ui_terms_for(ui->cx, pane->table, columns, estimator);
    if (!terms || terms->count == 0)
        return false;
    if (terms->count < columns->count)
        ui_say(ui, "Left out: %s without such estimates",
               dy_counted(ui->cx, columns->count - terms->count, "column"));
    ui_query(
        ui, pane,
        ui_estimate_code(ui->cx, pane->table, (ui_estimation){estimator, terms, by, .tests = true}),
        arrived);
    return true;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    const ui_names *by = ui_role_in_force(ui->cx, pane->table, UI_ROLE_BY);
    if (!by)
        return;
    bool estimates = ui_wants_estimates(pane) && query_estimates(ui, pane, by);
    pane->design_use = estimates ? UI_DESIGN_FOLLOWED : UI_DESIGN_WEIGHTS_ONLY;
    if (estimates)
        return;
    const char *roles = ui_summary_arguments(ui->cx, pane->table, true);
    const char *columns = columns_argument(ui, pane->table);
    if (roles && columns)
        ui_query(ui, pane,
                 dy_format(ui->cx, "qsu(%s%s%s)", roles, columns,
                           ((qsu_pane *)pane)->higher ? ", higher = TRUE" : ""),
                 arrived);
}

/* The summary on the screen, and the cursor's place in it; NULL when it is on nothing. */
static const dy_qsu *under_cursor(ui_session *ui, const ui_pane *pane, size_t *variable,
                                  size_t *group) {
    const dy_value *shown = ((const ui_report_pane *)pane)->shown;
    size_t row, column;
    if (!dy_qsu_of(shown) || !ui_report_pane_cursor(ui, pane, &row, &column))
        return NULL;
    dy_qsu_locate(shown, row, variable, group);
    return dy_qsu_of(shown);
}

/* The table's column that the cursor is on, or DY_NO_COLUMN. */
static size_t cursor_column(ui_session *ui, const ui_pane *pane) {
    const dy_value *shown = ((const ui_report_pane *)pane)->shown;
    size_t row, column, variable, group;
    const dy_qsu *qsu = under_cursor(ui, pane, &variable, &group);
    const char *name = qsu ? dy_table_name(qsu->table, variable) : NULL;
    if (dy_estimate_of(shown) && ui_report_pane_cursor(ui, pane, &row, &column)) {
        const dy_column *terms = dy_estimate_column(shown, DY_ESTIMATE_VARIABLE);
        name =
            dy_plain_term(ui->cx, dy_get_text(terms, dy_estimate_row_shown(shown, row), NULL).data);
    }
    return name ? dy_table_find(pane->table->schema, name) : DY_NO_COLUMN;
}

/* So that the keys which open other panes act on the variable under the cursor. */
static void follow_cursor(ui_session *ui, ui_pane *pane) {
    size_t column = cursor_column(ui, pane);
    if (column != DY_NO_COLUMN)
        pane->table->column = column;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
    if (!ui_busy(ui, pane))
        follow_cursor(ui, pane);
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    const dy_table *schema = pane->table->schema;
    size_t column = cursor_column(ui, pane);
    bool leads_to_rows = ui_leads_to_rows(((ui_report_pane *)pane)->shown);
    if (column == DY_NO_COLUMN || (leads_to_rows && ui_draw_cut_name(ui, pane, line)))
        return;
    int x = ui_put(line, 0, 0, DY_STYLE_STRONG, dy_table_name(schema, column));
    ui_put(line, x + 2, 0, DY_STYLE_PLAIN, schema->columns[column]->label);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    ui_report_pane_move(ui, pane, motion);
    follow_cursor(ui, pane);
}

static bool is_grouped(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ui_leads_to_rows(pane->value);
}

static bool is_ungrouped(const ui_session *ui, const ui_pane *pane) {
    return !is_grouped(ui, pane);
}

static bool has_moments(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return !dy_estimate_of(pane->value);
}

static void describe(ui_session *ui, ui_pane *pane) {
    follow_cursor(ui, pane);
    ui_open(ui, &ui_descr_pane);
}

static void toggle_higher(ui_session *ui, ui_pane *pane) {
    ((qsu_pane *)pane)->higher = !((qsu_pane *)pane)->higher;
    refresh(ui, pane);
}

static const ui_action actions[] = {
    {.key = 'b', .name = "by", .hint = "by"},
    UI_ESTIMATOR_ACTION,
    {.key = 'w', .name = "weight", .hint = "weight"},
    {'+', "higher-moments", "skew", "Add or remove skewness and kurtosis", toggle_higher,
     has_moments},
    {UI_KEY_ENTER, "open-group", "rows", "With groups, open the rows of this one", ui_open_own_rows,
     is_grouped},
    {UI_KEY_ENTER, "describe-variable", "describe", "Without groups, describe this variable",
     describe, is_ungrouped},
    {'V', "choose-variables", "variables", "Choose the variables, which are then the marked ones",
     ui_ask_marked_numbers, NULL},
    {0},
};

const ui_pane_type ui_qsu_pane = {
    .title = "Summary",
    .actions = actions,
    .open = open_pane,
    .destroy = ui_report_pane_destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
