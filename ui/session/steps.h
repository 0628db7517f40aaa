/* The ways of making and unmaking steps that panes do not need. For theirs, see ui/jobs.h. */
#ifndef UI_SESSION_STEPS_H
#define UI_SESSION_STEPS_H

#include "ui/session/tabs.h"

typedef struct {
    const char *line;
    const char *subject; /* the table that a line which names none works on; optional */
    bool shows;          /* as at the prompt: the last statement's value is shown */
    bool stay;           /* no table comes to the front, and no pane closes */
    bool replays;        /* it has run before, so it must write no file */
    ui_done done;
    const void *input; /* for `done`, which gets the table's name without one */

    const char *table;     /* that it makes, for the three kinds below */
    const dy_value *value; /* of that table, if it has been computed already */
    bool temporary;
    const char *path; /* that it reads */
    const dy_read_options *read;
    const char *file, *anchored_line; /* as in ui_record */
    bool at_start;

    const ui_pane *asker; /* set on the copy: its pane, or else the one that was on top */
} ui_step_request;

/* Copies the strings, and retains the blocks. */
void ui_request_step(ui_session *ui, ui_pane *pane, ui_step_request request);
/* Whether a question or a form other than `asker`, which may be NULL, is open. A table that came to
 * the front now would take the keys that are meant for that. */
bool ui_is_typing(const ui_session *ui, const ui_pane *asker);
/* Runs a line as typed at the prompt. */
void ui_run_command(ui_session *ui, const char *line);
/* ui_open_temporary for code whose value is known; NULL has it computed. */
void ui_open_computed(ui_session *ui, const char *name, const char *code, const dy_value *value);

/* Returns whether that is a step: not for a temporary table that was only looked at. */
bool ui_close_table(ui_session *ui, ui_tab *tab);
void ui_undo(ui_session *ui, ui_pane *pane);
void ui_redo(ui_session *ui, ui_pane *pane);

#endif
