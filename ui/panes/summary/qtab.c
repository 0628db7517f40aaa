/* A cross-tab of the chosen columns, and then of the grouping columns. */
#include "core/summary/qtab/qtab.h"

#include "core/lang/compose.h"
#include "core/report/glyphs.h"
#include "core/summary/test/test.h"
#include "ui/panes/summary/banner.h"
#include "ui/panes/summary/behind.h"
#include "ui/panes/summary/estimates.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/roles/code.h"

typedef enum { NO_SHARES, ROW_SHARES, COLUMN_SHARES, TOTAL_SHARES } share_kind;

static const struct {
    const char *name, *function, *label;
    bool weighted, any_type;
    bool adds_up; /* so that its shares mean something */
    bool spread;
    bool estimated; /* under a survey design, by this: */
    ui_estimator estimator;
} statistics[] = {
    {"count", NULL, "of rows, or of their weights", .weighted = true, .adds_up = true,
     .estimated = true},
    {"mean", "fmean", "of a third column", .weighted = true, .estimated = true},
    {"median", "fmedian", .weighted = true, .estimated = true, .estimator = UI_MEDIANS},
    {"sum", "fsum", .weighted = true, .adds_up = true, .estimated = true, .estimator = UI_TOTALS},
    {"sd", "fsd", "standard deviation", .weighted = true, .spread = true, .estimated = true},
    {"min", "fmin"},
    {"max", "fmax"},
    {"mode", "fmode", "the commonest value", .weighted = true, .any_type = true},
    {"nobs", "fnobs", "values that are not missing", .any_type = true, .adds_up = true},
    {"ndistinct", "fndistinct", "distinct values", .any_type = true},
};

typedef struct {
    ui_estimate_pane base;
    const ui_names *chosen;
    size_t dimensions; /* those, and the groups */
    size_t statistic;
    const char *subject; /* the column of the statistic, or NULL for counts */
    share_kind shares;
    bool missing, transposed;
} qtab_pane;

static void open_pane(ui_session *ui) {
    if (ui_open_battery(ui))
        return;
    const ui_names *chosen = ui_chosen_columns(ui, ui_current_table(ui));
    qtab_pane *self = chosen ? ui_push(ui, &ui_qtab_pane, sizeof *self) : NULL;
    if (self)
        ui_keep(&self->chosen, chosen);
}

static void destroy(ui_pane *pane) {
    dy_release(((qtab_pane *)pane)->chosen);
    dy_release(((qtab_pane *)pane)->subject);
    ui_report_pane_destroy(pane);
}

static const ui_names *dimensions_of(ui_session *ui, const qtab_pane *self) {
    const ui_names *chosen = self->chosen,
                   *by = ui_role_in_force(ui->cx, self->base.report.pane.table, UI_ROLE_BY);
    const char **names = by ? dy_alloc(ui->cx, chosen->count + by->count, sizeof *names) : NULL;
    if (!names)
        return NULL;
    size_t count = chosen->count;
    memcpy(names, chosen->names, count * sizeof *names);
    for (size_t i = 0; i < by->count; i++)
        if (!ui_names_have(chosen, by->names[i]))
            names[count++] = by->names[i];
    if (self->transposed && count > 1) {
        const char *first = names[0];
        names[0] = names[1];
        names[1] = first;
    }
    return ui_names_new(ui->cx, names, count);
}

static const char *content_arguments(ui_session *ui, const qtab_pane *self) {
    dy_context *cx = ui->cx;
    const ui_table *table = self->base.report.pane.table;
    const char *weight = statistics[self->statistic].weighted
                             ? ui_role_argument(cx, table, UI_ROLE_WEIGHT, UI_AS_NAMES)
                             : "";
    if (statistics[self->statistic].spread)
        weight = ui_spread_weight_argument(cx, table, UI_AS_NAMES);
    if (!self->subject)
        return weight;

    /* qtab() takes the column of a statistic in the weight's place, and passes the weight on. */
    const char *subject = ui_columns_argument(cx, table, UI_ROLE_WEIGHT,
                                              ui_names_new(cx, &self->subject, 1), UI_AS_NAMES);
    if (weight && *weight)
        weight = dy_format(cx, ", wFUN.args = list(%s)", weight + strlen(", "));
    return subject && weight ? dy_format(cx, "%s, wFUN = %s%s", subject,
                                         statistics[self->statistic].function, weight)
                             : NULL;
}

/* Shares are taken within each layer. */
static const char *shares_step(ui_session *ui, share_kind shares, size_t dimensions) {
    if (shares == NO_SHARES)
        return "";
    int side = shares == ROW_SHARES ? 1 : 2;
    bool of_total = shares == TOTAL_SHARES || dimensions == 1;
    if (dimensions < 3)
        return of_total ? " |> proportions()" : dy_format(ui->cx, " |> proportions(%d)", side);
    const char *layers = dimensions == 3 ? "3" : dy_format(ui->cx, "3:%zu", dimensions);
    if (!layers)
        return NULL;
    return of_total ? dy_format(ui->cx, " |> proportions(%s)", layers)
                    : dy_format(ui->cx, " |> proportions(c(%d, %s))", side, layers);
}

/* The shares of all the combinations of the columns. */
static const char *joint_shares(dy_context *cx, const ui_table *table, const ui_names *names) {
    const char *terms = "", *present = "";
    for (size_t i = 0; i < names->count && terms; i++) {
        const char *term = ui_category_term(cx, table, names->names[i]);
        const char *name = dy_quote_name(cx, names->names[i]);
        terms = term && name ? dy_format(cx, "%s%s%s", terms, i ? ", " : "", term) : NULL;
        present = terms ? dy_compose_both(cx, present, dy_format(cx, "!is.na(%s)", name)) : NULL;
    }
    const char *term = present ? dy_format(cx, "finteraction(%s)", terms) : NULL;
    return term ? ui_estimate_code(
                      cx, table,
                      (ui_estimation){UI_MEANS, ui_names_new(cx, &term, 1), .condition = present})
                : NULL;
}

/* Under a design the cells become a list of estimates. Shares are at first those of the first
 * column, within each combination of the others. NULL also where the choices allow no estimates. */
static const char *estimates_line(ui_session *ui, const ui_pane *pane, const ui_names *names) {
    dy_context *cx = ui->cx;
    const qtab_pane *self = (const qtab_pane *)pane;
    const ui_table *table = pane->table;
    ui_estimator estimator = self->base.estimator;
    if (!ui_wants_estimates(pane) || self->missing || !statistics[self->statistic].estimated ||
        (self->subject ? self->shares != NO_SHARES : estimator > UI_TOTALS))
        return NULL;
    if (self->subject) {
        const char *term = ui_number_term(cx, table, self->subject);
        return term ? ui_estimate_code(cx, table,
                                       (ui_estimation){estimator, ui_names_new(cx, &term, 1), names,
                                                       .tests = true})
                    : NULL;
    }
    bool joint = self->shares == TOTAL_SHARES && estimator == UI_MEANS;
    const char *name = names->names[self->shares == ROW_SHARES && names->count > 1];
    for (size_t i = 0; i < names->count; i++)
        if ((joint || names->names[i] == name) && !ui_has_few_levels(cx, table, names->names[i]))
            return NULL;
    if (joint)
        return joint_shares(cx, table, names);
    const ui_names *by = ui_names_toggle(cx, names, name);
    if (!by)
        return NULL;
    return ui_comparison_code(cx, table, name, ui_category_term(cx, table, name), by, estimator);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    qtab_pane *self = (qtab_pane *)pane;
    const ui_names *names = dimensions_of(ui, self);
    if (!names)
        return;
    self->dimensions = names->count;
    const char *columns = dy_join_names(cx, names->names, names->count, ", ");
    const char *content = content_arguments(ui, self);
    const char *shares = shares_step(ui, self->shares, names->count);
    const char *times = dy_format(cx, " %s ", dy_glyphs(ui->ascii)->times);
    const char *title = times ? ui_names_join(cx, names, times) : NULL;
    if (!columns || !content || !shares || !title)
        return;
    ui_set_title(ui, pane, dy_format(cx, "%s in %s", title, pane->table->name));
    const char *estimates = estimates_line(ui, pane, names);
    pane->design_use = estimates ? UI_DESIGN_FOLLOWED : UI_DESIGN_WEIGHTS_ONLY;
    if (estimates || dy_failed(cx)) {
        ui_query(ui, pane, estimates, NULL);
        return;
    }
    ui_query(ui, pane,
             dy_format(cx, "with(%s, qtab(%s%s%s))%s", pane->table->code, columns, content,
                       self->missing ? ", na.exclude = FALSE" : "", shares),
             NULL);
}

/* Pearson's test holds only for counts of independent rows, so a table with a design has none. */
static bool lay_out(ui_session *ui, ui_pane *pane, dy_report *report) {
    const dy_qtab *qtab = dy_qtab_of(pane->value);
    if (pane->value && !dy_lay_out(ui->cx, report, pane->value, pane->page))
        return false;
    dy_test test;
    if (!qtab || ((qtab_pane *)pane)->subject || ui_has_design(pane->table) ||
        !dy_test_row_counts(ui->cx, qtab, &test))
        return !dy_failed(ui->cx);
    const char *text = dy_test_text(ui->cx, &test);
    const char *line = text ? dy_format(ui->cx, "Independence%s: %s",
                                        ui_weight(pane->table) ? ", unweighted" : "", text)
                            : NULL;
    return dy_report_add_line(ui->cx, report, DY_STYLE_PLAIN, line,
                              test.warning ? "unsure: expected counts below 5" : NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, lay_out);
}

static bool is_crossed(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const qtab_pane *)pane)->dimensions > 1;
}

static bool can_share(const ui_session *ui, const ui_pane *pane) {
    const qtab_pane *self = (const qtab_pane *)pane;
    return self->shares != NO_SHARES ||
           (statistics[self->statistic].adds_up && is_crossed(ui, pane));
}

static void next_shares(ui_session *ui, ui_pane *pane) {
    qtab_pane *self = (qtab_pane *)pane;
    self->shares = self->shares == TOTAL_SHARES ? NO_SHARES : self->shares + 1;
    /* Estimates start out as shares of the column, so that turn would change nothing. */
    if (self->shares == COLUMN_SHARES && pane->value && !dy_qtab_of(pane->value))
        self->shares = TOTAL_SHARES;
    refresh(ui, pane);
}

static void toggle_missing(ui_session *ui, ui_pane *pane) {
    ((qtab_pane *)pane)->missing = !((qtab_pane *)pane)->missing;
    refresh(ui, pane);
}

static void transpose(ui_session *ui, ui_pane *pane) {
    ((qtab_pane *)pane)->transposed = !((qtab_pane *)pane)->transposed;
    refresh(ui, pane);
}

static void use_statistic(ui_session *ui, ui_pane *pane, size_t statistic, const char *subject) {
    qtab_pane *self = (qtab_pane *)pane;
    self->statistic = statistic;
    if (self->base.estimator != UI_NO_ESTIMATES)
        self->base.estimator = statistics[statistic].estimator;
    self->shares = NO_SHARES;
    ui_keep(&self->subject, subject);
    refresh(ui, pane);
}

static void subject_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const char *subject = dy_format(ui->cx, "%s", answer->text);
    if (subject && answer->names->count > 0)
        use_statistic(ui, pane, *(const size_t *)answer->data, subject);
}

static void statistic_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t *statistic = dy_alloc(ui->cx, 1, sizeof *statistic);
    if (!statistic || answer->names->count == 0)
        return;
    *statistic = answer->choices[0];
    if (!statistics[*statistic].function) {
        use_statistic(ui, pane, *statistic, NULL);
        return;
    }
    ui_question question = {
        .kind = UI_ASK_ONE,
        .prompt = dy_format(ui->cx, "In the cells, the %s of", answer->text),
        .initial = ((qtab_pane *)pane)->subject,
        .items = ui_items_of_columns(ui->cx, pane->table->schema,
                                     statistics[*statistic].any_type ? NULL : dy_type_is_numeric),
        .data = statistic,
        .done = subject_chosen};
    if (question.prompt && question.items)
        ui_ask(ui, pane, question);
}

static void ask_statistic(ui_session *ui, ui_pane *pane) {
    ui_items *items = ui_items_new(ui->cx);
    for (size_t i = 0; i < DY_COUNT(statistics); i++)
        if (!ui_items_add(ui->cx, items, statistics[i].name, statistics[i].label))
            return;
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = "In the cells",
                         .initial = statistics[((qtab_pane *)pane)->statistic].name,
                         .items = items,
                         .done = statistic_chosen});
}

static void variables_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    qtab_pane *self = (qtab_pane *)pane;
    if (answer->names->count == 0) {
        ui_say(ui, "A cross-tab needs at least one variable");
        return;
    }
    ui_keep(&self->chosen, answer->names);
    self->transposed = false;
    refresh(ui, pane);
}

static void ask_variables(ui_session *ui, ui_pane *pane) {
    ui_ask_variables(ui, pane, "Rows, columns and layers", ((qtab_pane *)pane)->chosen, NULL,
                     variables_chosen);
}

static bool is_one_way(const ui_session *ui, const ui_pane *pane) {
    return !is_crossed(ui, pane);
}

static const ui_action actions[] = {
    {.key = 'V', .name = "cross-with", .hint = "cross with", .available = is_one_way},
    {'V', "cross-with", "variables", "Choose the variables of the rows, columns and layers",
     ask_variables, .alias = '+'},
    {'%', "shares", "shares", "Show shares of the row, of the column, of the total, or none",
     next_shares, can_share},
    UI_ESTIMATOR_ACTION,
    {'x', "cell-statistic", "statistic", "Fill the cells with a statistic of another column",
     ask_statistic, NULL},
    {'.', "missing-category", "missing", "Count missing values as a category, or leave them out",
     toggle_missing, NULL},
    {.key = 'e', .name = "export", .hint = "export"},
    {UI_KEY_ENTER, "open-cell", "rows", "Open the rows of this cell", ui_open_own_rows, NULL},
    {'T', "swap-rows-and-columns", "transpose", "Swap the rows and the columns", transpose,
     is_crossed},
    {.key = 'b', .name = "by", .hint = "by"},
    {.key = 'w', .name = "weight", .hint = "weight"},
    {0},
};

const ui_pane_type ui_qtab_pane = {
    .title = "Cross-tab",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = ui_draw_cell_context,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
