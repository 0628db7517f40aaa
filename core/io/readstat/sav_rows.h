/* A .sav need not declare its number of rows, and ReadStat then takes any cut for the end. */
#ifndef DY_IO_READSTAT_SAV_ROWS_H
#define DY_IO_READSTAT_SAV_ROWS_H

#include "core/io/stream/source.h"

/* The rows that such a file should give: as many as it holds, or as a later record declares. Fails
 * if it ends inside one. *rows is 0 for any other file. With a `limit` other than 0, it may stop
 * counting there. */
bool dy_count_sav_rows(dy_context *cx, const dy_source *source, size_t limit, size_t *rows);

#endif
