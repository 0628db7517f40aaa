/* How a delimited file is laid out, as its first rows show. */
#ifndef DY_IO_DELIMITED_LAYOUT_LAYOUT_H
#define DY_IO_DELIMITED_LAYOUT_LAYOUT_H

#include "core/io/stream/source.h"
#include "core/io/text/header.h"
#include "core/io/text/infer.h"

typedef struct {
    char separator; /* NUL for a file of one column */
    dy_decimal decimal;
    bool all_quoted, multiline;
    bool not_utf8; /* the header is not */
    /* The first line holds the sidecar's names, so nothing is taken for a title, a note or an empty
     * row. */
    bool described;

    const dy_row *rows; /* the first ones */
    size_t row_count;
    dy_header header;
    size_t width;        /* up to the last name, or the usual width when there are no names */
    size_t header_width; /* with the empty names at its end */
    size_t body;         /* where the data starts in the file */
    size_t comments;     /* lines above `rows` */
} dy_layout;

/* `start` is past any byte order mark. `names` are those of a sidecar, or NULL. */
bool dy_detect_layout(dy_context *cx, const dy_source *source, size_t start,
                      const dy_read_options *options, const dy_pool *names, dy_layout *layout);

#endif
