/* A stretch of a source in memory, for a reader that takes its bytes a few at a time. */
#ifndef DY_IO_STREAM_WINDOW_H
#define DY_IO_STREAM_WINDOW_H

#include "core/io/stream/source.h"

typedef struct {
    const dy_source *source;
    dy_buffer *bytes;
    size_t start; /* their offset in the source */
} dy_window;

bool dy_window_open(dy_context *cx, dy_window *window, const dy_source *source);
/* The slow path of dy_window_at. */
bool dy_window_move(dy_context *cx, dy_window *window, size_t offset, size_t size);

/* The bytes from `offset` to the window's end: `size` at least, or all that the source has left.
 * They last until the next call. There are none on failure. Moving the window reports progress and
 * checks for cancel. */
static inline dy_text dy_window_at(dy_context *cx, dy_window *window, size_t offset, size_t size) {
    if (offset >= window->source->size)
        return (dy_text){"", 0};
    size = dy_min_size(size, window->source->size - offset);
    bool inside = offset >= window->start && offset + size <= window->start + window->bytes->size;
    if (!inside && !dy_window_move(cx, window, offset, size))
        return (dy_text){"", 0};
    size_t skipped = offset - window->start;
    return (dy_text){window->bytes->data + skipped, window->bytes->size - skipped};
}

#endif
