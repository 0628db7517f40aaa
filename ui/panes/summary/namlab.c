/* The variables of a table, with the value labels of the one under the cursor. */
#include "core/summary/namlab/namlab.h"

#include "core/report/glyphs.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "ui/actions.h"
#include "ui/panes/cleaning/cleaning.h"
#include "ui/panes/report_pane.h"
#include "ui/registry.h"

enum { GUTTER = 2, LABEL_LINES = 3, SIDE_WIDTH = 40, WIDE_SCREEN = 140, MOST_LABELS = 200 };
enum { FIGURES_WIDTH = 64 }; /* at most, of all in the list but a name and a label */

typedef struct {
    ui_report_pane report;
    const dy_table *counted; /* the schema of the table that the last query was for */
    size_t column;           /* the table's current one, when the cursor last agreed with it */
    bool has_labels;
    size_t longest_name, longest_label; /* in bytes, which will do for cells */
} namlab_pane;

static void open_pane(ui_session *ui) {
    namlab_pane *self = ui_push(ui, &ui_namlab_pane, sizeof *self);
    if (self)
        self->column = DY_NO_COLUMN;
}

static void destroy(ui_pane *pane) {
    dy_release(((namlab_pane *)pane)->counted);
    ui_report_pane_destroy(pane);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    namlab_pane *self = (namlab_pane *)pane;
    const dy_table *schema = pane->table->schema;
    if (self->counted == schema && !pane->error)
        return;
    ui_keep(&self->counted, schema);
    ui_keep(&pane->value, NULL);
    self->report.stale = true;
    self->has_labels = false;
    self->longest_name = self->longest_label = 0;
    for (size_t i = 0; i < schema->count; i++) {
        const dy_column *column = schema->columns[i];
        self->has_labels |= column->codebook || column->type == DY_FACTOR;
        self->longest_name = dy_max_size(self->longest_name, dy_pool_text(schema->names, i).size);
        self->longest_label = dy_max_size(self->longest_label, dy_text_of(column->label).size);
    }
    ui_query(ui, pane,
             dy_format(ui->cx, "namlab(%s, class = TRUE, N = TRUE, Ndistinct = TRUE)",
                       pane->table->code),
             NULL);
}

/* The names and labels need not wait for the counts. */
static bool lay_out(ui_session *ui, ui_pane *pane, dy_report *report) {
    const dy_value *value = pane->value;
    if (!value)
        value = dy_namlab(ui->cx, pane->table->schema, (dy_namlab_options){.classes = true});
    return value && dy_lay_out(ui->cx, report, value, 0);
}

typedef struct {
    const char *code, *label;
    bool missing;
} value_label;

static value_label coded_label(dy_context *cx, const dy_column *codes, const dy_column *labels,
                               size_t i) {
    char buffer[DY_NUMBER_SIZE];
    dy_text code = dy_get_text(codes, i, buffer);
    return (value_label){.code = dy_copy_text(cx, code.data, code.size),
                         .label = dy_get_text(labels, i, NULL).data};
}

static const char *range_text(dy_context *cx, const dy_codebook *codebook) {
    char low[DY_NUMBER_SIZE], high[DY_NUMBER_SIZE];
    dy_format_double(codebook->range_low, low);
    dy_format_double(codebook->range_high, high);
    return dy_format(cx, "%s to %s", low, high);
}

/* A factor's levels; or the value labels, the missing codes and the missing range. After the last,
 * and on failure, the code is NULL. */
static value_label label_at(dy_context *cx, const dy_column *column, size_t i) {
    const dy_codebook *codebook = column->codebook;
    value_label entry = {0};
    if (!codebook) {
        if (column->type == DY_FACTOR && i < column->pool->count)
            entry = (value_label){.code = "", .label = dy_pool_text(column->pool, i).data};
        return entry;
    }
    if (i < codebook->codes->length)
        return coded_label(cx, codebook->codes, codebook->labels, i);
    i -= codebook->codes->length;
    if (i < codebook->missing_codes->length)
        entry = coded_label(cx, codebook->missing_codes, codebook->missing_labels, i);
    else if (i == codebook->missing_codes->length && codebook->has_range)
        entry.code = range_text(cx, codebook);
    entry.missing = true;
    return entry;
}

/* As many to a line as fit, or in a list one to a line. */
static void draw_labels(ui_session *ui, const dy_column *column, ui_area area, bool list) {
    int x = 0, y = 0;
    for (size_t i = 0; i < MOST_LABELS; i++) {
        value_label entry = label_at(ui->cx, column, i);
        if (!entry.code)
            return;
        const char *note = entry.missing ? " (missing)" : "";
        int width = ui_width(entry.code) + 1 + ui_width(entry.label) + ui_width(note);
        if (x > 0 && (list || x + width > area.width - 2)) {
            if (y + 1 == area.height) {
                ui_put(area, area.width - 1, y, DY_STYLE_DIM, dy_glyphs(ui->ascii)->ellipsis);
                return;
            }
            x = 0;
            y++;
        }
        if (*entry.code)
            x = ui_put(area, x, y, DY_STYLE_ACCENT, entry.code) + (entry.label ? 1 : 0);
        x = ui_put(area, x, y, entry.missing ? DY_STYLE_DIM : DY_STYLE_PLAIN, entry.label);
        x = ui_put(area, x, y, DY_STYLE_DIM, note) + 3;
    }
}

static void draw_marks(const namlab_pane *self, ui_area area, bool ascii) {
    const ui_table *table = self->report.pane.table;
    for (int y = 1; y < area.height; y++) {
        size_t column = self->report.view.top + (size_t)y - 1;
        if (column < table->schema->count &&
            ui_names_have(table->marks, dy_table_name(table->schema, column)))
            ui_put(area, 0, y, DY_STYLE_ACCENT, ascii ? "*" : "✓");
    }
}

/* The cursor and the table's current column follow each other. */
static void agree_on_column(namlab_pane *self) {
    ui_table *table = self->report.pane.table;
    size_t *line = &self->report.view.cursor.line;
    if (self->column != table->column)
        *line = table->column + 1;
    else if (table->schema->count > 0)
        table->column = dy_min_size(dy_max_size(*line, 1), table->schema->count) - 1;
    self->column = table->column;
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    namlab_pane *self = (namlab_pane *)pane;
    const dy_table *schema = pane->table->schema;
    bool beside = self->has_labels && area.width >= WIDE_SCREEN;
    int below = self->has_labels && !beside && area.height > 4 * LABEL_LINES ? LABEL_LINES + 1 : 0;
    size_t width = (size_t)area.width;
    if (beside)
        width = dy_min_size(width - SIDE_WIDTH,
                            FIGURES_WIDTH + self->longest_name + self->longest_label);
    ui_area list = ui_part(area, 0, 0, (int)width,
                           (int)dy_min_size((size_t)(area.height - below), schema->count + 1));
    agree_on_column(self);
    ui_report_pane_draw(ui, pane, ui_part(list, GUTTER, 0, list.width, list.height), lay_out);
    draw_marks(self, list, ui->ascii);
    if (schema->count > 0 && (beside || below))
        draw_labels(ui, schema->columns[pane->table->column],
                    beside ? ui_part(area, list.width, 1, area.width, area.height)
                           : ui_part(area, GUTTER, list.height + 1, area.width, area.height),
                    beside);
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    const ui_table *table = pane->table;
    if (table->schema->count == 0)
        return;
    const char *place = dy_place_text(ui->cx, table->column, table->schema->count);
    ui_area left = ui_part(line, 0, 0, line.width - ui_width(place) - 2, 1);
    int x = ui_put(left, 0, 0, DY_STYLE_STRONG, ui_column_name(table));
    ui_put(left, x + 2, 0, DY_STYLE_PLAIN, table->schema->columns[table->column]->label);
    ui_put(line, left.width + 2, 0, DY_STYLE_DIM, place);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    agree_on_column((namlab_pane *)pane);
    ui_report_pane_move(ui, pane, motion);
    agree_on_column((namlab_pane *)pane);
}

static void go_to_column(ui_session *ui, ui_pane *pane) {
    agree_on_column((namlab_pane *)pane);
    while (pane->below && pane->below->type != &ui_table_pane)
        pane = pane->below;
    ui_close(ui, pane);
}

static void mark(ui_session *ui, ui_pane *pane) {
    const char *name = ui_column_name(pane->table);
    const ui_names *marks = name ? ui_names_toggle(ui->cx, pane->table->marks, name) : NULL;
    if (marks)
        ui_set_marks(pane->table, marks);
    move(ui, pane, UI_DOWN);
}

static const char *copy(ui_session *ui, ui_pane *pane) {
    (void)ui;
    return ui_column_name(pane->table);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "go-to-variable", "go to", "Go to this column in the table", go_to_column, NULL},
    {' ', "mark-variable", "mark", "Mark this variable for a summary or a cross-tab", mark, NULL},
    {'V', "value-labels", "labels", "Show and edit the value labels and missing codes",
     .opens = &ui_labels_pane, .available = ui_has_columns},
    {'#', "codebook", "codebook", "Show the codebook of the marked variables, or of all",
     ui_show_codebook, ui_has_columns},
    {.key = '/', .name = "search", .hint = "search"},
    {.key = 'd', .name = "describe", .hint = "describe"},
    {.key = 's', .name = "summary", .hint = "summary"},
    {.key = 't', .name = "cross-tab", .hint = "table"},
    {0},
};

const ui_pane_type ui_namlab_pane = {
    .title = "Variables",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = copy,
};
