/* The pages of a chunk, as batches of levels and values. */
#ifndef DY_IO_PARQUET_READ_PAGES_H
#define DY_IO_PARQUET_READ_PAGES_H

#include "core/io/parquet/read/footer.h"
#include "core/io/parquet/read/values.h"

typedef struct {
    size_t count; /* of pairs of levels */
    /* Definition levels are set only where there are fewer values than levels, and repetition
     * levels only for a repeated leaf. */
    uint64_t definitions[PQ_BATCH], repetitions[PQ_BATCH];
    pq_values values; /* one for each definition level that is the leaf's own */
} pq_batch;

typedef struct pq_pages pq_pages;

/* It lasts as long as the scope, and serves for any number of the leaf's chunks in turn. */
pq_pages *pq_pages_new(dy_context *cx, const pq_file *file, const pq_node *leaf);
void pq_pages_start(pq_pages *pages, const pq_chunk *chunk);
/* These give what lasts until the next call, or NULL on failure. First come the entries of the
 * chunk's dictionary, until NULL without an error. */
pq_values *pq_next_entries(dy_context *cx, pq_pages *pages);
/* Then batches of at most `limit` levels, until as many as the chunk has. */
pq_batch *pq_next_batch(dy_context *cx, pq_pages *pages, size_t limit);

#endif
