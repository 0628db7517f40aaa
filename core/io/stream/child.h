/* Work in a child process, for a library that may crash, print, or run long beyond the reach of
 * cancel. The child sees the parent's memory as it was at the start, and answers through a pipe. */
#ifndef DY_IO_STREAM_CHILD_H
#define DY_IO_STREAM_CHILD_H

#include "core/base/memory.h"

#include <sys/types.h>

typedef struct {
    pid_t process; /* 0 once it is stopped */
    int pipe;      /* the end to read; -1 once it is stopped */
} dy_child;

/* cx is the child's own. The child has one thread, and must start no others. */
typedef void (*dy_child_work)(dy_context *cx, const void *job, int pipe);

/* The child is killed after `cpu_seconds`, unless that is 0, and when it is released. */
dy_child *dy_child_start(dy_context *cx, dy_child_work work, const void *job, size_t cpu_seconds);
void dy_child_stop(dy_child *child);

#endif
