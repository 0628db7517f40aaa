/* Copies of a text in a form that the scanner can take. */
#ifndef DY_IO_DELIMITED_LAYOUT_REWRITE_H
#define DY_IO_DELIMITED_LAYOUT_REWRITE_H

#include "core/io/stream/source.h"

/* Appends what a block of the text becomes to an empty buffer. An empty block ends the text. */
typedef bool dy_rewriter(dy_context *cx, void *state, dy_text block, dy_buffer *out);

/* The copy is partial if `end` is short of the source's. */
dy_source *dy_rewrite(dy_context *cx, const dy_source *source, size_t start, size_t end,
                      dy_rewriter *step, void *state);

/* Windows makes CR CR LF of a CR LF that is written in text mode, and that would read as two line
 * ends. If the first line ends so, this gives a copy with CR LF, which with a row_limit may be
 * partial; otherwise the source itself. NULL gives NULL. */
const dy_source *dy_mend_line_ends(dy_context *cx, const dy_source *source, size_t row_limit);

#endif
