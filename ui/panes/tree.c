/* The tree pane: a nested list, whose branches open in place or as tables. */
#include "core/lang/compose.h"
#include "core/report/layouts/layouts.h"
#include "core/table/block.h"
#include "ui/panes/search.h"
#include "ui/registry.h"
#include "ui/widgets/outline.h"

enum { INDENT = 2, GAP = 2, ITEMS_LOOKED_AT = 1000 };

typedef struct {
    ui_pane pane;
    ui_outline outline;
    ui_scroll scroll;
} tree_pane;

static void open_pane(ui_session *ui) {
    ui_push(ui, &ui_tree_pane, sizeof(tree_pane));
}

static void refresh(ui_session *ui, ui_pane *pane) {
    tree_pane *self = (tree_pane *)pane;
    if (self->outline.root == pane->table->value)
        return;
    self->scroll = (ui_scroll){0};
    ui_outline_start(ui->cx, &self->outline, pane->table->value);
}

static const char *row_name(ui_session *ui, const tree_pane *self, size_t row) {
    const ui_outline_row *entry = ui_outline_at(&self->outline, row);
    const char *name = row ? dy_value_name(entry->parent, entry->position) : self->pane.table->name;
    return name ? name : dy_format(ui->cx, "[%u]", entry->position + 1);
}

static int name_left(const ui_outline_row *entry, ui_area area) {
    return ui_min(3 + INDENT * entry->depth, area.width / 3);
}

static void draw_row(ui_session *ui, const tree_pane *self, size_t row, int value_left,
                     dy_pattern *search, ui_area line) {
    const ui_outline_row *entry = ui_outline_at(&self->outline, row);
    const dy_value *value = ui_outline_value(&self->outline, row);
    dy_display_options options = ui_display_options(ui);
    const char *name = row_name(ui, self, row),
               *outline = dy_value_outline(ui->cx, value, &options);
    int left = name_left(entry, line);
    bool current = row == self->scroll.cursor;
    if (value->count > 0)
        ui_put(line, left - 2, 0, DY_STYLE_ACCENT, entry->open ? "-" : "+");
    ui_style style = value->column ? DY_STYLE_PLAIN : DY_STYLE_STRONG;
    if (current)
        style = UI_CURSOR;
    else if (dy_is_found(ui->cx, search, dy_text_of(name)))
        style |= UI_MATCH;
    ui_put(ui_part(line, left, 0, value_left - GAP - left, 1), 0, 0, style, name);
    ui_put(line, value_left, 0, value->column ? DY_STYLE_PLAIN : DY_STYLE_DIM, outline);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    tree_pane *self = (tree_pane *)pane;
    size_t count = ui_outline_count(&self->outline);
    ui_scroll_fit(&self->scroll, count, area.height);
    size_t first = self->scroll.first, end = dy_min_size(count, first + (size_t)area.height);
    int names_end = area.width / 4;
    for (size_t row = first; row < end; row++)
        names_end = ui_max(names_end, name_left(ui_outline_at(&self->outline, row), area) +
                                          ui_width(row_name(ui, self, row)));
    dy_pattern *search = ui_highlight_pattern(ui);
    for (size_t row = first; row < end; row++)
        draw_row(ui, self, row, ui_min(names_end, area.width / 2) + GAP, search,
                 ui_part(area, 0, (int)(row - first), area.width, 1));
}

/* `$` finds the first item of a name, so a later one goes by its position, as one without does. */
static const char *item_code(dy_context *cx, const char *code, const dy_value *list,
                             size_t position) {
    const char *name = dy_value_name(list, position);
    int64_t own = name ? dy_get_integer(list->names, position) : 0;
    for (size_t i = 0; name && i < position; i++)
        if (dy_get_integer(list->names, i) == own)
            name = NULL;
    if (!name)
        return dy_format(cx, "get_elem(%s, %zu, recursive = FALSE)", code, position + 1);
    name = dy_quote_name(cx, name);
    return name ? dy_format(cx, "%s$%s", code, name) : NULL;
}

static const char *cursor_code(ui_session *ui, ui_pane *pane) {
    const tree_pane *self = (const tree_pane *)pane;
    if (!self->outline.rows)
        return NULL;
    ui_outline_path path;
    ui_outline_path_to(&self->outline, self->scroll.cursor, &path);
    const char *code = pane->table->code;
    const dy_value *value = self->outline.root;
    for (size_t depth = 0; code && depth < path.depth; depth++) {
        code = item_code(ui->cx, code, value, path.positions[depth]);
        value = value->items[path.positions[depth]];
    }
    return code;
}

static const dy_value *cursor_value(const ui_pane *pane) {
    const tree_pane *self = (const tree_pane *)pane;
    return self->outline.rows ? ui_outline_value(&self->outline, self->scroll.cursor) : NULL;
}

static const dy_value *offer(ui_session *ui, ui_pane *pane) {
    (void)ui;
    return cursor_value(pane);
}

/* A list of named single values, as a JSON object without nesting. */
static bool is_record(const dy_value *value) {
    bool record = value->kind == DY_VALUE_LIST && value->names;
    for (size_t i = 0; record && i < dy_min_size(value->count, ITEMS_LOOKED_AT); i++) {
        const dy_value *field = value->items[i];
        record = field->kind == DY_VALUE_NULL || (field->column && field->column->length == 1);
    }
    return record;
}

static const char *table_code(ui_session *ui, ui_pane *pane) {
    const dy_value *value = cursor_value(pane);
    const char *code = cursor_code(ui, pane);
    if (!value || !code || value->kind == DY_VALUE_TABLE)
        return code;
    bool records = value->count > 0, columns = value->count > 0;
    for (size_t i = 0; i < dy_min_size(value->count, ITEMS_LOOKED_AT); i++) {
        const dy_column *column = value->items[i]->column;
        records = records && is_record(value->items[i]);
        columns = columns && column && column->length > 1 &&
                  column->length == value->items[0]->column->length;
    }
    if (records)
        return dy_format(ui->cx, "rowbind(%s, %sfill = TRUE)", code,
                         value->names ? "idcol = \".id\", " : "");
    return dy_format(ui->cx, "%s(%s)", value->column || columns ? "as.data.frame" : "unlist2d",
                     code);
}

static bool holds_data(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    const dy_value *value = cursor_value(pane);
    return value && (value->column || value->table || value->count > 0);
}

static void draw_context(ui_session *ui, ui_pane *pane, ui_area line) {
    ui_put(line, 0, 0, DY_STYLE_DIM,
           holds_data(ui, pane) ? table_code(ui, pane) : cursor_code(ui, pane));
}

static void open_table(ui_session *ui, ui_pane *pane) {
    const tree_pane *self = (const tree_pane *)pane;
    const ui_outline_row *entry = ui_outline_at(&self->outline, self->scroll.cursor);
    const char *name = entry->parent ? dy_value_name(entry->parent, entry->position) : NULL;
    const char *code = table_code(ui, pane);
    if (code)
        ui_open_temporary(ui, name ? name : pane->table->name, code);
}

static void toggle(ui_session *ui, ui_pane *pane) {
    tree_pane *self = (tree_pane *)pane;
    if (ui_outline_at(&self->outline, self->scroll.cursor)->open)
        ui_outline_close(&self->outline, self->scroll.cursor);
    else
        ui_outline_open(ui->cx, &self->outline, self->scroll.cursor);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    tree_pane *self = (tree_pane *)pane;
    if (!self->outline.rows)
        return;
    size_t *cursor = &self->scroll.cursor;
    bool open = ui_outline_at(&self->outline, *cursor)->open;
    if (motion == (open ? UI_LEFT : UI_RIGHT))
        toggle(ui, pane);
    else if (motion == UI_RIGHT)
        ++*cursor;
    else if (motion == UI_LEFT && *cursor > 0)
        *cursor = ui_outline_parent(&self->outline, *cursor);
    self->scroll.count = ui_outline_count(&self->outline);
    ui_scroll_move(&self->scroll, motion);
}

static void click(ui_session *ui, ui_pane *pane, int x, int y) {
    (void)x;
    tree_pane *self = (tree_pane *)pane;
    size_t row = self->scroll.first + (size_t)y;
    if (row >= ui_outline_count(&self->outline))
        return;
    if (row == self->scroll.cursor)
        toggle(ui, pane);
    self->scroll.cursor = row;
}

static bool find(dy_context *cx, const void *root, dy_pattern *pattern, int direction, void *path) {
    return ui_outline_find(cx, root, pattern, direction, path);
}

static void go_to_match(ui_session *ui, ui_pane *pane, const void *root, const void *path) {
    tree_pane *self = (tree_pane *)pane;
    if (root == self->outline.root)
        self->scroll.cursor = ui_outline_reveal(ui->cx, &self->outline, path);
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    const tree_pane *self = (const tree_pane *)pane;
    if (!self->outline.rows)
        return;
    ui_outline_path from;
    ui_outline_path_to(&self->outline, self->scroll.cursor, &from);
    ui_search_pane(
        ui, pane,
        (ui_pane_search){self->outline.root, &from, sizeof from, direction, find, go_to_match});
}

static void destroy(ui_pane *pane) {
    ui_outline_release(&((tree_pane *)pane)->outline);
}

static const ui_action actions[] = {
    {UI_KEY_ENTER, "open-as-table", "open as a table", "Open the branch as a table", open_table,
     holds_data},
    {' ', "fold", "unfold", "Unfold or fold the branch, as Right and Left do", toggle, holds_data},
    {0},
};

const ui_pane_type ui_tree_pane = {
    .title = "Tree",
    .actions = actions,
    .open = open_pane,
    .destroy = destroy,
    .refresh = refresh,
    .draw = draw,
    .draw_context = draw_context,
    .move = move,
    .click = click,
    .search = search,
    .copy = cursor_code,
    .offer = offer,
};
