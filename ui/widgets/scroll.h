/* A cursor in a list that is longer than its window. */
#ifndef UI_WIDGETS_SCROLL_H
#define UI_WIDGETS_SCROLL_H

#include "ui/terminal/keys.h"

#include <stddef.h>

/* Starts zeroed. The cursor may be set directly. */
typedef struct {
    size_t cursor, first; /* first is the item at the top of the window */
    size_t count, page;   /* as ui_scroll_fit last had them */
} ui_scroll;

/* Call before drawing: keeps the cursor among the items, and the window around the cursor. */
void ui_scroll_fit(ui_scroll *scroll, size_t count, int height);
/* Follows the vertical motions and ignores the others. */
void ui_scroll_move(ui_scroll *scroll, ui_motion motion);
/* The same for text without a cursor: every motion shifts the window. */
void ui_scroll_pan(ui_scroll *scroll, ui_motion motion);

#endif
