/* CSV, TSV and their kin, with the Table Schema sidecar. docs/reading.md states the rules.
 *
 * read.c and write.c are the ways in. For the first, columns.c names and types the columns,
 * batches.c does so for a file that is read in part, and warnings.c speaks. lines.c formats rows
 * for the second. A read goes through:
 *
 *   ../text/   what workbooks and JSON need too: encodings, headers, and the types that text spells
 *   scan/      bytes to records and fields
 *   layout/    the separator, the header and the decimal mark, from the first rows
 *   load/      all rows to columns, on all cores: the hot loops
 *   sidecar/   types and labels from a Table Schema, and to one */
#ifndef DY_IO_DELIMITED_DELIMITED_H
#define DY_IO_DELIMITED_DELIMITED_H

#include "core/io/format.h"

struct dy_sidecar;

dy_reader dy_read_delimited;
/* dy_read_delimited with this sidecar or none, and in pieces of this size or, for 0, the usual. */
const dy_table *dy_read_described(dy_context *cx, const dy_source *source,
                                  const dy_read_options *options, struct dy_sidecar *sidecar,
                                  size_t piece_bytes);

dy_writer dy_write_csv, dy_write_tsv;
/* With a byte order mark, and an apostrophe before text that a spreadsheet would run. */
dy_writer dy_write_excel_csv;
extern const dy_batch_writer dy_csv_batches, dy_tsv_batches, dy_excel_csv_batches;

#endif
