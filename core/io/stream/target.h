/* The file that an output ends up as.
 *
 * A regular file is drafted in the same folder, without a name where the system allows, and renamed
 * over the old one when it is whole. Symbolic links are followed. Pipes, devices and the process's
 * own descriptors (/dev/stdout) are written directly. */
#ifndef DY_IO_STREAM_TARGET_H
#define DY_IO_STREAM_TARGET_H

#include "core/base/memory.h"

typedef struct {
    int descriptor;
    const char *path;  /* that the draft will take; NULL when writing directly */
    const char *draft; /* the draft's own path, while it has one */
    bool replaces;     /* a file is at `path` already */
} dy_target;

/* "-" is standard output. */
dy_target *dy_target_open(dy_context *cx, const char *path);
/* Waits until a draft is on the disk, with progress and cancel. Otherwise a power cut soon after
 * the rename can leave neither the old content nor the new. */
bool dy_target_sync(dy_context *cx, const dy_target *target);
/* Ends the writing. All that is likely to fail does so here, and leaves the old file alone. */
bool dy_target_close(dy_context *cx, dy_target *target);
/* Puts a closed draft in the old file's place. */
bool dy_target_replace(dy_context *cx, dy_target *target);

#endif
