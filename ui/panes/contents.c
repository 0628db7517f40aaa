/* The report: its items, to reorder, title and export. Every change is a step, and so is saved with
 * the script and can be undone. */
#include "core/lang/compose.h"
#include "core/report/document.h"
#include "ui/panes/table.h"
#include "ui/registry.h"

typedef struct {
    ui_pane pane;
    ui_scroll scroll;
} contents_pane;

static const dy_value *report_of(const ui_session *ui) {
    return ui_report_name(ui) ? dy_workspace_get(ui->workspace, ui_report_name(ui)) : NULL;
}

static void added(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (!outcome->error && report_of(ui))
        ui_say(ui, "The report has %s: O lists and exports them",
               dy_counted(ui->cx, report_of(ui)->count, "item"));
}

static void add_titled(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)pane;
    dy_context *cx = ui->cx;
    bool exists = ui_report_name(ui) != NULL;
    const char *name = exists ? ui_report_name(ui) : ui_fresh_name(ui, "report");
    const char *code = name ? dy_quote_name(cx, name) : NULL;
    const char *item = dy_compose_report_item(cx, answer->text, answer->data);
    if (code && item)
        ui_step(ui, NULL,
                dy_format(cx, "%s <- report(%s%s%s)", code, exists ? code : "", exists ? ", " : "",
                          item),
                added);
}

void ui_add_to_report(ui_session *ui, ui_pane *pane) {
    const char *code = pane->type == &ui_table_pane ? ui_shown_code(ui, pane) : pane->line;
    const char *kept = code ? dy_format(ui->cx, "%s", code) : NULL;
    if (kept)
        ui_ask(ui, pane,
               (ui_question){UI_ASK_TEXT, "Add to the report as", ui_document_title(ui, pane),
                             .data = kept, .done = add_titled});
}

static void open_pane(ui_session *ui) {
    contents_pane *self = ui_push(ui, &ui_contents_pane, sizeof *self);
    if (self)
        ui_set_title(ui, &self->pane, "Report");
}

static bool show(ui_session *ui, const char *line, const dy_value *value) {
    (void)line;
    if (value == report_of(ui))
        open_pane(ui);
    return value == report_of(ui);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    const dy_value *report = report_of(ui);
    const char *title = dy_document_title(report);
    ui_set_title(ui, pane, title ? title : "Report");
    ui_set_result(ui, pane, report ? dy_quote_name(ui->cx, ui_report_name(ui)) : NULL, report);
}

static size_t item_count(const ui_pane *pane) {
    return pane->value ? pane->value->count : 0;
}

/* Keys can come faster than frames, which are what keeps the cursor among the items. */
static size_t cursor_of(const ui_pane *pane) {
    return dy_min_size(((const contents_pane *)pane)->scroll.cursor, item_count(pane) - 1);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_scroll *scroll = &((contents_pane *)pane)->scroll;
    area = ui_below(area, 1);
    ui_scroll_fit(scroll, item_count(pane), area.height / 2);
    if (item_count(pane) == 0)
        ui_put(area, 0, 0, DY_STYLE_DIM, "Nothing yet. In any pane, @ adds what it shows.");
    for (size_t i = scroll->first; i < dy_min_size(item_count(pane), scroll->first + scroll->page);
         i++) {
        int y = 2 * (int)(i - scroll->first);
        const dy_value *item = pane->value->items[i];
        int x = ui_put_right(area, 0, y, 3, DY_STYLE_DIM, dy_count_text(ui->cx, i + 1)) + 2;
        ui_put(area, x, y, i == scroll->cursor ? UI_CURSOR : 0, dy_value_name(pane->value, i));
        ui_printf(area, x, y + 1, DY_STYLE_DIM, "%s. %s",
                  item->type && item->type->title ? item->type->title : "Table",
                  item->source && item->source->facts ? item->source->facts : "");
    }
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    (void)ui;
    ui_scroll_move(&((contents_pane *)pane)->scroll, motion);
}

static bool has_items(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return item_count(pane) > 0;
}

/* Keeps the items before `first` and from `end` on, with `between`, which is code, in their midst.
 */
static void rearrange(ui_session *ui, const ui_pane *pane, size_t first, const char *between,
                      size_t end) {
    dy_context *cx = ui->cx;
    size_t count = item_count(pane);
    const char *before = first > 1 ? dy_format(cx, ", 1:%zu", first) : first ? ", 1" : "";
    const char *after = end + 1 < count ? dy_format(cx, ", %zu:%zu", end + 1, count)
                        : end < count   ? dy_format(cx, ", %zu", count)
                                        : "";
    if (before && between && after)
        ui_step(ui, NULL,
                dy_format(cx, "%s <- report_items(%s%s%s%s)", pane->line, pane->line, before,
                          between, after),
                NULL);
}

/* Swaps that item with the next, and follows the one that the cursor was on. */
static void swap(ui_session *ui, ui_pane *pane, size_t first) {
    if (first >= item_count(pane) - 1)
        return;
    ((contents_pane *)pane)->scroll.cursor = cursor_of(pane) == first ? first + 1 : first;
    rearrange(ui, pane, first, dy_format(ui->cx, ", %zu, %zu", first + 2, first + 1), first + 2);
}

static void move_up(ui_session *ui, ui_pane *pane) {
    swap(ui, pane, cursor_of(pane) - 1);
}

static void move_down(ui_session *ui, ui_pane *pane) {
    swap(ui, pane, cursor_of(pane));
}

static void remove_item(ui_session *ui, ui_pane *pane) {
    rearrange(ui, pane, cursor_of(pane), "", cursor_of(pane) + 1);
}

static void take_item_title(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t item = cursor_of(pane);
    const char *titled =
        has_items(ui, pane)
            ? dy_compose_report_item(ui->cx, answer->text, dy_format(ui->cx, "%zu", item + 1))
            : NULL;
    if (titled)
        rearrange(ui, pane, item, dy_format(ui->cx, ", %s", titled), item + 1);
}

static void ask_item_title(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){UI_ASK_TEXT, "Title of this item",
                         dy_value_name(pane->value, cursor_of(pane)), .done = take_item_title});
}

static void take_title(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    const char *title = dy_quote_string(ui->cx, answer->text);
    if (title && pane->line)
        ui_step(ui, NULL,
                dy_format(ui->cx, "%s <- report(%s, title = %s)", pane->line, pane->line, title),
                NULL);
}

static void ask_title(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane,
           (ui_question){UI_ASK_TEXT, "Title of the report", dy_document_title(pane->value),
                         .done = take_title});
}

static void show_item(ui_session *ui, ui_pane *pane) {
    size_t item = cursor_of(pane);
    const char *line = dy_format(ui->cx, "report_items(%s, %zu)", pane->line, item + 1);
    const char *title = dy_value_name(pane->value, item);
    if (line && ui_result_pane.show(ui, line, pane->value->items[item]))
        ui_set_title(ui, ui_top(ui), title);
}

static const ui_action actions[] = {
    {.key = 'e', .name = "export", .hint = "export", .available = has_items},
    {UI_KEY_ENTER, "show-item", "show", "Show this item", show_item, has_items},
    {'<', "move-item-up", "up", "Move this item up", move_up, has_items},
    {'>', "move-item-down", "down", "Move this item down", move_down, has_items},
    {'r', "retitle-item", "retitle", "Give this item another title", ask_item_title, has_items},
    {'T', "title-report", "title", "Give the report a title", ask_title, has_items},
    {'-', "remove-item", "remove", "Take this item out", remove_item, has_items},
    {0},
};

const ui_pane_type ui_contents_pane = {
    .title = "Report",
    .actions = actions,
    .open = open_pane,
    .show = show,
    .refresh = refresh,
    .draw = draw,
    .move = move,
};
