/* Some rows of a column as the pages of a chunk, each compressed by Snappy and with a checksum. */
#ifndef DY_IO_PARQUET_WRITE_CHUNK_H
#define DY_IO_PARQUET_WRITE_CHUNK_H

#include "core/io/parquet/spec.h"
#include "core/table/column.h"

/* What the footer says of a chunk. */
typedef struct {
    size_t stored_bytes, full_bytes;
    size_t dictionary_bytes; /* 0 without one */
    size_t data_pages, nulls;
    /* Unless all are null: the lowest and highest value, as it is stored or as its code. */
    uint64_t low, high;
} pq_written;

/* It depends only on the type, so that parts of one table always agree. */
pq_physical pq_physical_for(dy_type type);
/* Appends the pages to `out`. libsnappy must be loaded. */
bool pq_write_chunk(dy_context *cx, const dy_column *column, size_t start, size_t end,
                    dy_buffer *out, pq_written *written);

#endif
