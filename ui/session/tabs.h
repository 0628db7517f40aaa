/* The open tables. Each has a tab, with its own stack of panes. */
#ifndef UI_SESSION_TABS_H
#define UI_SESSION_TABS_H

#include "ui/pane.h"
#include "ui/session/history.h"

/* A tab lasts the whole session, so that its roles come back with an undo. */
typedef struct ui_tab {
    ui_table table;
    struct ui_tab *next;
    bool open;    /* the workspace has it, or it is loading */
    ui_pane *top; /* NULL until it is first shown */

    /* Its values that a file holds, or that nobody would miss. */
    const dy_value *original, *exported;
    /* Roles to offer, or NULL. */
    const char *likely_weight;
    const ui_names *likely_panel;
    bool likely_design; /* its columns suggest strata, clusters or replicates */

    struct ui_tab *origin;     /* to which closing it goes back, or NULL */
    const ui_record *redoable; /* before a temporary table was opened */
} ui_tab;

typedef struct ui_tabs {
    ui_tab *first;
    ui_tab *current;              /* NULL when no table is open */
    ui_pane *home;                /* the stack for that case */
    const dy_value *saved_report; /* that a script has */
    /* Made once, so that a tab can be left sound when memory runs out. */
    const ui_names *no_names;
    const dy_table *no_columns;
} ui_tabs;

ui_tabs *ui_tabs_new(dy_context *cx);
/* The tab of that name, open or not, which is made if there is none. */
ui_tab *ui_tab_named(ui_session *ui, const char *name);

static inline ui_tab *ui_tab_of(const ui_table *table) {
    return (ui_tab *)table;
}

/* Opens, updates and closes tabs to agree with ui->workspace. */
void ui_tabs_follow(ui_session *ui);
/* Shows the first rows of a file that is being read. */
void ui_tab_preview(ui_session *ui, ui_tab *tab, const dy_value *value);
/* Brings it to the front, if it is open. */
void ui_tab_select(ui_session *ui, ui_tab *tab);
/* Goes to the next (1) or previous (-1) open tab. */
void ui_tabs_cycle(ui_session *ui, int step);

/* Lets go of the values that `gone` had and `next` has not, as undo will not bring them back. */
void ui_tabs_forget(ui_session *ui, const dy_workspace *gone, const dy_workspace *next);

/* The open tables whose changes are in no file. */
const ui_names *ui_unsaved_tables(ui_session *ui);
/* An exported report cannot be changed or made again, so only a script counts as saving it. */
bool ui_has_unsaved_report(const ui_session *ui);
/* Notes that a script which makes that workspace is in a file. */
void ui_note_script_saved(ui_session *ui, const dy_workspace *workspace);

/* Sees that there is a pane on top, and that it is up to date. NULL while files are awaited. */
ui_pane *ui_prepare_top(ui_session *ui);
/* Closes all of a stack: a tab's `top`, or `home`. */
void ui_close_stack(ui_session *ui, ui_pane **top);

#endif
