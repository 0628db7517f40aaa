/* A few variables of a wide .dta, as a .dta of their own. ReadStat spends time on every value that
 * it skips, whereas the rows have a fixed width, so a few of their bytes are soon copied. */
#ifndef DY_IO_READSTAT_DTA_NARROW_H
#define DY_IO_READSTAT_DTA_NARROW_H

#include "core/io/stream/source.h"
#include "core/table/table.h"

/* The variables are ascending. NULL without an error where it would not pay, and for a file from
 * before Stata 13, a variable of long strings, or anything unexpected: ReadStat will judge that. */
const dy_source *dy_narrow_dta(dy_context *cx, const dy_source *source,
                               const dy_selection *variables);

#endif
