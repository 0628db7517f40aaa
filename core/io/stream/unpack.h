/* From a file as it is stored to the bytes of the table in it. */
#ifndef DY_IO_STREAM_UNPACK_H
#define DY_IO_STREAM_UNPACK_H

#include "core/io/stream/sniff.h"
#include "core/table/column.h"

typedef struct {
    const dy_source *source;
    dy_content content;
    const char *name; /* whose extension speaks of the content: the path, or a file's in a zip */
    /* Going in, the choice among an archive's files. It is cleared once it has been used, and is
     * otherwise left for the format's own parts. */
    const char *choice;
    const dy_column *files; /* those that there was a choice among, or NULL */
} dy_unpacked;

/* Takes off every layer of compression and archive. It may stop after `enough` bytes, and then
 * marks the source as partial. */
bool dy_unpack(dy_context *cx, dy_unpacked *file, size_t enough);

/* A file that goes with the source: beside it in its archive, or else on disk, or else beside the
 * file that it is a symbolic link to. A `name` that starts with a dot follows the source's stem.
 * NULL without an error when there is none. */
const dy_source *dy_open_companion(dy_context *cx, const dy_source *source, const char *name);

/* The position among `names` of a name, or of a number from 1. If there is none, -1 and an error
 * that lists them. `noun` is what they are the names of. */
int32_t dy_choose_part(dy_context *cx, const dy_pool *names, const char *choice, const char *noun);
/* Says which was read when nobody chose among several. */
bool dy_warn_of_other_parts(dy_context *cx, const dy_pool *names, size_t read, const char *noun);

#endif
