#include "ui/screen/hints.h"

#include "ui/actions.h"
#include "ui/registry.h"
#include "ui/widgets/form_driver.h"

enum { MOST_HINTS = 64, GAP = 2, WIDE_SCREEN = 150, SHORT_SCREEN = 16 };

/* The hints of a table start with these keys. At 80 columns they fill two lines. */
static const char usual_keys[] = "vdstmcpJKMXf[/wbeo", panel_keys[] = "vdstmPcJKMXf[/wbeo";

typedef struct {
    ui_key keys[MOST_HINTS];
    const char *texts[MOST_HINTS];
    size_t count;
} hint_list;

static bool has(const hint_list *hints, ui_key key) {
    for (size_t i = 0; i < hints->count; i++)
        if (hints->keys[i] == key)
            return true;
    return false;
}

static void add(hint_list *hints, ui_key key, const char *text) {
    if (!text || key == UI_KEY_NONE || hints->count == MOST_HINTS || has(hints, key))
        return;
    hints->keys[hints->count] = key;
    hints->texts[hints->count++] = text;
}

static int width_of(const hint_list *hints, size_t i) {
    char name[UI_KEY_NAME_SIZE];
    return ui_width(ui_key_name(hints->keys[i], name)) + 1 + ui_width(hints->texts[i]) + GAP;
}

static void draw_one(const hint_list *hints, size_t i, ui_area area, int x, int y) {
    char name[UI_KEY_NAME_SIZE];
    x = ui_put(area, x, y, DY_STYLE_ACCENT, ui_key_name(hints->keys[i], name));
    ui_put(area, x + 1, y, DY_STYLE_DIM, hints->texts[i]);
}

/* `first` flows over the area's rows, as far as it leaves room for all of `last`.
 * Returns whether all fitted. Only measures unless `paints`. */
static bool flow(const hint_list *first, const hint_list *last, ui_area area, bool paints) {
    int x = 0, y = 0, reserved = 0;
    for (size_t i = 0; i < last->count; i++)
        reserved += width_of(last, i);
    size_t next = 0;
    while (next < first->count) {
        bool last_row = y + 1 >= area.height;
        if (has(last, first->keys[next])) {
            next++;
        } else if (x + width_of(first, next) <= area.width + GAP - (last_row ? reserved : 0)) {
            if (paints)
                draw_one(first, next, area, x, y);
            x += width_of(first, next++);
        } else if (last_row) {
            break;
        } else {
            x = 0;
            y++;
        }
    }
    x = y + 1 < area.height ? 0 : x;
    for (size_t i = 0; paints && i < last->count; x += width_of(last, i++))
        draw_one(last, i, area, x, area.height - 1);
    return next == first->count;
}

static void add_actions(const ui_session *ui, const ui_pane *pane, hint_list *hints,
                        const ui_action *actions) {
    for (const ui_action *action = actions; action && action->name; action++) {
        bool only_hints = !action->run && !action->opens;
        if (only_hints ? !action->available || action->available(ui, pane)
                       : ui_find_action(ui, pane, action->key) == action)
            add(hints, action->key, action->hint);
    }
}

/* A common action, unless it is shadowed or does not apply. */
static void add_common(const ui_session *ui, const ui_pane *pane, hint_list *hints, ui_key key,
                       const char *text) {
    const ui_action *found = ui_find_action(ui, pane, key);
    for (const ui_action *action = ui_common_actions(); action->name; action++)
        if (action == found)
            add(hints, key, text);
}

void ui_draw_picker_hints(bool multiple, ui_area line) {
    hint_list first = {0}, last = {0};
    add(&first, ' ', multiple ? "tick" : NULL);
    add(&first, UI_CONTROL('A'), multiple ? "all" : NULL);
    add(&last, UI_KEY_ENTER, multiple ? "done" : "choose");
    add(&last, UI_KEY_ESCAPE, "cancel");
    int x = ui_put(line, 0, 0, DY_STYLE_DIM, "Type to narrow") + GAP;
    flow(&first, &last, ui_part(line, x, 0, line.width - x, 1), true);
}

static void draw_form_hints(const ui_session *ui, const ui_pane *pane, ui_area line) {
    const ui_field *field = ui_form_field(pane->form);
    if (ui_form_is_picking(pane->form)) {
        ui_draw_picker_hints(field->kind == UI_FIELD_MANY, line);
        return;
    }
    hint_list first = {0}, last = {0};
    bool only_tells = field->kind == UI_FIELD_LINK && !ui_form_has_other_fields(pane->form);
    add(&first, UI_KEY_TAB, only_tells ? NULL : "next field");
    if (field->kind == UI_FIELD_ONE || field->kind == UI_FIELD_MANY)
        add(&first, ' ', "choose");
    add_actions(ui, pane, &first, pane->type->actions);
    add(&last, UI_KEY_ENTER, field->enter ? field->enter : pane->type->submit_hint);
    add(&last, UI_KEY_ESCAPE, only_tells ? NULL : "cancel");
    flow(&first, &last, line, true);
}

static void gather(const ui_session *ui, const ui_pane *pane, hint_list *first, hint_list *last) {
    bool is_table = pane->type == &ui_table_pane;
    const char *leading_keys =
        is_table && pane->table->schema->roles.index ? panel_keys : usual_keys;
    for (const char *key = leading_keys; is_table && *key; key++) {
        const ui_action *action = ui_find_action(ui, pane, (ui_key)*key);
        add(first, (ui_key)*key, action ? action->hint : NULL);
    }
    if (is_table)
        add_actions(ui, pane, first, ui_opening_actions());
    add_actions(ui, pane, first, pane->type->actions);
    add_common(ui, pane, first, 'e', "export");
    add_common(ui, pane, first, '/', "search");
    if (pane->table && !pane->below)
        add_actions(ui, pane, first, ui_common_actions());
    if (pane->type == &ui_help_pane) /* which hints its own way out */
        return;
    bool goes_back = pane->below || (pane->table && pane->table->temporary);
    if (is_table)
        add(last, ';', ui->all_hints ? "fewer" : "more");
    if (goes_back || !pane->table)
        add_common(ui, pane, last, 'q', goes_back ? "back" : "quit");
    add_common(ui, pane, last, '?', "help");
}

int ui_hints_height(const ui_session *ui, const ui_pane *pane, ui_area screen) {
    if (!pane || pane->type != &ui_table_pane)
        return 1;
    if (!ui->all_hints)
        return screen.width < WIDE_SCREEN && screen.height >= SHORT_SCREEN ? 2 : 1;
    hint_list first = {0}, last = {0};
    gather(ui, pane, &first, &last);
    ui_area area = {.width = screen.width, .height = 1};
    while (area.height < screen.height / 2 && !flow(&first, &last, area, false))
        area.height++;
    return area.height;
}

void ui_draw_hints(const ui_session *ui, const ui_pane *pane, ui_area area) {
    if (pane->form) {
        draw_form_hints(ui, pane, area);
        return;
    }
    hint_list first = {0}, last = {0};
    gather(ui, pane, &first, &last);
    flow(&first, &last, area, true);
}
