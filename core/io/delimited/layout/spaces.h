/* Tables whose columns are set apart by spaces, as R's write.table and many instruments write. */
#ifndef DY_IO_DELIMITED_LAYOUT_SPACES_H
#define DY_IO_DELIMITED_LAYOUT_SPACES_H

#include "core/io/delimited/layout/aligned.h"
#include "core/io/io.h"
#include "core/io/stream/source.h"

typedef struct {
    const dy_source *source; /* NULL when the first rows do not look like such a table */
    size_t start;            /* of its text */
    char separator;
    const char *warning;    /* NULL unless they could be read in another way */
    dy_alignment alignment; /* without columns, unless values were read by where they stand */
} dy_spaced_text;

/* The text from `start` with one separator between its fields: the source itself, or a copy with
 * the same lines. With a row_limit, a copy may be partial. */
bool dy_as_spaced_table(dy_context *cx, const dy_source *source, size_t start,
                        const dy_read_options *options, dy_spaced_text *spaced);

#endif
