/* Reading and writing a column's values whatever their storage, by the block or one at a time. */
#ifndef DY_TABLE_BLOCK_H
#define DY_TABLE_BLOCK_H

#include "core/base/number.h"
#include "core/base/parallel.h"
#include "core/table/column.h"

/* The rows to a piece for work whose result does not depend on its pieces: short columns get short
 * ones, so that every thread has its share. */
static inline size_t dy_even_piece(size_t rows) {
    return rows < 32 * (size_t)DY_PIECE ? DY_PIECE / 8 : DY_PIECE;
}

/* Each reader returns `count` values from `start`: in `buffer`, or in place where the storage
 * already fits. */

/* Any storage; missing is NaN. */
const double *dy_read_doubles(const dy_column *column, size_t start, size_t count, double *buffer);
/* Whole-number storage; missing is DY_MISSING. */
const int64_t *dy_read_integers(const dy_column *column, size_t start, size_t count,
                                int64_t *buffer);
/* Text, factors and logicals; missing is -1. */
const int32_t *dy_read_codes(const dy_column *column, size_t start, size_t count, int32_t *buffer);
/* Storage of at most 4 bytes with nothing missing, such as group ids. */
const int32_t *dy_read_ids(const dy_column *column, size_t start, size_t count, int32_t *buffer);
/* Any storage: 1 where the value is present, 0 where it is missing. */
void dy_read_presence(const dy_column *column, size_t start, size_t count, uint8_t *present);

/* The writers fill a new column. Values must fit its storage; a negative code is missing. */
void dy_write_integers(dy_column *column, size_t start, size_t count, const int64_t *values);
void dy_write_codes(dy_column *column, size_t start, size_t count, const int32_t *codes);
void dy_write_missing(dy_column *column, size_t start, size_t count);

bool dy_is_missing(const dy_column *column, size_t row);
bool dy_has_missing(const dy_column *column);
double dy_get_double(const dy_column *column, size_t row);
int64_t dy_get_integer(const dy_column *column, size_t row);
/* The value of any type, exactly, as CSV holds it: NUL-terminated, in the pool or in
 * buffer[DY_NUMBER_SIZE], which may be NULL for text and factors. data is NULL when missing. */
dy_text dy_get_text(const dy_column *column, size_t row, char *buffer);

/* Of whole-number storage. With no value present, low > high. */
typedef struct {
    int64_t low, high;
    size_t missing;
} dy_integer_range;

bool dy_find_integer_range(dy_context *cx, const dy_column *column, dy_integer_range *range);

#endif
