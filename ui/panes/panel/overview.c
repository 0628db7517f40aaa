/* The panel overview: psdescr() of the indexed table. */
#include "core/lang/compose.h"
#include "core/summary/panel/participation.h"
#include "ui/panes/report_pane.h"
#include "ui/registry.h"
#include "ui/wizards/index.h"

enum { FEWEST_PATTERNS = 10, MOST_PATTERNS = 100000 };

typedef struct {
    ui_report_pane report;
    size_t patterns;
} overview_pane;

static void open_pane(ui_session *ui) {
    if (!ui_require_index(ui, &ui_overview_pane))
        return;
    overview_pane *self = ui_push(ui, &ui_overview_pane, sizeof *self);
    if (self)
        self->patterns = FEWEST_PATTERNS;
}

static void refresh(ui_session *ui, ui_pane *pane) {
    pane->design_use = UI_DESIGN_IGNORED;
    size_t patterns = ((overview_pane *)pane)->patterns;
    const char *table = pane->table->code;
    ui_query(ui, pane,
             patterns == FEWEST_PATTERNS
                 ? dy_format(ui->cx, "psdescr(%s)", table)
                 : dy_format(ui->cx, "psdescr(%s, patterns = %zu)", table, patterns),
             NULL);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_report_pane_draw(ui, pane, area, NULL);
}

/* The table that the cursor is in, or NULL; *part is its place in the list. */
static const dy_value *part_at_cursor(ui_session *ui, const ui_pane *pane, int *part, size_t *row) {
    size_t column;
    const dy_section *section = ui_report_pane_cursor(ui, pane, row, &column);
    if (!section)
        return NULL;
    *part = section->tag;
    return ((const ui_report_pane *)pane)->shown->items[section->tag];
}

static const dy_value *offer(ui_session *ui, ui_pane *pane) {
    int part;
    size_t row;
    return part_at_cursor(ui, pane, &part, &row);
}

/* Of the variable under the cursor, if it is on one. */
static void open_for_variable(ui_session *ui, ui_pane *pane, const ui_pane_type *type) {
    int part;
    size_t row;
    const dy_value *value = part_at_cursor(ui, pane, &part, &row);
    size_t column = value && part == DY_PANEL_VARYING
                        ? dy_table_find(pane->table->schema,
                                        dy_get_text(value->table->columns[0], row, NULL).data)
                        : DY_NO_COLUMN;
    if (column != DY_NO_COLUMN)
        pane->table->column = column;
    ui_open(ui, type);
}

static void open_cursor(ui_session *ui, ui_pane *pane) {
    int part;
    size_t row;
    const dy_value *value = part_at_cursor(ui, pane, &part, &row);
    const dy_index *index = pane->table->schema->roles.index;
    if (!value || !index || !index->timeline)
        return;
    const dy_column *first = value->table->columns[0];
    if (part == DY_PANEL_PERIODS) {
        ui_open_rows(ui, pane->table, dy_compose_equals(ui->cx, index->timeline->name, first, row));
    } else if (part == DY_PANEL_PATTERNS) {
        ui_open_temporary(ui, "patterns", dy_format(ui->cx, "%s$patterns", pane->line));
    } else {
        open_for_variable(ui, pane, &ui_psmat_pane);
    }
}

static void more_patterns(ui_session *ui, ui_pane *pane) {
    overview_pane *self = (overview_pane *)pane;
    self->patterns = dy_min_size(2 * self->patterns, MOST_PATTERNS);
    refresh(ui, pane);
}

static void fewer_patterns(ui_session *ui, ui_pane *pane) {
    overview_pane *self = (overview_pane *)pane;
    self->patterns = dy_max_size(self->patterns / 2, FEWEST_PATTERNS);
    refresh(ui, pane);
}

static void add_missing_rows(ui_session *ui, ui_pane *pane) {
    ui_step(ui, NULL, dy_format(ui->cx, "%s <- complete(%s)", pane->table->code, pane->table->code),
            NULL);
}

static void derive(ui_session *ui, ui_pane *pane) {
    open_for_variable(ui, pane, &ui_new_column_wizard);
}

static void show_transitions(ui_session *ui, ui_pane *pane) {
    open_for_variable(ui, pane, &ui_transitions_pane);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open", "open",
     "Open a period's rows, a variable's matrix, or the patterns as a table", open_cursor, NULL},
    {'F', "add-missing-rows", "fill gaps", "Add a row for each period that a unit lacks",
     add_missing_rows},
    {'=', "fill-or-derive", "derive", "Carry forward, interpolate, smooth or index this variable",
     derive},
    {'S', "transitions-of-variable", "transitions",
     "Show how units move between this variable's categories", show_transitions},
    {'+', "more-patterns", "more patterns", "List twice as many patterns", more_patterns, NULL},
    {'-', "fewer-patterns", NULL, "List half as many patterns", fewer_patterns, NULL},
    {0},
};

const ui_pane_type ui_overview_pane = {
    .title = "Panel overview",
    .actions = actions,
    .open = open_pane,
    .destroy = ui_report_pane_destroy,
    .refresh = refresh,
    .draw = draw,
    .move = ui_report_pane_move,
    .click = ui_report_pane_click,
    .search = ui_report_pane_search,
    .copy = ui_report_pane_copy,
    .offer = offer,
};
