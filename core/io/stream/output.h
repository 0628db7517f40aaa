/* Where a writer's bytes go. A regular file is written beside its target and takes its place only
 * on commit; an output that is released without one leaves no trace. Writes are buffered, and
 * compressed when the path's extension asks for it. */
#ifndef DY_IO_STREAM_OUTPUT_H
#define DY_IO_STREAM_OUTPUT_H

#include "core/base/memory.h"

typedef struct dy_output dy_output;

/* "-" is standard output. */
dy_output *dy_output_open(dy_context *cx, const char *path);
bool dy_output_write(dy_context *cx, dy_output *output, const void *bytes, size_t size);
bool dy_output_commit(dy_context *cx, dy_output *output);

/* The rows that make a short run of work, between two checks for cancel. */
size_t dy_run_rows(size_t columns);
/* Appends the text of rows `start` to `end` to the buffer, on any thread. */
typedef bool (*dy_row_formatter)(dy_context *cx, const void *job, size_t start, size_t end,
                                 dy_buffer *out);
/* Formats runs of rows on all cores and writes them in order, with progress and cancel. `columns`
 * sets the length of a run. */
bool dy_output_rows(dy_context *cx, dy_output *output, size_t rows, size_t columns,
                    dy_row_formatter format, const void *job);

/* The path beside which companions belong: where a symbolic link leads, unless the link has a
 * sidecar of its own. NULL for a pipe or a device, which can have no file beside it. */
const char *dy_output_path(const dy_output *output);
/* A file that belongs with this one, such as a sidecar, and is committed along with it. With NULL
 * content, a file at that path is removed on commit instead. */
bool dy_output_add_companion(dy_context *cx, dy_output *output, const char *path,
                             const dy_buffer *content);

#endif
