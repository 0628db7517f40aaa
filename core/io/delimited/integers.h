/* The commonest cell of all: a whole number of up to eight bytes, or none. */
#ifndef DY_IO_DELIMITED_INTEGERS_H
#define DY_IO_DELIMITED_INTEGERS_H

#include "core/io/delimited/scan.h"

/* Parses cells until one is anything else, and returns their number. An empty cell or NA gives
 * DY_MISSING. A leading zero or a plus counts as something else. */
size_t dy_parse_short_integers(const char *bytes, const dy_cell *cells, size_t count,
                               int64_t *values);

#endif
