/* Writing a table whose rows arrive in batches, as those of a file that is being converted do. */
#ifndef DY_IO_CONVERSION_H
#define DY_IO_CONVERSION_H

#include "core/io/io.h"

typedef struct dy_conversion dy_conversion;

/* Whether a file is large, or of unknown size, and both it and the result can go in batches. */
bool dy_converts_in_batches(const char *from, const char *to, const dy_write_options *options);
/* Nothing is opened until the first batch. The path must outlive the conversion. */
dy_conversion *dy_conversion_new(dy_context *cx, const char *path, const dy_write_options *options);
/* The `pour` of a dy_wanted, whose basin is the conversion. */
bool dy_convert_batch(dy_context *cx, void *basin, const dy_table *batch);
/* Only now does the file take the place of an old one. */
bool dy_conversion_commit(dy_context *cx, dy_conversion *conversion);

#endif
