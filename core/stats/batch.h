/* A sample read a block at a time, without the rows that do not count, so that a kernel is one loop
 * with no test for storage or missing values. */
#ifndef DY_STATS_BATCH_H
#define DY_STATS_BATCH_H

#include "core/stats/sample.h"

typedef enum {
    DY_READ_DOUBLES,
    DY_READ_GAPS_TOO, /* doubles, with the missing ones left in */
    DY_READ_INTEGERS, /* of whole-number storage */
    DY_READ_ROWS,     /* row numbers as `integers`; with keep_missing, of missing values too */
    DY_READ_NOTHING,  /* only the groups and weights of the values that are present */
} dy_reading;

typedef struct {
    size_t count;
    const int32_t *groups; /* all 0 for a sample without groups */
    bool grouped;
    const double *values;
    const int64_t *integers;
    const double *weights; /* NULL for a sample without them */
} dy_batch;

typedef struct {
    const dy_sample *sample;
    dy_reading reading;
    bool skip_zero_weights;
    size_t first_group, group_count; /* to read only these groups; a count of 0 means all */
} dy_batch_source;

typedef struct {
    union {
        double values[DY_BLOCK];
        int64_t integers[DY_BLOCK];
    };
    double weights[DY_BLOCK];
    int32_t groups[DY_BLOCK];
} dy_batch_buffer;

/* The block at `start`, in a run of rows that stops at `end`. */
dy_batch dy_read_batch(const dy_batch_source *source, size_t start, size_t end,
                       dy_batch_buffer *buffer);

#endif
