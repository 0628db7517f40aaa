#include "core/io/xlsx/book.h"

#include "core/io/sheets/xml.h"
#include "core/io/stream/child.h"
#include "core/io/stream/descriptor.h"

#include <unistd.h>

enum { CELL_CHARACTERS = 32767, COPY_BYTES = 1 << 18 };

static void destroy_book(void *object) {
    dy_book *book = object;
    if (book->sheet && book->sheet->optimize_tmpfile)
        fclose(book->sheet->optimize_tmpfile);
    if (book->book)
        dy_libxlsxwriter.lxw_workbook_free(book->book);
    if (book->descriptor >= 0)
        close(book->descriptor);
}

/* The library writes only to a path, and must be able to seek. */
static const char *path_of(const dy_book *book) {
    return dy_format(book->cx, "/proc/self/fd/%d", book->descriptor);
}

static bool was_made(const dy_book *book, const void *part) {
    return part || dy_fail(book->cx, "cannot start a workbook in %s", dy_temporary_folder());
}

dy_book *dy_book_new(dy_context *cx, bool streams) {
    dy_book *book = dy_load_libxlsxwriter(cx) ? dy_object(cx, sizeof *book, destroy_book) : NULL;
    if (!book)
        return NULL;
    *book = (dy_book){.cx = cx, .text = dy_buffer_new(cx), .descriptor = dy_temporary_file(cx)};
    const char *path = path_of(book);
    if (dy_failed(cx))
        return NULL;
    lxw_workbook_options options = {.constant_memory = streams,
                                    .tmpdir = (char *)dy_temporary_folder()};
    book->book = dy_libxlsxwriter.workbook_new_opt(path, &options);
    return was_made(book, book->book) ? book : NULL;
}

bool dy_book_add_sheet(dy_book *book, const char *name) {
    book->sheet = dy_libxlsxwriter.workbook_add_worksheet(book->book, name);
    book->sheets++;
    return was_made(book, book->sheet);
}

lxw_format *dy_book_add_format(dy_book *book, const char *number_format) {
    lxw_format *format = dy_libxlsxwriter.workbook_add_format(book->book);
    if (was_made(book, format) && number_format)
        dy_libxlsxwriter.format_set_num_format(format, number_format);
    return format;
}

bool dy_book_check(dy_book *book, lxw_error error) {
    return error == LXW_NO_ERROR ||
           dy_fail(book->cx, "cannot write: %s", dy_libxlsxwriter.lxw_strerror(error));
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

bool dy_book_write_text(dy_book *book, size_t row, size_t column, dy_text text, lxw_format *format,
                        bool *cut) {
    book->text->size = 0;
    for (size_t at = 0, characters = 0; at < text.size;) {
        dy_text rest = {text.data + at, text.size - at};
        int32_t point = dy_utf8_next(text, &at);
        point = point == DY_BAD_UTF8 ? 0xFFFD : point;
        bool escape = needs_escape(point, rest, rest.data == text.data);
        size_t utf16_units = point > 0xFFFF ? 2 : 1;
        characters += escape ? DY_XML_ESCAPE_BYTES : utf16_units;
        if (characters > CELL_CHARACTERS) {
            *cut = true;
            break;
        }
        char bytes[4];
        if (escape ? !dy_buffer_printf(book->cx, book->text, "_x%04X_", (unsigned)point)
                   : !dy_buffer_append(book->cx, book->text, bytes, dy_utf8_encode(point, bytes)))
            return false;
    }
    return dy_book_check(book, dy_libxlsxwriter.worksheet_write_string(
                                   book->sheet, (lxw_row_t)row, (lxw_col_t)column,
                                   text.size ? dy_buffer_text(book->text) : "", format));
}

static void zip_in_child(dy_context *cx, const void *job, int pipe) {
    lxw_error error = dy_libxlsxwriter.workbook_close(((const dy_book *)job)->book);
    dy_write_all(cx, pipe, &error, sizeof error);
}

/* Closing takes as long as all that came before, and prints its errors, so a child does it. */
static bool zip_book(dy_book *book) {
    FILE *rows = book->sheet->optimize_tmpfile;
    if (rows && (fflush(rows) != 0 || ferror(rows)))
        return dy_fail_system(book->cx, "write");
    dy_child *child = dy_child_start(book->cx, zip_in_child, book, 0);
    lxw_error error = LXW_NO_ERROR;
    size_t size = 0;
    if (!child || !dy_read_some(book->cx, child->pipe, &error, sizeof error, &size))
        return false;
    dy_child_stop(child);
    if (size != sizeof error)
        return dy_fail(book->cx, "the process that was zipping them crashed or was stopped");
    return dy_book_check(book, error);
}

static void ignore_element(dy_xml *xml, const char *element, const char **attributes) {
    (void)xml, (void)element, (void)attributes;
}

/* The library does not notice when its temporary files run out of room, so the sheets are checked.
 */
static bool has_whole_sheets(const dy_book *book, const dy_source *made) {
    for (size_t i = 1; i <= book->sheets; i++) {
        const char *part = dy_format(book->cx, "xl/worksheets/sheet%zu.xml", i);
        if (!part ||
            !dy_xml_parse(book->cx, made, part, &(dy_xml_handlers){.open = ignore_element}, NULL))
            return false;
    }
    return true;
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

bool dy_book_finish(dy_book *book, dy_output *output) {
    const char *path = path_of(book);
    const dy_source *made = path && zip_book(book) ? dy_source_open(book->cx, path) : NULL;
    if (made && has_whole_sheets(book, made))
        return copy_out(book->cx, made, output);
    dy_prefix_error(book->cx, "its temporary files in %s (set TMPDIR)", dy_temporary_folder());
    return false;
}
