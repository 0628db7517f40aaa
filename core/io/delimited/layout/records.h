/* Which of a scan's records are rows of the table. */
#ifndef DY_IO_DELIMITED_LAYOUT_RECORDS_H
#define DY_IO_DELIMITED_LAYOUT_RECORDS_H

#include "core/io/delimited/layout/layout.h"
#include "core/io/delimited/scan/fields.h"

/* Copies of some of a scan's records. */
dy_row *dy_copy_rows(dy_context *cx, const dy_scan *scan, size_t first, size_t count);

/* What is irregular about the rows, with places in the file. */
typedef struct {
    dy_tally short_rows, long_rows, notes, totals, stray_quotes;
    size_t widest; /* up to the last field that is not empty */
} dy_irregularities;

/* Leaves the scan with only the records that are rows of the table, `limit` at most, and returns
 * the width of the narrowest. `origin` places the scan in the file; `last` says that it ends it. */
size_t dy_select_rows(dy_context *cx, const dy_layout *layout, dy_scan *scan, size_t origin,
                      bool last, size_t limit, dy_irregularities *found);

#endif
