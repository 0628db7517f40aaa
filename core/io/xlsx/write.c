/* libxlsxwriter reports success for much that Excel cannot open, so values are vetted first. */
#include "core/base/date.h"
#include "core/io/losses.h"
#include "core/io/stream/child.h"
#include "core/io/stream/descriptor.h"
#include "core/io/stream/libraries.h"
#include "core/io/xlsx/xlsx.h"
#include "core/io/xlsx/xml.h"
#include "core/table/block.h"

#include <math.h>
#include <unistd.h>

enum {
    CELL_CHARACTERS = 32767,
    COPY_BYTES = 1 << 18,
    WIDEST_COLUMN = 40,
    DATE_WIDTH = 10,
    DATETIME_WIDTH = 19
};

#define FIRST_OF_16_DIGITS 1000000000000000

typedef struct {
    dy_context *cx;
    const dy_table *table;
    dy_losses *losses;
    dy_buffer *text;
    bool *rounded; /* for each column, once that has been said */
    int descriptor;
    lxw_workbook *book;
    lxw_worksheet *sheet;
    lxw_format *heading, *date, *datetime;
} workbook;

static void destroy_workbook(void *object) {
    workbook *w = object;
    if (w->sheet && w->sheet->optimize_tmpfile)
        fclose(w->sheet->optimize_tmpfile);
    if (w->book)
        dy_libxlsxwriter.lxw_workbook_free(w->book);
    if (w->descriptor >= 0)
        close(w->descriptor);
}

static bool succeeded(workbook *w, lxw_error error) {
    return error == LXW_NO_ERROR ||
           dy_fail(w->cx, "cannot write: %s", dy_libxlsxwriter.lxw_strerror(error));
}

static bool note(workbook *w, size_t column, const char *what) {
    return dy_note_loss(w->cx, w->losses, what, "%s", dy_table_name(w->table, column));
}

/* The library leaves alone what looks like an escape and what XML forbids, and takes a string that
 * starts with <r> for markup. `rest` starts with the character. */
static bool needs_escape(int32_t point, dy_text rest, bool is_first) {
    if (point == '_')
        return dy_xml_escape_at(rest) >= 0;
    if (point == '<')
        return is_first && strncmp(rest.data, "<r>", 3) == 0;
    return point == 0xFFFE || point == 0xFFFF || (point < ' ' && point != '\t' && point != '\n');
}

static bool write_string(workbook *w, size_t row, size_t column, dy_text text, lxw_format *format) {
    w->text->size = 0;
    if (text.size == 0)
        return note(w, column, "empty strings will read back as missing");
    for (size_t at = 0, characters = 0; at < text.size;) {
        dy_text rest = {text.data + at, text.size - at};
        int32_t point = dy_utf8_next(text, &at);
        point = point == DY_BAD_UTF8 ? 0xFFFD : point;
        bool escape = needs_escape(point, rest, rest.data == text.data);
        size_t utf16_units = point > 0xFFFF ? 2 : 1;
        characters += escape ? DY_XML_ESCAPE_BYTES : utf16_units;
        if (characters > CELL_CHARACTERS) {
            note(w, column, "strings were cut to Excel's 32,767 characters");
            break;
        }
        char bytes[4];
        if (escape ? !dy_buffer_printf(w->cx, w->text, "_x%04X_", (unsigned)point)
                   : !dy_buffer_append(w->cx, w->text, bytes, dy_utf8_encode(point, bytes)))
            return false;
    }
    return succeeded(w, dy_libxlsxwriter.worksheet_write_string(w->sheet, (lxw_row_t)row,
                                                                (lxw_col_t)column,
                                                                dy_buffer_text(w->text), format));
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
        return succeeded(
            w, dy_libxlsxwriter.worksheet_write_boolean(w->sheet, r, c, number != 0, NULL));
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
    return succeeded(w, dy_libxlsxwriter.worksheet_write_number(w->sheet, r, c, number, format));
}

static lxw_format *add_format(const workbook *w, const char *number_format) {
    lxw_format *format = dy_libxlsxwriter.workbook_add_format(w->book);
    if (format && number_format)
        dy_libxlsxwriter.format_set_num_format(format, number_format);
    return format;
}

static bool start(workbook *w, const char *path) {
    lxw_workbook_options options = {.constant_memory = LXW_TRUE,
                                    .tmpdir = (char *)dy_temporary_folder()};
    w->book = dy_libxlsxwriter.workbook_new_opt(path, &options);
    w->sheet = w->book ? dy_libxlsxwriter.workbook_add_worksheet(w->book, NULL) : NULL;
    if (w->sheet) {
        w->heading = add_format(w, NULL);
        w->date = add_format(w, "yyyy-mm-dd");
        w->datetime = add_format(w, "yyyy-mm-dd hh:mm:ss");
    }
    if (!w->heading || !w->date || !w->datetime)
        return dy_fail(w->cx, "cannot start a workbook in %s", dy_temporary_folder());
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

static void ignore_element(dy_xml *xml, const char *element, const char **attributes) {
    (void)xml, (void)element, (void)attributes;
}

static void zip_in_child(dy_context *cx, const void *job, int pipe) {
    lxw_error error = dy_libxlsxwriter.workbook_close(((const workbook *)job)->book);
    dy_write_all(cx, pipe, &error, sizeof error);
}

/* Closing takes as long as all that came before, and prints its errors, so a child does it. */
static bool zip_workbook(workbook *w) {
    FILE *rows = w->sheet->optimize_tmpfile;
    if (fflush(rows) != 0 || ferror(rows))
        return dy_fail_system(w->cx, "write");
    dy_child *child = dy_child_start(w->cx, zip_in_child, w, 0);
    lxw_error error = LXW_NO_ERROR;
    size_t size = 0;
    if (!child || !dy_read_some(w->cx, child->pipe, &error, sizeof error, &size))
        return false;
    dy_child_stop(child);
    if (size != sizeof error)
        return dy_fail(w->cx, "the process that was zipping them crashed or was stopped");
    return succeeded(w, error);
}

/* The library does not notice when its temporary files run out of room, so the sheet is checked. */
static const dy_source *finish(workbook *w, const char *path) {
    const dy_source *made = zip_workbook(w) ? dy_source_open(w->cx, path) : NULL;
    if (made && dy_xml_parse(w->cx, made, "xl/worksheets/sheet1.xml",
                             &(dy_xml_handlers){.open = ignore_element}, NULL))
        return made;
    dy_prefix_error(w->cx, "its temporary files in %s (set TMPDIR)", dy_temporary_folder());
    return NULL;
}

/* The library writes only to a path, and must be able to seek. */
static const dy_source *make_workbook(workbook *w) {
    const char *path = dy_format(w->cx, "/proc/self/fd/%d", w->descriptor);
    if (dy_failed(w->cx))
        return NULL;
    return start(w, path) && write_cells(w) ? finish(w, path) : NULL;
}

static bool copy_out(dy_context *cx, const dy_source *made, dy_output *output) {
    char *chunk = dy_alloc(cx, COPY_BYTES, 1);
    for (size_t at = 0; chunk && at < made->size; at += COPY_BYTES) {
        size_t size = dy_min_size(COPY_BYTES, made->size - at);
        if (!dy_source_read(cx, made, at, chunk, size) || !dy_output_write(cx, output, chunk, size))
            return false;
    }
    return chunk != NULL;
}

bool dy_write_xlsx(dy_context *cx, const dy_table *table, dy_output *output) {
    if (table->rows >= DY_SHEET_ROWS || table->count > DY_SHEET_COLUMNS)
        return dy_fail(
            cx, "a sheet holds at most %d rows and %d columns, and the table has %zu and %zu",
            DY_SHEET_ROWS - 1, DY_SHEET_COLUMNS, table->rows, table->count);
    workbook *w = dy_load_libxlsxwriter(cx) ? dy_object(cx, sizeof *w, destroy_workbook) : NULL;
    if (!w)
        return false;
    *w = (workbook){.cx = cx,
                    .table = table,
                    .losses = dy_losses_new(cx),
                    .text = dy_buffer_new(cx),
                    .rounded = dy_alloc_zero(cx, table->count, sizeof(bool)),
                    .descriptor = dy_temporary_file(cx)};
    const dy_source *made = make_workbook(w);
    if (!made || !copy_out(cx, made, output))
        return false;
    dy_report_losses(cx, w->losses);
    return true;
}
