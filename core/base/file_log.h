/* The files that a piece of work read, and whether it may write any.
 *
 * Work that may have to be done again, such as a step of the explorer, sets cx->files while it
 * runs. The one place that opens files for reading adds to the log, and the one place that opens
 * them for writing obeys it, so neither depends on how the code that asked was spelt. */
#ifndef DY_BASE_FILE_LOG_H
#define DY_BASE_FILE_LOG_H

#include "core/base/memory.h"

enum { DY_STAMP_SIZE = 64 };

typedef struct {
    const char *path;          /* full; "-" for a pipe or anything else that cannot be read again */
    char stamp[DY_STAMP_SIZE]; /* its size and time of last change, as text */
} dy_input;

typedef struct dy_file_log {
    bool discards_output; /* all that is written goes nowhere */
    dy_buffer *inputs;    /* of dy_input */
} dy_file_log;

dy_file_log *dy_file_log_new(dy_context *cx, bool discards_output);
/* Notes a file that has just been opened, if the context has a log. */
bool dy_log_input(dy_context *cx, const char *path, int descriptor);

static inline bool dy_discards_output(const dy_context *cx) {
    return cx->files && cx->files->discards_output;
}

/* NULL past the last, and for a NULL log. */
const dy_input *dy_input_at(const dy_file_log *log, size_t position);
/* Whether the file at that full path still has the stamp. */
bool dy_file_is_unchanged(const char *path, const char *stamp);

#endif
