#include "ui/input.h"

#include "ui/actions.h"
#include "ui/screen/dialog.h"
#include "ui/session/messages.h"
#include "ui/session/queue.h"
#include "ui/session/tabs.h"
#include "ui/widgets/form_driver.h"

enum { WHEEL_ROWS = 3, MOST_HELD = 1024, WAIT_MILLISECONDS = 100 };

struct ui_input {
    bool keys_wait;

    /* What was last drawn. */
    const ui_pane *pane;
    const dy_value *value;
    uint64_t revision;
    ui_frame_layout layout;
    bool had_key; /* since then, other than text for a question */

    ui_event held[MOST_HELD];
    size_t next, count;     /* those from `next` on are still to act */
    bool stalled;           /* they are waiting for work to end */
    const ui_pane *running; /* the form whose work that is, or NULL */
};

static void destroy(void *object) {
    ui_input *input = object;
    dy_release(input->pane);
    dy_release(input->value);
    dy_release(input->running);
}

ui_input *ui_input_new(dy_context *cx, bool keys_wait) {
    ui_input *input = dy_object(cx, sizeof *input, destroy);
    if (input)
        input->keys_wait = keys_wait;
    return input;
}

static void interrupt(ui_session *ui) {
    if (!ui_queue_interrupt(ui))
        ui_say(ui, "Nothing to cancel. Q quits.");
}

static bool give_to_form(ui_session *ui, ui_pane *pane, ui_key key) {
    size_t field = ui_form_focused(pane->form);
    ui_effect effect = ui_form_key(ui->cx, pane->form, key, ui_code_vocabulary(ui));
    if (effect == UI_CHANGED && pane->type->changed)
        pane->type->changed(ui, pane, field);
    if (effect != UI_IGNORED || key != UI_KEY_ENTER)
        return effect != UI_IGNORED;
    if (pane->type->submit)
        pane->type->submit(ui, pane, field);
    return true;
}

static bool give_to_pane(ui_session *ui, ui_pane *pane, ui_key key) {
    return (pane->type->key && pane->type->key(ui, pane, key)) ||
           (pane->form && give_to_form(ui, pane, key));
}

static void explain_idle_key(ui_session *ui, const ui_pane *pane, ui_key key) {
    if (pane->form || !(ui_key_is_text(key) || key == UI_KEY_ENTER))
        return;
    char buffer[UI_KEY_NAME_SIZE];
    const char *name = ui_key_name(key, buffer);
    const ui_table *table = pane->table;
    if (table && table->value->kind == DY_VALUE_TABLE && table->row_count == 0)
        ui_say(ui, "%s does nothing here: %s has no rows", name, table->name);
    else
        ui_say(ui, "%s does nothing here: ? lists the keys", name);
}

static void run_key(ui_session *ui, ui_pane *pane, ui_key key) {
    const ui_action *action = ui_find_action(ui, pane, key);
    if (action)
        ui_run_action(ui, pane, action);
    else
        explain_idle_key(ui, pane, key);
}

static void press(ui_session *ui, ui_pane *pane, ui_key key) {
    if (key == UI_CONTROL('Z')) {
        ui_terminal_suspend();
    } else if (key == UI_CONTROL('L')) {
        ui_frame_repaint();
    } else if (ui_dialog_is_open(ui)) {
        ui_dialog_key(ui, key);
    } else if (key == UI_CONTROL('C')) {
        interrupt(ui);
    } else if (!pane) {
        ui->quitting = key == 'q' || key == 'Q';
    } else {
        ui_clear_message(ui);
        if (!give_to_pane(ui, pane, key))
            run_key(ui, pane, key);
    }
}

/* Pasted text goes only where text is typed, so it never runs an action. */
static void paste(ui_session *ui, ui_pane *pane, ui_key key) {
    if (ui_dialog_is_open(ui)) {
        if (ui_dialog_takes_text(ui))
            ui_dialog_key(ui, key);
    } else if (pane && pane->form) {
        give_to_form(ui, pane, key);
    } else {
        ui_say(ui, "Pasted text was ignored: : opens the prompt");
    }
}

static void scroll_by_wheel(ui_session *ui, ui_pane *pane, ui_key key) {
    for (int i = 0; i < WHEEL_ROWS && pane->type->move; i++)
        pane->type->move(ui, pane, key == UI_KEY_UP ? UI_UP : UI_DOWN);
}

static void click(ui_session *ui, ui_pane *pane, ui_event event, ui_frame_layout layout) {
    int x = event.x - layout.body.left, y = event.y - layout.body.top;
    ui_clear_message(ui);
    if (pane->form && y < 0)
        ui_form_click(pane->form, layout.form.width, x, event.y - layout.form.top);
    else if (pane->type->click && x >= 0 && x < layout.body.width && y >= 0 &&
             y < layout.body.height)
        pane->type->click(ui, pane, x, y);
}

static void handle(ui_session *ui, ui_pane *pane, ui_event event, ui_frame_layout layout) {
    bool pane_has_mouse = pane && !ui_dialog_is_open(ui);
    if (event.kind == UI_EVENT_KEY)
        press(ui, pane, event.key);
    else if (event.kind == UI_EVENT_PASTED)
        paste(ui, pane, event.key);
    else if (event.kind == UI_EVENT_WHEEL && pane_has_mouse)
        scroll_by_wheel(ui, pane, event.key);
    else if (event.kind == UI_EVENT_CLICK && pane_has_mouse)
        click(ui, pane, event, layout);
    ui_report_failure(ui);
}

void ui_input_draw(ui_session *ui, ui_input *input, ui_area screen) {
    ui_pane *pane = ui_prepare_top(ui);
    input->layout = ui_draw_frame(ui, pane, screen);
    ui_keep(&input->pane, pane);
    ui_keep(&input->value, pane ? pane->value : NULL);
    input->revision = ui_revision(ui);
    input->had_key = false;
}

static bool is_drawn(const ui_session *ui, const ui_input *input, const ui_pane *pane) {
    return !input->had_key && pane == input->pane && pane->value == input->value &&
           ui_revision(ui) == input->revision;
}

/* Panes lay themselves out and scroll as they are drawn, so one is drawn, if only off the screen,
 * before each key. Keys that arrive together then do just what they do one at a time. */
static void act(ui_session *ui, ui_input *input, ui_pane *pane, ui_event event, ui_area screen) {
    if (pane && !is_drawn(ui, input, pane))
        ui_input_draw(ui, input, screen);
    if (!ui_dialog_is_open(ui) && event.kind != UI_EVENT_PASTED)
        input->had_key = true;
    handle(ui, pane, event, input->layout);
}

/* Lets a key that was typed ahead meet the result of the one before. Returns the pane for it. */
static ui_pane *catch_up(ui_session *ui, const ui_input *input) {
    ui_pane *pane = ui_prepare_top(ui);
    if (!pane || !pane->table || !pane->table->loading) /* first rows are there to be moved in */
        ui_queue_catch_up(ui);
    pane = ui_prepare_top(ui);
    for (ui_progress progress; input->keys_wait && ui_queue_progress(ui, &progress);) {
        ui_queue_advance(ui, WAIT_MILLISECONDS);
        pane = ui_prepare_top(ui);
    }
    return pane;
}

static bool takes_keys(const ui_session *ui, const ui_pane *pane) {
    if (ui_dialog_is_open(ui))
        return true;
    return pane && !(pane->form && ui_queue_has_task(ui, pane));
}

/* Of the work that the held keys have waited for. */
static bool went_well(const ui_session *ui, const ui_input *input) {
    const ui_message *message = &ui->messages->shown;
    if (message->text && message->style == DY_STYLE_ERROR)
        return false;
    return input->running ? !input->running->needs_attention : ui_current_table(ui) != NULL;
}

static void stall(ui_input *input, const ui_pane *pane) {
    input->stalled = true;
    ui_keep(&input->running, pane);
}

static void drop_held(ui_input *input) {
    input->next = input->count = 0;
    input->stalled = false;
    ui_keep(&input->running, NULL);
}

void ui_input_resume(ui_session *ui, ui_input *input, ui_area screen) {
    while (input->next < input->count && !ui->quitting) {
        ui_pane *pane = catch_up(ui, input);
        if (!takes_keys(ui, pane)) {
            stall(input, pane);
            return;
        }
        if (input->stalled && !went_well(ui, input))
            break;
        input->stalled = false;
        act(ui, input, pane, input->held[input->next++], screen);
    }
    drop_held(input);
}

/* The ways out of a wait. Once keys are held, Esc and q are taken for more of them. */
static bool cannot_wait(const ui_input *input, const ui_pane *pane, ui_key key) {
    if (key == UI_CONTROL('C') || key == UI_CONTROL('Z') || key == UI_CONTROL('L'))
        return true;
    return input->count == 0 && (pane ? key == UI_KEY_ESCAPE : key == 'q' || key == 'Q');
}

void ui_input_take(ui_session *ui, ui_input *input, ui_event event, ui_area screen) {
    if (event.kind == UI_EVENT_OTHER)
        return;
    ui_pane *pane = catch_up(ui, input);
    bool is_key = event.kind == UI_EVENT_KEY;
    if (is_key && event.key == UI_CONTROL('C'))
        drop_held(input);
    if ((input->count == 0 && takes_keys(ui, pane)) ||
        (is_key && cannot_wait(input, pane, event.key))) {
        act(ui, input, pane, event, screen);
    } else if ((is_key || event.kind == UI_EVENT_PASTED) && input->count < MOST_HELD) {
        if (input->count == 0)
            stall(input, pane);
        input->held[input->count++] = event;
    }
}
