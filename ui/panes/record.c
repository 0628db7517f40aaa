/* The record pane: one row down the screen, with labels and long answers wrapped. */
#include "core/report/printable.h"
#include "core/report/report.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "core/table/search.h"
#include "ui/panes/cleaning/cleaning.h"
#include "ui/panes/search.h"
#include "ui/panes/table.h"
#include "ui/registry.h"
#include "ui/rows/rows.h"
#include "ui/widgets/preview.h"

#include <math.h>

enum {
    GAP = 2,
    MEASURED = 200, /* variables around the current one, by which the widths are chosen */
    LABEL_LINES = 6,
    LEAST_VALUE = 12,
};

typedef struct {
    ui_pane pane;
    size_t *row;            /* the cursor of the pane below */
    const dy_table *values; /* retained: that row alone; NULL for want of memory */
    size_t first;           /* the variable at the top */
    size_t skipped;         /* lines of the current variable, when it is taller than the screen */
    bool overflows;         /* it has more lines below */
    size_t page;            /* the variables that were last shown */
    int value_width;
} record_pane;

typedef struct {
    ui_session *ui;
    record_pane *self;
    const dy_table *data;
    int name_width, value_width, label_width;
} page;

typedef struct {
    dy_cell value;
    const char **values, **labels;
    size_t value_count, label_count, height;
} entry;

/* Every digit, and thousands marks on what is too large to be a year. */
static dy_cell number_in_full(ui_session *ui, const dy_column *column) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(column, 0, buffer);
    double value = dy_get_double(column, 0);
    size_t whole = strcspn(text.data, ".");
    if (fabs(value) >= 1e4 && fabs(value) < 1e15 && !strchr(text.data, 'e'))
        return dy_fixed_cell(ui->cx, value, whole < text.size ? (int)(text.size - whole - 1) : 0,
                             ui->ascii);
    return (dy_cell){.text = dy_text_of(dy_copy_text(ui->cx, text.data, text.size))};
}

/* With both the code and its label, unless codes alone are asked for. */
static dy_cell value_of(ui_session *ui, const record_pane *self, size_t position) {
    const dy_column *column = self->values->columns[position];
    if (column->type == DY_DOUBLE && !dy_is_missing(column, 0) &&
        !(column->codebook && dy_value_label(column, 0).data))
        return number_in_full(ui, column);
    dy_display_options options = ui_display_options(ui);
    options.labels = options.labels == DY_SHOW_CODES ? DY_SHOW_CODES : DY_SHOW_BOTH;
    dy_display display = ui_rows_display(ui->cx, self->pane.table, position, &options);
    display.column = column;
    return dy_display_cell(ui->cx, &display, 0);
}

/* Wraps at most `limit` lines of the value. It is empty on failure. */
static entry wrap_entry(const page *p, size_t position, size_t limit) {
    const dy_column *column = p->data->columns[position];
    entry e = {.value = value_of(p->ui, p->self, position)};
    e.values = dy_wrap(p->ui->cx, e.value.text, (size_t)p->value_width, limit, p->ui->ascii,
                       &e.value_count);
    if (column->label && p->label_width > 0)
        e.labels = dy_wrap(p->ui->cx, dy_text_of(column->label), (size_t)p->label_width,
                           LABEL_LINES, p->ui->ascii, &e.label_count);
    if (dy_failed(p->ui->cx))
        return (entry){.height = 1};
    e.height = dy_max_size(e.value_count, e.label_count);
    return e;
}

/* Values get the room that they need, which only grows, up to a share that leaves labels theirs. */
static page measure(ui_session *ui, record_pane *self, int width) {
    page p = {.ui = ui, .self = self, .data = self->pane.table->schema};
    size_t start = self->pane.table->column / MEASURED * MEASURED;
    int labels = 0;
    for (size_t i = start; i < dy_min_size(p.data->count, start + MEASURED); i++) {
        const dy_column *column = p.data->columns[i];
        dy_text value = value_of(ui, self, i).text;
        p.name_width = ui_max(p.name_width, ui_width(dy_table_name(p.data, i)));
        labels = ui_max(labels, column->label ? ui_width(column->label) : 0);
        self->value_width =
            ui_max(self->value_width, (int)dy_text_width_within(value, (size_t)width, ui->ascii));
    }
    p.name_width = ui_min(p.name_width, width / 4);
    int room = width - p.name_width - GAP;
    int most = labels ? ui_max(room - GAP - labels, room / 2) : room;
    p.value_width = ui_max(1, ui_min(ui_max(self->value_width, LEAST_VALUE), most));
    p.label_width = room - p.value_width - GAP;
    return p;
}

/* To start below that would leave lines empty that earlier variables could fill. */
static size_t last_page_start(const page *p, size_t height) {
    size_t start = p->data->count - 1, used = wrap_entry(p, start, height + 1).height;
    for (; start > 0; start--) {
        used += wrap_entry(p, start - 1, height + 1).height;
        if (used > height)
            break;
    }
    return start;
}

static void keep_current_in_view(const page *p, size_t height) {
    p->self->first = dy_min_size(p->self->first, last_page_start(p, height));
    size_t current = p->self->pane.table->column, top = current;
    size_t used = wrap_entry(p, current, height + 1).height;
    for (; top > p->self->first; top--) {
        used += wrap_entry(p, top - 1, height + 1).height;
        if (used > height)
            break;
    }
    p->self->first = top;
}

/* Returns the lines that it has from `skipped` on, or more than the area's height. */
static size_t draw_entry(const page *p, size_t position, size_t skipped, ui_area area) {
    entry e = wrap_entry(p, position, skipped + (size_t)area.height + 1);
    bool current = position == p->self->pane.table->column;
    int left = p->name_width + GAP;
    ui_put_left(area, 0, 0, p->name_width, current ? UI_CURSOR : DY_STYLE_STRONG,
                dy_table_name(p->data, position));
    for (size_t line = skipped; line < e.height; line++) {
        int y = (int)(line - skipped);
        if (line < e.value_count)
            ui_put(area, left, y, e.value.style, e.values[line]);
        if (line < e.label_count)
            ui_put(area, left + p->value_width + GAP, y, DY_STYLE_DIM, e.labels[line]);
    }
    return e.height > skipped ? e.height - skipped : 1;
}

static bool has_row(const record_pane *self) {
    return self->values && self->values->rows > 0 && self->values->count > 0;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    record_pane *self = (record_pane *)pane;
    if (!has_row(self))
        return;
    page p = measure(ui, self, area.width);
    keep_current_in_view(&p, (size_t)area.height);
    size_t position = self->first;
    for (int y = 0; y < area.height && position < p.data->count; position++) {
        bool current = position == pane->table->column;
        y += (int)draw_entry(&p, position, current ? self->skipped : 0, ui_below(area, y));
        if (current)
            self->overflows = y > area.height;
    }
    self->page = position - self->first;
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    const ui_table *table = pane->table;
    if (has_row((record_pane *)pane))
        ui_printf(line, 0, 0, DY_STYLE_DIM, "%s, variable %s of %s",
                  ui_type_word(table->schema->columns[table->column]),
                  dy_count_text(ui->cx, table->column + 1),
                  dy_count_text(ui->cx, table->schema->count));
}

static void refresh(ui_session *ui, ui_pane *pane) {
    record_pane *self = (record_pane *)pane;
    size_t rows = pane->table->row_count;
    *self->row = dy_min_size(*self->row, rows ? rows - 1 : 0);
    ui_keep(&self->values, ui_rows_record(ui->cx, pane->table, *self->row));
    self->skipped = 0;
    self->overflows = false;
    ui_set_title(ui, pane,
                 dy_format(ui->cx, "Row %s of %s in %s",
                           dy_count_text(ui->cx, dy_min_size(*self->row + 1, rows)),
                           dy_count_text(ui->cx, rows), pane->table->name));
}

/* It may be past the last. */
static size_t row_after(size_t row, ui_motion motion) {
    switch (motion) {
    case UI_LEFT:
        return row > 0 ? row - 1 : 0;
    case UI_RIGHT:
        return row + 1;
    case UI_LEFTMOST:
        return 0;
    case UI_RIGHTMOST:
        return SIZE_MAX;
    default:
        return row;
    }
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    record_pane *self = (record_pane *)pane;
    if (motion == UI_DOWN && self->overflows) {
        self->skipped++;
        return;
    }
    if (motion == UI_UP && self->skipped > 0) {
        self->skipped--;
        return;
    }
    ui_scroll variables = {.cursor = pane->table->column,
                           .count = pane->table->schema->count,
                           .page = dy_max_size(self->page, 1)};
    ui_scroll_move(&variables, motion);
    if (variables.cursor == pane->table->column && motion == UI_DOWN)
        return;
    pane->table->column = variables.cursor;
    *self->row = row_after(*self->row, motion);
    refresh(ui, pane);
}

static void previous_row(ui_session *ui, ui_pane *pane) {
    move(ui, pane, UI_LEFT);
}

static void next_row(ui_session *ui, ui_pane *pane) {
    move(ui, pane, UI_RIGHT);
}

/* A number is found with its thousands marks, or without. */
static bool matches(ui_session *ui, dy_pattern *pattern, const record_pane *self, size_t position) {
    const dy_table *data = self->values;
    const dy_column *column = data->columns[position];
    return dy_is_found(ui->cx, pattern, dy_text_of(dy_table_name(data, position))) ||
           dy_is_found(ui->cx, pattern, dy_text_of(column->label)) ||
           dy_cell_matches(ui->cx, pattern, column, 0) ||
           (dy_type_is_numeric(column->type) &&
            dy_is_found(ui->cx, pattern, value_of(ui, self, position).text));
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    record_pane *self = (record_pane *)pane;
    const dy_table *data = pane->table->schema;
    dy_pattern *pattern = has_row(self) ? dy_search_pattern(ui->cx, ui->search) : NULL;
    for (size_t i = 0; pattern && i < data->count && !dy_failed(ui->cx); i++) {
        size_t position = ui_search_candidate(pane->table->column, i, data->count, direction);
        if (matches(ui, pattern, self, position)) {
            pane->table->column = position;
            refresh(ui, pane);
            return;
        }
    }
    ui_say(ui, "No name, label or value matches \"%s\"", ui->search);
}

static const char *copy(ui_session *ui, ui_pane *pane) {
    const record_pane *self = (record_pane *)pane;
    const ui_table *table = pane->table;
    return has_row(self) ? ui_exact_text(ui, table, table->column, *self->row) : NULL;
}

static const dy_value *offer(ui_session *ui, ui_pane *pane) {
    return dy_value_of_table(ui->cx, ((const record_pane *)pane)->values);
}

static void destroy(ui_pane *pane) {
    dy_release(((record_pane *)pane)->values);
}

void ui_open_record(ui_session *ui, size_t *row) {
    record_pane *self = ui_push(ui, &ui_record_pane, sizeof *self);
    if (self)
        self->row = row;
}

static void edit_cell(ui_session *ui, ui_pane *pane) {
    ui_edit_cell(ui, pane, *((record_pane *)pane)->row);
}

static const ui_action actions[] = {
    {UI_KEY_LEFT, "previous-row", "previous row", "Show the row before", previous_row, NULL},
    {UI_KEY_RIGHT, "next-row", "next row", "Show the row after", next_row, NULL},
    {'E', "edit-value", "edit", "Change this value", edit_cell, NULL},
    {0},
};

const ui_pane_type ui_record_pane = {
    .title = "Record",
    .actions = actions,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .search = search,
    .copy = copy,
    .offer = offer,
};
