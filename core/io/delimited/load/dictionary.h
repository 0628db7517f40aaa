/* A text column's pool while a file is read. Pieces look strings up on all cores, and those that
 * are new are added afterwards, in the order of the file. */
#ifndef DY_IO_DELIMITED_LOAD_DICTIONARY_H
#define DY_IO_DELIMITED_LOAD_DICTIONARY_H

#include "core/io/delimited/scan/fields.h"
#include "core/table/pool.h"

typedef struct {
    dy_pool *pool;
    /* Short strings again, each with its code, so that one load finds it. */
    struct dy_short_string *table;
    size_t mask, count;
    size_t reserved; /* strings that the pool has room for */
    /* Of late, among the strings that the table lacked, and among all. Looking for a string in the
     * pool, or in the table too, before adding it is then wasted work. */
    bool mostly_new, all_new;
} dy_dictionary;

dy_dictionary *dy_dictionary_new(dy_context *cx);

/* The code of each cell; -1 for DY_EMPTY_CELL. Strings that are not found are appended to `fresh`,
 * and counted. The bytes hold no NUL. */
bool dy_dictionary_look_up(dy_context *cx, const dy_dictionary *dictionary, const char *bytes,
                           const dy_cell *cells, size_t count, int32_t *codes, dy_buffer *fresh,
                           uint32_t *fresh_count);
/* Makes room for the strings that the rows so far lead one to expect in all of them. */
bool dy_dictionary_forecast(dy_context *cx, dy_dictionary *dictionary, size_t rows,
                            size_t expected_rows);
/* Adds what one look-up did not find, and completes its codes. */
bool dy_dictionary_add(dy_context *cx, dy_dictionary *dictionary, const char *fresh,
                       size_t fresh_count, int32_t *codes);

#endif
