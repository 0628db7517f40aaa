/* What ReadStat 1.1.8 would misread or refuse in a file, found before it runs. The file is never
 * changed: the children lay patches over the bytes that they give to ReadStat. */
#ifndef DY_IO_READSTAT_MENDS_H
#define DY_IO_READSTAT_MENDS_H

#include "core/io/stream/window.h"

/* All zeros when there is nothing to mend. */
typedef struct {
    dy_buffer *patches;          /* see dy_add_patch */
    dy_buffer *deleted_rows;     /* size_t, ascending: rows that ReadStat gives as if they lived */
    dy_buffer *binary_variables; /* size_t: the variable of each value that was made missing */
    size_t least_rows;           /* what the file holds, where ReadStat cannot tell; or 0 */
    const char *encoding;        /* overrules ReadStat's; "" when the file does not say */
} dy_mends;

/* Counts the rows of a .sav that does not declare them, and fails if it ends inside one. With a
 * `row_limit` other than 0, it may stop counting there. */
bool dy_mend_sav(dy_context *cx, const dy_source *source, size_t row_limit, dy_mends *mends);
bool dy_mend_dta(dy_context *cx, const dy_source *source, dy_mends *mends);
bool dy_mend_sas7bdat(dy_context *cx, const dy_source *source, dy_mends *mends);

/* The bytes replace those at that offset of the file. Patches may be added in any order. */
bool dy_add_patch(dy_context *cx, dy_mends *mends, size_t offset, const void *bytes, size_t size);
/* Call this once after the last patch is added. */
void dy_sort_patches(dy_mends *mends);
/* Patches the bytes, which were read from that offset. */
void dy_apply_patches(const dy_mends *mends, size_t offset, char *bytes, size_t size);

/* Appends to one of the lists of positions, which it makes if need be. */
bool dy_add_position(dy_context *cx, dy_buffer **list, size_t position);

static inline size_t dy_position_count(const dy_buffer *list) {
    return list ? list->size / sizeof(size_t) : 0;
}

static inline size_t dy_position_at(const dy_buffer *list, size_t index) {
    return ((const size_t *)(const void *)list->data)[index];
}

/* How many of the rows before `row` are deleted. */
size_t dy_deleted_before(const dy_mends *mends, size_t row);

/* A place in a binary file. Past the end of the file it reads zeros, and leaves it to ReadStat to
 * say that the file is cut. */
typedef struct {
    dy_context *cx;
    dy_window window;
    size_t at;
    bool big_endian;
} dy_cursor;

/* A number of up to 8 bytes, after which the cursor then stands. */
uint64_t dy_take_unsigned(dy_cursor *cursor, size_t size);
uint64_t dy_unsigned_at(dy_cursor *cursor, size_t offset, size_t size);
/* The bytes last until the cursor is used again. There are none if the file has too few. */
dy_text dy_bytes_at(dy_cursor *cursor, size_t offset, size_t size);

/* Where two sections of a .dta start; at its end if it has no map. */
typedef struct {
    bool tagged, release_117; /* from Stata 13 on, and from Stata 13 itself */
    size_t characteristics, strls;
    size_t map; /* where its entries start; 0 without one */
} dy_dta_map;

/* It also sets the cursor's byte order. */
bool dy_read_dta_map(dy_cursor *file, dy_dta_map *map);

#endif
