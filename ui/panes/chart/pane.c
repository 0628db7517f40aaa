/* The chart pane: a chart that suits the chosen columns, with a cursor that leads to the rows. */
#include "core/lang/compose.h"
#include "core/stats/breaks.h"
#include "core/summary/estimate/estimate.h"
#include "core/table/search.h"
#include "ui/panes/chart/draw.h"
#include "ui/panes/chart/text.h"
#include "ui/panes/search.h"
#include "ui/panes/summary/banner.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"

#include <math.h>

enum { USUAL_BINS = 30, LEAST_BINS = 5 };

typedef struct {
    ui_pane pane;
    ui_chart_wish wish;      /* its columns are retained */
    const ui_figure *figure; /* retained; NULL while there is none */
    ui_figure_cursor cursor;
} chart_pane;

static void destroy(ui_pane *pane) {
    dy_release(((chart_pane *)pane)->wish.columns);
    dy_release(((chart_pane *)pane)->figure);
}

/* NULL unless there is something to draw. */
static const ui_figure *figure_of(const ui_pane *pane) {
    const ui_figure *figure = ((const chart_pane *)pane)->figure;
    return figure && figure->table->rows > 0 ? figure : NULL;
}

/* A histogram starts on its tallest bin, and a line on its last value. */
static double starting_place(const ui_figure *figure) {
    const double *sizes = ui_figure_sizes(figure);
    bool lines = figure->plan->kind == UI_LINES;
    size_t best = 0;
    for (size_t row = 0; figure->groups > 0 && row < figure->starts[1]; row++)
        if (lines ? !isnan(sizes[row]) : sizes[row] > sizes[best])
            best = row;
    return figure->groups > 0 ? ui_figure_column(figure, 0)[best] : 0;
}

static void figure_made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    chart_pane *self = (chart_pane *)pane;
    const ui_figure *figure = outcome->result;
    if (figure && (!self->figure || strcmp(self->figure->plan->line, figure->plan->line) != 0))
        self->cursor = (ui_figure_cursor){.at = starting_place(figure)};
    ui_keep(&self->figure, figure);
    if (!figure)
        return;
    ui_scroll_fit(&self->cursor.items, ui_figure_item_count(figure), 1);
    self->cursor.items.first = 0;
    ui_set_title(ui, pane, figure->plan->title);
    pane->design_use = figure->plan->weighted ? UI_DESIGN_WEIGHTS_ONLY : UI_DESIGN_IGNORED;
    if (figure->estimates)
        pane->design_use = UI_DESIGN_FOLLOWED;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    chart_pane *self = (chart_pane *)pane;
    ui_chart_wish *wish = &self->wish;
    if (!ui_chart_suits(ui->cx, pane->table, wish->columns, wish->kind))
        ui_choose_chart(ui->cx, pane->table, wish);
    if (!ui_chart_suits(ui->cx, pane->table, wish->columns, wish->kind)) {
        ui_cancel(ui, pane, figure_made);
        ui_keep(&self->figure, NULL);
        ui_set_result(ui, pane, NULL, NULL);
        ui_say(ui, "No chart suits these columns; V chooses others");
        return;
    }
    const ui_chart_plan *plan = ui_plan_chart(ui->cx, pane->table, wish);
    if (plan)
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_QUERY,
                          .line = plan->line,
                          .work = ui_make_figure,
                          .input = plan,
                          .done = figure_made});
}

static void choose(ui_session *ui, chart_pane *self, const ui_names *columns) {
    ui_keep(&self->wish.columns, columns);
    self->wish = (ui_chart_wish){.columns = columns};
    ui_choose_chart(ui->cx, self->pane.table, &self->wish);
}

/* With one column marked and the cursor on another, the two are meant. */
static void open_pane(ui_session *ui) {
    if (ui_open_battery(ui))
        return;
    const ui_table *table = ui_current_table(ui);
    const ui_names *columns = ui_chosen_columns(ui, table);
    if (columns && columns->count == 1 && !ui_names_have(columns, ui_column_name(table)))
        columns = ui_names_toggle(ui->cx, columns, ui_column_name(table));
    chart_pane *self = columns ? ui_push(ui, &ui_chart_pane, sizeof *self) : NULL;
    if (self)
        choose(ui, self, columns);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    chart_pane *self = (chart_pane *)pane;
    if (figure_of(pane))
        ui_figure_draw(ui, self->figure, &self->cursor, area);
    else if (self->figure)
        ui_put(area, 0, 0, DY_STYLE_DIM, "There are no values to draw");
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    if (figure_of(pane))
        ui_figure_describe(ui, figure_of(pane), &((chart_pane *)pane)->cursor, line);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    (void)ui;
    const ui_figure *figure = figure_of(pane);
    ui_figure_cursor *cursor = &((chart_pane *)pane)->cursor;
    ui_scroll_move(&cursor->items, motion);
    if (!figure || motion < UI_LEFT)
        return;
    size_t row = ui_figure_row(figure, cursor), group = ui_figure_group_of(figure, row);
    size_t first = figure->starts[group], last = figure->starts[group + 1] - 1;
    if (motion == UI_LEFT || motion == UI_LEFTMOST)
        row = motion == UI_LEFT && row > first ? row - 1 : first;
    else
        row = motion == UI_RIGHT && row < last ? row + 1 : last;
    cursor->at = ui_figure_column(figure, 0)[row];
}

/* A bar, box or series goes by its keys, and a bar by its category too. */
static bool find_item(dy_context *cx, const void *subject, dy_pattern *pattern, int direction,
                      void *place) {
    const ui_figure *figure = subject;
    bool bars = figure->plan->kind == UI_BARS;
    size_t *item = place, from = *item, count = ui_figure_item_count(figure);
    for (size_t i = 0; i < count && dy_proceed(cx); i++) {
        *item = ui_search_candidate(from, i, count, direction);
        size_t row = bars ? *item : figure->starts[*item / ui_figure_series_each(figure)];
        for (size_t column = 0; column < figure->keys + (bars ? 1 : 0); column++)
            if (dy_cell_matches(cx, pattern, figure->table->columns[column], row))
                return true;
    }
    return false;
}

static void go_to_item(ui_session *ui, ui_pane *pane, const void *figure, const void *item) {
    (void)ui;
    if (figure == figure_of(pane))
        ((chart_pane *)pane)->cursor.items.cursor = *(const size_t *)item;
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    const size_t *item = &((chart_pane *)pane)->cursor.items.cursor;
    if (figure_of(pane))
        ui_search_pane(ui, pane,
                       (ui_pane_search){figure_of(pane), item, sizeof *item, direction, find_item,
                                        go_to_item});
}

static const char *bound(dy_context *cx, const ui_figure *figure, const char *sign, size_t column,
                         size_t row) {
    return dy_compose_bound(cx, figure->plan->variables->names[0], sign,
                            figure->table->columns[figure->keys + column], row);
}

/* What picks the rows of a mark among those of its group. */
static const char *mark_condition(dy_context *cx, const ui_figure *figure, size_t row) {
    const ui_names *variables = figure->plan->variables;
    const dy_table *table = figure->table;
    bool last = row + 1 == figure->starts[ui_figure_group_of(figure, row) + 1];
    switch (figure->plan->kind) {
    case UI_HISTOGRAM:
        return dy_compose_both(cx, bound(cx, figure, ">=", UI_BIN_FROM, row),
                               bound(cx, figure, "<", UI_BIN_TO, row));
    case UI_BARS:
        return dy_compose_equals(cx, dy_table_name(table, figure->keys),
                                 table->columns[figure->keys], row);
    case UI_BOXES:
        return dy_format(cx, "is.finite(%s)",
                         variables->names[row * variables->count / table->rows]);
    case UI_POINTS:
        return dy_format(cx, "is.finite(%s) & is.finite(%s)", variables->names[0],
                         variables->names[1]);
    default:
        return dy_compose_both(cx, bound(cx, figure, ">=", 0, row),
                               last ? "" : bound(cx, figure, "<", 0, row + 1));
    }
}

static void open_rows(ui_session *ui, ui_pane *pane) {
    dy_context *cx = ui->cx;
    const ui_figure *figure = figure_of(pane);
    const ui_names *keys = figure->plan->keys;
    const dy_column *const *values = figure->table->columns + figure->keys - keys->count;
    size_t row = ui_figure_row(figure, &((chart_pane *)pane)->cursor);
    if (figure->estimates) {
        size_t estimate =
            ui_figure_estimate(figure, ((chart_pane *)pane)->cursor.items.cursor, row);
        dy_criteria criteria = {0};
        if (dy_estimate_criteria(cx, figure->estimates, estimate, &criteria))
            ui_open_rows(ui, pane->table, dy_compose_criteria(cx, &criteria));
        return;
    }
    const char *group = "";
    for (size_t i = 0; i < keys->count; i++)
        group = dy_compose_both(cx, group, dy_compose_equals(cx, keys->names[i], values[i], row));
    ui_open_rows(ui, pane->table, dy_compose_both(cx, group, mark_condition(cx, figure, row)));
}

static void next_kind(ui_session *ui, ui_pane *pane) {
    ui_chart_wish *wish = &((chart_pane *)pane)->wish;
    for (unsigned step = 1; step < UI_CHART_KINDS; step++) {
        ui_chart_kind kind = (wish->kind + step) % UI_CHART_KINDS;
        if (ui_chart_suits(ui->cx, pane->table, wish->columns, kind)) {
            wish->kind = kind;
            refresh(ui, pane);
            return;
        }
    }
    ui_say(ui, "No other chart suits these columns; V chooses others");
}

static void columns_chosen(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    choose(ui, (chart_pane *)pane, answer->names);
    refresh(ui, pane);
}

static void pick_columns(ui_session *ui, ui_pane *pane) {
    ui_ask_variables(ui, pane, "Variables", ((chart_pane *)pane)->wish.columns, NULL,
                     columns_chosen);
}

/* Moves the first column to the end, which swaps the axes of two. */
static void rotate(ui_session *ui, ui_pane *pane) {
    ui_chart_wish *wish = &((chart_pane *)pane)->wish;
    const char *first = wish->columns->names[0];
    const ui_names *rest = ui_names_toggle(ui->cx, wish->columns, first);
    const ui_names *rotated = rest ? ui_names_toggle(ui->cx, rest, first) : NULL;
    if (!rotated)
        return;
    ui_keep(&wish->columns, rotated);
    if (wish->kind == UI_POINTS && wish->log_x != wish->log_y) {
        wish->log_x = !wish->log_x;
        wish->log_y = !wish->log_y;
    }
    refresh(ui, pane);
}

static void toggle(ui_session *ui, ui_pane *pane, bool *flag) {
    *flag = !*flag;
    refresh(ui, pane);
}

static void toggle_log_x(ui_session *ui, ui_pane *pane) {
    toggle(ui, pane, &((chart_pane *)pane)->wish.log_x);
}

static void toggle_log_y(ui_session *ui, ui_pane *pane) {
    toggle(ui, pane, &((chart_pane *)pane)->wish.log_y);
}

static void toggle_order(ui_session *ui, ui_pane *pane) {
    toggle(ui, pane, &((chart_pane *)pane)->wish.by_size);
}

static void scale_bins(ui_session *ui, ui_pane *pane, double factor) {
    int *bins = &((chart_pane *)pane)->wish.bins;
    *bins = ui_max(LEAST_BINS, ui_min((int)((*bins ? *bins : USUAL_BINS) * factor), DY_MAX_BINS));
    refresh(ui, pane);
}

static void more_bins(ui_session *ui, ui_pane *pane) {
    scale_bins(ui, pane, 2);
}

static void fewer_bins(ui_session *ui, ui_pane *pane) {
    scale_bins(ui, pane, 0.5);
}

static bool has_figure(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return figure_of(pane) != NULL;
}

static bool is_histogram(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const chart_pane *)pane)->wish.kind == UI_HISTOGRAM;
}

static bool can_order(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const ui_figure *figure = figure_of(pane);
    return ((const chart_pane *)pane)->wish.kind == UI_BARS && !(figure && figure->estimates);
}

static bool has_several(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const chart_pane *)pane)->wish.columns->count > 1;
}

static bool can_log_x(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const ui_figure *figure = ((const chart_pane *)pane)->figure;
    return figure && figure->plan->can_log_x;
}

static bool can_log_y(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const ui_figure *figure = ((const chart_pane *)pane)->figure;
    return figure && figure->plan->can_log_y;
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "chart-rows", "rows", "Open the rows behind this bar, box or point", open_rows,
     has_figure},
    {'c', "next-chart", "kind", "Show the next kind of chart that suits", next_kind, NULL},
    {'V', "choose-variables", "variables", "Choose the variables", pick_columns, .alias = '.'},
    {'X', "log-x", "log x", "Put the horizontal axis on a log scale, or back", toggle_log_x,
     can_log_x},
    {'Y', "log-y", "log y", "Put the vertical axis on a log scale, or back", toggle_log_y,
     can_log_y},
    {'+', "more-bins", "bins", "Use narrower bins", more_bins, is_histogram},
    {'-', "fewer-bins", NULL, "Use wider bins", fewer_bins, is_histogram},
    {']', "order-bars", "sort", "Order the bars by size, or by value", toggle_order, can_order,
     .alias = '['},
    {'x', "swap-axes", "swap", "Swap the columns' parts, such as x and y", rotate, has_several},
    {'b', "by", "by"},
    {'w', "weight", "weight"},
    {0},
};

const ui_pane_type ui_chart_pane = {
    .title = "Chart",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .search = search,
};
