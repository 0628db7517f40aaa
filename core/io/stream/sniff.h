/* What a file's first bytes say that it is. */
#ifndef DY_IO_STREAM_SNIFF_H
#define DY_IO_STREAM_SNIFF_H

#include "core/io/stream/path.h"
#include "core/io/stream/source.h"

typedef struct {
    dy_packing packing;
    const char *format;      /* the name of a reader, when the bytes leave no doubt */
    const char *unsupported; /* "a Parquet file" */
    const char *advice;      /* what to do about that, or NULL */
    bool lines;              /* none of the above, but lines of text that do not start as JSON */
} dy_content;

bool dy_sniff(dy_context *cx, const dy_source *source, dy_content *content);

#endif
