/* What the psmat pane draws from: the matrix, and all that the worker prepares beside it. */
#ifndef UI_PANES_PANEL_PSMAT_SHEET_H
#define UI_PANES_PANEL_PSMAT_SHEET_H

#include "core/group/index.h"
#include "ui/pane.h"
#include "ui/widgets/grid.h"

enum { UI_MOST_MARKED_UNITS = 12 };

typedef struct {
    size_t count;
    size_t units[UI_MOST_MARKED_UNITS];
} ui_unit_marks;

/* Immutable, and retains all that it points to. */
typedef struct ui_sheet {
    const dy_table *matrix;
    const dy_index *index;
    bool transposed;
    bool centred; /* a change, whose shades part at 0 and not at the median */
    size_t units, periods;
    const int32_t *unit_ids; /* each unit's group in the index; NULL while they are in its order */
    const uint8_t *present;  /* a bit for each cell that has a row, by id; NULL when all have */
    /* Cells from all over, and the same ascending; NULL unless they are plain numbers. */
    const dy_column *sample, *ranked;
    const dy_column *summary; /* doubles, by period */
    const char *summary_name;
    const dy_column *times; /* doubles, by period, for the chart */
    dy_type time_type;
    ui_unit_marks marks; /* where the units that were marked in the sheet before are now */
} ui_sheet;

typedef struct {
    const char *table; /* its name */
    const char *summary_line, *summary_name;
    bool transposed, centred, sorted;
    const ui_sheet *before; /* or NULL */
    ui_unit_marks marks;
} ui_sheet_request;

/* A copy that keeps its strings and the sheet, as the input of ui_prepare_sheet. */
const ui_sheet_request *ui_sheet_request_new(dy_context *cx, ui_sheet_request request);
/* A ui_work for a line that gives the matrix. */
const void *ui_prepare_sheet(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                             const void *input);

/* `buffer` has DY_NUMBER_SIZE bytes. Never NULL. */
const char *ui_sheet_unit_name(const ui_sheet *sheet, size_t unit, char *buffer);
const char *ui_sheet_period_name(const ui_sheet *sheet, size_t period, char *buffer);

static inline const dy_column *ui_sheet_column(const ui_sheet *sheet, size_t unit, size_t period) {
    return sheet->matrix->columns[1 + (sheet->transposed ? unit : period)];
}

static inline size_t ui_sheet_row(const ui_sheet *sheet, size_t unit, size_t period) {
    return sheet->transposed ? period : unit;
}

static inline double ui_sheet_value(const ui_sheet *sheet, size_t unit, size_t period) {
    return dy_get_double(ui_sheet_column(sheet, unit, period), ui_sheet_row(sheet, unit, period));
}

static inline size_t ui_sheet_unit_id(const ui_sheet *sheet, size_t unit) {
    return sheet->unit_ids ? (size_t)sheet->unit_ids[unit] : unit;
}

/* Whether the table has a row for the cell, with or without a value. */
static inline bool ui_sheet_has_row(const ui_sheet *sheet, size_t unit, size_t period) {
    size_t bit = ui_sheet_unit_id(sheet, unit) * sheet->periods + period;
    return !sheet->present || sheet->present[bit / 8] >> bit % 8 & 1;
}

/* The grid's columns before the first cell: the rows' names, then sparklines or the summary. */
enum { UI_SHEET_STUB = 2 };

typedef struct {
    ui_grid grid;
    ui_unit_marks marks;
    bool shaded, charted;
} ui_sheet_view;

void ui_sheet_cursor(const ui_sheet *sheet, const ui_sheet_view *view, size_t *unit,
                     size_t *period);
void ui_sheet_set_cursor(const ui_sheet *sheet, ui_sheet_view *view, size_t unit, size_t period);
/* The place of a unit among the marks; marks->count when it has none. */
size_t ui_find_mark(const ui_unit_marks *marks, size_t unit);
void ui_draw_sheet(ui_session *ui, const ui_sheet *sheet, ui_sheet_view *view, ui_area area);

#endif
