/* A result laid out as styled lines, for the panes and for batch text alike.
 *
 * A report is a run of sections. Each is a grid whose cells are made only when they are looked at,
 * so a report of a million rows or columns costs what its visible part costs. A report remembers
 * the widths that it has measured: draw it from one thread at a time. */
#ifndef DY_REPORT_REPORT_H
#define DY_REPORT_REPORT_H

#include "core/base/pattern.h"
#include "core/report/display.h"

typedef struct {
    dy_display_options display;
    size_t width; /* of the screen; 0 for no limit, when every row is measured and nothing is cut */
    size_t most_values; /* of a frequency table, whose others then share a row; 0 for no limit */
} dy_report_options;

/* Whether a screen of this width calls for display.compact. */
static inline bool dy_is_narrow(size_t width) {
    return width > 0 && width < 100;
}

typedef enum {
    DY_CURSOR_ROWS,  /* the cursor stands on whole rows */
    DY_CURSOR_CELLS, /* on each cell beside the stub */
    DY_CURSOR_NONE,
} dy_cursor_kind;

typedef struct dy_section dy_section;

/* Rows count from the first header row, columns from the first of the stub. What it allocates goes
 * soon after. It fails by leaving the error set. A search may call it from a second thread. */
typedef dy_cell (*dy_cell_function)(dy_context *cx, const dy_section *section, size_t row,
                                    size_t column);

struct dy_section {
    size_t rows, columns;
    size_t header; /* rows that stay on the screen while the others scroll */
    size_t stub;   /* columns that do */
    dy_cell_function cell;
    const void *source; /* for `cell`: from dy_object or dy_alloc, and retained by the report */
    dy_cursor_kind cursor;
    bool fills; /* the last column is cut to the room that is left, and never wraps */
    int tag;    /* the layout's own: tells a pane what the cursor is on */

    /* Set by the report. */
    dy_report_options options;
    size_t first_line;
    struct dy_extent *extents;
};

typedef struct dy_report {
    dy_report_options options;
    dy_section *sections;
    size_t count, capacity;
    size_t lines;
} dy_report;

dy_report *dy_report_new(dy_context *cx, const dy_report_options *options);
/* Copies the section. */
bool dy_report_add(dy_context *cx, dy_report *report, const dy_section *section);
/* One line, which the cursor passes over: text, and an optional dim note. NULL text, as from a call
 * that failed, just gives false. */
bool dy_report_add_line(dy_context *cx, dy_report *report, dy_style style, const char *text,
                        const char *note);
/* Text wrapped to the width. */
bool dy_report_add_paragraph(dy_context *cx, dy_report *report, dy_style style, const char *text);

/* The section that has this line, which must be below report->lines. */
const dy_section *dy_report_section(const dy_report *report, size_t line);
/* Whether the cursor can stand on it: not a header, nor a cell that takes the line. */
bool dy_report_is_stop(dy_context *cx, const dy_report *report, size_t line);

typedef struct {
    size_t line, column;
} dy_place;

/* The first cell, from place->line on in that direction (1 or -1) and round again, whose text or
 * note matches. False if there is none, or on failure. */
bool dy_report_find(dy_context *cx, const dy_report *report, dy_pattern *pattern, int direction,
                    dy_place *place);

/* Whether there is both a pattern and a text, and the one is found in the other. */
static inline bool dy_is_found(dy_context *cx, dy_pattern *pattern, dy_text text) {
    return pattern && text.size > 0 && dy_pattern_find(cx, pattern, text, 0);
}

#endif
