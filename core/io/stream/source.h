/* The bytes that a reader parses: seekable, of known size, and already decompressed.
 *
 * A file is read with pread and never mapped, since a mapped file that shrinks kills the process.
 * Pipes and compressed data are spooled first. A source may be read from any number of threads. */
#ifndef DY_IO_STREAM_SOURCE_H
#define DY_IO_STREAM_SOURCE_H

#include "core/base/memory.h"
#include "core/base/text.h"

typedef struct dy_source {
    const char *name; /* for messages: the path as it was given, or "stdin" */
    const char *path; /* for finding the files beside it; NULL for pipes and memory */
    /* The zip or tar that it came out of, and its name there; otherwise NULL. */
    const struct dy_source *archive;
    const char *member;
    const char *encoding; /* that the bytes were recoded from, or NULL */
    size_t size;
    bool partial; /* only the start was decompressed, so the last record may be cut short */

    int descriptor; /* -1 when the bytes are in `memory` */
    dy_buffer *memory;
} dy_source;

/* The file as it is, without decompression. "-" is standard input. */
dy_source *dy_source_open(dy_context *cx, const char *path);
/* Over a copy of the bytes. */
dy_source *dy_source_of_memory(dy_context *cx, const char *name, const void *bytes, size_t size);

/* Its own name: in its archive, if it came out of one. */
static inline const char *dy_source_own_name(const dy_source *source) {
    return source->member ? source->member : source->name;
}

/* Exactly `size` bytes from `offset`. A source that is too short, or has shrunk, is an error. */
bool dy_source_read(dy_context *cx, const dy_source *source, size_t offset, void *bytes,
                    size_t size);
/* Moves *position as lseek would, for a library's callback, unless that leaves the source. */
bool dy_source_seek(const dy_source *source, size_t *position, int64_t offset, int whence);
/* Up to `limit` bytes from the start, followed by a NUL; NULL on failure. */
char *dy_source_head(dy_context *cx, const dy_source *source, size_t limit, size_t *size);

/* How much to decompress or recode for that many rows, or for 0 all. Where it proves too little,
 * readers start again with all. */
static inline size_t dy_first_look_bytes(size_t rows) {
    return rows == 0 || rows > INT32_MAX ? SIZE_MAX : ((size_t)1 << 20) + 2048 * rows;
}

/* An empty source to append to, named after `model`: for bytes that were decompressed or recoded.
 * It stays in memory while it is small, and then moves to an unnamed temporary file. */
dy_source *dy_spool_new(dy_context *cx, const dy_source *model);
/* Refuses to pass DY_MAX_DECOMPRESSED_BYTES. */
bool dy_spool_append(dy_context *cx, dy_source *spool, const void *bytes, size_t size);

#endif
