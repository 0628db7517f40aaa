/* The table pane's state, and its actions, which the files of this folder share out by job. */
#ifndef UI_PANES_TABLE_VIEW_H
#define UI_PANES_TABLE_VIEW_H

#include "ui/panes/table.h"
#include "ui/rows/rows.h"
#include "ui/widgets/grid.h"

/* How the user has chosen to see a column. It is no part of the data, so it is no step. */
typedef struct {
    int width; /* 0: its own */
    bool hidden, frozen;
} ui_column_layout;

typedef struct {
    ui_column_layout layout;
    dy_display display;      /* its column is NULL until first needed */
    const dy_column *window; /* retained: the rows that were last asked for, or NULL */
    size_t window_start;
    ui_column_facts facts;
    bool profiled; /* the facts have been asked for */
    bool marked;
} ui_column_view;

/* The columns of one state of the table. */
typedef struct {
    const dy_value *value; /* retained, as is its schema */
    const dy_table *schema;
    dy_selection *shown; /* retained: the positions that the grid shows, frozen ones first */
    size_t frozen;
    ui_column_view columns[];
} ui_table_view;

typedef struct {
    ui_pane pane;
    ui_grid grid;
    ui_table_view *view;   /* NULL only for want of memory */
    const ui_names *marks; /* that the view has taken over */
    bool profiling;
    const char *search; /* the text that `needle` was made from */
    dy_needle *needle;
} ui_table_state;

static inline ui_table_state *ui_table_state_of(ui_pane *pane) {
    return (ui_table_state *)pane;
}

/* view.c */
/* Follows the table's new state. Columns keep their layout by name, and through a renaming. */
void ui_view_follow(ui_session *ui, ui_table_state *self);
/* After a change of layout. */
void ui_view_arrange(ui_table_state *self);
/* Puts the grid's cursor on the table's current column, which is shown again if it was hidden. */
void ui_view_find_cursor(ui_table_state *self);
/* The reverse: makes the column under the grid's cursor the table's current one. */
void ui_view_take_cursor(ui_table_state *self);
const dy_display *ui_view_display(ui_session *ui, ui_table_state *self, size_t position);
/* The same, pointed at a window that has the row, which *row then counts from. Its column is NULL
 * on failure. */
dy_display ui_view_window(ui_session *ui, ui_table_state *self, size_t position, size_t *row);
/* Starts on the distributions that the columns on the screen still lack. */
void ui_view_profile(ui_session *ui, ui_table_state *self);
bool ui_view_has_column(const ui_session *ui, const ui_pane *pane);
bool ui_view_has_cell(const ui_session *ui, const ui_pane *pane);

/* draw.c */
void ui_table_draw(ui_session *ui, ui_pane *pane, ui_area area);
void ui_table_draw_context(ui_session *ui, ui_pane *pane, ui_area line);

/* find.c */
void ui_table_search(ui_session *ui, ui_pane *pane, int direction);
/* Marks the part of a cell that the session's search matches. */
void ui_table_mark_match(ui_session *ui, ui_table_state *self, const dy_display *display,
                         size_t row, ui_cell *cell);
void ui_table_go_to_column(ui_session *ui, ui_pane *pane);
void ui_table_go_to_row(ui_session *ui, ui_pane *pane);

/* layout.c */
void ui_table_widen(ui_session *ui, ui_pane *pane);
void ui_table_narrow(ui_session *ui, ui_pane *pane);
void ui_table_fit(ui_session *ui, ui_pane *pane);
void ui_table_freeze(ui_session *ui, ui_pane *pane);
void ui_table_hide(ui_session *ui, ui_pane *pane);
void ui_table_show_all(ui_session *ui, ui_pane *pane);
void ui_table_mark(ui_session *ui, ui_pane *pane);
void ui_table_pick_marks(ui_session *ui, ui_pane *pane);
void ui_table_unmark(ui_session *ui, ui_pane *pane);

/* steps.c */
void ui_table_sort_ascending(ui_session *ui, ui_pane *pane);
void ui_table_sort_descending(ui_session *ui, ui_pane *pane);
void ui_table_keep_value(ui_session *ui, ui_pane *pane);
void ui_table_drop_value(ui_session *ui, ui_pane *pane);
void ui_table_drop(ui_session *ui, ui_pane *pane);
void ui_table_keep_marked(ui_session *ui, ui_pane *pane);
void ui_table_move_left(ui_session *ui, ui_pane *pane);
void ui_table_move_right(ui_session *ui, ui_pane *pane);
void ui_table_rename(ui_session *ui, ui_pane *pane);
void ui_table_relabel(ui_session *ui, ui_pane *pane);
/* Runs `table <- verb(table, arguments)`. NULL arguments, as after a failure, run nothing. */
void ui_table_step(ui_session *ui, ui_pane *pane, const char *verb, const char *arguments);
/* The step that gives the current column the value of the code. */
void ui_table_replace_column(ui_session *ui, ui_pane *pane, const char *code);
/* The current column's name as code. */
const char *ui_table_column_code(ui_session *ui, const ui_pane *pane);

/* retype.c */
void ui_table_retype(ui_session *ui, ui_pane *pane);

#endif
