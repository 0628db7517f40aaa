/* A list to choose from, which typing narrows by name or label. */
#ifndef UI_WIDGETS_PICKER_H
#define UI_WIDGETS_PICKER_H

#include "ui/widgets/editor.h"
#include "ui/widgets/names.h"
#include "ui/widgets/scroll.h"

/* Space ticks, but names have spaces too. So a tick after typing stays open to doubt while the
 * next letters could still spell one name, such as "Country Name". */
typedef struct {
    size_t start;    /* in the filter, of what follows that space; 0 when nothing is in doubt */
    bool whole_name; /* what came before it was all of the name that it ticked */
    const size_t *before; /* retained: the choices without that tick */
    size_t before_count;
    size_t item; /* that it ticked */
} ui_doubtful_tick;

/* Read the fields freely; change them by the functions. */
typedef struct {
    bool multiple;
    const ui_items *items;
    const ui_names *names; /* the choices, in the order in which they were made */
    const size_t *choices; /* their positions */

    ui_editor *filter;
    size_t *shown; /* the positions that pass the filter, best first */
    ui_scroll scroll;
    bool ticked; /* something was ticked or unticked since the filter last changed */
    bool typed;  /* the filter changed since the list opened */
    ui_doubtful_tick doubt;
} ui_picker;

ui_picker *ui_picker_new(dy_context *cx, bool multiple);
/* Choices whose names are among the new items stay. */
bool ui_picker_set_items(dy_context *cx, ui_picker *picker, const ui_items *items);
/* These replace the choices. Names that no item has are left out. */
bool ui_picker_choose(dy_context *cx, ui_picker *picker, const size_t *choices, size_t count);
bool ui_picker_choose_names(dy_context *cx, ui_picker *picker, const ui_names *names);

/* Clears the filter, and puts the cursor on that name, or if it is NULL on the first choice. */
void ui_picker_open(dy_context *cx, ui_picker *picker, const char *name);
/* UI_CHANGED: the choices did. A single choice follows the cursor. */
ui_effect ui_picker_key(dy_context *cx, ui_picker *picker, ui_key key);
/* Makes that one of the rows that are shown the first. */
void ui_picker_move_to_top(ui_picker *picker, size_t row);
/* For Enter: chooses the item under the cursor, unless the user has been ticking. */
ui_effect ui_picker_accept(dy_context *cx, ui_picker *picker);

/* The rows that the list would like. */
int ui_picker_height(const ui_picker *picker);
void ui_picker_draw(ui_picker *picker, ui_area area);

#endif
