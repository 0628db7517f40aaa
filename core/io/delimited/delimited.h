/* CSV, TSV and their kin, with the Table Schema sidecar. docs/reading.md states the rules. */
#ifndef DY_IO_DELIMITED_DELIMITED_H
#define DY_IO_DELIMITED_DELIMITED_H

#include "core/io/format.h"

dy_reader dy_read_delimited;
dy_writer dy_write_csv, dy_write_tsv;
/* With a byte order mark, and an apostrophe before text that a spreadsheet would run. */
dy_writer dy_write_excel_csv;

#endif
