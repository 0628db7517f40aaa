/* Questions about a few rows of text, which the search for the header and for notes both ask. */
#ifndef DY_IO_TEXT_SAMPLE_H
#define DY_IO_TEXT_SAMPLE_H

#include "core/io/text/codes.h"
#include "core/io/text/header.h"
#include "core/io/text/spelling.h"

#include <strings.h>

enum { DY_BODY_ROWS = 20 }; /* that show what a column holds */

typedef struct {
    const dy_row *rows;
    size_t count;
    size_t fullest;                 /* the most cells that any row fills */
    const dy_read_options *options; /* may be NULL */
} dy_sample;

static inline dy_text dy_row_cell(dy_row row, size_t column) {
    return column < row.count ? row.cells[column] : (dy_text){"", 0};
}

static inline size_t dy_filled_cells(dy_row row) {
    size_t count = 0;
    for (size_t i = 0; i < row.count; i++)
        count += row.cells[i].size > 0;
    return count;
}

static inline bool dy_cell_starts_with(dy_text text, const char *prefix) {
    return text.size >= strlen(prefix) && strncasecmp(text.data, prefix, strlen(prefix)) == 0;
}

/* What a cell spells, where a code such as 007 counts as a number. */
static inline dy_spelling dy_cell_kind(dy_text text) {
    dy_spelling kind = dy_spelling_of(text);
    return kind == DY_SPELLS_CODE ? DY_SPELLS_NUMBER : kind;
}

/* The same, but a word that the user has named as a mark for missing is one. */
static inline dy_spelling dy_sample_kind(const dy_sample *in, dy_text text) {
    dy_spelling kind = dy_cell_kind(text);
    for (size_t i = 0; kind == DY_SPELLS_WORDS && in->options && i < in->options->missing_count;
         i++)
        if (dy_text_equal(text, dy_text_of(in->options->missing[i])))
            return DY_SPELLS_MISSING;
    return kind;
}

/* What most of a column spells, in the rows from `first` on. */
static inline dy_spelling dy_column_kind(const dy_sample *in, size_t first, size_t column) {
    size_t counts[DY_SPELLS_WORDS + 1] = {0};
    for (size_t row = first; row < dy_min_size(in->count, first + DY_BODY_ROWS); row++)
        counts[dy_sample_kind(in, dy_row_cell(in->rows[row], column))]++;
    counts[DY_SPELLS_MISSING] = 0;
    dy_spelling most = DY_SPELLS_MISSING;
    for (dy_spelling kind = DY_SPELLS_LOGICAL; kind <= DY_SPELLS_WORDS; kind++)
        most = counts[kind] > counts[most] ? kind : most;
    return most;
}

static inline size_t dy_next_filled_row(const dy_sample *in, size_t row) {
    while (row < in->count && dy_filled_cells(in->rows[row]) == 0)
        row++;
    return row;
}

/* Whether a name is empty, or is what pandas or readr made of an empty one. */
static inline bool dy_is_unnamed(dy_text name) {
    return name.size == 0 || dy_cell_starts_with(name, "Unnamed: ") ||
           (dy_cell_starts_with(name, "...") &&
            dy_is_all_digits((dy_text){name.data + 3, name.size - 3}));
}

#endif
