#include "ui/actions.h"

#include "ui/registry.h"

void ui_action_groups(const ui_pane *pane, ui_action_group groups[UI_ACTION_GROUPS]) {
    groups[0] = (ui_action_group){pane->type->title, pane->type->actions};
    groups[1] = (ui_action_group){"Looking and reshaping", ui_opening_actions()};
    groups[2] = (ui_action_group){"Everywhere", ui_common_actions()};
    groups[3] = (ui_action_group){"Moving", ui_motion_actions()};
}

bool ui_action_applies(const ui_session *ui, const ui_pane *pane, const ui_action *action) {
    return (action->run || action->opens) && (!action->available || action->available(ui, pane));
}

const ui_action *ui_find_action(const ui_session *ui, const ui_pane *pane, ui_key key) {
    ui_action_group groups[UI_ACTION_GROUPS];
    ui_action_groups(pane, groups);
    for (size_t i = 0; i < UI_ACTION_GROUPS && key != UI_KEY_NONE; i++) {
        /* In a form, letters are text, even where no field takes them. */
        if (i > 0 && pane->form && ui_key_is_text(key))
            break;
        for (const ui_action *action = groups[i].actions; action && action->name; action++)
            if ((action->key == key || action->alias == key) && ui_action_applies(ui, pane, action))
                return action;
    }
    return NULL;
}

void ui_run_action(ui_session *ui, ui_pane *pane, const ui_action *action) {
    if (action->run) {
        action->run(ui, pane);
        return;
    }
    /* A pane's key, pressed in it again, would only stack the same thing up. */
    if (action->opens == pane->type && pane->below)
        ui_close(ui, pane);
    ui_open(ui, action->opens);
}

static bool write_actions(dy_context *cx, dy_buffer *out, const char *title,
                          const ui_action *actions) {
    bool headed = false;
    for (const ui_action *action = actions; action && action->name; action++) {
        if (!action->run && !action->opens)
            continue;
        if (!headed)
            dy_buffer_printf(
                cx, out, "\n## %s\n\n| key | name | what it does |\n| --- | --- | --- |\n", title);
        headed = true;
        const ui_key keys[] = {action->key, action->alias};
        char name[UI_KEY_NAME_SIZE];
        dy_buffer_printf(cx, out, "|");
        for (size_t i = 0; i < DY_COUNT(keys); i++)
            if (keys[i] != UI_KEY_NONE)
                dy_buffer_printf(cx, out, " `%s%s`", keys[i] == '|' ? "\\" : "",
                                 ui_key_name(keys[i], name));
        dy_buffer_printf(cx, out, " | %s | %s |\n", action->name, action->help);
    }
    return !dy_failed(cx);
}

bool ui_write_key_reference(dy_context *cx, dy_buffer *out) {
    bool ok = write_actions(cx, out, "Moving", ui_motion_actions()) &&
              write_actions(cx, out, "Everywhere", ui_common_actions()) &&
              write_actions(cx, out, "Looking and reshaping", ui_opening_actions());
    const ui_pane_type *type;
    for (size_t i = 0; ok && (type = ui_pane_type_at(i)); i++)
        ok = write_actions(cx, out, type->title, type->actions);
    return ok;
}
