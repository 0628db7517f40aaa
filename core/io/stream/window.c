#include "core/io/stream/window.h"

enum { WINDOW_BYTES = 1 << 17 };

bool dy_window_open(dy_context *cx, dy_window *window, const dy_source *source) {
    *window = (dy_window){.source = source, .bytes = dy_buffer_new(cx)};
    return window->bytes && dy_buffer_reserve(cx, window->bytes, 1);
}

bool dy_window_move(dy_context *cx, dy_window *window, size_t offset, size_t size) {
    const dy_source *source = window->source;
    size = dy_min_size(dy_max_size(size, WINDOW_BYTES), source->size - offset);
    window->bytes->size = 0;
    window->start = offset;
    dy_progress(cx, offset, source->size);
    if (!dy_proceed(cx) || !dy_buffer_reserve(cx, window->bytes, size) ||
        !dy_source_read(cx, source, offset, window->bytes->data, size))
        return false;
    window->bytes->size = size;
    return true;
}
