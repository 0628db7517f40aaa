/* What panes share: the workspace, the open tables and their roles, and the message line.
 * For the interface's thread only. Read the fields freely; change them by the functions,
 * most of which are in ui/session/. */
#ifndef UI_SESSION_H
#define UI_SESSION_H

#include "core/report/display.h"
#include "ui/explorer.h"
#include "ui/roles/roles.h"
#include "ui/widgets/keep.h"
#include "ui/widgets/names.h"

typedef struct ui_pane ui_pane;

/* A table, or a nested list, of the workspace. The struct outlives steps and undo; its fields
 * follow them, so retain any that a job or a pane keeps. */
typedef struct ui_table {
    const char *name;
    const char *code;      /* the name as a line must write it */
    const dy_value *value; /* only ui/rows/ looks into one that is a table */
    /* The columns and the carried roles, without any rows. Never NULL: a list has no columns. */
    const dy_table *schema;
    size_t row_count;

    /* None of these is NULL. Marks and chosen roles name columns that exist. */
    ui_roles roles;
    const ui_names *marks; /* in the order of marking */
    /* The current column, which any pane may set. Below schema->count, unless that is 0. */
    size_t column;

    const char *path;            /* of its file, or NULL */
    const dy_read_options *read; /* with which that was read, or NULL */
    bool loading;                /* it has only the first rows; jobs will see them all */
    bool temporary;              /* `q` leaves it */
} ui_table;

typedef struct {
    dy_context *cx; /* its scope closes after every event */
    const ui_options *options;
    const dy_workspace *workspace; /* as of the last step */
    dy_label_mode labels;
    const char *search; /* what `/` last asked for, or NULL */
    bool ascii;

    /* The explorer's own. */
    bool all_hints;
    uint32_t changes; /* that are no steps, such as of the label mode, so far */
    struct ui_tabs *tabs;
    struct ui_queue *queue;
    struct ui_history *history;
    struct ui_journal *journal;
    struct ui_dialog *dialog;
    struct ui_messages *messages;
    bool quitting;
} ui_session;

/* For the event loop, which sets cx, options and ascii. Starts the worker, and asks it for the
 * files of the command line. The session's parts are held by cx. */
bool ui_session_open(ui_session *ui);
/* False if the worker does not end soon, in which case cx must not be closed. */
bool ui_session_close(ui_session *ui);

/* How values are to be shown now. */
static inline dy_display_options ui_display_options(const ui_session *ui) {
    return (dy_display_options){
        .digits = ui->workspace->settings.digits, .labels = ui->labels, .ascii = ui->ascii};
}

/* That of the pane on top; NULL when none is open. */
ui_table *ui_current_table(const ui_session *ui);
/* NULL when no such table is open. */
ui_table *ui_find_table(const ui_session *ui, const char *name);
/* The names of the open tables (not lists), labelled with their sizes, for a picker. */
ui_items *ui_table_items(ui_session *ui);
/* That of the first value that is a report; NULL when there is none. */
const char *ui_report_name(const ui_session *ui);
/* `wanted`, or if that is taken, `wanted` with a number. */
const char *ui_fresh_name(ui_session *ui, const char *wanted);

/* The current column's name; NULL when the table has none. */
const char *ui_column_name(const ui_table *table);
/* The marked columns, or else the current one. */
const ui_names *ui_chosen_columns(ui_session *ui, const ui_table *table);
void ui_set_marks(ui_table *table, const ui_names *marks);

/* One line for the user, until the next key. For an error, dy_fail(ui->cx, ...) does the same. */
void ui_say(ui_session *ui, const char *format, ...) DY_PRINTF(2, 3);
/* To the clipboard, by OSC 52, and says so. */
void ui_copy(ui_session *ui, const char *text);
/* Notes that the table's present state is in a file, so that quitting need not ask about it. */
void ui_note_exported(ui_session *ui, const dy_value *value);

#endif
