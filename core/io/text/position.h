/* Between the lines of a text, which end in LF, CR LF or CR, and places in its bytes. */
#ifndef DY_IO_TEXT_POSITION_H
#define DY_IO_TEXT_POSITION_H

#include "core/io/stream/source.h"

/* Whether this is the last byte of a line end. The byte after it is read too. */
static inline bool dy_ends_line(const char *at) {
    return (at[0] == '\n') | ((at[0] == '\r') & (at[1] != '\n'));
}

/* These read the source from its start, and set an error if they cannot. Lines count from 1. */
size_t dy_line_of_offset(dy_context *cx, const dy_source *source, size_t offset);
size_t dy_offset_of_line(dy_context *cx, const dy_source *source, size_t line);

#endif
