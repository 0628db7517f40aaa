/* A column while its chunks arrive, which widens as they need and notices when it has been parsed
 * in the wrong way. */
#ifndef DY_IO_DELIMITED_LOAD_GROWING_H
#define DY_IO_DELIMITED_LOAD_GROWING_H

#include "core/io/delimited/load/chunk.h"

typedef enum {
    DY_LOAD_VALUES,
    DY_LOAD_DIGEST, /* only what settles its type, in bounded memory */
    DY_LOAD_NOTHING,
} dy_column_use;

typedef struct {
    dy_column_use use;
    bool keeps_strings; /* its digest has them all */
    dy_column_state state;
    enum {
        DY_COLUMN_WANTED, /* from its first row, in the next pass */
        DY_COLUMN_GROWING,
        DY_COLUMN_WHOLE,
    } stage;
    bool na_settled;
    uint8_t met;
    dy_storage storage;
    size_t length;
    dy_buffer *values;
    size_t touched_values, touched_strings; /* bytes of those buffers */

    /* Of the rows that are no longer among the values. */
    size_t emptied;
    dy_buffer *rows_by_string; /* see core/io/text/digest.h */
    size_t other_rows;
    double example;         /* a number that is not whole if there was one, or else any; or NaN */
    const dy_pool *telling; /* the strings of the finished digest */
} dy_growing;

dy_growing *dy_growing_new(dy_context *cx);
/* Empties a wanted column for a pass. */
bool dy_growing_start(dy_context *cx, dy_growing *column);
/* `buffer` holds the chunk; `expected` is a guess at the column's final length. */
bool dy_growing_append(dy_context *cx, dy_growing *column, const dy_chunk *chunk, char *buffer,
                       size_t count, size_t expected);

/* The first touch of a page costs more than filling it, and one thread appends to a column. So this
 * adds to `spans`, as dy_text, the memory that growing by that share would reach, for any thread to
 * touch before the next append. */
bool dy_growing_forecast(dy_context *cx, dy_growing *column, double share, dy_buffer *spans);
void dy_touch_span(dy_text span);

typedef enum { DY_AFTER_FIRST_PIECE, DY_MIDWAY, DY_AT_THE_END } dy_moment;
/* Moves a growing column to another stage if what it has met calls for that. */
void dy_growing_review(dy_growing *column, dy_moment moment);
dy_column *dy_growing_finish(dy_context *cx, const dy_growing *column);

/* Moves the values into the digest. */
bool dy_growing_digest(dy_context *cx, dy_growing *column);
/* A column that has the type of the whole, and a row for each telling value. */
const dy_column *dy_growing_finish_digest(dy_context *cx, dy_growing *column);
/* After that, and after each batch: empties it for more rows, which are parsed as the whole was.
 * Its pool always starts with the telling strings. */
bool dy_growing_next_batch(dy_context *cx, dy_growing *column);

#endif
