/* What the table pane remembers of each column, and the distributions that the worker fills in. */
#include "ui/panes/table/view.h"

#include "core/group/roles.h"
#include "core/lang/compose.h"

/* Cells, so that the first distributions of a long table show before the last are done. */
enum { PROFILED_AT_ONCE = 4000000 };
enum { WINDOW_ROWS = 256 }; /* several screens, so that scrolling seldom asks for another */

static void destroy_view(void *object) {
    ui_table_view *view = object;
    for (size_t i = 0; i < view->schema->count; i++)
        dy_release(view->columns[i].window);
    dy_release(view->value);
    dy_release(view->schema);
    dy_release(view->shown);
}

static void inherit(ui_table_view *view, size_t position, const ui_table_view *old) {
    const char *name =
        dy_follow_name(view->schema, old->schema, dy_table_name(view->schema, position));
    if (!name)
        return;
    size_t was = dy_table_find(old->schema, name);
    view->columns[position].layout = old->columns[was].layout;
    if (ui_rows_same_column(old->value, was, view->value, position)) {
        view->columns[position].facts = old->columns[was].facts;
        view->columns[position].profiled = old->columns[was].facts.known;
    }
}

static ui_table_view *new_view(dy_context *cx, const ui_table *table, const ui_table_view *old) {
    size_t count = table->schema->count;
    dy_selection *shown = dy_selection_new(cx, count);
    ui_table_view *view =
        shown ? dy_object(cx, sizeof *view + count * sizeof(ui_column_view), destroy_view) : NULL;
    if (!view)
        return NULL;
    view->value = dy_retain(table->value);
    view->schema = dy_retain(table->schema);
    view->shown = dy_retain(shown);
    for (size_t i = 0; old && i < count; i++)
        inherit(view, i, old);
    return view;
}

void ui_view_follow(ui_session *ui, ui_table_state *self) {
    const ui_table *table = self->pane.table;
    bool shrunk = self->view && table->schema->count < self->view->schema->count;
    ui_keep(&self->view, new_view(ui->cx, table, self->view));
    ui_keep(&self->marks, NULL);
    if (!self->view)
        return;
    ui_view_arrange(self);
    /* The cursor of a column that was dropped must not bring a hidden neighbour back. */
    if (shrunk && table->schema->count > 0 && self->view->columns[table->column].layout.hidden)
        ui_view_take_cursor(self);
}

void ui_view_arrange(ui_table_state *self) {
    ui_table_view *view = self->view;
    dy_selection *shown = view->shown;
    shown->count = 0;
    for (size_t i = 0; i < view->schema->count; i++)
        if (view->columns[i].layout.frozen && !view->columns[i].layout.hidden)
            shown->positions[shown->count++] = i;
    view->frozen = shown->count;
    for (size_t i = 0; i < view->schema->count; i++)
        if (!view->columns[i].layout.frozen && !view->columns[i].layout.hidden)
            shown->positions[shown->count++] = i;
    ui_grid_reset(&self->grid);
}

void ui_view_find_cursor(ui_table_state *self) {
    ui_table_view *view = self->view;
    size_t current = self->pane.table->column;
    if (!view || current >= view->schema->count)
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
    ui_grid_resize(&self->grid, self->pane.table->row_count, shown->count);
}

void ui_view_take_cursor(ui_table_state *self) {
    const dy_selection *shown = self->view ? self->view->shown : NULL;
    if (shown && shown->count > 0)
        self->pane.table->column =
            shown->positions[dy_min_size(self->grid.column, shown->count - 1)];
}

const dy_display *ui_view_display(ui_session *ui, ui_table_state *self, size_t position) {
    dy_display *display = &self->view->columns[position].display;
    if (!display->column) {
        dy_display_options options = ui_display_options(ui);
        *display = ui_rows_display(ui->cx, self->pane.table, position, &options);
    }
    return display;
}

dy_display ui_view_window(ui_session *ui, ui_table_state *self, size_t position, size_t *row) {
    ui_column_view *column = &self->view->columns[position];
    if (!column->window || *row < column->window_start ||
        *row >= column->window_start + column->window->length) {
        column->window_start = *row - dy_min_size(*row, WINDOW_ROWS / 2);
        ui_keep(&column->window, ui_rows_window(ui->cx, self->pane.table, position,
                                                column->window_start, WINDOW_ROWS));
    }
    dy_display display = *ui_view_display(ui, self, position);
    display.column = column->window;
    *row -= column->window_start;
    return display;
}

bool ui_view_has_column(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const ui_table_state *)pane)->view && pane->table->schema->count > 0;
}

bool ui_view_has_cell(const ui_session *ui, const ui_pane *pane) {
    return ui_view_has_column(ui, pane) && pane->table->row_count > 0;
}

const char *ui_shown_code(ui_session *ui, const ui_pane *pane) {
    const ui_table_view *view = ((const ui_table_state *)pane)->view;
    if (!view || view->shown->count == view->schema->count)
        return pane->table->code;
    const char **names = dy_alloc(ui->cx, view->schema->count, sizeof *names);
    size_t count = 0;
    for (size_t i = 0; names && i < view->schema->count; i++)
        if (view->columns[i].layout.hidden)
            names[count++] = dy_table_name(view->schema, i);
    const char *hidden = names ? dy_join_names(ui->cx, names, count, ", -") : NULL;
    return hidden ? dy_format(ui->cx, "fselect(%s, -%s)", pane->table->code, hidden) : NULL;
}

static void profiles_made(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)ui;
    ui_table_state *self = ui_table_state_of(pane);
    ui_table_view *view = self->view;
    const ui_profiles *profiles = outcome->result;
    self->profiling = false;
    /* A step may have moved the columns meanwhile, or changed them. */
    for (size_t i = 0; profiles && view && i < profiles->columns->count; i++) {
        for (size_t position = 0; position < view->schema->count; position++) {
            if (ui_rows_same_column(profiles->table, profiles->columns->positions[i], view->value,
                                    position)) {
                view->columns[position].facts = profiles->facts[i];
                view->columns[position].profiled = true;
            }
        }
    }
}

static void ask_for(ui_table_state *self, size_t place, dy_selection *wanted) {
    ui_table_view *view = self->view;
    size_t position = view->shown->positions[place];
    if (view->columns[position].profiled ||
        wanted->count * self->pane.table->row_count >= PROFILED_AT_ONCE)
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
    ask_for(self, grid->column, wanted);
    for (size_t place = 0; place < grid->frozen; place++)
        ask_for(self, place, wanted);
    for (size_t place = grid->first; place < grid->end; place++)
        ask_for(self, place, wanted);
    if (wanted->count == 0)
        return;
    ui_rows_profile(ui, &self->pane, wanted, profiles_made);
    self->profiling = !dy_failed(ui->cx);
}
