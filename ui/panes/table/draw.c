/* The table pane's cells, headers and context line. */
#include "ui/panes/table/view.h"

#include "core/report/glyphs.h"
#include "ui/widgets/preview.h"

typedef struct {
    ui_session *ui;
    ui_table_state *self;
} painter;

static ui_cell value_cell(void *data, size_t row, size_t place) {
    const painter *p = data;
    dy_display display =
        ui_view_window(p->ui, p->self, p->self->view->shown->positions[place], &row);
    if (!display.column)
        return (ui_cell){0};
    ui_cell cell = ui_value_cell(p->ui->cx, &display, row);
    ui_table_mark_match(p->ui, p->self, &display, row, &cell);
    return cell;
}

static size_t sample_cells(void *data, size_t place, ui_cell *cells) {
    const painter *p = data;
    size_t position = p->self->view->shown->positions[place];
    dy_display display = *ui_view_display(p->ui, p->self, position);
    display.column = ui_rows_sample(p->ui->cx, p->self->pane.table, position,
                                    (dy_sampling){.size = UI_GRID_SAMPLE});
    size_t count = display.column ? display.column->length : 0;
    for (size_t i = 0; i < count; i++)
        cells[i] = ui_value_cell(p->ui->cx, &display, i);
    return count;
}

static ui_cell name_cell(const painter *p, size_t position) {
    const ui_table *table = p->self->pane.table;
    const char *name = dy_table_name(table->schema, position);
    if (p->self->view->columns[position].marked)
        return (ui_cell){.text = dy_format(p->ui->cx, "%s%s", p->ui->ascii ? "*" : "✓", name),
                         .style = DY_STYLE_ACCENT | UI_BOLD};
    return (ui_cell){.text = name, .style = DY_STYLE_HEADING};
}

static ui_cell distribution_cell(const painter *p, size_t position) {
    const dy_table *data = p->self->view->schema;
    const ui_column_facts *facts = &p->self->view->columns[position].facts;
    const dy_profile *profile = &facts->profile;
    if (!facts->known)
        return (ui_cell){0};
    if (facts->strays > 0)
        return (ui_cell){.text = "text!", .style = DY_STYLE_WARNING};
    if (profile->bins > 0)
        return (ui_cell){
            .text = dy_spark_counts(p->ui->cx, profile->counts, profile->bins, p->ui->ascii),
            .style = DY_STYLE_ACCENT};
    bool empty = profile->bounds.present == 0 && p->self->pane.table->row_count > 0;
    return (ui_cell){.text = empty ? "empty" : ui_type_word(data->columns[position]),
                     .style = DY_STYLE_DIM};
}

static ui_cell header_cell(void *data, int line, size_t place) {
    const painter *p = data;
    size_t position = p->self->view->shown->positions[place];
    ui_cell cell = line == 0 ? name_cell(p, position) : distribution_cell(p, position);
    cell.right = ui_view_display(p->ui, p->self, position)->align != DY_ALIGN_LEFT;
    return cell;
}

static int chosen_width(void *data, size_t place) {
    const ui_table_view *view = ((const painter *)data)->self->view;
    return view->columns[view->shown->positions[place]].layout.width;
}

/* Thousands of marks must not be searched for every header. */
static void take_marks(ui_table_state *self) {
    const ui_names *marks = self->pane.table->marks;
    const dy_table *data = self->view->schema;
    if (self->marks == marks)
        return;
    ui_keep(&self->marks, marks);
    for (size_t i = 0; i < data->count; i++)
        self->view->columns[i].marked = false;
    for (size_t i = 0; i < marks->count; i++) {
        size_t position = dy_table_find(data, marks->names[i]);
        if (position != DY_NO_COLUMN)
            self->view->columns[position].marked = true;
    }
}

void ui_table_draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_table_state *self = ui_table_state_of(pane);
    if (!self->view)
        return;
    const dy_table *data = self->view->schema;
    take_marks(self);
    ui_view_find_cursor(self);
    ui_grid_source source = {.rows = pane->table->row_count,
                             .columns = self->view->shown->count,
                             .frozen = self->view->frozen,
                             .header_lines = 2,
                             .numbered = true,
                             .ascii = ui->ascii,
                             .data = &(painter){ui, self},
                             .cell = value_cell,
                             .header = header_cell,
                             .sample = sample_cells,
                             .width = chosen_width};
    ui_grid_draw(ui->cx, &self->grid, &source, area);
    if (data->count == 0 || pane->table->row_count == 0)
        ui_printf(area, 0, source.header_lines, DY_STYLE_DIM, "This table has no %s",
                  data->count == 0 ? "columns" : "rows");
    if (data->count > 0)
        ui_view_profile(ui, self);
}

static const char *counts_text(ui_session *ui, const dy_profile *profile, size_t rows) {
    size_t present = profile->bounds.present;
    const char *count = dy_count_text(ui->cx, present);
    if (present == rows)
        return dy_format(ui->cx, "%s obs", count);
    dy_cell share = dy_percent_cell(ui->cx, (double)(rows - present) / (double)rows, ui->ascii);
    return dy_format(ui->cx, "%s obs  %s missing", count, share.text.data);
}

/* Draws a note at the right of the line, and returns the part of the line that is left. */
static ui_area put_last(ui_area line, ui_style style, const char *text) {
    if (!text)
        return line;
    int width = ui_width(text);
    ui_put(line, line.width - width, 0, style, text);
    return ui_part(line, 0, 0, line.width - width - 2, 1);
}

void ui_table_draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    if (!ui_view_has_column(ui, pane))
        return;
    const ui_table *table = pane->table;
    const ui_table_view *view = ui_table_state_of(pane)->view;
    const dy_column *column = table->schema->columns[table->column];
    const ui_column_facts *facts = &view->columns[table->column].facts;
    size_t hidden = table->schema->count - view->shown->count;
    if (facts->known)
        line = put_last(line, DY_STYLE_DIM, counts_text(ui, &facts->profile, table->row_count));
    if (hidden > 0)
        line = put_last(line, DY_STYLE_WARNING,
                        dy_format(ui->cx, "%s hidden", dy_count_text(ui->cx, hidden)));
    if (table->marks->count > 0)
        line = put_last(line, DY_STYLE_ACCENT,
                        dy_format(ui->cx, "%s marked", dy_count_text(ui->cx, table->marks->count)));
    int x = ui_put(line, 0, 0, DY_STYLE_STRONG, ui_column_name(table));
    if (facts->strays > 0)
        ui_printf(line, x + 2, 0, DY_STYLE_WARNING, "is text because of %s%s",
                  dy_counted(ui->cx, facts->strays, "stray value"),
                  table->path ? ": R mends that" : "");
    else if (column->label)
        ui_put(line, x + 2, 0, DY_STYLE_PLAIN, column->label);
    else
        ui_put(line, x + 2, 0, DY_STYLE_DIM, ui_type_word(column));
}
