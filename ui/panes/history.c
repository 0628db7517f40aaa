/* History: the steps as lines of the language. Enter goes to one; they can be saved as a script. */
#include "ui/panes/overwrite.h"
#include "ui/panes/search.h"
#include "ui/registry.h"
#include "ui/saved/r/script.h"
#include "ui/saved/script.h"
#include "ui/session/messages.h"
#include "ui/session/queue.h"
#include "ui/session/tabs.h"

typedef struct {
    ui_pane pane;
    ui_scroll scroll; /* row 0 is the first step */
} history_pane;

static void open_history(ui_session *ui) {
    history_pane *self = ui_push(ui, &ui_history_pane, sizeof *self);
    if (self)
        ui_set_title(ui, &self->pane, "History");
}

/* NULL when there are no steps. */
static const ui_record *current(const ui_session *ui, const ui_pane *pane) {
    size_t depth = ((const history_pane *)pane)->scroll.cursor + 1;
    const ui_record *step = ui_record_at(ui->history->furthest, depth);
    return step->line ? step : NULL;
}

/* The step under the cursor is the pane's line, which shows it in full and lets it be copied. */
static void put_cursor(ui_session *ui, ui_pane *pane, size_t row) {
    ((history_pane *)pane)->scroll.cursor = row;
    const ui_record *step = current(ui, pane);
    ui_set_line(ui, pane, step ? step->line : NULL);
}

static void refresh(ui_session *ui, ui_pane *pane) {
    put_cursor(ui, pane, dy_max_size(ui->history->last->depth, 1) - 1);
}

static void draw(ui_session *ui, ui_pane *pane, ui_area area) {
    ui_scroll *scroll = &((history_pane *)pane)->scroll;
    const ui_history *history = ui->history;
    const ui_record **steps = ui_records(ui->cx, history->furthest);
    size_t count = history->furthest->depth;
    area = ui_below(area, 1);
    ui_scroll_fit(scroll, count, area.height);
    if (count == 0)
        ui_put(area, 0, 0, DY_STYLE_DIM, "No steps yet.");
    for (size_t row = scroll->first;
         steps && row < dy_min_size(count, scroll->first + scroll->page); row++) {
        int y = (int)(row - scroll->first);
        bool undone = row >= history->last->depth;
        int x = ui_put_right(area, 0, y, 6, DY_STYLE_DIM,
                             undone ? "undone" : dy_count_text(ui->cx, row + 1));
        ui_put(area, x + 2, y,
               (undone ? DY_STYLE_DIM : 0) | (row == scroll->cursor ? UI_CURSOR : 0),
               steps[row + 1]->line);
    }
}

static void move(ui_session *ui, ui_pane *pane, ui_motion motion) {
    ui_scroll *scroll = &((history_pane *)pane)->scroll;
    ui_scroll_move(scroll, motion);
    put_cursor(ui, pane, scroll->cursor);
}

static void click(ui_session *ui, ui_pane *pane, int x, int y) {
    ui_scroll *scroll = &((history_pane *)pane)->scroll;
    (void)x;
    if (y > 0 && scroll->first + (size_t)y <= scroll->count)
        put_cursor(ui, pane, scroll->first + (size_t)y - 1);
}

static const char *line_in_row(const void *steps, size_t row) {
    return ((const ui_record *const *)steps)[row + 1]->line;
}

static void search(ui_session *ui, ui_pane *pane, int direction) {
    const ui_record *furthest = ui->history->furthest, **steps = ui_records(ui->cx, furthest);
    size_t row = ((history_pane *)pane)->scroll.cursor;
    if (steps && ui_search_list(ui, steps, furthest->depth, line_in_row, direction, &row))
        put_cursor(ui, pane, row);
}

static bool has_steps(const ui_session *ui, const ui_pane *pane) {
    (void)pane;
    return ui->history->furthest->depth > 0;
}

static void go_to_step(ui_session *ui, ui_pane *pane) {
    const ui_record *step = current(ui, pane);
    if (ui_queue_has_task(ui, NULL)) {
        ui_say(ui, "A step is still running: Ctrl-C cancels it");
        return;
    }
    if (step->depth < ui->history->oldest) {
        ui_say(ui, "The tables before step %zu were given up to free memory", ui->history->oldest);
        return;
    }
    ui_close(ui, pane);
    ui_history_go(ui, step);
    ui_tab_select(ui, ui_tab_of(ui_find_table(ui, step->table)));
    ui_say(ui, "At step %zu of %zu", step->depth, ui->history->furthest->depth);
}

typedef struct {
    const dy_buffer *text; /* one of these two */
    const ui_r_script *r_script;
    const dy_workspace *workspace; /* that the script makes */
    size_t steps;
    const char *path; /* NULL until it is given */
    bool quits;
} saving;

static void destroy_saving(void *object) {
    saving *job = object;
    dy_release(job->text);
    dy_release(job->r_script);
    dy_release(job->workspace);
    dy_release(job->path);
}

/* The warnings of a save, each ending in a NUL. Left to the job, they would hide that it succeeded.
 */
typedef struct {
    dy_context *cx;
    dy_buffer *texts;
} remarks;

static void keep_remark(void *listener, dy_notice kind, const char *text) {
    const remarks *self = listener;
    (void)kind;
    dy_buffer_append(self->cx, self->texts, text, strlen(text) + 1);
}

static const void *write_file(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                              const void *input) {
    const saving *job = input;
    (void)workspace, (void)value;
    remarks kept = {cx, dy_buffer_new(cx)};
    if (!kept.texts)
        return NULL;
    void (*notify)(void *, dy_notice, const char *) = cx->notify;
    void *listener = cx->listener;
    cx->notify = keep_remark;
    cx->listener = &kept;
    bool ok = job->text ? ui_save_text(cx, job->text, job->path)
                        : ui_r_script_save(cx, job->r_script, job->path);
    cx->notify = notify;
    cx->listener = listener;
    return ok ? kept.texts : NULL;
}

static void saved(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    const saving *job = outcome->input;
    (void)pane;
    if (outcome->error)
        return;
    ui_note_script_saved(ui, job->workspace);
    ui->quitting = ui->quitting || job->quits;
    const char *folder = job->r_script ? ui_r_data_folder(ui->cx, job->path) : NULL;
    const dy_buffer *texts = outcome->result;
    ui_report_warnings(ui, (dy_text){texts->data, texts->size});
    const char *warned = texts->size > 0 ? ui->messages->shown.text : NULL;
    ui_say(ui, "Saved %s to %s%s%s%s%s", dy_counted(ui->cx, job->steps, "step"), job->path,
           folder ? ", and the data to " : "", folder ? folder : "", warned ? "\n" : "",
           warned ? warned : "");
}

static void start_saving(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_start(
        ui, pane,
        (ui_job){.kind = UI_JOB_TASK, .work = write_file, .input = answer->data, .done = saved});
}

static void take_path(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    if (!*answer->text || strcmp(answer->text, "-") == 0) {
        dy_set_error(ui->cx, DY_INVALID, "give the name of a file");
        return;
    }
    saving *job = (saving *)answer->data;
    if (ui_keep_text(ui->cx, &job->path, answer->text))
        ui_confirm_overwrite(ui, pane, job->path, job, start_saving);
}

static const ui_r_script *gather_for_r(dy_context *cx, const ui_history *history) {
    const ui_record **steps = ui_records(cx, history->last);
    ui_r_script *script =
        steps ? ui_r_script_new(cx, steps[history->oldest]->workspace, history->oldest) : NULL;
    for (size_t i = history->oldest + 1; script && i <= history->last->depth; i++)
        if (!ui_r_script_add(cx, script, steps[i]->line, steps[i]->workspace, steps[i]->files))
            return NULL;
    return script;
}

static const dy_buffer *gather_text(dy_context *cx, const ui_record *last) {
    dy_buffer *text = dy_buffer_new(cx);
    return text && ui_write_script(cx, last, text) ? text : NULL;
}

typedef enum { FOR_DESCRY, FOR_R, BEFORE_QUITTING } purpose;

static void ask_path(ui_session *ui, ui_pane *pane, purpose why) {
    bool for_r = why == FOR_R;
    const char *own = ui->options->script ? ui->options->script : "steps.descry";
    const ui_record *last = ui->history->last;
    saving *job = dy_object(ui->cx, sizeof *job, destroy_saving);
    if (!job)
        return;
    *job = (saving){.text = for_r ? NULL : dy_retain(gather_text(ui->cx, last)),
                    .r_script = for_r ? dy_retain(gather_for_r(ui->cx, ui->history)) : NULL,
                    .workspace = dy_retain(last->workspace),
                    .steps = last->depth,
                    .quits = why == BEFORE_QUITTING};
    if (dy_failed(ui->cx))
        return;
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_PATH,
                         .prompt = for_r ? "Save the R script as" : "Save the script as",
                         .initial = for_r ? "steps.R" : own,
                         .data = job,
                         .done = take_path});
}

static void save_script(ui_session *ui, ui_pane *pane) {
    ask_path(ui, pane, FOR_DESCRY);
}

static void save_r_script(ui_session *ui, ui_pane *pane) {
    ask_path(ui, pane, FOR_R);
}

void ui_save_and_quit(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    (void)answer;
    ask_path(ui, pane, BEFORE_QUITTING);
}

static const ui_action actions[] = {
    {'s', "save-script", "save script",
     "Save the steps as a script, to carry on from or to run again", save_script,
     .available = has_steps, .alias = 'e'},
    {'r', "save-r-script", "save for R", "Save the steps as an R script for collapse",
     save_r_script, .available = has_steps},
    {UI_KEY_ENTER, "go-to-step", "go to step", "Undo or redo up to this step", go_to_step,
     .available = has_steps},
    {'u', "undo", .hint = "undo"},
    {'U', "redo", .hint = "redo"},
    {0},
};

const ui_pane_type ui_history_pane = {
    .title = "History",
    .actions = actions,
    .open = open_history,
    .refresh = refresh,
    .draw = draw,
    .move = move,
    .click = click,
    .search = search,
};
