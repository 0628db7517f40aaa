/* Compressing what is written, always with a checksum. */
#ifndef DY_IO_STREAM_PACKER_H
#define DY_IO_STREAM_PACKER_H

#include "core/base/memory.h"

typedef struct dy_packer dy_packer;

/* The path's extension chooses the compression. The descriptor stays the caller's. */
dy_packer *dy_packer_new(dy_context *cx, const char *path, int descriptor);
bool dy_packer_write(dy_context *cx, dy_packer *packer, const void *bytes, size_t size);
/* A packer that is released without this writes nothing more. */
bool dy_packer_finish(dy_context *cx, dy_packer *packer);

#endif
