/* Work in pieces on all cores. Piece bounds never depend on the thread count, so partial results
 * that are kept by piece and combined in order give the same bits from any number of threads. */
#ifndef DY_BASE_PARALLEL_H
#define DY_BASE_PARALLEL_H

#include "core/base/context.h"

enum {
    DY_BLOCK = 2048,         /* values that a kernel handles at a time, in cache */
    DY_PIECE = 64 * DY_BLOCK /* the usual rows to a piece */
};

typedef struct {
    size_t index;      /* of the piece */
    size_t start, end; /* its items */
    size_t thread;     /* below dy_threads(cx): for scratch and for exact (integer) partials */
} dy_piece;

/* cx is the thread's own context: what the piece allocates goes when it ends, unless retained.
 * With several pieces, a dy_parallel inside one runs on that piece's thread alone. */
typedef bool (*dy_piece_function)(dy_context *cx, void *job, dy_piece piece);

/* Runs every piece of `length` items, with progress and cancel. Of several errors, that of the
 * lowest piece is kept. A single piece starts no threads. */
bool dy_parallel(dy_context *cx, size_t length, size_t piece_size, dy_piece_function run,
                 void *job);

static inline size_t dy_piece_count(size_t length, size_t piece_size) {
    return (length + piece_size - 1) / piece_size;
}

static inline size_t dy_threads(const dy_context *cx) {
    return cx->threads > 1 ? (size_t)cx->threads : 1;
}

/* The length of the block at `start` in a run that stops at `end`. */
static inline size_t dy_block_size(size_t start, size_t end) {
    return dy_min_size(DY_BLOCK, end - start);
}

#endif
