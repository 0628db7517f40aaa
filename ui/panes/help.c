/* Help: the usual tasks, the other actions that work in the pane below, and the functions. A search
 * narrows them. */
#include "ui/actions.h"
#include "ui/registry.h"
#include "ui/session/tabs.h"
#include "ui/tasks.h"
#include "ui/widgets/picker.h"

enum { KEY_WIDTH = 9, NAME_WIDTH = 18 };

/* With neither, a heading, whose item has no text, so that any search hides it. */
typedef struct {
    const ui_action *action;
    const dy_function *function;
    const char *heading;
    const char *words; /* of an action that is a task */
    bool shadowed;     /* its key does something else in that pane */
} entry;

typedef struct {
    ui_pane pane;
    ui_picker *picker; /* narrows and scrolls */
    dy_buffer *entries;
    bool searching; /* letters are then text */
} help_pane;

static const entry *entry_at(const help_pane *self, size_t row) {
    return (const entry *)(const void *)self->entries->data + self->picker->shown[row];
}

static const entry *current(const help_pane *self) {
    const ui_scroll *scroll = &self->picker->scroll;
    return scroll->count > 0 ? entry_at(self, scroll->cursor) : NULL;
}

static bool add(dy_context *cx, help_pane *self, ui_items *items, entry added) {
    const char *name = "", *label = "";
    if (added.action) {
        name = added.action->name;
        label = dy_format(cx, "%s %s", added.action->help, added.words ? added.words : "");
    } else if (added.function) {
        name = added.function->name;
        label = dy_format(cx, "%s %s", added.function->help,
                          added.function->aliases ? added.function->aliases : "");
    }
    return dy_buffer_append(cx, self->entries, &added, sizeof added) &&
           ui_items_add(cx, items, name, label);
}

static bool is_listed(const help_pane *self, const ui_action *action) {
    const entry *entries = (const void *)self->entries->data;
    for (size_t i = 0; i < self->entries->size / sizeof *entries; i++)
        if (entries[i].action == action)
            return true;
    return false;
}

/* *heading is the last one that was listed. */
static bool add_action(ui_session *ui, help_pane *self, ui_items *items, entry added,
                       const char **heading) {
    const ui_pane *below = self->pane.below;
    if (!ui_action_applies(ui, below, added.action) || is_listed(self, added.action))
        return true;
    if ((!*heading || strcmp(*heading, added.heading) != 0) &&
        !add(ui->cx, self, items, (entry){.heading = added.heading}))
        return false;
    *heading = added.heading;
    added.heading = NULL;
    added.shadowed = ui_find_action(ui, below, added.action->key) != added.action;
    return add(ui->cx, self, items, added);
}

static bool add_actions(ui_session *ui, help_pane *self, ui_items *items, ui_action_group group) {
    const char *heading = NULL;
    bool ok = true;
    for (const ui_action *action = group.actions; ok && action && action->name; action++)
        ok = add_action(ui, self, items, (entry){action, .heading = group.title}, &heading);
    return ok;
}

static bool add_tasks(ui_session *ui, help_pane *self, ui_items *items,
                      const ui_action_group *groups) {
    const char *heading = NULL;
    const ui_task *task;
    bool ok = true;
    for (size_t i = 0; (task = ui_task_at(i)); i++)
        for (size_t k = 0; k < UI_ACTION_GROUPS; k++)
            for (const ui_action *action = groups[k].actions; ok && action && action->name;
                 action++)
                if (strcmp(action->name, task->action) == 0)
                    ok = add_action(ui, self, items,
                                    (entry){action, .heading = task->group, .words = task->words},
                                    &heading);
    return ok;
}

static bool add_functions(dy_context *cx, help_pane *self, ui_items *items) {
    size_t count;
    const dy_topic *topics = dy_topics(&count);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = add(cx, self, items, (entry){.heading = topics[i].title});
        for (const dy_function *function = topics[i].functions; ok && function && function->name;
             function++)
            ok = add(cx, self, items, (entry){.function = function});
    }
    return ok;
}

static void step_off_heading(help_pane *self, bool upwards) {
    ui_scroll *scroll = &self->picker->scroll;
    if (!current(self) || !current(self)->heading)
        return;
    if (scroll->cursor == 0)
        scroll->first = 0;
    ui_scroll_move(scroll, upwards && scroll->cursor > 0 ? UI_UP : UI_DOWN);
}

static void open_help(ui_session *ui) {
    dy_context *cx = ui->cx;
    ui_picker *picker = ui_picker_new(cx, false);
    dy_buffer *entries = dy_buffer_new(cx);
    ui_items *items = ui_items_new(cx);
    help_pane *self =
        picker && entries && items && ui_top(ui) ? ui_push(ui, &ui_help_pane, sizeof *self) : NULL;
    if (!self)
        return;
    self->picker = dy_retain(picker);
    self->entries = dy_retain(entries);
    ui_set_title(ui, &self->pane, "Help");
    ui_action_group groups[UI_ACTION_GROUPS];
    ui_action_groups(self->pane.below, groups);
    /* Whoever asks in a summary wants its own keys first. */
    bool ok = self->pane.below->type == &ui_table_pane || add_actions(ui, self, items, groups[0]);
    ok = ok && add_tasks(ui, self, items, groups);
    for (size_t i = 0; ok && i < UI_ACTION_GROUPS; i++)
        ok = add_actions(ui, self, items, groups[i]);
    if (ok && add_functions(cx, self, items) && ui_picker_set_items(cx, picker, items))
        step_off_heading(self, false);
}

static void destroy(ui_pane *pane) {
    help_pane *self = (help_pane *)pane;
    dy_release(self->picker);
    dy_release(self->entries);
}

static void draw_entry(const entry *shown, ui_area line, bool has_cursor) {
    const ui_action *action = shown->action;
    if (shown->heading) {
        ui_put(line, 0, 0, DY_STYLE_HEADING, shown->heading);
        return;
    }
    if (action && !shown->shadowed) {
        char name[UI_KEY_NAME_SIZE];
        int end = ui_put(line, 1, 0, DY_STYLE_ACCENT, ui_key_name(action->key, name));
        const char *alias = ui_key_name(action->alias, name);
        if (end + ui_width(alias) <= KEY_WIDTH)
            ui_put(line, end + 1, 0, DY_STYLE_ACCENT, alias);
    }
    if (!action)
        ui_put(line, 1, 0, DY_STYLE_DIM, "function");
    int x = ui_put_left(line, KEY_WIDTH + 2, 0, NAME_WIDTH - 1, has_cursor ? UI_CURSOR : 0,
                        action ? action->name : shown->function->name);
    ui_put(line, x + 1, 0, DY_STYLE_PLAIN, action ? action->help : shown->function->help);
}

/* What the list had no room for. */
static const char *details_of(dy_context *cx, const entry *shown) {
    const dy_function *function = shown ? shown->function : NULL;
    if (!function)
        return shown && shown->action ? shown->action->help : NULL;
    return dy_format(cx, "%s(%s)\n%s\nExample: %s", function->name, function->parameters,
                     function->help, function->example);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    help_pane *self = (help_pane *)pane;
    ui_scroll *scroll = &self->picker->scroll;
    int x = ui_put(area, 0, 0, DY_STYLE_ACCENT, "/");
    if (self->searching)
        ui_editor_draw(ui->cx, self->picker->filter, ui_part(area, x, 0, area.width - x, 1), 0);
    else
        ui_put(area, x + 1, 0, DY_STYLE_DIM, "searches keys and functions by name or by purpose");
    const char *details = details_of(ui->cx, current(self));
    int rows =
        ui_min(ui_put_wrapped(ui_part(area, 0, 0, area.width, 0), 0, 0, details), area.height / 2);
    ui_put_wrapped(ui_below(area, area.height - rows), 0, DY_STYLE_DIM, details);
    ui_area list = ui_part(area, 0, 1, area.width, area.height - rows - 2);
    ui_scroll_fit(scroll, scroll->count, list.height);
    if (scroll->count == 0)
        ui_put(list, 0, 0, DY_STYLE_DIM, "Nothing matches");
    for (size_t row = scroll->first; row < dy_min_size(scroll->count, scroll->first + scroll->page);
         row++)
        draw_entry(entry_at(self, row), ui_part(list, 0, (int)(row - scroll->first), list.width, 1),
                   row == scroll->cursor);
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    help_pane *self = (help_pane *)pane;
    (void)ui;
    ui_scroll_move(&self->picker->scroll, motion);
    step_off_heading(self, motion == UI_UP);
}

/* Another program's word for a task goes before the names that merely start with it. */
static void put_task_first(help_pane *self) {
    const char *typed = ui_editor_text(self->picker->filter);
    for (size_t row = 0; row < self->picker->scroll.count; row++)
        if (dy_has_word(entry_at(self, row)->words, typed)) {
            ui_picker_move_to_top(self->picker, row);
            return;
        }
}

static bool take_key(ui_session *ui, ui_pane *pane, ui_key key) {
    help_pane *self = (help_pane *)pane;
    if (!self->searching || ui_picker_key(ui->cx, self->picker, key) == UI_IGNORED)
        return false;
    put_task_first(self);
    step_off_heading(self, key == UI_KEY_UP);
    return true;
}

static void run_entry(ui_session *ui, ui_pane *pane) {
    const entry *chosen = current((help_pane *)pane);
    if (!chosen || chosen->heading)
        return;
    ui_close(ui, pane);
    if (chosen->function)
        ui_ask_command(ui, dy_format(ui->cx, "%s(", chosen->function->name));
    else if (ui_prepare_top(ui) == pane->below &&
             ui_action_applies(ui, pane->below, chosen->action))
        ui_run_action(ui, pane->below, chosen->action);
}

static bool is_searching(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return ((const help_pane *)pane)->searching;
}

static bool is_browsing(const ui_session *ui, const ui_pane *pane) {
    return !is_searching(ui, pane);
}

static void start_search(ui_session *ui, ui_pane *pane) {
    (void)ui;
    ((help_pane *)pane)->searching = true;
}

static const ui_action actions[] = {
    {'/', "search-help", "search", "Narrow the list as you type", start_search, is_browsing},
    {UI_KEY_ENTER, "run", "run", "Run the action, or start a call of the function at the prompt",
     run_entry},
    {'?', "close-help", NULL, "Go back", ui_close, .alias = UI_KEY_F1},
    {'q', "back", "back", .available = is_browsing},
    {UI_KEY_ESCAPE, "cancel", "back", .available = is_searching},
    {0},
};

const ui_pane_type ui_help_pane = {
    .title = "Help",
    .actions = actions,
    .open = open_help,
    .destroy = destroy,
    .draw = draw,
    .move = move,
    .key = take_key,
};
