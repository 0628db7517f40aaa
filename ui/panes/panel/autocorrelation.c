/* The autocorrelation pane: ACF, PACF and CCF of the current column as bars. */
#include "core/summary/autocorrelation/autocorrelation.h"
#include "ui/panes/panel/series.h"
#include "ui/panes/report_pane.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/wizards/index.h"

#include <math.h>

typedef enum { ACF, PACF, CCF } function;
enum { LAG_STEP = 5 };

typedef struct {
    ui_report_pane report;
    function shown;
    ui_transform transform;
    const char *other; /* the column whose lags the CCF takes, or NULL */
    int64_t reach;     /* lag.max; 0 for the default */
} autocorrelation_pane;

static void open_pane(ui_session *ui) {
    if (!ui_require_index(ui, &ui_autocorrelation_pane))
        return;
    ui_series_settle(ui_current_table(ui), dy_type_is_numeric);
    ui_push(ui, &ui_autocorrelation_pane, sizeof(autocorrelation_pane));
}

static void refresh(ui_session *ui, ui_pane *pane) {
    static const char *const functions[] = {"psacf", "pspacf", "psccf"};
    static const char *const titles[] = {"Autocorrelation", "Partial autocorrelation",
                                         "Cross-correlation"};
    const autocorrelation_pane *self = (const autocorrelation_pane *)pane;
    dy_context *cx = ui->cx;
    const char *column = ui_column_name(pane->table);
    const char *x = ui_series_code(ui, pane->table, column, self->transform);
    if (!x)
        return;
    bool cross = self->shown == CCF;
    const char *y = cross ? ui_series_code(ui, pane->table, self->other, self->transform) : "";
    const char *reach =
        self->reach ? dy_format(cx, ", lag.max = %lld", (long long)self->reach) : "";
    const char *subject = ui_series_title(ui, column, self->transform);
    if (!y || !reach || !subject)
        return;
    pane->design_use = UI_DESIGN_IGNORED;
    ui_set_title(ui, pane,
                 dy_format(cx, "%s of %s%s%s%s", titles[self->shown], subject,
                           cross ? " with earlier " : "", cross ? self->other : "",
                           ui_is_weighted(pane->table) ? ", unweighted" : ""));
    ui_query(ui, pane,
             dy_format(cx, "%s(%s%s%s%s)", functions[self->shown], x, cross ? ", " : "", y, reach),
             NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    (void)ui;
    const dy_autocorrelation_detail *detail = dy_autocorrelation_of(pane->value);
    const dy_index *index = pane->table->schema->roles.index;
    const char *basis = index ? "" : "No index: in the order of the rows. ";
    if (index && index->units)
        basis = "Standardised within units. ";
    if (detail && isfinite(detail->noise))
        ui_printf(line, 0, 0, DY_STYLE_DIM, "%sDim bars, within %.3f of 0, may be chance.", basis,
                  detail->noise);
}

static void take_other(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    autocorrelation_pane *self = (autocorrelation_pane *)pane;
    if (!ui_keep_text(ui->cx, &self->other, answer->text))
        return;
    self->shown = CCF;
    refresh(ui, pane);
}

static void ask_other(ui_session *ui, ui_pane *pane) {
    const ui_items *items = ui_items_of_columns(ui->cx, pane->table->schema, dy_type_is_numeric);
    if (items)
        ui_ask(ui, pane,
               (ui_question){.kind = UI_ASK_ONE,
                             .prompt = "Correlate with the lags of",
                             .initial = ((autocorrelation_pane *)pane)->other,
                             .items = items,
                             .done = take_other});
}

static void toggle_partial(ui_session *ui, ui_pane *pane) {
    autocorrelation_pane *self = (autocorrelation_pane *)pane;
    self->shown = self->shown == ACF ? PACF : ACF;
    refresh(ui, pane);
}

/* Standardising already takes out the units' means, and a lag has the series' own correlations. */
static void next_transform(ui_session *ui, ui_pane *pane) {
    static const ui_transform after[UI_TRANSFORM_COUNT] = {
        [UI_LEVEL] = UI_DIFFERENCE, [UI_DIFFERENCE] = UI_GROWTH, [UI_GROWTH] = UI_LEVEL};
    autocorrelation_pane *self = (autocorrelation_pane *)pane;
    self->transform = after[self->transform];
    refresh(ui, pane);
}

static void change_reach(ui_session *ui, ui_pane *pane, int change) {
    autocorrelation_pane *self = (autocorrelation_pane *)pane;
    const dy_table *table = pane->value ? pane->value->table : NULL;
    if (!self->reach && table && table->rows)
        self->reach = dy_get_integer(table->columns[0], table->rows - 1);
    self->reach = self->reach + change > 1 ? self->reach + change : 1;
    refresh(ui, pane);
}

static void more_lags(ui_session *ui, ui_pane *pane) {
    change_reach(ui, pane, LAG_STEP);
}

static void fewer_lags(ui_session *ui, ui_pane *pane) {
    change_reach(ui, pane, -LAG_STEP);
}

static void choose_variable(ui_session *ui, ui_pane *pane) {
    ui_ask_variable(ui, pane, dy_type_is_numeric);
}

static void next_variable(ui_session *ui, ui_pane *pane) {
    ui_series_step(ui, pane, dy_type_is_numeric, 1);
}

static void previous_variable(ui_session *ui, ui_pane *pane) {
    ui_series_step(ui, pane, dy_type_is_numeric, -1);
}

static void destroy(ui_pane *pane) {
    dy_release(((autocorrelation_pane *)pane)->other);
    ui_report_pane_destroy(pane);
}

static const ui_action actions[] = {
    {' ', "partial", "partial", "Switch between the ACF and the partial ACF", toggle_partial, NULL},
    {'X', "cross-correlation", "cross", "Correlate with the lags of another variable", ask_other,
     NULL},
    {'V', "choose-variable", "variable", "Choose the variable", choose_variable, NULL},
    {'x', "transform", "transform", "Switch among level, difference and growth", next_transform,
     NULL},
    {'+', "more-lags", "lags", "Show five more lags", more_lags, NULL},
    {'-', "fewer-lags", NULL, "Show five fewer lags", fewer_lags, NULL},
    {'>', "next-variable", NULL, "Go to the next variable", next_variable, NULL},
    {'<', "previous-variable", NULL, "Go to the previous variable", previous_variable, NULL},
    {0},
};

const ui_pane_type ui_autocorrelation_pane = {
    .title = "Autocorrelation",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
