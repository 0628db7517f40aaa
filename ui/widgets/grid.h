/* A grid of any size. It asks its source only for the cells that are on the screen, and for a few
 * more by which to size a column. Headers and frozen columns stay in place. */
#ifndef UI_WIDGETS_GRID_H
#define UI_WIDGETS_GRID_H

#include "core/base/memory.h"
#include "ui/terminal/draw.h"
#include "ui/widgets/scroll.h"

typedef struct {
    const char *text; /* must last until the source is next asked; NULL is blank */
    ui_style style;
    bool right;                  /* aligned to the right */
    bool whole;                  /* like a number, it is never cut to save room */
    int match_left, match_width; /* cells of the text to highlight */
} ui_cell;

enum { UI_GRID_SAMPLE = 32 };

typedef struct {
    size_t rows, columns;
    size_t frozen;    /* leading columns that do not scroll */
    size_t stub;      /* of those, the ones that the cursor does not enter */
    int header_lines; /* above the rows */
    bool numbered;    /* row numbers on the left */
    bool passive;     /* no cursor */
    bool ascii;
    void *data;
    ui_cell (*cell)(void *data, size_t row, size_t column);
    ui_cell (*header)(void *data, int line, size_t column);
    /* Optional: gives up to UI_GRID_SAMPLE cells from all over a column, and their number. The
     * grid then asks `cell` for no row that is off the screen. */
    size_t (*sample)(void *data, size_t column, ui_cell *cells);
    /* Optional: a width that overrules the column's own, or 0. */
    int (*width)(void *data, size_t column);
} ui_grid_source;

/* Starts zeroed. The cursor, rows.cursor and column, may be set directly. */
typedef struct {
    ui_scroll rows;
    size_t column;
    /* The rest is as the last draw left it. */
    size_t first, end; /* the columns on the screen, after the frozen ones */
    size_t columns, frozen, stub;
    int header_lines, margin;
    struct ui_grid_column *sizes; /* retained */
} ui_grid;

void ui_grid_draw(dy_context *cx, ui_grid *grid, const ui_grid_source *source, ui_area area);
/* Drawing does this too. Call it so that keys which arrive before the next frame are not lost. */
void ui_grid_resize(ui_grid *grid, size_t rows, size_t columns);
void ui_grid_move(ui_grid *grid, ui_motion motion);
/* Puts the cursor on the cell at that place of the area, if there is one. */
void ui_grid_click(ui_grid *grid, int x, int y);
/* The width at which a column was last drawn; 0 if it never was. */
int ui_grid_width(const ui_grid *grid, size_t column);
/* Columns only grow, so that scrolling does not shake them. This frees their widths: call it when
 * the contents change, and when the grid is done with. The cursor stays. */
void ui_grid_reset(ui_grid *grid);

#endif
