/* What .xlsx, .xls and .ods share, so that one sheet gives one table in all three. A format lists
 * its sheets and reads their cells; this folder does the rest. */
#ifndef DY_IO_SHEETS_WORKBOOK_H
#define DY_IO_SHEETS_WORKBOOK_H

#include "core/io/sheets/sheet.h"
#include "core/table/value.h"

/* Fills a sheet that dy_sheet_start has made. `state` is the workbook's. */
typedef bool dy_sheet_reader(dy_context *cx, void *state, size_t position, dy_sheet *sheet);

typedef struct {
    dy_pool *names;    /* of its sheets */
    dy_buffer *hidden; /* a bool for each */
    dy_pool *strings;  /* the text of its cells */
    dy_sheet_reader *read_sheet;
    void *state;
} dy_workbook;

/* Without sheets. It is held by the scope. */
dy_workbook *dy_workbook_new(dy_context *cx, dy_sheet_reader *read_sheet, void *state);
/* A name that is taken gets a number. */
bool dy_workbook_add(dy_context *cx, dy_workbook *book, const char *name, bool hidden);

/* As a dy_reader and a dy_part_lister. A NULL book, as from a call that failed, gives NULL. */
const dy_value *dy_workbook_read(dy_context *cx, const dy_workbook *book,
                                 const dy_read_options *options);
const dy_table *dy_workbook_list(dy_context *cx, const dy_workbook *book);

#endif
