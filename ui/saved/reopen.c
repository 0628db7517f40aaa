#include "ui/saved/reopen.h"

#include "core/lang/script.h"
#include "core/lang/syntax/walk.h"
#include "ui/saved/rerun.h"
#include "ui/session/load.h"
#include "ui/session/roles.h"
#include "ui/session/steps.h"

typedef struct {
    const char *path;
    const dy_node *program;
    size_t next;   /* statement */
    size_t passed; /* the bytes of code whose steps have been taken */
    int line;      /* of the step that is running */
    bool writes;   /* the user has allowed that */
} reopening;

static void destroy(void *object) {
    reopening *self = object;
    dy_release(self->path);
    dy_release(self->program);
}

/* Roles are no part of the language, so a script has them as comments. */
static void take_roles_up_to(ui_session *ui, reopening *self, size_t end) {
    const char *code = self->program->source;
    while (self->passed < end && !dy_failed(ui->cx)) {
        size_t size = dy_min_size(strcspn(code + self->passed, "\r\n"), end - self->passed);
        const char *line = dy_copy_text(ui->cx, code + self->passed, size);
        if (line)
            ui_set_role_from_line(ui, line);
        self->passed += size + 1;
    }
}

static void take_next_step(ui_session *ui, reopening *self);

static void stepped(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    reopening *self = (reopening *)outcome->input;
    (void)pane;
    if (outcome->error)
        dy_set_error(ui->cx, DY_INVALID, "%s stopped at line %d: %s", self->path, self->line,
                     outcome->error);
    else
        take_next_step(ui, self);
}

static void finish(ui_session *ui, reopening *self) {
    take_roles_up_to(ui, self, strlen(self->program->source));
    ui_note_script_saved(ui, ui->workspace);
    ui_tab_select(
        ui,
        ui_tab_of(ui->history->last->table ? ui_find_table(ui, ui->history->last->table) : NULL));
    if (!dy_failed(ui->cx))
        ui_say(ui, "Reopened %s: H lists the steps, u undoes them", self->path);
}

/* One at a time, so that a step that fails stops the rest. Statements on one line were one step. */
static void take_next_step(ui_session *ui, reopening *self) {
    dy_context *cx = ui->cx;
    const dy_node *program = self->program;
    if (self->next == program->count) {
        finish(ui, self);
        return;
    }
    const dy_node *first = program->children[self->next++], *last = first;
    while (self->next < program->count && program->children[self->next]->line == first->line)
        last = program->children[self->next++];
    take_roles_up_to(ui, self, first->start);
    self->passed = last->end;
    self->line = first->line;
    ui_step_request step = {
        .line = dy_copy_text(cx, program->source + first->start, last->end - first->start),
        .path = first == last ? ui_file_read_by(first) : NULL,
        .replays = !self->writes,
        .done = stepped,
        .input = self};
    step.file = step.path ? ui_full_path(cx, step.path) : NULL;
    if (step.file && step.line)
        step.anchored_line = ui_redirect_read(cx, step.line, &(ui_file){first->name, step.file},
                                              &(dy_read_options){0});
    if (!dy_failed(cx))
        ui_request_step(ui, NULL, step);
}

/* Writing that this does not foresee is discarded, as in a replay. */
static dy_walk_step find_writing(const dy_visit *at, void *job) {
    (void)job;
    const char *word = dy_node_word(at->node);
    bool writes = dy_node_is_call(at->node, "write") || dy_node_is_call(at->node, "source") ||
                  (word && strcmp(word, "write") == 0);
    return writes ? DY_WALK_STOP : DY_WALK_INTO;
}

static void start(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)pane;
    take_next_step(ui, (reopening *)answer->data);
}

static void start_with_writing(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ((reopening *)answer->data)->writes = true;
    start(ui, pane, answer);
}

void ui_reopen_script(ui_session *ui, const char *path, const ui_file *files, size_t count) {
    dy_context *cx = ui->cx;
    const char *code = dy_read_script(cx, path);
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    if (code && !program)
        dy_prefix_error(cx, "%s, line %d", path, cx->error.line);
    for (size_t i = 0; program && i < count; i++) {
        const char *redirected =
            ui_redirect_read(cx, program->source, &files[i], &ui->options->read);
        if (redirected) {
            program = dy_parse(cx, redirected);
            continue;
        }
        /* Opening it beside the script's own data would pass the old answers off as new. */
        dy_set_error(
            cx, DY_INVALID,
            "%s reads no table `%s`, so it was not run; give NAME=FILE with the name of its table",
            path, files[i].name);
        return;
    }
    reopening *self = program ? dy_object(cx, sizeof *self, destroy) : NULL;
    if (!self || !ui_keep_text(cx, &self->path, path))
        return;
    self->program = dy_retain(program);
    if (!dy_walk(program, find_writing, NULL)) {
        take_next_step(ui, self);
        return;
    }
    ui_say(ui, "%s would write files, and may replace some.", path);
    ui_ask(ui, NULL,
           (ui_question){.kind = UI_ASK_CONFIRM,
                         .prompt = "Let it write? (n opens it without writing)",
                         .data = self,
                         .done = start_with_writing,
                         .refused = start});
}
