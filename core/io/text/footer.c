/* What follows the data of a table: a total, and notes. */
#include "core/io/text/sample.h"

enum { LONGEST_NOTES = 60 }; /* in rows */

/* Such as "Source:". */
static bool has_note_heading(dy_text text) {
    static const char *const words[] = {"Source",    "Sources", "Note",   "Notes", "Footnote",
                                        "Footnotes", "Quelle",  "Fuente", "Fonte", "Last updated"};
    for (size_t i = 0; i < DY_COUNT(words); i++) {
        size_t size = strlen(words[i]);
        if (dy_cell_starts_with(text, words[i]) &&
            dy_cell_starts_with(dy_text_trim((dy_text){text.data + size, text.size - size}), ":"))
            return true;
    }
    return false;
}

static bool opens_like_a_note(dy_text text) {
    static const char *const openings[] = {
        "* ", "** ", "# ", "```", "\x1A", "©", "†", "Copyright ", "Data from database"};
    for (size_t i = 0; i < DY_COUNT(openings); i++)
        if (dy_cell_starts_with(text, openings[i]))
            return true;
    return has_note_heading(text);
}

/* A row that fills only its first cell, or a short one that starts with words. A note's own commas
 * can spread it over several. */
static bool may_be_note(dy_row row, size_t width) {
    return dy_row_extent(row) <= 1 ||
           (row.count < width && dy_cell_kind(row.cells[0]) == DY_SPELLS_WORDS) ||
           (has_note_heading(row.cells[0]) &&
            (dy_row_extent(row) != width || dy_cell_kind(row.cells[1]) == DY_SPELLS_WORDS));
}

/* A last row of data may be just as empty, so notes need one more sign. */
static bool starts_notes(const dy_row *rows, size_t row) {
    dy_text first = dy_row_cell(rows[row], 0);
    if (opens_like_a_note(first))
        return true;
    if (row < 2 || dy_cell_kind(first) != DY_SPELLS_WORDS)
        return false;
    size_t from = row > DY_BODY_ROWS ? row - DY_BODY_ROWS : 1;
    dy_spelling above = dy_column_kind(&(dy_sample){.rows = rows, .count = row}, from, 0);
    bool alone = dy_row_extent(rows[row]) == 1, spaced = memchr(first.data, ' ', first.size);
    bool out_of_place = above == DY_SPELLS_NUMBER || above == DY_SPELLS_TIME;
    bool apart = dy_row_extent(rows[row - 1]) == 0;
    return ((out_of_place || apart) && (alone || spaced)) || (rows[row].count == 1 && spaced);
}

static bool is_total(dy_row row) {
    static const char *const words[] = {"Total", "Totals", "Grand total", "Insgesamt", "Summe"};
    dy_text first = dy_row_cell(row, 0);
    for (size_t i = 0; i < DY_COUNT(words); i++)
        if (first.size == strlen(words[i]) && dy_cell_starts_with(first, words[i]))
            return true;
    return false;
}

size_t dy_find_total(const dy_row *rows, size_t count, size_t width) {
    size_t end = count, totals = 0;
    while (end > 0 && dy_row_extent(rows[end - 1]) == 0)
        end--;
    for (size_t i = 0; i < end; i++)
        totals += is_total(rows[i]);
    return totals == 1 && end > 1 && width > 1 && is_total(rows[end - 1]) ? end - 1 : count;
}

size_t dy_count_notes(const dy_row *rows, size_t count, size_t width) {
    size_t row = count;
    while (width > 1 && row > 0 && count - row < LONGEST_NOTES && may_be_note(rows[row - 1], width))
        row--;
    while (row < count && (dy_row_extent(rows[row]) == 0 || !starts_notes(rows, row)))
        row++;
    return count - row;
}
