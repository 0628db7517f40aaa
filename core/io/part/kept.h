/* The rows that have been kept so far, from which a random sample may yet drop some.
 *
 * Each row draws a lot from its number and the seed, and a sample is the rows with the lowest lots.
 * So it is the same for any format, size of batch and number of threads. */
#ifndef DY_IO_PART_KEPT_H
#define DY_IO_PART_KEPT_H

#include "core/table/table.h"

typedef struct {
    double sample; /* as in dy_wanted */
    uint64_t seed;
    size_t offered, held; /* rows */
    dy_buffer *pieces;
    dy_buffer *lots; /* doubles: one for each row that is held, or has been admitted */
} dy_kept;

dy_kept *dy_kept_new(dy_context *cx, double sample, uint64_t seed);
/* Leaves among the rows those that may belong to the sample. dy_kept_add must get just these. */
bool dy_kept_admit(dy_context *cx, dy_kept *kept, int32_t *rows, size_t *count);
/* Files are numbered from 0, and come in order. */
bool dy_kept_add(dy_context *cx, dy_kept *kept, size_t file, const dy_table *rows);
/* Draws the sample, and puts each file's rows together. Every file must have had a piece. */
dy_table **dy_kept_finish(dy_context *cx, dy_kept *kept, size_t files);

#endif
