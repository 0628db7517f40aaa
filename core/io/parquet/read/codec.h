/* Decompressing a page. */
#ifndef DY_IO_PARQUET_READ_CODEC_H
#define DY_IO_PARQUET_READ_CODEC_H

#include "core/base/memory.h"
#include "core/base/text.h"

/* Makes *bytes the `size` bytes that they stand for, in `room` if they were compressed. It is an
 * error if they stand for any other number. */
bool pq_decompress(dy_context *cx, int64_t codec, dy_text *bytes, size_t size, dy_buffer *room);

#endif
