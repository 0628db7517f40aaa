/* What the table pane remembers of each column, and the distributions that the worker fills in. */
#include "ui/panes/table/view.h"

#include "core/io/text/infer.h"
#include "core/lang/compose.h"

/* Cells, so that the first distributions of a long table show before the last are done. */
enum { PROFILED_AT_ONCE = 4000000 };

static void destroy_view(void *object) {
    ui_table_view *view = object;
    dy_release(view->data);
    dy_release(view->shown);
}

/* A column that has a new name in its old place, and the same data, was renamed. */
static void inherit(ui_table_view *view, size_t position, const ui_table_view *old) {
    const dy_column *column = view->data->columns[position];
    size_t was = dy_table_find(old->data, dy_table_name(view->data, position));
    if (was == DY_NO_COLUMN && position < old->data->count &&
        old->data->columns[position]->data == column->data)
        was = position;
    if (was == DY_NO_COLUMN)
        return;
    view->columns[position].layout = old->columns[was].layout;
    if (old->data->columns[was] == column) {
        view->columns[position].facts = old->columns[was].facts;
        view->columns[position].profiled = old->columns[was].facts.known;
    }
}

static ui_table_view *new_view(dy_context *cx, const dy_table *data, const ui_table_view *old) {
    ui_table_view *view =
        dy_object(cx, sizeof *view + data->count * sizeof(ui_column_view), destroy_view);
    dy_selection *shown = view ? dy_selection_new(cx, data->count) : NULL;
    if (!shown)
        return NULL;
    view->data = dy_retain(data);
    view->shown = dy_retain(shown);
    for (size_t i = 0; old && i < data->count; i++)
        inherit(view, i, old);
    return view;
}

void ui_view_follow(ui_session *ui, ui_table_state *self) {
    const ui_table *table = self->pane.table;
    bool shrunk = self->view && table->data->count < self->view->data->count;
    ui_keep(&self->view, new_view(ui->cx, table->data, self->view));
    ui_keep(&self->marks, NULL);
    if (!self->view)
        return;
    ui_view_arrange(self);
    /* The cursor of a column that was dropped must not bring a hidden neighbour back. */
    if (shrunk && table->data->count > 0 && self->view->columns[table->column].layout.hidden)
        ui_view_take_cursor(self);
}

void ui_view_arrange(ui_table_state *self) {
    ui_table_view *view = self->view;
    dy_selection *shown = view->shown;
    shown->count = 0;
    for (size_t i = 0; i < view->data->count; i++)
        if (view->columns[i].layout.frozen && !view->columns[i].layout.hidden)
            shown->positions[shown->count++] = i;
    view->frozen = shown->count;
    for (size_t i = 0; i < view->data->count; i++)
        if (!view->columns[i].layout.frozen && !view->columns[i].layout.hidden)
            shown->positions[shown->count++] = i;
    ui_grid_reset(&self->grid);
}

void ui_view_find_cursor(ui_table_state *self) {
    ui_table_view *view = self->view;
    size_t current = self->pane.table->column;
    if (!view || current >= view->data->count)
        return;
    if (view->columns[current].layout.hidden) {
        view->columns[current].layout.hidden = false;
        ui_view_arrange(self);
    }
    const dy_selection *shown = view->shown;
    size_t place = self->grid.column;
    if (place >= shown->count || shown->positions[place] != current) {
        place = 0;
        while (shown->positions[place] != current)
            place++;
    }
    self->grid.column = place;
    ui_grid_resize(&self->grid, view->data->rows, shown->count);
}

void ui_view_take_cursor(ui_table_state *self) {
    const dy_selection *shown = self->view ? self->view->shown : NULL;
    if (shown && shown->count > 0)
        self->pane.table->column =
            shown->positions[dy_min_size(self->grid.column, shown->count - 1)];
}

const dy_display *ui_view_display(const ui_session *ui, ui_table_view *view, size_t position) {
    dy_display *display = &view->columns[position].display;
    if (!display->column) {
        dy_display_options options = ui_display_options(ui);
        *display = dy_display_for(view->data->columns[position], &options);
    }
    return display;
}

bool ui_view_has_column(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const ui_table_state *)pane)->view && pane->table->data->count > 0;
}

bool ui_view_has_cell(const ui_session *ui, const ui_pane *pane) {
    return ui_view_has_column(ui, pane) && pane->table->data->rows > 0;
}

const char *ui_shown_code(ui_session *ui, const ui_pane *pane) {
    const ui_table_view *view = ((const ui_table_state *)pane)->view;
    if (!view || view->shown->count == view->data->count)
        return pane->table->code;
    const char **names = dy_alloc(ui->cx, view->data->count, sizeof *names);
    size_t count = 0;
    for (size_t i = 0; names && i < view->data->count; i++)
        if (view->columns[i].layout.hidden)
            names[count++] = dy_table_name(view->data, i);
    const char *hidden = names ? dy_join_names(ui->cx, names, count, ", -") : NULL;
    return hidden ? dy_format(ui->cx, "fselect(%s, -%s)", pane->table->code, hidden) : NULL;
}

static const void *profile_columns(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                   const void *input) {
    (void)workspace;
    (void)value;
    const dy_table *columns = input;
    ui_column_facts *facts = dy_alloc(cx, columns->count, sizeof *facts);
    for (size_t i = 0; facts && i < columns->count; i++) {
        const dy_column *strays = dy_find_strays(cx, columns->columns[i]);
        if (!strays || !dy_profile_column(cx, columns->columns[i], &facts[i].profile))
            return NULL;
        facts[i].strays = strays->length;
        facts[i].known = true;
    }
    return facts;
}

static void profiles_made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_table_state *self = ui_table_state_of(pane);
    const dy_table *columns = outcome->input;
    const ui_column_facts *facts = outcome->result;
    self->profiling = false;
    for (size_t i = 0; facts && self->view && i < columns->count; i++) {
        const dy_table *data = self->view->data;
        size_t position = dy_table_find(data, dy_table_name(columns, i));
        if (position == DY_NO_COLUMN || data->columns[position] != columns->columns[i])
            continue;
        self->view->columns[position].facts = facts[i];
        self->view->columns[position].profiled = true;
    }
}

static void ask_for(ui_table_view *view, size_t place, dy_selection *wanted) {
    size_t position = view->shown->positions[place];
    if (view->columns[position].profiled || wanted->count * view->data->rows >= PROFILED_AT_ONCE)
        return;
    view->columns[position].profiled = true;
    wanted->positions[wanted->count++] = position;
}

void ui_view_profile(ui_session *ui, ui_table_state *self) {
    const ui_grid *grid = &self->grid;
    if (self->profiling || self->pane.table->loading || !grid->sizes)
        return;
    dy_selection *wanted = dy_selection_new(ui->cx, 1 + grid->frozen + grid->end - grid->first);
    if (!wanted)
        return;
    ask_for(self->view, grid->column, wanted);
    for (size_t place = 0; place < grid->frozen; place++)
        ask_for(self->view, place, wanted);
    for (size_t place = grid->first; place < grid->end; place++)
        ask_for(self->view, place, wanted);
    const dy_table *columns =
        wanted->count > 0 ? dy_table_select(ui->cx, self->view->data, wanted) : NULL;
    if (!columns)
        return;
    ui_start(ui, &self->pane,
             (ui_job){.kind = UI_JOB_BACKGROUND,
                      .work = profile_columns,
                      .input = columns,
                      .done = profiles_made});
    self->profiling = !dy_failed(ui->cx);
}
