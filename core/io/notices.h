/* The notices of one read or write, held back so that each can name the file, and so that those of
 * an attempt that came to nothing are never shown. */
#ifndef DY_IO_NOTICES_H
#define DY_IO_NOTICES_H

#include "core/base/memory.h"

typedef struct {
    void (*notify)(void *listener, dy_notice kind, const char *text);
    void *listener;
    dy_context store; /* its own, as notices come from any thread */
    dy_buffer *held;  /* for each: its kind in one byte, its text and a NUL */
} dy_file_notices;

void dy_notices_hold(dy_context *cx, dy_file_notices *notices);
void dy_notices_discard(dy_file_notices *notices);
/* Passes them on, and puts the name before the error too if there is one. Returns whether there is
 * none. */
bool dy_notices_release(dy_context *cx, dy_file_notices *notices, const char *name);

#endif
