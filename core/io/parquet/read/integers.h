/* The two ways in which Parquet packs whole numbers. Each is read some at a time, so that a count
 * in a header never decides the size of an array. False means that the bytes are damaged. */
#ifndef DY_IO_PARQUET_READ_INTEGERS_H
#define DY_IO_PARQUET_READ_INTEGERS_H

#include "core/base/text.h"

/* Numbers of `width` bits each, of which the first `used` have been read. */
typedef struct {
    dy_text bytes; /* from the first to the end of the page */
    unsigned width;
    size_t used;
} pq_bits;

bool pq_read_bits(pq_bits *bits, size_t count, uint64_t *numbers);

/* RLE: runs that either repeat one number or pack several. It starts as its first two fields. */
typedef struct {
    dy_text rest;
    unsigned width; /* at most 32 */
    size_t left;    /* of the current run */
    bool repeats;
    uint64_t repeated;
    pq_bits packed;
} pq_runs;

bool pq_read_runs(pq_runs *runs, size_t count, uint64_t *numbers);
/* Passes the next `count` if they lie in one run and are all that number. */
bool pq_skip_repeats(pq_runs *runs, size_t count, uint64_t number);

/* DELTA_BINARY_PACKED: blocks of differences, each block in parts with their own widths. */
typedef struct {
    dy_text rest, widths; /* those of the block's parts that are still to come */
    uint64_t parts, part_size;
    uint64_t left, left_in_part;
    bool started;
    int64_t last, least_step;
    pq_bits packed;
} pq_deltas;

/* Takes all of them from the front of the bytes. */
bool pq_take_deltas(dy_text *rest, pq_deltas *deltas);
/* Sums wrap, so numbers of 32 bits are in the low half. */
bool pq_read_deltas(pq_deltas *deltas, size_t count, uint64_t *numbers);

#endif
