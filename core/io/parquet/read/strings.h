/* The cells of a text column. */
#ifndef DY_IO_PARQUET_READ_STRINGS_H
#define DY_IO_PARQUET_READ_STRINGS_H

#include "core/io/parquet/read/cells.h"

/* pq_make_cells for a leaf that is read as text. */
bool pq_make_codes(dy_context *cx, pq_converter *to, pq_values *values);
/* Whether the bytes are UTF-8 without a NUL, as a pool's strings must be. */
bool pq_is_text(dy_text bytes);

#endif
