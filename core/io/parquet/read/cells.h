/* What stored values mean. A cell is one as a column holds it, in a word: a whole number, a code in
 * a pool, or the bits of a double. */
#ifndef DY_IO_PARQUET_READ_CELLS_H
#define DY_IO_PARQUET_READ_CELLS_H

#include "core/io/parquet/read/values.h"

/* Values that a column could not hold as they are. */
enum {
    PQ_OVERFLOWED = 1, /* too large for an integer, so missing */
    PQ_LOWEST_LOST = 2,
    PQ_ROUNDED = 4,
    PQ_ESCAPED = 8,
    PQ_MADE_HEX = 16,
};

typedef struct {
    const pq_node *leaf;
    dy_pool *pool; /* for text and factors */
    dy_buffer *scratch;
    unsigned changes;
} pq_converter;

bool pq_start_converter(dy_context *cx, pq_converter *converter, const pq_node *leaf);
/* Turns values that are not indexed into cells, in values->words. */
bool pq_make_cells(dy_context *cx, pq_converter *converter, pq_values *values);
/* Whether the bytes are UTF-8 without a NUL, as a pool's strings must be. */
bool pq_is_text(dy_text bytes);

#endif
