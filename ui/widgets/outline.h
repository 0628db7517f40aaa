/* A nested list as rows, in which branches open and close. */
#ifndef UI_WIDGETS_OUTLINE_H
#define UI_WIDGETS_OUTLINE_H

#include "core/base/limits.h"
#include "core/base/pattern.h"
#include "core/table/value.h"

/* Row 0 is the whole list. */
typedef struct {
    const dy_value *parent; /* NULL in row 0 */
    uint32_t position;      /* among the parent's items */
    uint16_t depth;
    bool open;
} ui_outline_row;

/* Starts zeroed; both fields are retained. */
typedef struct {
    const dy_value *root;
    dy_buffer *rows;
} ui_outline;

typedef struct {
    size_t depth;
    uint32_t positions[DY_MAX_NESTING];
} ui_outline_path;

/* Shows that list, open one level deep. */
bool ui_outline_start(dy_context *cx, ui_outline *outline, const dy_value *root);
void ui_outline_release(ui_outline *outline);

size_t ui_outline_count(const ui_outline *outline);
const ui_outline_row *ui_outline_at(const ui_outline *outline, size_t row);
const dy_value *ui_outline_value(const ui_outline *outline, size_t row);
/* Of a row other than 0. */
size_t ui_outline_parent(const ui_outline *outline, size_t row);
void ui_outline_path_to(const ui_outline *outline, size_t row, ui_outline_path *path);

/* Neither does anything to a row that is no branch, or is so already. */
bool ui_outline_open(dy_context *cx, ui_outline *outline, size_t row);
void ui_outline_close(ui_outline *outline, size_t row);
/* Opens the branches on the path, and returns the row at its end. */
size_t ui_outline_reveal(dy_context *cx, ui_outline *outline, const ui_outline_path *path);

/* Moves *path on to the next (1) or previous (-1) item, open or not, whose name or single value
 * matches; 0 starts at *path itself. False if there is none. Safe on any thread. */
bool ui_outline_find(dy_context *cx, const dy_value *root, dy_pattern *pattern, int direction,
                     ui_outline_path *path);

#endif
