/* The values of a page as they are stored, whatever their encoding. */
#ifndef DY_IO_PARQUET_READ_VALUES_H
#define DY_IO_PARQUET_READ_VALUES_H

#include "core/io/parquet/read/integers.h"
#include "core/io/parquet/read/schema.h"

enum { PQ_BATCH = 1024 };

typedef struct {
    size_t count;
    bool indexed; /* the words are places in the dictionary */
    /* Flags, and the bits of numbers. Above a number of 4 bytes there may be anything. */
    uint64_t words[PQ_BATCH];
    dy_text slices[PQ_BATCH]; /* in place of words (see pq_has_slices), in order in one buffer */
} pq_values;

typedef struct {
    const pq_node *leaf;
    int64_t encoding;
    dy_text rest;
    bool started;
    size_t used;
    pq_runs runs;
    pq_deltas numbers, prefixes;
    /* For slices that have to be put together, and the last of them. These stay between pages. */
    dy_buffer *built, *previous;
} pq_decoder;

/* Fails, naming it, unless values can be read in that encoding. */
bool pq_start_values(dy_context *cx, pq_decoder *decoder, int64_t encoding, dy_text bytes);
/* The next values->count of them. Slices last until the next call. */
bool pq_read_values(dy_context *cx, pq_decoder *decoder, pq_values *values);

#endif
