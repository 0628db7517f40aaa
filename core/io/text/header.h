/* Where a table starts and ends among the rows of a file or a sheet, and what its columns are
 * called. */
#ifndef DY_IO_TEXT_HEADER_H
#define DY_IO_TEXT_HEADER_H

#include "core/io/io.h"

enum { DY_SAMPLE_ROWS = 100 }; /* as many rows as these functions need to see */

/* Trimmed cells; an empty one has size 0. */
typedef struct {
    const dy_text *cells;
    size_t count;
} dy_row;

typedef struct {
    size_t first; /* the first row below any titles */
    size_t body;  /* the first row of data: `first` when there is no header */
    enum {
        DY_PLAIN_HEADER,
        DY_QUALTRICS_HEADER,    /* names, then questions */
        DY_CENSUS_HEADER,       /* the same, from data.census.gov */
        DY_SURVEYMONKEY_HEADER, /* questions, then choices */
        DY_GROUPED_HEADER,      /* groups of columns, then the names within them */
    } style;
    bool ruled; /* a row of dashes lies between the names and the data */
    /* Why the names could be data. */
    enum { DY_NO_DOUBT, DY_NAMES_HAVE_NUMBERS, DY_NAMES_RECUR } doubt;
} dy_header;

/* From the first rows. With options->has_skip they start below the skipped lines, and no titles are
 * looked for. */
dy_header dy_find_header(const dy_row *rows, size_t count, const dy_read_options *options);

/* A table of no rows whose `width` columns have the header's names, made distinct, and its labels.
 * Says what was guessed about the header. */
dy_table *dy_header_columns(dy_context *cx, const dy_row *rows, dy_header header, size_t width,
                            const dy_read_options *options);

/* Just those names, and nothing is said. */
const dy_pool *dy_header_names(dy_context *cx, const dy_row *rows, dy_header header, size_t width);

/* How many of these rows, the last of a table of `width` columns, are notes below it. Empty rows
 * among and after the notes count. */
size_t dy_count_notes(const dy_row *rows, size_t count, size_t width);
/* The last of these rows that is not empty, if it alone says Total or the like; otherwise `count`.
 */
size_t dy_find_total(const dy_row *rows, size_t count, size_t width);
#define DY_TOTAL_WARNING "the last row looks like a total; it is kept, and counts in statistics"

/* Whether it is a line of dashes or the like, as drawn under the names of a printed table. */
bool dy_row_is_rule(dy_row row);

static inline size_t dy_row_extent(dy_row row) {
    while (row.count > 0 && row.cells[row.count - 1].size == 0)
        row.count--;
    return row.count;
}

#endif
