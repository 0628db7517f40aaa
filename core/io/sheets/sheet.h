/* The cells of one sheet, whichever kind of workbook they came from. */
#ifndef DY_IO_SHEETS_SHEET_H
#define DY_IO_SHEETS_SHEET_H

#include "core/io/text/cells.h"

enum { DY_SHEET_COLUMNS = 16384 };

typedef struct {
    uint32_t row; /* from 0, as is the column */
    uint16_t column;
    uint8_t type; /* a dy_type; text is a code of the sheet's strings */
    union {
        int64_t whole;
        double real;
    };
} dy_sheet_cell;

/* Cells that are merged down a column, from `top` to `bottom`. */
typedef struct {
    uint32_t top, bottom;
    uint16_t column;
} dy_merge;

typedef struct {
    size_t skip;       /* the rows at the top that are not wanted */
    size_t row_limit;  /* a reader may stop after so many rows that have cells */
    bool has_more;     /* it did */
    dy_pool *strings;  /* shared with the workbook's other sheets */
    dy_buffer *cells;  /* dy_sheet_cell: those that are not empty, row by row */
    dy_buffer *merges; /* dy_merge */
    /* Counts of cells, for warnings. */
    size_t errors, uncomputed, early_dates;
} dy_sheet;

/* Empty, and set to take what the options ask for. */
bool dy_sheet_start(dy_context *cx, dy_sheet *sheet, dy_pool *strings,
                    const dy_read_options *options);
/* An empty cell is passed over. */
bool dy_sheet_put(dy_context *cx, dy_sheet *sheet, size_t row, size_t column, dy_typed_cell cell);
/* For cells that were not put row by row. */
void dy_sheet_sort(dy_sheet *sheet);

static inline dy_sheet_cell *dy_sheet_cells(const dy_sheet *sheet) {
    return (dy_sheet_cell *)(void *)sheet->cells->data;
}

static inline size_t dy_sheet_count(const dy_sheet *sheet) {
    return sheet->cells->size / sizeof(dy_sheet_cell);
}

/* Repeats each merged cell that starts from row `first` to before `end` in the rows that it covers,
 * as far as those have other cells. */
bool dy_fill_merges(dy_context *cx, dy_sheet *sheet, size_t first, size_t end);
/* The table in a sheet that is not empty. Warns of what was guessed or lost. */
const dy_table *dy_sheet_table(dy_context *cx, dy_sheet *sheet, const dy_read_options *options);

#endif
