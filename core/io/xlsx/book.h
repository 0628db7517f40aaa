/* A workbook that is being written, with the care that libxlsxwriter leaves to its caller. */
#ifndef DY_IO_XLSX_BOOK_H
#define DY_IO_XLSX_BOOK_H

#include "core/base/text.h"
#include "core/io/stream/libraries.h"
#include "core/io/stream/output.h"

typedef struct {
    dy_context *cx;
    lxw_workbook *book;
    lxw_worksheet *sheet; /* the last that was added */
    size_t sheets;
    dy_buffer *text;
    int descriptor;
} dy_book;

/* One that `streams` keeps its rows in a file and not in memory. It has one sheet, whose rows must
 * be written in order. */
dy_book *dy_book_new(dy_context *cx, bool streams);
/* The name must be one that Excel allows, or NULL. */
bool dy_book_add_sheet(dy_book *book, const char *name);
/* `number_format` may be NULL. */
lxw_format *dy_book_add_format(dy_book *book, const char *number_format);
/* False, with the error set, unless the library's call succeeded. */
bool dy_book_check(dy_book *book, lxw_error error);
/* Always as a string, never as a formula. Sets *cut if it is longer than a cell can be. */
bool dy_book_write_text(dy_book *book, size_t row, size_t column, dy_text text, lxw_format *format,
                        bool *cut);
bool dy_book_finish(dy_book *book, dy_output *output);

#endif
