/* The state of a load, and one wave of it.
 *
 * In a wave, threads first take a piece each: they guess where its first record starts, scan it,
 * and parse it column by column while it is in cache. A guess is right if the piece before ended
 * there; if not, the piece is read again. Threads then take a column each and append its chunks in
 * order, so that the result is that of reading row by row. */
#ifndef DY_IO_DELIMITED_LOAD_WAVE_H
#define DY_IO_DELIMITED_LOAD_WAVE_H

#include "core/io/delimited/load/load.h"
#include "core/io/delimited/scan/piece.h"

typedef struct {
    dy_stretch stretch;
    dy_piece_bounds bounds;
    size_t records, rows; /* the second without those that are empty or past the limit */
    bool multiline;
    dy_irregularities irregular;
    dy_buffer *chunks, *values;
} dy_load_piece;

typedef struct {
    dy_scan *scan;
    dy_buffer *scratch, *tiny;
} dy_load_worker;

typedef struct dy_loader {
    dy_load_request request;
    dy_text *missing;
    size_t row_limit, batch_bytes;
    bool in_batches;                  /* memory is to stay bounded */
    double least_bytes, likely_bytes; /* that the table will take, going by the rows so far */
    dy_buffer *columns;               /* of dy_growing pointers */
    dy_buffer *spans;                 /* of memory to touch during the wave */
    dy_load_worker *workers;
    dy_load_piece *pieces;
    size_t largest_wave, wave;

    /* Of the pass under way. */
    size_t offset, rows, expected_rows;
    size_t likely_rows; /* in the source, whatever the limit */
    size_t
        batch_start; /* the offset at which the columns that do not keep all values were emptied */
    bool multiline, not_utf8;
    dy_irregularities irregular;
} dy_loader;

static inline size_t dy_loader_width(const dy_loader *load) {
    return load->columns->size / sizeof(dy_growing *);
}

static inline dy_growing *dy_loader_column(const dy_loader *load, size_t position) {
    return ((dy_growing **)(void *)load->columns->data)[position];
}

/* Reads at most that many pieces from load->offset, and appends them to the growing columns. */
bool dy_run_wave(dy_context *cx, dy_loader *load, size_t most);

#endif
