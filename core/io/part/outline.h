/* What can be told of a file from its start: its columns, and the memory that it would take. */
#ifndef DY_IO_PART_OUTLINE_H
#define DY_IO_PART_OUTLINE_H

#include "core/io/io.h"

typedef struct {
    const dy_table *start; /* every column, in the first rows; retained */
    size_t rows;           /* of the whole file, perhaps estimated; 0 when that is not known */
    bool is_whole;         /* the start is all of it */
} dy_outline;

/* Reads at most that many rows. Of a folder or a pattern it reads the first file, and reckons the
 * others by their sizes. */
const dy_outline *dy_outline_of(dy_context *cx, const char *path, const dy_read_options *options,
                                size_t rows);
/* The memory that a row of the named columns takes, going by the start. */
double dy_row_bytes(const dy_outline *outline, const dy_table *columns);

#endif
