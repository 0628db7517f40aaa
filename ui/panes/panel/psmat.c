/* The psmat pane: one variable of an indexed table, as units by periods. */
#include "core/summary/psmat/psmat.h"
#include "core/lang/compose.h"
#include "core/report/report.h"
#include "core/summary/categories.h"
#include "core/table/codebook.h"
#include "ui/panes/panel/psmat_sheet.h"
#include "ui/panes/panel/series.h"
#include "ui/panes/search.h"
#include "ui/panes/variables.h"
#include "ui/registry.h"
#include "ui/roles/code.h"
#include "ui/rows/rows.h"
#include "ui/wizards/index.h"

enum { COUNT_SUMMARY, MEAN_SUMMARY }; /* the first two of these */

static const struct {
    const char *name, *function;
    bool weighted;
} summaries[] = {
    {"N", "fnobs", false}, {"Mean", "fmean", true}, {"Median", "fmedian", true},
    {"SD", "fsd", true},   {"Sum", "fsum", true},
};

typedef struct {
    ui_pane pane;
    const ui_sheet *sheet; /* NULL until there is one, and when it has no cells */
    ui_sheet_view view;
    ui_transform transform;
    size_t summary;
    bool transposed, descending;
    const char *sort_period; /* or NULL */
} psmat_pane;

static void push_pane(ui_session *ui) {
    psmat_pane *self = ui_push(ui, &ui_psmat_pane, sizeof *self);
    if (self)
        self->summary = MEAN_SUMMARY;
}

static void open_pane(ui_session *ui) {
    if (!ui_require_index(ui, &ui_psmat_pane))
        return;
    ui_series_settle(ui_current_table(ui), NULL);
    push_pane(ui);
}

/* Takes the matrix of one of the current table's columns, whose line the pane then makes its own.
 */
static bool show(ui_session *ui, const char *line, const dy_value *value) {
    (void)line;
    ui_table *table = ui_current_table(ui);
    const dy_psmat_detail *matrix = dy_psmat_of(value);
    size_t series =
        matrix ? ui_rows_find_series(table, matrix->column, matrix->index) : DY_NO_COLUMN;
    if (series == DY_NO_COLUMN)
        return false;
    table->column = series;
    push_pane(ui);
    return true;
}

static bool shows_numbers(const ui_pane *pane) {
    const dy_table *data = pane->table->schema;
    if (data->count == 0)
        return false;
    dy_type type = data->columns[pane->table->column]->type;
    return (dy_type_is_numeric(type) || type == DY_LOGICAL) &&
           !dy_holds_codes(data->columns[pane->table->column]);
}

/* That of the first unit: in an unbalanced panel, the earliest periods may have hardly a row. */
static size_t first_period(const ui_sheet *sheet) {
    size_t period = 0;
    while (sheet->units > 0 && period + 1 < sheet->periods && !ui_sheet_has_row(sheet, 0, period))
        period++;
    return period;
}

static void take_sheet(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    psmat_pane *self = (psmat_pane *)pane;
    const ui_sheet *sheet = outcome->result;
    if (!sheet) {
        ui_keep(&self->sort_period, NULL); /* that period may be what is gone */
        return;
    }
    size_t unit = 0, period = self->sheet ? 0 : first_period(sheet);
    if (self->sheet)
        ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    else
        self->view.grid.first = UI_SHEET_STUB + period;
    if (self->sheet && self->sheet->transposed != sheet->transposed)
        self->view.grid.first = self->view.grid.rows.first = 0;
    ui_sheet_set_cursor(sheet, &self->view, unit, period);
    ui_keep(&self->sheet, sheet->units && sheet->periods ? sheet : NULL);
    self->view.marks = sheet->marks;
    ui_grid_reset(&self->view.grid);
}

static bool is_sorted(const psmat_pane *self) {
    const dy_index *index = self->pane.table->schema->roles.index;
    return self->sort_period && index && index->units;
}

/* Only rows can be sorted, so a sorted matrix is transposed afterwards. The pivot would put the
 * units of a factor back in the order of its levels, which those of text do not have. */
static const char *compose_transposing(dy_context *cx, const dy_index *index) {
    const dy_table *keys = index->units->keys;
    const char *unit = dy_quote_name(cx, dy_table_name(keys, 0));
    const char *time = dy_quote_string(cx, index->timeline ? index->timeline->name : "period");
    const char *as_text = unit && keys->count == 1 && keys->columns[0]->type == DY_FACTOR
                              ? dy_format(cx, " |> fmutate(%s = as.character(%s))", unit, unit)
                              : "";
    return time && as_text
               ? dy_format(cx, "%s |> pivot(names = list(from = 1, to = %s), how = \"recast\")",
                           as_text, time)
               : NULL;
}

static const char *compose_matrix(dy_context *cx, const psmat_pane *self, const char *series) {
    if (!is_sorted(self))
        return dy_format(cx, "psmat(%s%s)", series, self->transposed ? ", transpose = TRUE" : "");
    const char *period = dy_quote_name(cx, self->sort_period);
    const char *then =
        self->transposed ? compose_transposing(cx, self->pane.table->schema->roles.index) : "";
    return period && then ? dy_format(cx, "psmat(%s) |> roworder(%s%s)%s", series,
                                      self->descending ? "-" : "", period, then)
                          : NULL;
}

static void compose_summary(ui_session *ui, const psmat_pane *self, const char *series,
                            ui_sheet_request *request) {
    dy_context *cx = ui->cx;
    const ui_table *table = self->pane.table;
    const dy_index *index = table->schema->roles.index;
    if (!index || !index->timeline)
        return;
    size_t kind = shows_numbers(&self->pane) ? self->summary : COUNT_SUMMARY;
    bool weighted = ui_is_weighted(table) && summaries[kind].weighted;
    const char *name = dy_quote_name(cx, index->timeline->name);
    const char *time = name ? dy_format(cx, "findex(%s)$%s", table->code, name) : NULL;
    if (time && dy_has_value_labels(index->timeline->model))
        time = dy_format(cx, "zap_labels(%s)", time);
    const char *weight = weighted ? ui_weight_code(cx, table, UI_AS_VECTORS) : "";
    if (!time || !weight)
        return;
    request->summary_name = dy_format(cx, "%s%s", summaries[kind].name, weighted ? " (wtd)" : "");
    request->summary_line = dy_format(cx, "%s(%s, %s%s%s)", summaries[kind].function, series, time,
                                      weighted ? ", " : "", weight);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    psmat_pane *self = (psmat_pane *)pane;
    if (!shows_numbers(pane) && ui_transform_is_change(self->transform))
        self->transform = UI_LEVEL;
    const char *column = ui_column_name(pane->table);
    const char *series = ui_series_code(ui, pane->table, column, self->transform);
    if (!series)
        return;
    ui_sheet_request request = {.table = pane->table->name,
                                .transposed = self->transposed,
                                .centred = ui_transform_is_change(self->transform),
                                .sorted = is_sorted(self),
                                .before = self->sheet,
                                .marks = self->view.marks};
    compose_summary(ui, self, series, &request);
    pane->design_use = UI_DESIGN_WEIGHTS_ONLY;
    const char *subject = ui_series_title(ui, column, self->transform);
    ui_job job = {.line = compose_matrix(ui->cx, self, series),
                  .work = ui_prepare_sheet,
                  .input = ui_sheet_request_new(ui->cx, request),
                  .done = take_sheet};
    if (!job.input || !subject)
        return;
    ui_set_title(ui, pane, dy_format(ui->cx, "Panel matrix of %s", subject));
    ui_start(ui, pane, job);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    psmat_pane *self = (psmat_pane *)pane;
    if (self->sheet)
        ui_draw_sheet(ui, self->sheet, &self->view, area);
    else if (pane->value)
        ui_put(area, 0, 0, DY_STYLE_DIM, "The table has no rows.");
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    (void)ui;
    const psmat_pane *self = (const psmat_pane *)pane;
    if (!self->sheet || !ui_column_name(pane->table))
        return;
    size_t unit, period;
    char buffer[DY_NUMBER_SIZE];
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    int x = ui_put(line, 0, 0, DY_STYLE_STRONG, ui_sheet_unit_name(self->sheet, unit, buffer));
    x = ui_put(line, x + 1, 0, DY_STYLE_STRONG, ui_sheet_period_name(self->sheet, period, buffer));
    if (!ui_sheet_has_row(self->sheet, unit, period))
        x = ui_put(line, x + 2, 0, DY_STYLE_PLAIN, "no row");
    else if (dy_is_missing(ui_sheet_column(self->sheet, unit, period),
                           ui_sheet_row(self->sheet, unit, period)))
        x = ui_put(line, x + 2, 0, DY_STYLE_PLAIN, "missing");
    ui_put(line, x + 2, 0, DY_STYLE_DIM, pane->table->schema->columns[pane->table->column]->label);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    (void)ui;
    ui_grid_move(&((psmat_pane *)pane)->view.grid, motion);
}

static void click(ui_session *ui, ui_pane *pane, int x, int y) {
    (void)ui;
    ui_grid_click(&((psmat_pane *)pane)->view.grid, x, y);
}

static const char *copy(ui_session *ui, ui_pane *pane) {
    const psmat_pane *self = (const psmat_pane *)pane;
    if (!self->sheet)
        return pane->line;
    size_t unit, period;
    char buffer[DY_NUMBER_SIZE];
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    dy_text text = dy_get_text(ui_sheet_column(self->sheet, unit, period),
                               ui_sheet_row(self->sheet, unit, period), buffer);
    return text.data ? dy_copy_text(ui->cx, text.data, text.size) : "";
}

static bool find_unit(dy_context *cx, const void *subject, dy_pattern *pattern, int direction,
                      void *place) {
    const ui_sheet *sheet = subject;
    size_t *unit = place, from = *unit;
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; i < sheet->units && dy_proceed(cx); i++) {
        *unit = ui_search_candidate(from, i, sheet->units, direction);
        if (dy_is_found(cx, pattern, dy_text_of(ui_sheet_unit_name(sheet, *unit, buffer))))
            return true;
    }
    return false;
}

static void go_to_unit(ui_session *ui, ui_pane *pane, const void *sheet, const void *place) {
    (void)ui;
    psmat_pane *self = (psmat_pane *)pane;
    if (sheet != self->sheet)
        return;
    size_t unit, period;
    ui_sheet_cursor(sheet, &self->view, &unit, &period);
    ui_sheet_set_cursor(sheet, &self->view, *(const size_t *)place, period);
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    const psmat_pane *self = (const psmat_pane *)pane;
    if (!self->sheet)
        return;
    size_t unit, period;
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    ui_search_pane(
        ui, pane,
        (ui_pane_search){self->sheet, &unit, sizeof unit, direction, find_unit, go_to_unit});
}

static bool has_units(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const ui_sheet *sheet = ((const psmat_pane *)pane)->sheet;
    return sheet && sheet->index->units;
}

static void open_unit(ui_session *ui, ui_pane *pane) {
    const psmat_pane *self = (const psmat_pane *)pane;
    size_t unit, period;
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    dy_criteria criteria = {0};
    if (dy_add_group_criteria(ui->cx, &criteria, self->sheet->index->units->keys,
                              ui_sheet_unit_id(self->sheet, unit)))
        ui_open_rows(ui, pane->table, dy_compose_criteria(ui->cx, &criteria));
}

static void choose_variable(ui_session *ui, ui_pane *pane) {
    ui_ask_variable(ui, pane, NULL);
}

static void next_variable(ui_session *ui, ui_pane *pane) {
    ui_series_step(ui, pane, NULL, 1);
}

static void previous_variable(ui_session *ui, ui_pane *pane) {
    ui_series_step(ui, pane, NULL, -1);
}

static void next_transform(ui_session *ui, ui_pane *pane) {
    psmat_pane *self = (psmat_pane *)pane;
    self->transform = (self->transform + 1) % UI_TRANSFORM_COUNT;
    refresh(ui, pane);
}

static void next_summary(ui_session *ui, ui_pane *pane) {
    psmat_pane *self = (psmat_pane *)pane;
    self->summary = (self->summary + 1) % DY_COUNT(summaries);
    refresh(ui, pane);
}

static void transpose(ui_session *ui, ui_pane *pane) {
    ((psmat_pane *)pane)->transposed ^= true;
    refresh(ui, pane);
}

static void toggle_shading(ui_session *ui, ui_pane *pane) {
    (void)ui;
    ((psmat_pane *)pane)->view.shaded ^= true;
}

static void toggle_chart(ui_session *ui, ui_pane *pane) {
    (void)ui;
    ((psmat_pane *)pane)->view.charted ^= true;
}

/* The same order a second time takes it off. */
static void sort_units(ui_session *ui, ui_pane *pane, bool descending) {
    psmat_pane *self = (psmat_pane *)pane;
    size_t unit, period;
    char buffer[DY_NUMBER_SIZE];
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    const char *name = ui_sheet_period_name(self->sheet, period, buffer);
    bool again =
        self->sort_period && self->descending == descending && strcmp(self->sort_period, name) == 0;
    ui_keep_text(ui->cx, &self->sort_period, again ? NULL : name);
    self->descending = descending;
    ui_sheet_set_cursor(self->sheet, &self->view, 0, period);
    refresh(ui, pane);
}

static void sort_ascending(ui_session *ui, ui_pane *pane) {
    sort_units(ui, pane, false);
}

static void sort_descending(ui_session *ui, ui_pane *pane) {
    sort_units(ui, pane, true);
}

static void toggle_mark(ui_session *ui, ui_pane *pane) {
    psmat_pane *self = (psmat_pane *)pane;
    if (!self->sheet)
        return;
    size_t unit, period;
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    ui_unit_marks *marks = &self->view.marks;
    size_t at = ui_find_mark(marks, unit);
    if (at < marks->count) {
        marks->count--;
        memmove(marks->units + at, marks->units + at + 1, (marks->count - at) * sizeof unit);
    } else if (marks->count < UI_MOST_MARKED_UNITS) {
        marks->units[marks->count++] = unit;
    } else {
        ui_say(ui, "A chart holds at most %d marked units", UI_MOST_MARKED_UNITS);
    }
    if (ui_busy(ui, pane))
        refresh(ui, pane); /* so that the sheet on its way has this mark too */
}

static void destroy(ui_pane *pane) {
    psmat_pane *self = (psmat_pane *)pane;
    dy_release(self->sheet);
    dy_release(self->sort_period);
    ui_grid_reset(&self->view.grid);
}

static const ui_action actions[] = {
    {'V', "choose-variable", "variable", "Choose the variable", choose_variable, NULL},
    {'x', "transform", "transform", "Switch among level, lag, difference, growth and within",
     next_transform, NULL},
    {' ', "mark-unit", "mark", "Mark the unit for the chart", toggle_mark, NULL},
    {'c', "line-chart", "chart", "Show or hide a line chart of this unit and the marked ones",
     toggle_chart, NULL},
    {'z', "shade", "shade", "Shade the cells by value", toggle_shading, NULL},
    {']', "sort-descending", "sort", "Sort the units by this period, highest first; again to undo",
     sort_descending, has_units},
    {'[', "sort-ascending", NULL, "Sort the units by this period, lowest first; again to undo",
     sort_ascending, has_units},
    {'T', "transpose", "transpose", "Swap units and periods", transpose, NULL},
    {'S', "period-summary", "summary",
     "Switch each period's summary among mean, median, SD, sum and N", next_summary, NULL},
    {UI_KEY_ENTER, "open-unit", "rows", "Open the unit's rows", open_unit, has_units},
    {'>', "next-variable", NULL, "Go to the next variable", next_variable, NULL},
    {'<', "previous-variable", NULL, "Go to the previous variable", previous_variable, NULL},
    {0},
};

const ui_pane_type ui_psmat_pane = {
    .title = "Panel matrix",
    .actions = actions,
    .open = open_pane,
    .show = show,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = click,
    .search = search,
    .copy = copy,
};
