#include "ui/history.h"

#include "ui/journal.h"
#include "ui/tabs.h"

static void destroy_record(void *object) {
    ui_record *step = object;
    dy_release(step->line);
    dy_release(step->workspace);
    dy_release(step->table);
    dy_release(step->file);
    dy_release(step->anchored_line);
    dy_release(step->previous);
}

static const ui_record *new_record(dy_context *cx, ui_history *history, ui_record model) {
    ui_record *step = dy_object(cx, sizeof *step, destroy_record);
    if (!step)
        return NULL;
    *step = model;
    step->previous = dy_retain(history->last);
    step->depth = history->last ? history->last->depth + 1 : 0;
    step->serial = ++history->serials;
    dy_retain(step->line);
    dy_retain(step->workspace);
    dy_retain(step->table);
    dy_retain(step->file);
    dy_retain(step->anchored_line);
    ui_keep(&history->furthest, step);
    return step;
}

static void destroy_history(void *object) {
    ui_history *history = object;
    dy_release(history->last);
    dy_release(history->furthest);
}

ui_history *ui_history_new(dy_context *cx, const dy_workspace *workspace) {
    ui_history *history = dy_object(cx, sizeof *history, destroy_history);
    if (!history)
        return NULL;
    history->last = dy_retain(new_record(cx, history, (ui_record){.workspace = workspace}));
    return history->last ? history : NULL;
}

bool ui_history_add(ui_session *ui, ui_record step) {
    const ui_record *added = new_record(ui->cx, ui->history, step);
    if (added)
        ui_history_go(ui, added);
    return added != NULL;
}

void ui_history_go(ui_session *ui, const ui_record *step) {
    ui_keep(&ui->history->last, step);
    ui->workspace = step->workspace;
    ui_tabs_follow(ui);
    ui_journal_follow(ui);
}

const ui_record *ui_record_at(const ui_record *step, size_t depth) {
    while (step->depth > depth)
        step = step->previous;
    return step;
}

const ui_record **ui_records(dy_context *cx, const ui_record *step) {
    const ui_record **steps = dy_alloc(cx, step->depth + 1, sizeof *steps);
    for (; steps && step; step = step->previous)
        steps[step->depth] = step;
    return steps;
}
