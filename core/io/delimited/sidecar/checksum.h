/* The CRC-32 of a text, as gzip and zip have it, from parts that are summed on any thread. */
#ifndef DY_IO_DELIMITED_SIDECAR_CHECKSUM_H
#define DY_IO_DELIMITED_SIDECAR_CHECKSUM_H

#include "core/io/stream/source.h"

typedef struct {
    size_t bytes;
    uint32_t crc;
} dy_checksum;

dy_checksum dy_checksum_of(dy_text text);
/* That of the parts end to end. */
dy_checksum dy_join_checksums(const dy_checksum *parts, size_t count);
bool dy_sum_source(dy_context *cx, const dy_source *source, dy_checksum *sum);

#endif
