/* File descriptors, with the library's errors and cancel. */
#ifndef DY_IO_STREAM_DESCRIPTOR_H
#define DY_IO_STREAM_DESCRIPTOR_H

#include "core/base/memory.h"

enum { DY_POLL_MILLISECONDS = 50 }; /* the longest wait between two checks for cancel */

/* Fails with "cannot `action`: " and the reason that errno holds. */
bool dy_fail_system(dy_context *cx, const char *action);

/* Waits for what a pipe or terminal has to give. *size is 0 at its end. */
bool dy_read_some(dy_context *cx, int descriptor, void *bytes, size_t capacity, size_t *size);
/* The descriptor may be non-blocking. */
bool dy_write_all(dy_context *cx, int descriptor, const void *bytes, size_t size);

/* $TMPDIR, or /tmp. */
const char *dy_temporary_folder(void);
/* A private file there that has no name, and so goes when it is closed; -1 on failure. */
int dy_temporary_file(dy_context *cx);

#endif
