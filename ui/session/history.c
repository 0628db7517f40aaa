#include "ui/session/history.h"

#include "core/base/pages.h"
#include "core/base/system.h"
#include "core/table/unshared.h"
#include "ui/saved/journal.h"
#include "ui/session/messages.h"
#include "ui/session/roles.h"

#define ALWAYS_KEPT_BYTES ((size_t)64 << 20)

static void destroy_record(void *object) {
    ui_record *step = object;
    dy_release(step->line);
    dy_release(step->workspace);
    dy_release(step->table);
    ui_copy_roles(&step->roles, NULL, NULL);
    dy_release(step->file);
    dy_release(step->files);
    dy_release(step->anchored_line);
    dy_release(step->previous);
}

static ui_record *new_record(dy_context *cx, ui_history *history, ui_record model) {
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
    dy_retain(step->files);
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

static size_t replaced_bytes(dy_context *cx, const dy_workspace *before,
                             const dy_workspace *after) {
    size_t bytes = 0;
    for (size_t i = 0; i < before->count; i++) {
        const dy_value *next = dy_workspace_get(after, dy_workspace_name(before, i));
        bytes += dy_unshared_bytes(cx, before->values[i]->table, next ? next->table : NULL);
    }
    return bytes;
}

static size_t held_bytes(const ui_history *history) {
    size_t bytes = 0;
    for (const ui_record *step = history->last; step->depth > history->oldest;
         step = step->previous)
        bytes += step->replaced_bytes;
    return bytes;
}

void ui_history_trim(ui_session *ui, size_t most_bytes) {
    ui_history *history = ui->history;
    size_t held = held_bytes(history);
    const ui_record **steps = held > most_bytes ? ui_records(ui->cx, history->last) : NULL;
    for (; steps && held > most_bytes && history->oldest + 1 < history->last->depth;
         history->oldest++) {
        ui_record *gone = (ui_record *)steps[history->oldest];
        const ui_record *next = steps[history->oldest + 1];
        ui_tabs_forget(ui, gone->workspace, next->workspace);
        ui_keep(&gone->workspace, NULL);
        held -= next->replaced_bytes;
    }
}

/* Undo may hold half of the memory that would be free without it. */
static void limit_memory(ui_session *ui) {
    size_t held = held_bytes(ui->history), oldest = ui->history->oldest;
    if (held > ALWAYS_KEPT_BYTES)
        ui_history_trim(ui, held / 2 + dy_available_memory() / 2 + dy_spare_bytes() / 2);
    if (ui->history->oldest > oldest)
        ui_log_note(ui, "Memory is short, so the oldest steps can no longer be undone");
}

static void arrive(ui_session *ui, const ui_record *step) {
    ui_keep(&ui->history->last, step);
    ui->workspace = step->workspace;
    ui_tabs_follow(ui);
}

bool ui_history_add(ui_session *ui, ui_record step) {
    step.replaced_bytes = replaced_bytes(ui->cx, ui->workspace, step.workspace);
    ui_record *added = new_record(ui->cx, ui->history, step);
    if (!added)
        return false;
    arrive(ui, added);
    const ui_table *table = ui_find_table(ui, added->table);
    if (table) {
        added->has_roles = true;
        ui_copy_roles(&added->roles, &table->roles, NULL);
    }
    ui_journal_follow(ui);
    if (!step.temporary)
        limit_memory(ui);
    return true;
}

void ui_history_go(ui_session *ui, const ui_record *step) {
    arrive(ui, step);
    ui_restore_roles(ui, step);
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
