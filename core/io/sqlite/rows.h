/* The rows of a table or a view as columns. SQLite types each value and not each column, so these
 * are made as a spreadsheet's are. */
#ifndef DY_IO_SQLITE_ROWS_H
#define DY_IO_SQLITE_ROWS_H

#include "core/io/losses.h"
#include "core/io/sqlite/database.h"
#include "core/io/text/cells.h"
#include "core/io/text/decoder.h"

typedef struct {
    dy_cells cells;
    bool as_text;
    bool holds_flags, holds_times; /* by its declared type, while no value says otherwise */
    bool has_bytes;
} dy_sqlite_column;

typedef struct {
    dy_database *base;
    const char *table;
    const dy_read_options *options;
    const dy_pool *names;
    dy_sqlite_column *columns; /* one for each name */
    dy_decoder *decoder;
    dy_losses *losses;
    dy_buffer *scratch;
} dy_sqlite_rows;

/* It then stands before the first row. */
bool dy_sqlite_rows_open(dy_sqlite_rows *r, dy_database *base, const char *table,
                         const dy_read_options *options);
/* Of the row that the query stands at. Its text lasts until the next call. */
dy_typed_cell dy_sqlite_cell(dy_sqlite_rows *r, size_t column);
/* Those columns of the next rows, up to `limit`, with the types that these rows show. */
dy_table *dy_sqlite_take(dy_sqlite_rows *r, const dy_selection *wanted, size_t limit);
/* As a reader that finds options->part: gives it the rows, and returns the schema. */
const dy_table *dy_sqlite_give_part(dy_sqlite_rows *r, size_t limit);

#endif
