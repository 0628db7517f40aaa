/* Which sheet is read. */
#include "core/io/sheets/workbook.h"

#include "core/io/parts.h"
#include "core/io/stream/unpack.h"
#include "core/io/words.h"

enum { LONGEST_NAME = 32, MOST_LINES_OF_PROSE = 100, SPACES_IN_A_SENTENCE = 4 };

dy_workbook *dy_workbook_new(dy_context *cx, dy_sheet_reader *read_sheet, void *state) {
    dy_workbook *book = dy_alloc(cx, 1, sizeof *book);
    if (book)
        *book =
            (dy_workbook){dy_pool_new(cx), dy_buffer_new(cx), dy_pool_new(cx), read_sheet, state};
    return dy_failed(cx) ? NULL : book;
}

bool dy_workbook_add(dy_context *cx, dy_workbook *book, const char *name, bool hidden) {
    while (name && dy_pool_find(book->names, dy_text_of(name)) >= 0)
        name = dy_format(cx, "%s_%zu", name, book->names->count + 1);
    return name && dy_pool_add(cx, book->names, dy_text_of(name)) >= 0 &&
           dy_buffer_append(cx, book->hidden, &hidden, sizeof hidden);
}

/* By its letters alone, so that "1. Read me!" counts. */
static bool is_name_of_notes(const char *name) {
    static const char names[] =
        "readme readmefirst about note notes info information intro introduction instructions "
        "cover coversheet coverpage title titlepage contents tableofcontents toc index metadata "
        "codebook dictionary datadictionary definitions description documentation legend sources "
        "disclaimer lisezmoi sommaire leeme notas hinweise inhalt";
    char letters[LONGEST_NAME];
    size_t size = 0;
    for (; *name && size < sizeof letters; name++)
        if ((*name | ' ') >= 'a' && (*name | ' ') <= 'z')
            letters[size++] = (char)(*name | ' ');
    return size > 0 && dy_is_among((dy_text){letters, size}, names);
}

static bool is_sentence(dy_text text) {
    size_t spaces = 0;
    for (size_t i = 0; i < text.size; i++)
        spaces += text.data[i] == ' ';
    return spaces >= SPACES_IN_A_SENTENCE;
}

/* Notes are mostly text, and either are called so, or are a few lines with a sentence among them
 * and hardly a second cell in a row. */
static bool holds_notes(const dy_sheet *sheet, const char *name) {
    const dy_sheet_cell *cells = dy_sheet_cells(sheet);
    size_t count = dy_sheet_count(sheet), texts = 0, rows = 0;
    bool has_sentence = false;
    for (size_t i = 0; i < count; i++) {
        rows += i == 0 || cells[i].row != cells[i - 1].row;
        texts += cells[i].type == DY_TEXT;
        if (cells[i].type == DY_TEXT && rows <= MOST_LINES_OF_PROSE)
            has_sentence |= is_sentence(dy_pool_text(sheet->strings, (size_t)cells[i].whole));
    }
    bool is_prose = has_sentence && rows <= MOST_LINES_OF_PROSE && 4 * count <= 5 * rows;
    return 3 * texts >= 2 * count && (is_prose || is_name_of_notes(name));
}

/* False without an error when the sheet is empty. */
static bool read_cells(dy_context *cx, const dy_workbook *book, size_t position,
                       const dy_read_options *options, dy_sheet *sheet) {
    return dy_sheet_start(cx, sheet, book->strings, options) &&
           book->read_sheet(cx, book->state, position, sheet) && dy_sheet_count(sheet) > 0;
}

/* The first sheet that is neither hidden nor empty nor notes; notes if there is nothing else. */
static bool read_likeliest_cells(dy_context *cx, const dy_workbook *book,
                                 const dy_read_options *options, dy_sheet *sheet) {
    size_t chosen = SIZE_MAX;
    for (size_t i = 0; i < book->names->count && !dy_failed(cx); i++) {
        dy_sheet next;
        if (book->hidden->data[i] || !read_cells(cx, book, i, options, &next))
            continue;
        bool is_data = !holds_notes(&next, dy_pool_text(book->names, i).data);
        if (is_data || chosen == SIZE_MAX) {
            chosen = i;
            *sheet = next;
        }
        if (is_data)
            break;
    }
    if (chosen == SIZE_MAX || dy_failed(cx))
        return dy_fail(cx, "every sheet is empty or hidden");
    return dy_warn_of_other_parts(cx, book->names, chosen, "sheet");
}

static bool read_named_cells(dy_context *cx, const dy_workbook *book,
                             const dy_read_options *options, dy_sheet *sheet) {
    int32_t chosen = dy_choose_part(cx, book->names, options->sheet, "sheet");
    return (chosen >= 0 && read_cells(cx, book, (size_t)chosen, options, sheet)) ||
           dy_fail(cx, "the sheet \"%s\" is empty", options->sheet);
}

const dy_value *dy_workbook_read(dy_context *cx, const dy_workbook *book,
                                 const dy_read_options *options) {
    if (!book || book->names->count == 0)
        return dy_fail_null(cx, "the workbook has no sheets");
    dy_sheet sheet;
    bool found = options->sheet ? read_named_cells(cx, book, options, &sheet)
                                : read_likeliest_cells(cx, book, options, &sheet);
    return found ? dy_value_of_table(cx, dy_sheet_table(cx, &sheet, options)) : NULL;
}

/* The sizes are those of the tables that reading gives. A damaged sheet has none. */
const dy_table *dy_workbook_list(dy_context *cx, const dy_workbook *book) {
    static const dy_read_options plain = {0};
    dy_parts *parts = book ? dy_parts_new(cx) : NULL;
    for (size_t i = 0; parts && i < book->names->count; i++) {
        dy_scope scope = dy_scope_open(cx);
        dy_sheet sheet;
        const dy_table *table =
            read_cells(cx, book, i, &plain, &sheet) ? dy_sheet_table(cx, &sheet, &plain) : NULL;
        int64_t rows = dy_failed(cx) ? DY_MISSING : 0, columns = rows;
        if (table) {
            rows = (int64_t)table->rows;
            columns = (int64_t)table->count;
        }
        dy_scope_close(cx, scope);
        if (cx->error.status == DY_INVALID)
            dy_clear_error(cx);
        if (dy_failed(cx) || !dy_add_part(cx, parts, dy_pool_text(book->names, i), rows, columns))
            return NULL;
    }
    return parts ? dy_parts_finish(cx, parts) : NULL;
}
