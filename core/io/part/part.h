/* Reading part of a file: a reader's side of `cols`, `where` and `sample`.
 *
 * A reader that finds options->part gives it the schema, then the rows in batches, and returns the
 * schema as its value. One that ignores options->part returns the whole table as usual, and the
 * part is cut from that. Either way the result is the same. */
#ifndef DY_IO_PART_PART_H
#define DY_IO_PART_PART_H

#include "core/io/io.h"

/* Whether columns are chosen by type. If not, only the names in the schema matter. */
bool dy_part_needs_types(const dy_part *part);
/* The schema has all of the file's columns and no rows. `rows` is the file's number of them, an
 * estimate, or 0. Returns the columns to read, ascending; there may be none. */
const dy_selection *dy_part_begin(dy_context *cx, dy_part *part, const dy_table *schema,
                                  size_t rows);
/* Whether every row is to be held in memory, so that one batch of them all is best. */
bool dy_part_holds_all_rows(const dy_part *part);
/* False if no row can be wanted whose values lie within these bounds; also on failure. Each table
 * has one row, and those columns of numbers, times or text whose bounds are known. */
bool dy_part_may_match(dy_context *cx, dy_part *part, const dy_table *lows, const dy_table *highs);

/* The next rows of the columns to read, by name. Types, levels and labels must be those of the
 * whole file; storage and the pools of text may differ. There must be one batch at least, if only
 * of no rows. A batch may carry a design, groups or an index only if it has all of the file's rows.
 * The part retains what it needs, so the reader should close its scope after each. */
bool dy_part_take(dy_context *cx, dy_part *part, const dy_table *batch);

/* dy_part_take in two steps, for a reader that can pass over rows. It sifts a batch of the tested
 * columns, gets the rows that are wanted, ascending, and gives just those of the columns to read.
 */
const dy_selection *dy_part_tested(const dy_part *part);
const int32_t *dy_part_sift(dy_context *cx, dy_part *part, const dy_table *tested, size_t *count);
bool dy_part_keep(dy_context *cx, dy_part *part, const dy_table *sifted);

/* For any reader, as soon as it can tell how large its table will be: refuses one that memory
 * cannot hold, with both sizes. dy_read adds the way out. */
bool dy_table_will_fit(dy_context *cx, double bytes);

#endif
