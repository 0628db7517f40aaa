#include "ui/session/steps.h"

#include "core/lang/compose.h"
#include "ui/screen/dialog.h"
#include "ui/session/messages.h"
#include "ui/session/queue.h"

/* What the worker made of a request. */
typedef struct {
    const dy_workspace *workspace;
    const char *line;        /* the statements that changed it; NULL when none did */
    const char *table;       /* the last name that was set or removed, or NULL */
    const dy_value *value;   /* of the last statement */
    const char *shown;       /* that statement, if its value is meant to be shown */
    const dy_value *printed; /* a list of what print() gave inside loops, or NULL */
    const dy_value *written; /* what the last write() wrote, or NULL */
    dy_file_log *files;      /* that it read */
} step_result;

enum { MOST_PRINTED = 1000 };

static void destroy_result(void *object) {
    step_result *result = object;
    dy_release(result->workspace);
    dy_release(result->line);
    dy_release(result->table);
    dy_release(result->value);
    dy_release(result->shown);
    dy_release(result->printed);
    dy_release(result->written);
    dy_release(result->files);
}

static bool same_settings(const dy_settings *a, const dy_settings *b) {
    return a->remove_missing == b->remove_missing && a->sort == b->sort && a->stub == b->stub &&
           a->verbose == b->verbose && a->digits == b->digits && a->threads == b->threads &&
           a->lonely_rule == b->lonely_rule && a->few_cases == b->few_cases &&
           a->large_error == b->large_error;
}

static bool holds_table(const dy_workspace *workspace, const char *name) {
    const dy_value *value = name ? dy_workspace_get(workspace, name) : NULL;
    return value && value->table;
}

/* The last name in `after` that has another value in `before`, or none; or NULL. A table goes
 * before anything else, such as a loop's counter. */
static const char *last_changed(const dy_workspace *before, const dy_workspace *after) {
    const char *found = NULL;
    for (size_t i = 0; i < after->count; i++)
        if (dy_workspace_get(before, dy_workspace_name(after, i)) != after->values[i] &&
            (after->values[i]->table || !holds_table(after, found)))
            found = dy_workspace_name(after, i);
    return found;
}

/* Only what changes the workspace is recorded, so that a script does not print. */
static bool note_changes(dy_context *cx, step_result *result, const dy_workspace *before,
                         const char *statement) {
    const dy_workspace *after = result->workspace;
    const char *removed = last_changed(after, before), *name = last_changed(before, after);
    if ((name || removed) && (holds_table(after, name) || !holds_table(after, result->table)))
        ui_keep_text(cx, &result->table, name ? name : removed);
    bool changed = name || removed || !same_settings(&after->settings, &before->settings) ||
                   after->random.changes != before->random.changes;
    if (changed)
        ui_keep(&result->line, dy_format(cx, "%s%s%s", result->line ? result->line : "",
                                         result->line ? "; " : "", statement));
    return !dy_failed(cx);
}

static bool collect_printed(dy_context *cx, void *job, const dy_value *value) {
    step_result *result = job;
    const dy_value *earlier = result->printed;
    size_t count = earlier ? earlier->count : 0;
    if (count == MOST_PRINTED)
        return dy_fail(cx, "a line can print at most %d values here", MOST_PRINTED);
    const dy_value **items = dy_alloc(cx, count + 1, sizeof *items);
    for (size_t i = 0; items && i <= count; i++)
        items[i] = i < count ? earlier->items[i] : value;
    const dy_value *all = items ? dy_value_of_list(cx, items, count + 1, NULL) : NULL;
    ui_keep(&result->printed, all);
    return all != NULL;
}

static bool run_statement(dy_context *cx, dy_workspace *workspace, const dy_node *statement,
                          step_result *result) {
    const dy_workspace *before = dy_workspace_copy(cx, workspace);
    const char *text = dy_node_text(cx, statement);
    workspace->viewer = (dy_viewer){collect_printed, result};
    const dy_value *value = before && text ? dy_execute(cx, workspace, statement) : NULL;
    workspace->viewer = (dy_viewer){0};
    if (!value)
        return false;
    bool shows = dy_statement_shows(workspace);
    if (result->printed && !shows)
        value = result->printed->count == 1 ? result->printed->items[0] : result->printed;
    ui_keep(&result->value, value);
    if (dy_node_is_call(statement, "write"))
        ui_keep(&result->written, value);
    return ui_keep_text(cx, &result->shown, shows || result->printed ? text : NULL) &&
           note_changes(cx, result, before, text);
}

static const void *run_step(dy_context *cx, dy_workspace *workspace, const dy_value *unused,
                            const void *input) {
    (void)unused;
    const ui_step_request *request = input;
    step_result *result = dy_object(cx, sizeof *result, destroy_result);
    if (!result)
        return NULL;
    result->workspace = dy_retain(workspace);
    if (request->value) {
        result->value = dy_retain(request->value);
        result->line = dy_retain(request->line);
        result->table = dy_retain(request->table);
        return dy_workspace_set(cx, workspace, request->table, request->value) ? result : NULL;
    }
    /* Only now is it known which tables the line may name: a step before it may have made one. */
    const char *line = request->subject
                           ? dy_compose_with_table(cx, workspace, request->line, request->subject)
                           : request->line;
    const dy_node *program = line ? dy_parse(cx, line) : NULL;
    result->files = dy_retain(dy_file_log_new(cx, request->replays));
    bool ok = program && result->files;
    cx->files = result->files;
    for (size_t i = 0; ok && i < program->count; i++)
        ok = run_statement(cx, workspace, program->children[i], result);
    cx->files = NULL;
    return ok ? result : NULL;
}

/* Resets a tab that is about to open. A temporary table inherits the current one's roles. */
static void prepare_tab(ui_session *ui, ui_tab *tab, const ui_step_request *request) {
    ui_table *table = &tab->table;
    ui_tab *origin = ui->tabs->current;
    tab->origin = origin == tab ? NULL : origin;
    table->temporary = request->temporary;
    ui_keep(&table->path, NULL);
    ui_keep(&table->read, NULL);
    ui_keep(&tab->redoable, request->temporary ? ui->history->furthest : NULL);
    const ui_names *none = ui->tabs->no_names;
    bool inherits = request->temporary && origin;
    ui_copy_roles(&table->roles, inherits ? &origin->table.roles : NULL, none);
    ui_keep(&table->marks, none);
    table->column = 0;
}

static void land_on_column(ui_table *table, const ui_tab *origin) {
    const char *name = origin ? ui_column_name(&origin->table) : NULL;
    size_t position = name ? dy_table_find(table->schema, name) : DY_NO_COLUMN;
    table->column = position == DY_NO_COLUMN ? 0 : position;
}

/* Whatever came to the front now would take the keys that are meant for that form. */
static bool form_came_later(const ui_session *ui, const ui_pane *asker) {
    const ui_pane *top = ui_top(ui);
    return top && top->form && top != asker;
}

bool ui_is_typing(const ui_session *ui, const ui_pane *asker) {
    return ui_dialog_is_open(ui) || form_came_later(ui, asker);
}

static void bring_to_front(ui_session *ui, ui_tab *tab, const ui_step_request *request) {
    if (ui_is_typing(ui, request->asker) && !request->at_start && tab != ui->tabs->current)
        ui_say(ui, "%s is ready, among the tables that Tab goes through", tab->table.name);
    else
        ui_tab_select(ui, tab);
}

/* Whether a form has put its result under the name of another table than its own. */
static bool form_replaced_other(const ui_pane *pane, const ui_tab *tab) {
    return pane && pane->form && pane->table != &tab->table;
}

static void record(ui_session *ui, const ui_pane *pane, const ui_step_request *request,
                   const step_result *result) {
    ui_tab *tab = result->table ? ui_tab_named(ui, result->table) : NULL;
    if (result->table && !tab)
        return;
    bool is_new = tab && !tab->open;
    if (is_new)
        prepare_tab(ui, tab, request);
    ui_record step = {.line = result->line,
                      .workspace = result->workspace,
                      .table = result->table,
                      .file = request->file,
                      .files = result->files,
                      .anchored_line = request->anchored_line,
                      .at_start = request->at_start,
                      .temporary = request->temporary};
    if (!ui_history_add(ui, step)) {
        ui_tabs_follow(ui); /* a file's first rows must not pass for the whole */
        return;
    }
    if (!tab || !tab->open)
        return;
    if (request->path || request->temporary)
        ui_keep(&tab->original, tab->table.value);
    if (request->temporary)
        land_on_column(&tab->table, tab->origin);
    if (request->path) {
        ui_keep(&tab->table.path, request->path);
        ui_keep(&tab->table.read, request->read);
        ui_forget_warnings(ui, tab->table.name);
        ui_keep(&ui->messages->subject, tab->table.name);
    }
    if (!request->stay && (is_new || request->shows || form_replaced_other(pane, tab)))
        bring_to_front(ui, tab, request);
}

static void end_preview(ui_session *ui, const ui_step_request *request) {
    ui_table *table = request->path ? ui_find_table(ui, request->table) : NULL;
    if (table && table->loading) {
        table->loading = false;
        ui->changes++;
    }
}

static void announce(ui_session *ui, const ui_step_request *request, const ui_outcome *outcome) {
    const step_result *result = outcome->result;
    if (result->written)
        ui_note_exported(ui, result->written);
    if (!request->shows)
        return;
    if (*outcome->notes) {
        ui_say(ui, "%s", outcome->notes);
        ui_log_note(ui, outcome->notes);
    } else if (result->written) {
        ui_say(ui, "Written");
    } else if (result->line && !ui_find_table(ui, result->table)) {
        ui_say(ui, "Done: %s", result->line);
    }
    if (result->shown && form_came_later(ui, request->asker))
        ui_say(ui, "Not shown, as this form is open: %s", result->shown);
    else if (result->shown)
        ui_show(ui, result->shown, result->value);
}

static void finish_step(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const ui_step_request *request = outcome->input;
    const step_result *result = outcome->result;
    end_preview(ui, request);
    if (result) {
        if (pane && !request->stay && (pane->form || request->path))
            ui_close(ui, pane);
        if (result->line)
            record(ui, pane, request, result);
        announce(ui, request, outcome);
    } else {
        ui_tabs_follow(ui);
    }
    if (request->done)
        request->done(ui, pane,
                      &(ui_outcome){.line = request->line,
                                    .value = result ? result->value : NULL,
                                    .input = request->input ? request->input : request->table,
                                    .notes = outcome->notes,
                                    .error = outcome->error});
}

static void destroy_request(void *object) {
    ui_step_request *request = object;
    dy_release(request->line);
    dy_release(request->subject);
    dy_release(request->table);
    dy_release(request->input);
    dy_release(request->value);
    dy_release(request->path);
    dy_release(request->read);
    dy_release(request->file);
    dy_release(request->anchored_line);
    dy_release(request->asker);
}

void ui_request_step(ui_session *ui, ui_pane *pane, ui_step_request request) {
    dy_context *cx = ui->cx;
    ui_step_request *copy = request.line ? dy_object(cx, sizeof *copy, destroy_request) : NULL;
    if (!copy)
        return;
    *copy = request;
    copy->asker = dy_retain(pane ? pane : ui_top(ui));
    copy->line = copy->subject = copy->table = copy->path = copy->file = copy->anchored_line = NULL;
    dy_retain(copy->input);
    dy_retain(copy->value);
    dy_retain(copy->read);
    if (ui_keep_text(cx, &copy->line, request.line) &&
        ui_keep_text(cx, &copy->subject, request.subject) &&
        ui_keep_text(cx, &copy->table, request.table) &&
        ui_keep_text(cx, &copy->path, request.path) &&
        ui_keep_text(cx, &copy->file, request.file) &&
        ui_keep_text(cx, &copy->anchored_line, request.anchored_line))
        ui_start(ui, pane,
                 (ui_job){.kind = UI_JOB_TASK,
                          .work = run_step,
                          .input = copy,
                          .done = finish_step,
                          .doing = request.path ? "Reading" : NULL,
                          .opens_file = request.path != NULL});
}

void ui_step(ui_session *ui, ui_pane *pane, const char *line, ui_done done) {
    ui_request_step(ui, pane, (ui_step_request){.line = line, .done = done});
}

void ui_cancel_steps(ui_session *ui, const ui_pane *pane) {
    ui_cancel(ui, pane, finish_step);
}

void ui_run_command(ui_session *ui, const char *line) {
    const ui_table *table = ui_current_table(ui);
    ui_request_step(
        ui, NULL,
        (ui_step_request){.line = line, .subject = table ? table->name : NULL, .shows = true});
}

void ui_open_computed(ui_session *ui, const char *name, const char *code, const dy_value *value) {
    const char *fresh = ui_fresh_name(ui, name);
    const char *quoted = fresh && code ? dy_quote_name(ui->cx, fresh) : NULL;
    /* After a step that is waiting, the code may give another value, and a script would have that.
     */
    if (ui_queue_has_task(ui, NULL))
        value = NULL;
    if (quoted)
        ui_request_step(ui, NULL,
                        (ui_step_request){.line = dy_format(ui->cx, "%s <- %s", quoted, code),
                                          .table = fresh,
                                          .value = value,
                                          .temporary = true});
}

void ui_open_temporary(ui_session *ui, const char *name, const char *code) {
    ui_open_computed(ui, name, code, NULL);
}

void ui_open_rows(ui_session *ui, const ui_table *table, const char *condition) {
    if (condition)
        ui_open_temporary(ui, dy_format(ui->cx, "%s_rows", table->name),
                          dy_format(ui->cx, "subset(%s, %s)", table->code, condition));
}

bool ui_close_table(ui_session *ui, ui_tab *tab) {
    const ui_record *last = ui->history->last;
    bool only_looked = tab->table.temporary && last->temporary &&
                       last->depth > ui->history->oldest &&
                       strcmp(last->table, tab->table.name) == 0 && !ui_queue_has_task(ui, NULL);
    if (!only_looked) {
        ui_step(ui, NULL, dy_format(ui->cx, "rm(%s)", tab->table.code), NULL);
        return true;
    }
    const ui_record *before = last->previous;
    bool can_redo = tab->redoable && ui_record_at(tab->redoable, before->depth) == before;
    ui_history_go(ui, before);
    ui_keep(&ui->history->furthest, can_redo ? tab->redoable : before);
    ui_keep(&tab->redoable, NULL);
    return false;
}

/* Shows the table that the step is about, so that nothing changes out of sight. */
static void go_and_show(ui_session *ui, const ui_record *target, const ui_record *step,
                        const char *verb) {
    ui_history_go(ui, target);
    ui_tab_select(ui, ui_tab_of(ui_find_table(ui, step->table)));
    ui_say(ui, "%s %s", verb, step->line + (step->role ? strlen("# ") : 0));
}

void ui_undo(ui_session *ui, ui_pane *pane) {
    (void)pane;
    const ui_record *last = ui->history->last;
    if (ui_queue_withdraw(ui, finish_step))
        return;
    if (last->depth == 0 || last->at_start)
        ui_say(ui, "Nothing to undo");
    else if (last->depth == ui->history->oldest)
        ui_say(ui, "The tables before this step were given up to free memory");
    else
        go_and_show(ui, last->previous, last, "Undid");
}

void ui_redo(ui_session *ui, ui_pane *pane) {
    (void)pane;
    const ui_history *history = ui->history;
    const ui_record *next = ui_record_at(history->furthest, history->last->depth + 1);
    if (next == history->last || ui_queue_has_task(ui, NULL))
        ui_say(ui, "Nothing to redo");
    else
        go_and_show(ui, next, next, "Redid");
}
