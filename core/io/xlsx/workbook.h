/* What a workbook's sheets refer to, and the cells of one sheet. */
#ifndef DY_IO_XLSX_WORKBOOK_H
#define DY_IO_XLSX_WORKBOOK_H

#include "core/io/stream/source.h"
#include "core/io/text/cells.h"

/* What a cell's number format makes of its number. */
typedef enum {
    DY_STYLE_NUMBER,
    DY_STYLE_DATE,
    DY_STYLE_DATETIME,
    DY_STYLE_TIME,
    DY_STYLE_DURATION,
} dy_cell_style;

typedef struct {
    dy_cell_style style;
    /* For codes with leading zeros: a 0 for each digit, and any dashes, as in 00000-0000. Else "".
     */
    char digits[24];
} dy_cell_format;

typedef struct {
    const char *part;
    bool hidden;
} dy_sheet_entry;

typedef struct {
    const dy_source *zip;
    bool from_1904;
    dy_pool *sheet_names;
    dy_buffer *sheets; /* a dy_sheet_entry for each name */
    const char *strings_part, *styles_part;

    dy_pool *strings;  /* the shared strings, and then the sheet's own */
    dy_buffer *shared; /* the int32_t code of each shared string */
    dy_buffer *styles; /* a dy_cell_format for each style */
} dy_workbook;

/* Only as far as the list of sheets. */
dy_workbook *dy_workbook_open(dy_context *cx, const dy_source *zip);
/* The shared strings and the styles. */
bool dy_workbook_load(dy_context *cx, dy_workbook *book);

typedef struct {
    uint32_t row; /* from 0, as is the column */
    uint16_t column;
    uint8_t type; /* a dy_type; text is a code of the workbook's strings */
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
    dy_buffer *cells;  /* dy_sheet_cell: those that are not empty, row by row */
    dy_buffer *merges; /* dy_merge */
    bool has_more;     /* rows follow those that were read */
} dy_sheet;

/* The cells below `skip` rows, in at most `row_limit` rows. */
bool dy_read_sheet(dy_context *cx, dy_workbook *book, const char *part, size_t skip,
                   size_t row_limit, dy_sheet *read);
/* Repeats each merged cell that starts from row `first` to before `end` in the rows that it covers,
 * as far as those have other cells. */
bool dy_fill_merges(dy_context *cx, dy_sheet *sheet, size_t first, size_t end);

#endif
