/* What stored values mean. A cell is one as a column holds it, in a word: a whole number, a code in
 * a pool, or the bits of a double. */
#ifndef DY_IO_PARQUET_READ_CELLS_H
#define DY_IO_PARQUET_READ_CELLS_H

#include "core/io/delimited/load/dictionary.h"
#include "core/io/parquet/read/values.h"

/* Values that a column could not hold as they are. */
enum {
    PQ_OVERFLOWED = 1, /* too large for an integer, so missing */
    PQ_LOWEST_LOST = 2,
    PQ_ROUNDED = 4,
    PQ_ESCAPED = 8,
    PQ_MADE_HEX = 16,
    PQ_ORDER_LOST = 32,
};

typedef struct {
    const pq_node *leaf;
    dy_dictionary *strings;    /* for text; else NULL */
    dy_buffer *packed, *fresh; /* room for a batch of them, and for those that are new */
    unsigned changes;
} pq_converter;

bool pq_start_converter(dy_context *cx, pq_converter *converter, const pq_node *leaf);
/* Turns values that are not indexed into cells, in values->words. */
bool pq_make_cells(dy_context *cx, pq_converter *converter, pq_values *values);

enum { PQ_SPELLING_SIZE = 128 }; /* for the longest decimal, with a sign and an exponent */
/* Writes all the digits of a decimal or an unsigned number, and gives their count; 0 on failure. */
size_t pq_spell_whole(dy_context *cx, const pq_node *leaf, const pq_values *values, size_t i,
                      char *out);

static inline dy_pool *pq_pool_of(const pq_converter *converter) {
    return converter->strings ? converter->strings->pool : NULL;
}

#endif
