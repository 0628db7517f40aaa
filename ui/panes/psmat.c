/* The psmat pane: one variable of an indexed table, as units by periods. */
#include "core/lang/compose.h"
#include "ui/panes/psmat_sheet.h"
#include "ui/panes/series.h"
#include "ui/registry.h"
#include "ui/wizards/index.h"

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

static void open_pane(ui_session *ui) {
    if (!ui_require_index(ui, &ui_psmat_pane))
        return;
    ui_series_settle(ui_current_table(ui), NULL);
    psmat_pane *self = ui_push(ui, &ui_psmat_pane, sizeof *self);
    if (self)
        self->summary = 1;
}

static bool shows_numbers(const ui_pane *pane) {
    const dy_table *data = pane->table->data;
    return data->count > 0 && data->columns[pane->table->column]->type <= DY_DOUBLE;
}

static void take_sheet(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    psmat_pane *self = (psmat_pane *)pane;
    const ui_sheet *sheet = outcome->result;
    if (!sheet) {
        ui_keep(&self->sort_period, NULL); /* that period may be what is gone */
        return;
    }
    size_t unit = 0, period = 0;
    if (self->sheet)
        ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    if (self->sheet && self->sheet->transposed != sheet->transposed)
        self->view.grid.first = self->view.grid.rows.first = 0;
    ui_sheet_set_cursor(sheet, &self->view, unit, period);
    ui_keep(&self->sheet, sheet->units && sheet->periods ? sheet : NULL);
    self->view.marks = sheet->marks;
    ui_grid_reset(&self->view.grid);
}

static const char *compose_matrix(ui_session *ui, const psmat_pane *self, const char *series) {
    if (self->transposed || !self->sort_period)
        return dy_format(ui->cx, "psmat(%s%s)", series,
                         self->transposed ? ", transpose = TRUE" : "");
    const char *period = dy_quote_name(ui->cx, self->sort_period);
    return period ? dy_format(ui->cx, "psmat(%s) |> roworder(%s%s)", series,
                              self->descending ? "-" : "", period)
                  : NULL;
}

static void compose_summary(ui_session *ui, const psmat_pane *self, const char *series,
                            ui_sheet_request *request) {
    dy_context *cx = ui->cx;
    const ui_table *table = self->pane.table;
    const dy_index *index = table->data->index;
    if (!index || !index->timeline)
        return;
    size_t kind = shows_numbers(&self->pane) ? self->summary : 0;
    bool weighted = table->weight && summaries[kind].weighted;
    const char *time = dy_quote_name(cx, index->timeline->name);
    const char *weight = weighted ? ui_series_code(ui, table, table->weight, UI_LEVEL) : "";
    if (!time || !weight)
        return;
    request->summary_name = dy_format(cx, "%s%s", summaries[kind].name, weighted ? " (wtd)" : "");
    request->summary_line = dy_format(cx, "%s(%s, findex(%s)$%s%s%s)", summaries[kind].function,
                                      series, table->code, time, weighted ? ", " : "", weight);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    psmat_pane *self = (psmat_pane *)pane;
    if (!shows_numbers(pane) && self->transform > UI_LAG)
        self->transform = UI_LEVEL;
    const char *column = ui_column_name(pane->table);
    const char *series = ui_series_code(ui, pane->table, column, self->transform);
    if (!series)
        return;
    ui_sheet_request request = {.table = pane->table->name,
                                .transposed = self->transposed,
                                .centred = self->transform > UI_LAG,
                                .before = self->sheet,
                                .marks = self->view.marks};
    compose_summary(ui, self, series, &request);
    const char *subject = ui_series_title(ui, column, self->transform);
    ui_job job = {.line = compose_matrix(ui, self, series),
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
    if (!self->sheet || pane->error)
        return;
    size_t unit, period;
    char buffer[DY_NUMBER_SIZE];
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    int x = ui_put(line, 0, 0, DY_STYLE_STRONG, ui_sheet_unit_name(self->sheet, unit, buffer));
    x = ui_put(line, x + 1, 0, DY_STYLE_STRONG, ui_sheet_period_name(self->sheet, period, buffer));
    ui_put(line, x + 2, 0, DY_STYLE_DIM, ui_sheet_column(self->sheet, unit, period)->label);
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

/* Work on the units: searching for one, and finding one's rows */

typedef struct {
    const ui_sheet *sheet;
    const char *wanted;
    size_t unit;
    int direction;
} unit_request;

static void destroy_request(void *object) {
    dy_release(((unit_request *)object)->sheet);
    dy_release(((unit_request *)object)->wanted);
}

static void start_on_unit(ui_session *ui, ui_pane *pane, int direction, ui_work work,
                          ui_done done) {
    const psmat_pane *self = (const psmat_pane *)pane;
    unit_request *request =
        self->sheet ? dy_object(ui->cx, sizeof *request, destroy_request) : NULL;
    if (!request || !ui_keep_text(ui->cx, &request->wanted, ui->search))
        return;
    size_t period;
    ui_sheet_cursor(self->sheet, &self->view, &request->unit, &period);
    request->sheet = dy_retain(self->sheet);
    request->direction = direction;
    ui_start(ui, pane,
             (ui_job){.kind = UI_JOB_PREVIEW, .work = work, .input = request, .done = done});
}

static const void *find_unit(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                             const void *input) {
    (void)workspace, (void)value;
    const unit_request *request = input;
    size_t units = request->sheet->units, *unit = dy_alloc(cx, 1, sizeof *unit);
    char buffer[DY_NUMBER_SIZE];
    for (size_t i = 0; unit && i < units && dy_proceed(cx); i++) {
        size_t step = i + (request->direction != 0);
        *unit = (request->unit + (request->direction < 0 ? units - step : step)) % units;
        if (ui_text_matches(ui_sheet_unit_name(request->sheet, *unit, buffer), request->wanted))
            return unit;
    }
    return dy_fail_null(cx, "No unit matches \"%s\"", request->wanted);
}

static void go_to_unit(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    psmat_pane *self = (psmat_pane *)pane;
    size_t unit, period;
    if (outcome->error) {
        ui_say(ui, "%s", outcome->error);
    } else if (((const unit_request *)outcome->input)->sheet == self->sheet) {
        ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
        ui_sheet_set_cursor(self->sheet, &self->view, *(const size_t *)outcome->result, period);
    }
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    if (ui->search)
        start_on_unit(ui, pane, direction, find_unit, go_to_unit);
}

static const void *compose_unit(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                const void *input) {
    (void)workspace, (void)value;
    const unit_request *request = input;
    const dy_groups *units = request->sheet->index->units;
    char buffer[DY_NUMBER_SIZE];
    dy_text wanted = dy_text_of(ui_sheet_unit_name(request->sheet, request->unit, buffer));
    const dy_column *names = units ? dy_group_names(cx, units) : NULL;
    size_t unit = 0;
    while (names && unit < units->count && !dy_text_equal(dy_get_text(names, unit, NULL), wanted))
        unit++;
    if (!names || unit == units->count)
        return dy_fail_null(cx, "There is no unit whose rows could be opened");
    const char *condition = "";
    for (size_t i = 0; condition && i < units->keys->count; i++) {
        const char *equals =
            dy_compose_equals(cx, dy_table_name(units->keys, i), units->keys->columns[i], unit);
        condition = equals ? dy_format(cx, "%s%s%s", condition, i ? " & " : "", equals) : NULL;
    }
    return condition;
}

static void open_rows(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (outcome->error)
        ui_say(ui, "%s", outcome->error);
    else
        ui_open_rows(ui, pane->table, outcome->result);
}

static void open_unit(ui_session *ui, ui_pane *pane) {
    start_on_unit(ui, pane, 0, compose_unit, open_rows);
}

/* Actions */

static void choose_variable(ui_session *ui, ui_pane *pane) {
    ui_series_ask(ui, pane, NULL);
}

static void next_variable(ui_session *ui, ui_pane *pane) {
    ui_series_step(pane->table, NULL, 1);
    refresh(ui, pane);
}

static void previous_variable(ui_session *ui, ui_pane *pane) {
    ui_series_step(pane->table, NULL, -1);
    refresh(ui, pane);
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
    if (!self->sheet)
        return;
    size_t unit, period;
    char buffer[DY_NUMBER_SIZE];
    ui_sheet_cursor(self->sheet, &self->view, &unit, &period);
    const char *name = ui_sheet_period_name(self->sheet, period, buffer);
    bool again = !self->transposed && self->sort_period && self->descending == descending &&
                 strcmp(self->sort_period, name) == 0;
    ui_keep_text(ui->cx, &self->sort_period, again ? NULL : name);
    self->descending = descending;
    self->transposed = false;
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
    if (at < marks->count)
        memmove(marks->units + at, marks->units + at + 1, (--marks->count - at) * sizeof unit);
    else if (marks->count < UI_MOST_MARKED_UNITS)
        marks->units[marks->count++] = unit;
    else
        ui_say(ui, "A chart holds at most %d marked units", UI_MOST_MARKED_UNITS);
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
     sort_descending, NULL},
    {'[', "sort-ascending", NULL, "Sort the units by this period, lowest first; again to undo",
     sort_ascending, NULL},
    {'T', "transpose", "transpose", "Swap units and periods", transpose, NULL},
    {'S', "period-summary", "summary",
     "Switch each period's summary among mean, median, SD, sum and N", next_summary, NULL},
    {UI_KEY_ENTER, "open-unit", "rows", "Open the unit's rows", open_unit, NULL},
    {'>', "next-variable", NULL, "Go to the next variable", next_variable, NULL},
    {'<', "previous-variable", NULL, "Go to the previous variable", previous_variable, NULL},
    {0},
};

const ui_pane_type ui_psmat_pane = {
    .title = "Panel matrix",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = click,
    .search = search,
    .copy = copy,
};
