/* Reading compressed data and the files in a zip or tar archive, as a stream. */
#ifndef DY_IO_STREAM_ARCHIVE_H
#define DY_IO_STREAM_ARCHIVE_H

#include "core/io/stream/path.h"
#include "core/io/stream/source.h"

typedef struct dy_archive dy_archive;

typedef struct {
    const char *name; /* NULL past the last file; valid until the next */
    size_t size;      /* as declared; 0 when unknown */
} dy_member;

/* Compressed data counts as an archive of one file, whose name is "". */
dy_archive *dy_archive_open(dy_context *cx, const dy_source *source, dy_packing packing);
/* Moves to the next regular file. */
bool dy_archive_next(dy_context *cx, dy_archive *archive, dy_member *member);
/* More of the current file, with progress and cancel; *size is 0 at its end, once its checksum has
 * been verified. */
bool dy_archive_read(dy_context *cx, dy_archive *archive, char *bytes, size_t capacity,
                     size_t *size);
/* The archive moved to the file of that name, or else to one that differs in letter case. Of
 * several it is the last, since an update is appended. NULL without an error when there is none. */
dy_archive *dy_archive_open_at(dy_context *cx, const dy_source *source, dy_packing packing,
                               const char *name);

/* libarchive's code for the compression, for writing too. */
int dy_archive_filter(dy_packing packing);

#endif
