/* Whole numbers in the encoding RLE: runs that either repeat one number or pack several. */
#ifndef DY_IO_PARQUET_WRITE_RUNS_H
#define DY_IO_PARQUET_WRITE_RUNS_H

#include "core/base/memory.h"

/* Just the bits, `width` for each number, with zeros up to a multiple of eight numbers. */
bool pq_put_bits(dy_context *cx, dy_buffer *out, const uint32_t *numbers, size_t count,
                 unsigned width);
bool pq_put_repeats(dy_context *cx, dy_buffer *out, uint32_t number, size_t count, unsigned width);
bool pq_put_runs(dy_context *cx, dy_buffer *out, const uint32_t *numbers, size_t count,
                 unsigned width);

#endif
