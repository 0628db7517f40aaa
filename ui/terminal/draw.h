/* Drawing. Any text is safe to draw: it is made printable and clipped to the area, whose top left
 * is 0, 0. NULL draws nothing. Each function that draws text returns the x just after it. */
#ifndef UI_TERMINAL_DRAW_H
#define UI_TERMINAL_DRAW_H

#include "core/report/cell.h"

typedef struct {
    int left, top, width, height;
} ui_area;

/* A dy_style or a ui_series, with any of these. */
typedef unsigned ui_style;

enum {
    UI_BOLD = 1 << 8,
    UI_CURSOR = 1 << 9, /* reverse video */
    UI_MATCH = 1 << 10, /* of a search */
    UI_UNDERLINE = 1 << 11,
};

/* The colours that tell a chart's series apart; they repeat after UI_SERIES_COUNT. */
ui_style ui_series(size_t series);
enum { UI_SERIES_COUNT = 6 };

/* A part of an area, clipped to it. */
ui_area ui_part(ui_area area, int x, int y, int width, int height);
/* The rows from y down. */
ui_area ui_below(ui_area area, int y);

/* Text that is too long for the area ends in an ellipsis. x may be negative, to scroll sideways. */
int ui_put(ui_area area, int x, int y, ui_style style, const char *text);
int ui_put_text(ui_area area, int x, int y, ui_style style, dy_text text);
int ui_printf(ui_area area, int x, int y, ui_style style, const char *format, ...) DY_PRINTF(5, 6);
/* Exactly `width` cells: padded on the right, or on the left, or cut with an ellipsis. */
int ui_put_left(ui_area area, int x, int y, int width, ui_style style, const char *text);
int ui_put_right(ui_area area, int x, int y, int width, ui_style style, const char *text);
/* Breaks at spaces and line ends, from row y (which may be negative) down. Returns the rows that
 * the whole text takes, so an area of height 0 just measures it. */
int ui_put_wrapped(ui_area area, int y, ui_style style, const char *text);
/* Blanks an area, to draw over what is there. */
void ui_clear(ui_area area);
/* Adds UI_CURSOR, UI_MATCH and the like to cells that have been drawn. */
void ui_highlight(ui_area area, int x, int y, int width, ui_style style);
/* Shows the terminal's own cursor there, for this frame. */
void ui_place_caret(ui_area area, int x, int y);

/* The cells that ui_put would take, up to some thousands. */
int ui_width(const char *text);

static inline int ui_min(int a, int b) {
    return a < b ? a : b;
}

static inline int ui_max(int a, int b) {
    return a > b ? a : b;
}

#endif
