/* One variable in detail, computed as the user steps to it. */
#include "core/summary/descr/descr.h"

#include "core/lang/compose.h"
#include "core/report/glyphs.h"
#include "ui/panes/cleaning/cleaning.h"
#include "ui/panes/summary/behind.h"
#include "ui/panes/summary/estimates.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/roles/code.h"

enum { LIST_WIDTH = 22, WIDE_SCREEN = 126 };

typedef struct {
    ui_estimate_pane base;
    const dy_value *weighted; /* retained: the description that goes below estimates, or NULL */
    dy_value_order order;
    size_t column; /* that the line is for */
    bool stepped;  /* so the next result starts at its top */
} descr_pane;

static void open_pane(ui_session *ui) {
    ui_push(ui, &ui_descr_pane, sizeof(descr_pane));
}

static void destroy(ui_pane *pane) {
    dy_release(((descr_pane *)pane)->weighted);
    ui_report_pane_destroy(pane);
}

static void weighted_arrived(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_keep(&((descr_pane *)pane)->weighted, outcome->value);
}

/* NULL also when the pane is to have none. */
static const char *estimates_line(ui_session *ui, const ui_pane *pane, const ui_names *by) {
    const ui_table *table = pane->table;
    const char *name = ui_column_name(table);
    ui_estimator estimator = ((const ui_estimate_pane *)pane)->estimator;
    const ui_names *terms =
        name && ui_wants_estimates(pane)
            ? ui_terms_for(ui->cx, table, ui_names_new(ui->cx, &name, 1), estimator)
            : NULL;
    return terms && terms->count > 0
               ? ui_comparison_code(ui->cx, table, name, terms->names[0], by, estimator)
               : NULL;
}

static void arrived(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui, (void)outcome;
    descr_pane *self = (descr_pane *)pane;
    if (self->stepped) {
        self->base.report.view.cursor = (dy_place){0};
        self->base.report.view.top = self->base.report.view.left = 0;
    }
    self->stepped = false;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    static const char *const orders[] = {[DY_ORDER_NATURAL] = "",
                                         [DY_ORDER_VALUE] = ", sort.table = \"value\"",
                                         [DY_ORDER_COUNT] = ", sort.table = \"freq\""};
    descr_pane *self = (descr_pane *)pane;
    const char *name = ui_column_name(pane->table);
    const char *column = name ? dy_quote_string(ui->cx, name) : "NULL";
    const ui_names *by = ui_role_in_force(ui->cx, pane->table, UI_ROLE_BY);
    if (by && name && ui_names_have(by, name))
        by = ui_names_toggle(ui->cx, by, name);
    const char *estimates = by ? estimates_line(ui, pane, by) : NULL;
    const char *roles = ui_summary_arguments(ui->cx, pane->table, !estimates);
    self->stepped |= self->column != pane->table->column;
    self->column = pane->table->column;
    if (dy_failed(ui->cx))
        return;
    const char *line =
        dy_format(ui->cx, "descr(%s, cols = %s%s)", roles, column, orders[self->order]);
    pane->design_use = estimates ? UI_DESIGN_FOLLOWED : UI_DESIGN_WEIGHTS_ONLY;
    if (estimates)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_PREVIEW, .line = line, .done = weighted_arrived});
    ui_query(ui, pane, estimates ? estimates : line, arrived);
}

static bool lay_out(ui_session *ui, ui_pane *pane, dy_report *report) {
    descr_pane *self = (descr_pane *)pane;
    const dy_value *below = pane->value && !dy_descr_of(pane->value) ? self->weighted : NULL;
    if (pane->value && !dy_lay_out(ui->cx, report, pane->value, pane->page))
        return false;
    ui_keep(&self->base.report.appendix, below);
    self->base.report.appendix_line = report->lines;
    return !below || (dy_report_add_line(ui->cx, report, DY_STYLE_PLAIN, "", NULL) &&
                      dy_report_add_line(ui->cx, report, DY_STYLE_STRONG,
                                         "Weighted, without standard errors", NULL) &&
                      dy_lay_out_shape(ui->cx, report, below, 0));
}

static void draw_list(const ui_table *table, ui_area area) {
    size_t count = table->schema->count, height = (size_t)area.height;
    size_t first = dy_min_size(table->column - dy_min_size(table->column, height / 2),
                               count - dy_min_size(count, height));
    for (size_t i = first; i < count && i - first < height; i++)
        ui_put(area, 0, (int)(i - first),
               i == table->column ? DY_STYLE_ACCENT | UI_BOLD : DY_STYLE_DIM,
               dy_table_name(table->schema, i));
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    if (((descr_pane *)pane)->column != pane->table->column)
        refresh(ui, pane);
    if (area.width >= WIDE_SCREEN) {
        draw_list(pane->table, ui_part(area, 0, 0, LIST_WIDTH - 2, area.height));
        area = ui_part(area, LIST_WIDTH, 0, area.width, area.height);
    }
    ui_report_pane_draw(ui, pane, area, lay_out);
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    const ui_table *table = pane->table;
    const dy_glyph_set *glyphs = dy_glyphs(ui->ascii);
    if (table->schema->count == 0 || ui_draw_cut_name(ui, pane, line))
        return;
    int x = 0;
    if (table->column > 0)
        x = ui_printf(line, x, 0, DY_STYLE_DIM, "%s %s  ", glyphs->more_left,
                      dy_table_name(table->schema, table->column - 1));
    x = ui_put(line, x, 0, DY_STYLE_STRONG, ui_column_name(table));
    if (table->column + 1 < table->schema->count)
        x = ui_printf(line, x, 0, DY_STYLE_DIM, "  %s %s",
                      dy_table_name(table->schema, table->column + 1), glyphs->more_right);
    const char *place = dy_place_text(ui->cx, table->column, table->schema->count);
    ui_put(line, ui_max(x + 2, line.width - ui_width(place)), 0, DY_STYLE_DIM, place);
}

static void step_to(ui_session *ui, ui_pane *pane, size_t column) {
    if (column < pane->table->schema->count && column != pane->table->column) {
        pane->table->column = column;
        refresh(ui, pane);
    }
}

static void next_variable(ui_session *ui, ui_pane *pane) {
    step_to(ui, pane, pane->table->column + 1);
}

static void previous_variable(ui_session *ui, ui_pane *pane) {
    step_to(ui, pane, pane->table->column - 1);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    if (motion == UI_LEFT)
        previous_variable(ui, pane);
    else if (motion == UI_RIGHT)
        next_variable(ui, pane);
    else if (motion == UI_LEFTMOST || motion == UI_RIGHTMOST)
        step_to(ui, pane, motion == UI_LEFTMOST ? 0 : pane->table->schema->count - 1);
    else
        ui_report_pane_move(ui, pane, motion);
}

static void go_left(ui_session *ui, ui_pane *pane) {
    ui_report_pane_move(ui, pane, UI_LEFT);
}

static void go_right(ui_session *ui, ui_pane *pane) {
    ui_report_pane_move(ui, pane, UI_RIGHT);
}

static const dy_descr *shown_description(const ui_pane *pane) {
    const ui_report_pane *report = (const ui_report_pane *)pane;
    return dy_descr_of(report->appendix ? report->appendix : report->shown);
}

static const dy_distribution *shown_spread(const ui_pane *pane) {
    const dy_descr *descr = shown_description(pane);
    return descr && descr->table->count > 0 ? descr->variables[0].spread : NULL;
}

static bool has_columns(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const dy_distribution *spread = shown_spread(pane);
    return ((const ui_report_pane *)pane)->view.wide ||
           (spread && spread->groups && !spread->binned);
}

static bool has_values(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const dy_distribution *spread = shown_spread(pane);
    return spread && !spread->binned && spread->present > 1;
}

static void change_order(ui_session *ui, ui_pane *pane) {
    descr_pane *self = (descr_pane *)pane;
    const dy_descr *descr = shown_description(pane);
    dy_value_order natural = dy_natural_order(descr->table->columns[0]);
    dy_value_order shown = self->order == DY_ORDER_NATURAL ? natural : self->order;
    dy_value_order other = shown == DY_ORDER_COUNT ? DY_ORDER_VALUE : DY_ORDER_COUNT;
    self->order = other == natural ? DY_ORDER_NATURAL : other;
    self->stepped = true;
    refresh(ui, pane);
}

static void choose_variable(ui_session *ui, ui_pane *pane) {
    ui_ask_variable(ui, pane, NULL);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open-rows", "rows", "Open the rows of this value, bar or group",
     ui_open_own_rows, NULL},
    UI_ESTIMATOR_ACTION,
    {'>', "next-variable", "next", "Go to the next variable, as Right does", next_variable, NULL},
    {'<', "previous-variable", NULL, "Go to the previous variable, as Left does", previous_variable,
     NULL},
    {'V', "choose-variable", "variable", "Choose the variable", choose_variable, NULL},
    {'}', "next-column", "right", "Move right within the tables", go_right, has_columns,
     .alias = UI_KEY_SHIFT_RIGHT},
    {'{', "previous-column", NULL, "Move left within the tables", go_left, has_columns,
     .alias = UI_KEY_SHIFT_LEFT},
    {']', "sort-values", "sort", "Order the values by count, or by value", change_order, has_values,
     .alias = '['},
    {'x', "declare-value", "missing", "Declare this value a missing code, or take that back",
     ui_declare_under_cursor, NULL},
    {.key = 'b', .name = "by", .hint = "by"},
    {.key = 'w', .name = "weight", .hint = "weight"},
    {0},
};

const ui_pane_type ui_descr_pane = {
    .title = "Description",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
};
