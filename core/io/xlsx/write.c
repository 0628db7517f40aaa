/* A table as a sheet. libxlsxwriter reports success for much that Excel cannot open, so values are
 * vetted first. */
#include "core/base/date.h"
#include "core/io/losses.h"
#include "core/io/xlsx/book.h"
#include "core/io/xlsx/xlsx.h"
#include "core/table/block.h"

#include <math.h>

enum { WIDEST_COLUMN = 40, DATE_WIDTH = 10, DATETIME_WIDTH = 19 };

#define FIRST_OF_16_DIGITS 1000000000000000

typedef struct {
    dy_context *cx;
    const dy_table *table;
    dy_losses *losses;
    bool *rounded; /* for each column, once that has been said */
    dy_book *book;
    lxw_worksheet *sheet;
    lxw_format *heading, *date, *datetime;
} workbook;

static bool note(workbook *w, size_t column, const char *what) {
    return dy_note_loss(w->cx, w->losses, what, "%s", dy_table_name(w->table, column));
}

static bool write_string(workbook *w, size_t row, size_t column, dy_text text, lxw_format *format) {
    bool cut = false;
    if (text.size == 0)
        return note(w, column, "empty strings will read back as missing");
    return dy_book_write_text(w->book, row, column, text, format, &cut) &&
           (!cut || note(w, column, "strings were cut to Excel's 32,767 characters"));
}

/* Why a cell cannot hold the value as a number, or NULL. */
static const char *reason_for_text(dy_type type, double number) {
    if (dy_type_is_temporal(type) &&
        (number < DY_FIRST_SOUND_SERIAL || number >= DY_SERIAL_OF_YEAR_10000))
        return "dates before March 1900 or after 9999 were written as text";
    if (type == DY_INTEGER && fabs(number) >= FIRST_OF_16_DIGITS)
        return "whole numbers past Excel's 15 digits were written as text, to keep them exact";
    return fabs(number) > 1e308 ? "infinities and numbers past 1e308 were written as text" : NULL;
}

static bool needs_17_digits(double number) {
    char text[DY_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.16G", number);
    return strtod(text, NULL) != number;
}

static bool write_cell(workbook *w, size_t row, size_t position) {
    const dy_column *column = w->table->columns[position];
    lxw_row_t r = (lxw_row_t)row + 1;
    lxw_col_t c = (lxw_col_t)position;
    double number = dy_get_double(column, row);
    if (isnan(number))
        return true;
    if (column->type == DY_LOGICAL)
        return dy_book_check(
            w->book, dy_libxlsxwriter.worksheet_write_boolean(w->sheet, r, c, number != 0, NULL));
    if (dy_type_is_temporal(column->type))
        number = number / (column->type == DY_DATE ? 1 : DY_DAY_SECONDS) + DY_EXCEL_EPOCH_DAYS;
    const char *reason = reason_for_text(column->type, number);
    if (reason || dy_type_is_coded(column->type)) {
        char buffer[DY_NUMBER_SIZE];
        return (!reason || note(w, position, reason)) &&
               write_string(w, r, position, dy_get_text(column, row, buffer), NULL);
    }
    if (column->type == DY_DOUBLE && !w->rounded[position] && needs_17_digits(number))
        w->rounded[position] = note(w, position, "numbers were rounded to 16 digits");
    lxw_format *format = NULL;
    if (dy_type_is_temporal(column->type))
        format = column->type == DY_DATE ? w->date : w->datetime;
    return dy_book_check(w->book,
                         dy_libxlsxwriter.worksheet_write_number(w->sheet, r, c, number, format));
}

static bool start(workbook *w) {
    if (!dy_book_add_sheet(w->book, NULL))
        return false;
    w->sheet = w->book->sheet;
    w->heading = dy_book_add_format(w->book, NULL);
    w->date = dy_book_add_format(w->book, "yyyy-mm-dd");
    w->datetime = dy_book_add_format(w->book, "yyyy-mm-dd hh:mm:ss");
    if (dy_failed(w->cx))
        return false;
    dy_libxlsxwriter.format_set_bold(w->heading);
    dy_libxlsxwriter.worksheet_freeze_panes(w->sheet, 1, 0);
    return true;
}

/* Wide enough for the name, and for dates, which Excel would show as ####. */
static bool write_heading(workbook *w, size_t position) {
    const dy_column *column = w->table->columns[position];
    dy_text name = dy_pool_text(w->table->names, position);
    size_t width = dy_max_size(column->type == DY_DATETIME ? DATETIME_WIDTH : DATE_WIDTH,
                               dy_min_size(dy_utf8_length(name), WIDEST_COLUMN));
    dy_libxlsxwriter.worksheet_set_column(w->sheet, (lxw_col_t)position, (lxw_col_t)position,
                                          (double)width + 1, NULL);
    if (column->type == DY_DATETIME && column->utc)
        note(w, position, "times were written in UTC, without a zone");
    return write_string(w, 0, position, name, w->heading);
}

static bool write_cells(workbook *w) {
    for (size_t i = 0; i < w->table->count; i++)
        if (!write_heading(w, i))
            return false;
    size_t run_rows = dy_run_rows(w->table->count);
    for (size_t row = 0; row < w->table->rows; row++) {
        dy_progress(w->cx, row, w->table->rows);
        if (row % run_rows == 0 && !dy_proceed(w->cx))
            return false;
        for (size_t i = 0; i < w->table->count; i++)
            if (!write_cell(w, row, i))
                return false;
    }
    return !dy_failed(w->cx);
}

bool dy_write_xlsx(dy_context *cx, const dy_table *table, dy_output *output) {
    if (table->rows >= DY_SHEET_ROWS || table->count > DY_SHEET_COLUMNS)
        return dy_fail(
            cx, "a sheet holds at most %d rows and %d columns, and the table has %zu and %zu",
            DY_SHEET_ROWS - 1, DY_SHEET_COLUMNS, table->rows, table->count);
    workbook w = {.cx = cx,
                  .table = table,
                  .losses = dy_losses_new(cx),
                  .rounded = dy_alloc_zero(cx, table->count, sizeof(bool)),
                  .book = dy_book_new(cx, true)};
    if (dy_failed(cx) || !start(&w) || !write_cells(&w) || !dy_book_finish(w.book, output))
        return false;
    dy_report_losses(cx, w.losses);
    return true;
}
