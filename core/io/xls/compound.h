/* The container of old Office files, a small file system of its own: see [MS-CFB]. */
#ifndef DY_IO_XLS_COMPOUND_H
#define DY_IO_XLS_COMPOUND_H

#include "core/io/stream/source.h"

/* The bytes of the workbook in it, or of the whole source if that is no container. data is NULL on
 * failure, and the error then says what else the file is, if that can be told. */
dy_text dy_workbook_stream(dy_context *cx, const dy_source *source);

static inline uint32_t dy_little_endian(const char *bytes, size_t size) {
    uint32_t number = 0;
    while (size-- > 0)
        number = number << 8 | (unsigned char)bytes[size];
    return number;
}

#endif
