/* One column of one piece of a file, parsed into narrow values. */
#ifndef DY_IO_DELIMITED_LOAD_CHUNK_H
#define DY_IO_DELIMITED_LOAD_CHUNK_H

#include "core/io/delimited/load/dictionary.h"
#include "core/table/column.h"

/* A column is parsed directly while it holds only plain numbers, or only ISO date-times. Any other
 * is read as text, for infer.h to type. It moves down this list and never back. */
typedef enum { DY_AS_NUMBERS, DY_AS_TIMES, DY_AS_TEXT } dy_parsing;

typedef struct {
    dy_parsing parsing;
    dy_storage storage; /* that its numbers have needed so far */
    bool na_is_text;    /* even where it is not quoted */
    dy_dictionary *dictionary;
} dy_column_state;

static inline bool dy_may_be_tiny(const dy_column_state *state) {
    return state->parsing == DY_AS_NUMBERS && state->storage == DY_INT8;
}

/* What was met on the way. */
enum {
    DY_MET_VALUE = 1,
    DY_MET_ZONE = 2,
    DY_MET_NO_ZONE = 4,
    DY_MET_BARE_NA = 8,
    DY_MET_QUOTES = 16,   /* among numbers: around NA, where there is no value */
    DY_MET_TIME = 32,     /* among numbers: the chunk has no values */
    DY_MET_OTHER = 64,    /* among numbers or times: the same */
    DY_MET_LONG_ID = 128, /* a whole number that a double may not hold */
};

typedef struct {
    size_t values, fresh; /* places in the piece's buffer; text has 32-bit codes */
    uint32_t fresh_count;
    uint8_t storage, met;
} dy_chunk;

/* A piece's rows, and the rules and the room for parsing them. */
typedef struct {
    dy_scan *scan; /* its records are the rows; quotes in its text are made single */
    size_t narrowest;
    char decimal;    /* 0 when no number with a mark is plain */
    bool all_quoted; /* so that "" is missing too */
    const dy_text *missing;
    size_t missing_count;
    const int8_t *tiny; /* NULL, or dy_parse_tiny_integers of the text */
    dy_cell *cells;     /* scratch, for each row */
    int64_t *numbers;   /* the same */
    dy_buffer *out;
} dy_rows;

bool dy_parse_chunk(dy_context *cx, const dy_rows *rows, size_t column,
                    const dy_column_state *state, dy_chunk *chunk);

#endif
