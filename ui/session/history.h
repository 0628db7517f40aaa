/* The steps so far, each with the workspace that it left. */
#ifndef UI_SESSION_HISTORY_H
#define UI_SESSION_HISTORY_H

#include "core/base/file_log.h"
#include "ui/session.h"

/* The first has no line: it is the workspace before any step. */
typedef struct ui_record {
    const struct ui_record *previous;
    size_t depth;    /* the number of steps up to and with this one */
    uint32_t serial; /* never used twice */
    const char *line;
    const dy_workspace *workspace; /* see ui_history.oldest */
    size_t replaced_bytes; /* of the columns that the step before had, and this one has not */
    const char *table;     /* that it changed, if it changed one; or NULL */
    bool has_roles;        /* that table was open afterwards */
    ui_roles roles;        /* that it left the table with */
    ui_role role;          /* that it set, if it did only that; its line is then a comment */
    /* If it read a file into that table: its full path, and the line with that path. */
    const char *file, *anchored_line;
    const dy_file_log *files; /* that it read, or NULL */
    bool at_start;            /* the file was on the command line */
    bool temporary;           /* it opened a temporary table */
} ui_record;

typedef struct ui_history {
    const ui_record *last;
    const ui_record *furthest; /* that redo can reach: `last` or a step after it */
    /* The depth that undo can reach. To free memory, steps before it have lost their workspaces. */
    size_t oldest;
    uint32_t serials;
} ui_history;

ui_history *ui_history_new(dy_context *cx, const dy_workspace *workspace);
/* Adds a copy of the step after the last, and goes to it. It retains the step's strings. */
bool ui_history_add(ui_session *ui, ui_record step);
/* Makes it the last, and has the tables, their roles and the journal follow. */
void ui_history_go(ui_session *ui, const ui_record *step);
/* Gives up the oldest steps' tables until undo holds at most so many bytes, or just one step. */
void ui_history_trim(ui_session *ui, size_t most_bytes);

/* The step of that depth on the way to `step`. */
const ui_record *ui_record_at(const ui_record *step, size_t depth);
/* All up to `step`, by depth. */
const ui_record **ui_records(dy_context *cx, const ui_record *step);

/* What a pane has seen, when that is no revision. */
enum { UI_NEVER_REFRESHED, UI_OUT_OF_DATE };

/* Changes whenever panes must refresh; undoing a step gives the earlier number back. */
static inline uint64_t ui_revision(const ui_session *ui) {
    return (uint64_t)ui->history->last->serial << 32 | ui->changes;
}

#endif
