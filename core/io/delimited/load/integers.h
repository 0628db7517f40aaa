/* The commonest cell of all: a whole number of up to eight bytes, or none. */
#ifndef DY_IO_DELIMITED_LOAD_INTEGERS_H
#define DY_IO_DELIMITED_LOAD_INTEGERS_H

#include "core/io/delimited/scan/fields.h"

/* Parses cells until one is anything else, and returns their number. An empty cell or NA gives
 * DY_MISSING. A leading zero or a plus counts as something else. */
size_t dy_parse_short_integers(const char *bytes, const dy_cell *cells, size_t count,
                               int64_t *values);

enum { DY_NOT_TINY = INT8_MAX };

/* Answers to a survey are mostly numbers from -99 to 99, and so close together that it is quickest
 * to parse what stands before every byte. This gives each place in the text the value of the field
 * that would end there: INT8_MIN for an empty one or NA, and DY_NOT_TINY for any other. */
void dy_parse_tiny_integers(dy_text text, char separator, int8_t *values);

#endif
