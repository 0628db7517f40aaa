/* Text in any encoding, as UTF-8. */
#ifndef DY_IO_TEXT_ENCODING_H
#define DY_IO_TEXT_ENCODING_H

#include "core/io/io.h"
#include "core/io/stream/source.h"

/* By the option, a byte order mark or the look of UTF-16; otherwise the source itself, which may
 * yet prove not to be UTF-8. *start is past any byte order mark. With a row_limit, the result may
 * be partial. */
const dy_source *dy_decode(dy_context *cx, const dy_source *source, const dy_read_options *options,
                           size_t *start);
/* Whether the text is UTF-8. A NUL in it is an error. `offset` is its place in the file. */
bool dy_check_text(dy_context *cx, const dy_source *source, dy_text text, size_t offset,
                   bool *is_utf8);
/* For a source that has proved not to be UTF-8: reads it as Windows-1252, or only its stray bytes
 * if it is mostly UTF-8, and says which. It is an error if the option named UTF-8. */
const dy_source *dy_decode_fallback(dy_context *cx, const dy_source *source,
                                    const dy_read_options *options, size_t *start);

#endif
