#include "ui/hints.h"

#include "ui/actions.h"
#include "ui/registry.h"
#include "ui/widgets/form_driver.h"

enum { MOST_HINTS = 64, GAP = 2 };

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

static int draw_one(const hint_list *hints, size_t i, ui_area line, int x) {
    char name[UI_KEY_NAME_SIZE];
    x = ui_put(line, x, 0, DY_STYLE_ACCENT, ui_key_name(hints->keys[i], name));
    return ui_put(line, x + 1, 0, DY_STYLE_DIM, hints->texts[i]) + GAP;
}

/* All of `last`, after as many of `first` as leave room for them. */
static void draw(const hint_list *first, const hint_list *last, ui_area line) {
    int x = 0, room = line.width + GAP;
    for (size_t i = 0; i < last->count; i++)
        room -= width_of(last, i);
    for (size_t i = 0; i < first->count; i++) {
        if (has(last, first->keys[i]))
            continue;
        if (x + width_of(first, i) > room)
            break;
        x = draw_one(first, i, line, x);
    }
    for (size_t i = 0; i < last->count; i++)
        x = draw_one(last, i, line, x);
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
    draw(&first, &last, ui_part(line, x, 0, line.width - x, 1));
}

static void draw_form_hints(ui_session *ui, const ui_pane *pane, ui_area line) {
    const ui_field *field = ui_form_field(pane->form);
    if (ui_form_is_picking(pane->form)) {
        ui_draw_picker_hints(field->kind == UI_FIELD_MANY, line);
        return;
    }
    hint_list first = {0}, last = {0};
    add(&first, UI_KEY_TAB, "next field");
    if (field->kind == UI_FIELD_ONE || field->kind == UI_FIELD_MANY)
        add(&first, ' ', "choose");
    add_actions(ui, pane, &first, pane->type->actions);
    add(&last, UI_KEY_ENTER, field->enter ? field->enter : pane->type->submit_hint);
    add(&last, UI_KEY_ESCAPE, "cancel");
    draw(&first, &last, line);
}

void ui_draw_hints(ui_session *ui, const ui_pane *pane, ui_area line) {
    if (pane->form) {
        draw_form_hints(ui, pane, line);
        return;
    }
    hint_list first = {0}, last = {0};
    bool at_bottom = !pane->below, temporary = pane->table && pane->table->temporary;
    if (at_bottom && pane->table) {
        add_common(ui, pane, &first, 'K', "keep");
        add_actions(ui, pane, &first, ui_opening_actions());
    }
    add_actions(ui, pane, &first, pane->type->actions);
    add_common(ui, pane, &first, 'e', "export");
    add_common(ui, pane, &first, '/', "search");
    if (pane->type != &ui_help_pane) { /* which hints its own way out */
        const char *leaving = !at_bottom || temporary ? "back" : pane->table ? NULL : "quit";
        add_common(ui, pane, &last, 'q', leaving);
        add_common(ui, pane, &last, '?', "help");
    }
    draw(&first, &last, line);
}
