/* A column from cells that each have a type of their own, as in JSON and in a spreadsheet. */
#ifndef DY_IO_TEXT_CELLS_H
#define DY_IO_TEXT_CELLS_H

#include "core/io/io.h"
#include "core/table/builder.h"

#define DY_EXACT_IN_DOUBLE ((int64_t)1 << 53)

typedef struct {
    dy_type type; /* never a factor */
    union {
        int64_t whole; /* logicals, integers and dates; DY_MISSING for an empty cell */
        double real;
        dy_text text;
    };
} dy_typed_cell;

#define DY_MISSING_CELL ((dy_typed_cell){.type = DY_LOGICAL, .whole = DY_MISSING})

static inline bool dy_cell_is_empty(dy_typed_cell cell) {
    return cell.type == DY_LOGICAL && cell.whole == DY_MISSING;
}

static inline bool dy_is_given_missing(dy_text text, const dy_read_options *options) {
    for (size_t i = 0; i < options->missing_count; i++)
        if (dy_text_equal(text, dy_text_of(options->missing[i])))
            return true;
    return false;
}

/* As CSV would hold it, in buffer[DY_NUMBER_SIZE] unless it is text. */
dy_text dy_cell_text(dy_typed_cell cell, char *buffer);

/* Starts as zeros, but for as_text. The builders are held by the scope in which cells were put. */
typedef struct {
    bool as_text;      /* every cell is kept as its text, and no type is inferred */
    size_t length;     /* rows up to the last that was put */
    dy_builder *typed; /* cells of the first kind seen: logicals, numbers or times */
    dy_builder *text;  /* all others, as text */
    bool has_time, has_double, has_long_integer;
} dy_cells;

/* Rows must ascend; those that are left out are missing. */
bool dy_cells_put(dy_context *cx, dy_cells *cells, size_t row, dy_typed_cell cell);
/* Strings among typed cells are read by the rules of CSV, and make the column text, with a warning,
 * if they do not fit. Strings alone are text, or dates. options->missing applies to all. `name` is
 * for warnings. */
const dy_column *dy_cells_finish(dy_context *cx, dy_cells *cells, size_t rows, const char *name,
                                 const dy_read_options *options);

#endif
