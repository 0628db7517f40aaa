/* What the keys do that mean the same in every pane. */
#include "core/lang/compose.h"
#include "ui/actions.h"
#include "ui/registry.h"
#include "ui/saved/journal.h"
#include "ui/session/queue.h"
#include "ui/session/roles.h"
#include "ui/session/steps.h"

static bool can_move(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->type->move != NULL;
}

#define MOTION(function, motion)                                                                   \
    static void function(ui_session *ui, ui_pane *pane) {                                          \
        pane->type->move(ui, pane, motion);                                                        \
    }
MOTION(up, UI_UP)
MOTION(down, UI_DOWN)
MOTION(left, UI_LEFT)
MOTION(right, UI_RIGHT)
MOTION(page_up, UI_PAGE_UP)
MOTION(page_down, UI_PAGE_DOWN)
MOTION(top, UI_TOP)
MOTION(bottom, UI_BOTTOM)
MOTION(leftmost, UI_LEFTMOST)
MOTION(rightmost, UI_RIGHTMOST)

static const ui_action motion_actions[] = {
    {UI_KEY_UP, "up", NULL, "Move up", up, can_move, .alias = 'k'},
    {UI_KEY_DOWN, "down", NULL, "Move down", down, can_move, .alias = 'j'},
    {UI_KEY_LEFT, "left", NULL, "Move left", left, can_move, .alias = 'h'},
    {UI_KEY_RIGHT, "right", NULL, "Move right", right, can_move, .alias = 'l'},
    {UI_KEY_PAGE_UP, "page-up", NULL, "Move up a page", page_up, can_move,
     .alias = UI_CONTROL('B')},
    {UI_KEY_PAGE_DOWN, "page-down", NULL, "Move down a page", page_down, can_move,
     .alias = UI_CONTROL('F')},
    {'g', "first-row", NULL, "Go to the top", top, .available = can_move},
    {'G', "last-row", NULL, "Go to the bottom", bottom, .available = can_move},
    {UI_KEY_HOME, "first-column", NULL, "Go to the far left", leftmost, can_move, .alias = '0'},
    {UI_KEY_END, "last-column", NULL, "Go to the far right", rightmost, can_move, .alias = '$'},
    {0},
};

const ui_action *ui_motion_actions(void) {
    return motion_actions;
}

bool ui_has_columns(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->table && pane->table->schema->count > 0;
}

static bool has_table(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->table != NULL;
}

static bool is_temporary(const ui_session *ui, const ui_pane *pane) {
    return has_table(ui, pane) && pane->table->temporary;
}

static bool can_search(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->type->search != NULL;
}

static bool can_export(const ui_session *ui, const ui_pane *pane) {
    return has_table(ui, pane) && !pane->form && (pane->value || pane->type->offer);
}

static bool can_add_to_report(const ui_session *ui, const ui_pane *pane) {
    return can_export(ui, pane) && pane->type != &ui_contents_pane &&
           (pane->type == &ui_table_pane || (pane->line && pane->value));
}

static void take_search(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    if (ui_keep_text(ui->cx, &ui->search, *answer->text ? answer->text : NULL) && ui->search)
        pane->type->search(ui, pane, 0);
}

static void search(ui_session *ui, ui_pane *pane) {
    ui_ask(ui, pane, (ui_question){.kind = UI_ASK_TEXT, .prompt = "/", .done = take_search});
}

static void search_on(ui_session *ui, ui_pane *pane, int direction) {
    if (ui->search)
        pane->type->search(ui, pane, direction);
    else
        search(ui, pane);
}

static void search_next(ui_session *ui, ui_pane *pane) {
    search_on(ui, pane, 1);
}

static void search_previous(ui_session *ui, ui_pane *pane) {
    search_on(ui, pane, -1);
}

static void copy(ui_session *ui, ui_pane *pane) {
    const char *text = pane->type->copy ? pane->type->copy(ui, pane) : pane->line;
    if (text)
        ui_copy(ui, text);
    else
        ui_say(ui, "Nothing to copy here");
}

static bool has_line(const ui_session *ui, const ui_pane *pane) {
    (void)ui;
    return pane->line != NULL;
}

static void copy_line(ui_session *ui, ui_pane *pane) {
    ui_copy(ui, pane->line);
}

static void edit_line(ui_session *ui, ui_pane *pane) {
    ui_ask_command(ui, pane->line);
}

static void switch_labels(ui_session *ui, ui_pane *pane) {
    static const char *const modes[] = {[DY_SHOW_LABELS] = "labels",
                                        [DY_SHOW_CODES] = "codes",
                                        [DY_SHOW_BOTH] = "codes and labels"};
    (void)pane;
    ui->labels = (dy_label_mode)((ui->labels + 1) % DY_COUNT(modes));
    ui->changes++;
    ui_say(ui, "Showing %s", modes[ui->labels]);
}

static void take_command(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)pane;
    const ui_table *table = ui_current_table(ui);
    /* That refuses a line of Stata, with advice for this table. */
    if (table && !dy_compose_with_table(ui->cx, ui->workspace, answer->text, table->name))
        return;
    if (dy_parse(ui->cx, answer->text))
        ui_run_command(ui, answer->text);
    else if (ui->cx->error.status == DY_INVALID)
        dy_prefix_error(ui->cx, "column %d", ui->cx->error.column);
}

void ui_ask_command(ui_session *ui, const char *initial) {
    ui_ask(ui, NULL,
           (ui_question){.kind = UI_ASK_CODE,
                         .prompt = ":",
                         .initial = initial,
                         .recalls = true,
                         .done = take_command});
}

static void command(ui_session *ui, ui_pane *pane) {
    (void)pane;
    ui_ask_command(ui, NULL);
}

static void next_table(ui_session *ui, ui_pane *pane) {
    ui_tabs_cycle(ui, 1);
    if (ui_current_table(ui) == pane->table)
        ui_say(ui, "This is the only table: o opens another");
}

static void previous_table(ui_session *ui, ui_pane *pane) {
    (void)pane;
    ui_tabs_cycle(ui, -1);
}

static void close_table(ui_session *ui, ui_pane *pane) {
    bool is_step = ui_close_table(ui, ui_tab_of(pane->table));
    ui_say(ui, "Closed %s%s", pane->table->name, is_step ? ": u brings it back" : "");
}

static void keep_table(ui_session *ui, ui_pane *pane) {
    pane->table->temporary = false;
    ui_keep(&ui_tab_of(pane->table)->original, NULL);
    ui_journal_follow(ui);
    ui_say(ui, "%s stays open", pane->table->name);
}

static void quit_now(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)pane, (void)answer;
    ui->quitting = true;
}

/* `surely`: the key means quitting and nothing else, so only work at risk is a reason to ask. */
static void ask_to_quit(ui_session *ui, bool surely) {
    const ui_names *unsaved = ui_unsaved_tables(ui);
    const char *names = unsaved ? ui_names_join(ui->cx, unsaved, ", ") : NULL;
    if (!names)
        return;
    const char *prompt = "Quit?";
    if (unsaved->count > 0) {
        ui_say(ui, "Changes to %s were not exported. s saves the steps to carry on from.", names);
        prompt = "Quit and lose them?";
    } else if (ui_has_unsaved_report(ui)) {
        ui_say(ui, "The report is in no script. s saves the steps to carry on from.");
        prompt = "Quit without saving them?";
    } else if (ui_queue_has_work_to_lose(ui)) {
        prompt = "Work is still running. Quit and cancel it?";
    } else if (surely) {
        ui->quitting = true;
        return;
    }
    ui_ask(ui, NULL,
           (ui_question){.kind = UI_ASK_CONFIRM,
                         .prompt = prompt,
                         .done = quit_now,
                         .saves = unsaved->count > 0 || ui_has_unsaved_report(ui) ? ui_save_and_quit
                                                                                  : NULL});
}

static void quit(ui_session *ui, ui_pane *pane) {
    (void)pane;
    ask_to_quit(ui, true);
}

static void escape(ui_session *ui, ui_pane *pane) {
    if (pane->below)
        ui_close(ui, pane);
    else if (is_temporary(ui, pane))
        ui_close_table(ui, ui_tab_of(pane->table));
    else
        ui_keep(&ui->search, NULL);
}

static void back(ui_session *ui, ui_pane *pane) {
    if (pane->below || is_temporary(ui, pane))
        escape(ui, pane);
    else
        ask_to_quit(ui, !pane->table);
}

static const ui_action common_actions[] = {
    {'w', "weight", "weight", "Choose the weight that every pane honours", ui_ask_weight,
     .available = ui_has_columns},
    {'b', "by", "by", "Choose the groups that every pane honours", ui_ask_by,
     .available = ui_has_columns},
    {'/', "search", "search", "Search", search, .available = can_search},
    {'n', "next-match", NULL, "Go to the next match", search_next, .available = can_search},
    {'N', "previous-match", NULL, "Go to the previous match", search_previous,
     .available = can_search},
    {'e', "export", "export", "Export what is shown", .opens = &ui_export_wizard,
     .available = can_export},
    {'@', "add-to-report", "add to report", "Add what is shown to the report", ui_add_to_report,
     .available = can_add_to_report},
    {'O', "report", "report", "List, arrange and export the report", .opens = &ui_contents_pane,
     .available = has_table},
    {'y', "copy", "copy", "Copy what is under the cursor to the clipboard", .run = copy},
    {'Y', "copy-line", NULL, "Copy the line that this pane ran", copy_line, .available = has_line},
    {'E', "edit-line", NULL, "Edit that line at the prompt", edit_line, .available = has_line},
    {'L', "labels", "labels", "Show labels, codes or both", .run = switch_labels},
    {':', "command", "command", "Run a line of the language", .run = command},
    {UI_KEY_TAB, "next-table", "next table", "Go to the next table", next_table,
     .available = has_table},
    {UI_KEY_BACK_TAB, "previous-table", NULL, "Go to the previous table", previous_table,
     .available = has_table},
    {'o', "open", "open", "Open a file", .opens = &ui_browser_pane},
    {'Z', "close-table", NULL, "Close this table", close_table, .available = has_table},
    {'K', "keep-table", "keep", "Keep this temporary table open", keep_table,
     .available = is_temporary},
    {'u', "undo", "undo", "Undo the last step", .run = ui_undo},
    {'U', "redo", NULL, "Redo it", .run = ui_redo},
    {'H', "history", "history", "List the steps, and save them as a script",
     .opens = &ui_history_pane},
    {'W', "messages", "messages", "List warnings, errors and what the reader guessed",
     .opens = &ui_messages_pane},
    {'?', "help", NULL, "Search the keys and functions, and run an action by name",
     .opens = &ui_help_pane, .alias = UI_KEY_F1},
    {'q', "back", NULL, "Go back; from a table, quit", .run = back},
    {UI_KEY_ESCAPE, "cancel", NULL, "Go back, or clear the search", .run = escape},
    {'Q', "quit", "quit", "Quit, asking first if changes were not exported", .run = quit},
    {0},
};

const ui_action *ui_common_actions(void) {
    return common_actions;
}
