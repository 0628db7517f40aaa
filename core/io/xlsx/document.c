/* A document as a formatted workbook: a sheet for each chapter, after one of contents. Numbers stay
 * numbers, in full, and get the format that the screen gives them. */
#include "core/report/document.h"
#include "core/io/xlsx/book.h"
#include "core/io/xlsx/xlsx.h"
#include "core/report/glyphs.h"

#include <math.h>

enum { SHEET_NAME_BYTES = 26, WIDEST_NUMBERS = 14, NARROWEST_COLUMN = 7, MARK_WIDTH = 4 };

/* All that a cell's format depends on. It is looked up by its bytes, so it has no padding. */
typedef struct {
    uint8_t style, form, decimals, indent, align;
    bool title, heading, ruled, bracketed;
} look;

typedef struct {
    dy_context *cx;
    dy_book *book;
    dy_pool *looks;
    dy_buffer *formats; /* a pointer for each look */
    dy_buffer *widths;  /* a size_t for each column of the sheet */
    size_t row;
    size_t tables, frozen_rows, frozen_columns; /* of the sheet, and of its first table */
    bool cut;
} sheet_writer;

static const char *number_format(dy_context *cx, look how) {
    static const char *const parts[][2] = {[DY_PLAIN_NUMBER] = {"0", ""},
                                           [DY_MARKED_NUMBER] = {"#,##0", ""},
                                           [DY_SCIENTIFIC_NUMBER] = {"0", "E+00"},
                                           [DY_PERCENT_NUMBER] = {"0", "%"}};
    return dy_format(cx, "%s%s%.*s%s%s", how.bracketed ? "\\(" : "", parts[how.form][0],
                     how.decimals ? how.decimals + 1 : 0, ".000000000000000", parts[how.form][1],
                     how.bracketed ? "\\)" : "");
}

static lxw_format *make_format(const sheet_writer *w, look how) {
    static const lxw_color_t inks[DY_STYLE_COUNT] = {
        [DY_STYLE_DIM] = 0x66707A, [DY_STYLE_WARNING] = 0xA14A00, [DY_STYLE_ACCENT] = 0x1F5F99};
    static const lxw_color_t fills[DY_STYLE_COUNT] = {
        [DY_STYLE_HIGH_1] = 0xE3EEF8, [DY_STYLE_HIGH_2] = 0xC2DBF0, [DY_STYLE_HIGH_3] = 0x97C1E6,
        [DY_STYLE_LOW_1] = 0xFBE9DE,  [DY_STYLE_LOW_2] = 0xF6CFB6,  [DY_STYLE_LOW_3] = 0xEFAE86};
    const struct dy_libxlsxwriter *set = &dy_libxlsxwriter;
    lxw_format *format = dy_book_add_format(w->book, how.form ? number_format(w->cx, how) : NULL);
    if (dy_failed(w->cx))
        return NULL;
    if (how.style == DY_STYLE_STRONG || how.style == DY_STYLE_HEADING)
        set->format_set_bold(format);
    if (inks[how.style])
        set->format_set_font_color(format, inks[how.style]);
    if (fills[how.style])
        set->format_set_bg_color(format, fills[how.style]);
    if (how.title)
        set->format_set_font_size(format, 14);
    if (how.heading)
        set->format_set_text_wrap(format);
    if (how.ruled)
        set->format_set_bottom(format, LXW_BORDER_THIN);
    set->format_set_align(format, how.align);
    set->format_set_indent(format, how.indent);
    return format;
}

static lxw_format *format_for(const sheet_writer *w, look how) {
    size_t known = w->looks->count;
    int32_t code = dy_pool_add(w->cx, w->looks, (dy_text){(const char *)&how, sizeof how});
    if (code < 0)
        return NULL;
    if ((size_t)code == known) {
        lxw_format *format = make_format(w, how);
        if (!format || !dy_buffer_append(w->cx, w->formats, &format, sizeof format))
            return NULL;
    }
    return ((lxw_format **)(void *)w->formats->data)[code];
}

static bool put_text(sheet_writer *w, size_t column, const char *text, look how) {
    lxw_format *format = dy_failed(w->cx) ? NULL : format_for(w, how);
    return format && dy_book_write_text(w->book, w->row, column, dy_text_of(text), format, &w->cut);
}

static bool next_row(sheet_writer *w) {
    return ++w->row < DY_SHEET_ROWS ||
           dy_fail(w->cx, "a sheet holds at most %d rows", DY_SHEET_ROWS);
}

static uint8_t indent_of(const dy_cell *cell) {
    return (uint8_t)dy_min_size(cell->indent / 2, 15);
}

static bool put_line(void *writer, const dy_entry *line, const dy_grid *open) {
    (void)open;
    sheet_writer *w = writer;
    const dy_cell *cell = &line->cell;
    const char *text = dy_format(w->cx, "%s%s%s", cell->text.data,
                                 cell->text.size && cell->note.size ? "  " : "", cell->note.data);
    return put_text(w, 0, text,
                    (look){.style = (uint8_t)cell->style,
                           .align = LXW_ALIGN_LEFT,
                           .indent = indent_of(cell)}) &&
           next_row(w);
}

static bool widen(const sheet_writer *w, size_t column, size_t width) {
    if (column >= DY_SHEET_COLUMNS)
        return dy_fail(w->cx, "a sheet holds at most %d columns", DY_SHEET_COLUMNS);
    if (w->widths->size == column * sizeof width &&
        !dy_buffer_append(w->cx, w->widths, &width, sizeof width))
        return false;
    size_t *widths = (size_t *)(void *)w->widths->data;
    widths[column] = dy_max_size(widths[column], width);
    return true;
}

/* Marks get a narrow column of their own, so that the numbers beside them stay numbers. */
static size_t sheet_columns(const dy_grid *grid, size_t first, size_t count) {
    size_t columns = count;
    for (size_t i = first; i < first + count; i++)
        columns += grid->columns[i].has_marks;
    return columns;
}

static bool open_table(void *writer, const dy_grid *grid) {
    sheet_writer *w = writer;
    if (w->tables++ == 0) {
        w->frozen_rows = w->row + grid->header;
        w->frozen_columns = sheet_columns(grid, 0, grid->stub);
    }
    bool ok = true;
    for (size_t i = 0, column = 0; ok && i < grid->count; i++) {
        const dy_grid_column *each = &grid->columns[i];
        size_t width = each->numbers ? dy_min_size(each->width, WIDEST_NUMBERS) : each->width;
        ok = widen(w, column++,
                   dy_max_size(dy_max_size(width, each->body_width), NARROWEST_COLUMN) + 2) &&
             (!each->has_marks || widen(w, column++, MARK_WIDTH));
    }
    return ok;
}

static bool put_cell(sheet_writer *w, size_t column, const dy_cell *cell, look how) {
    if (cell->style == DY_STYLE_DIM && strcmp(cell->text.data, dy_glyphs(false)->missing) == 0)
        return put_text(w, column, "", how);
    /* Excel keeps 15 digits, so a longer whole number, such as an identifier, stays text. */
    if (cell->number.form == DY_NO_NUMBER ||
        (cell->number.form != DY_SCIENTIFIC_NUMBER && fabs(cell->number.value) >= 1e15))
        return put_text(w, column, cell->text.data, how);
    how.form = (uint8_t)cell->number.form;
    how.decimals = (uint8_t)cell->number.decimals;
    how.bracketed = cell->text.data[0] == '(';
    lxw_format *format = format_for(w, how);
    return format && dy_book_check(w->book, dy_libxlsxwriter.worksheet_write_number(
                                                w->book->sheet, (lxw_row_t)w->row,
                                                (lxw_col_t)column, cell->number.value, format));
}

static bool put_spanning(sheet_writer *w, size_t column, size_t columns, const char *text) {
    look how = {
        .style = DY_STYLE_HEADING, .align = LXW_ALIGN_CENTER, .heading = true, .ruled = true};
    lxw_format *format = format_for(w, how);
    lxw_row_t row = (lxw_row_t)w->row;
    return format &&
           (columns == 1 ||
            dy_book_check(w->book, dy_libxlsxwriter.worksheet_merge_range(
                                       w->book->sheet, row, (lxw_col_t)column, row,
                                       (lxw_col_t)(column + columns - 1), "", format))) &&
           put_text(w, column, text, how);
}

static bool put_row(void *writer, const dy_grid *grid, size_t row, const dy_entry *entries) {
    sheet_writer *w = writer;
    bool ruled = row + 1 == grid->header || row + 1 == grid->rows;
    for (size_t i = 0, column = 0; i < grid->count && !dy_failed(w->cx); i += entries[i].columns) {
        const dy_cell *cell = &entries[i].cell;
        size_t columns = sheet_columns(grid, i, entries[i].columns);
        bool numbers = grid->columns[i].numbers;
        look how = {.style = (uint8_t)cell->style,
                    .indent = numbers ? 0 : indent_of(cell),
                    .align = numbers ? LXW_ALIGN_RIGHT : LXW_ALIGN_LEFT,
                    .heading = row < grid->header,
                    .ruled = ruled};
        if (cell->span)
            put_spanning(w, column, columns, cell->text.data);
        else if (put_cell(w, column, cell, how) && columns > 1)
            put_text(w, column + 1, entries[i].mark,
                     (look){.style = DY_STYLE_ACCENT, .ruled = ruled});
        column += columns;
    }
    return !dy_failed(w->cx) && next_row(w);
}

static bool close_table(void *writer, const dy_grid *grid) {
    (void)grid;
    return next_row(writer);
}

static bool open_sheet(sheet_writer *w, const char *name, const char *title) {
    if (!name || !dy_book_add_sheet(w->book, name))
        return false;
    w->row = w->tables = w->widths->size = 0;
    dy_libxlsxwriter.worksheet_gridlines(w->book->sheet, LXW_HIDE_ALL_GRIDLINES);
    dy_libxlsxwriter.worksheet_fit_to_pages(w->book->sheet, 1, 0);
    return put_text(w, 0, title, (look){.style = DY_STYLE_STRONG, .title = true}) && next_row(w);
}

/* Its number keeps it distinct. It has none of the characters that Excel forbids or a link escapes.
 */
static const char *sheet_name(dy_context *cx, const dy_document *document, size_t position) {
    dy_text title = dy_text_of(document->chapters[position].title);
    title.size = dy_utf8_valid(title);
    char *name = dy_format(cx, "%zu %.*s", position + 1,
                           (int)dy_utf8_prefix(title, SHEET_NAME_BYTES), title.data);
    for (char *at = name; at && *at; at++)
        if ((unsigned char)*at < ' ' || strchr("[]:*?/\\'\"#%!", *at))
            *at = ' ';
    return name;
}

static bool put_contents(sheet_writer *w, const dy_document *document) {
    bool ok = open_sheet(w, "Contents", document->title) && next_row(w);
    for (size_t i = 0; ok && i < document->count; i++) {
        const char *name = sheet_name(w->cx, document, i);
        const char *link = name ? dy_format(w->cx, "internal:'%s'!A1", name) : NULL;
        ok = link &&
             dy_book_check(w->book, dy_libxlsxwriter.worksheet_write_url(
                                        w->book->sheet, (lxw_row_t)w->row, 0, link, NULL)) &&
             put_text(w, 0, dy_format(w->cx, "%zu. %s", i + 1, document->chapters[i].title),
                      (look){.style = DY_STYLE_ACCENT}) &&
             next_row(w);
    }
    dy_libxlsxwriter.worksheet_set_column(w->book->sheet, 0, 0, 80, NULL);
    return ok;
}

static bool put_chapter(sheet_writer *w, const dy_document *document, size_t position) {
    enum { MOST_FROZEN_ROWS = 12 };
    const dy_chapter *chapter = &document->chapters[position];
    dy_chapter_writer steps = {w, .line = put_line, .open_table = open_table, .row = put_row,
                               .close_table = close_table};
    if (!open_sheet(w, sheet_name(w->cx, document, position), chapter->title) ||
        !put_text(w, 0, chapter->facts, (look){.style = DY_STYLE_DIM}) || !next_row(w) ||
        !dy_write_chapter(w->cx, document, chapter, &steps))
        return false;
    const size_t *widths = (const size_t *)(const void *)w->widths->data;
    for (size_t i = 0; i < w->widths->size / sizeof *widths; i++)
        dy_libxlsxwriter.worksheet_set_column(w->book->sheet, (lxw_col_t)i, (lxw_col_t)i,
                                              (double)widths[i], NULL);
    /* The headings of one table would stand over the columns of another. */
    if (w->tables == 1 && w->frozen_rows <= MOST_FROZEN_ROWS)
        dy_libxlsxwriter.worksheet_freeze_panes(w->book->sheet, (lxw_row_t)w->frozen_rows,
                                                (lxw_col_t)w->frozen_columns);
    return true;
}

bool dy_write_xlsx_document(dy_context *cx, const dy_document *document, dy_output *output) {
    sheet_writer w = {cx, dy_book_new(cx, false), dy_pool_new(cx), dy_buffer_new(cx),
                      .widths = dy_buffer_new(cx)};
    bool ok = !dy_failed(cx) && (!document->title || put_contents(&w, document));
    for (size_t i = 0; ok && i < document->count; i++)
        ok = put_chapter(&w, document, i);
    if (w.cut)
        dy_warn(cx, "strings were cut to Excel's 32,767 characters");
    return ok && dy_book_finish(w.book, output);
}
