/* A column: narrow, reference-counted, and immutable once its maker has returned it.
 *
 * Doubles and date-times are stored as doubles, with NaN for missing. Every other type is stored as
 * whole numbers of 1, 2, 4 or 8 bytes, whose lowest value means missing. Text and factors are codes
 * into a pool, at most 4 bytes wide; a pool may hold strings that no row uses. */
#ifndef DY_TABLE_COLUMN_H
#define DY_TABLE_COLUMN_H

#include "core/base/memory.h"
#include "core/table/pool.h"

typedef enum {
    DY_LOGICAL,
    DY_INTEGER,
    DY_DOUBLE,
    DY_TEXT,
    DY_FACTOR,   /* the pool holds the levels, in their order */
    DY_DATE,     /* days since 1970 */
    DY_DATETIME, /* seconds since 1970 */
} dy_type;

typedef enum { DY_INT8, DY_INT16, DY_INT32, DY_INT64, DY_FLOAT64 } dy_storage;

#define DY_MISSING INT64_MIN /* a missing whole number, once widened */

typedef struct dy_codebook dy_codebook;

/* Every pointer is a retained reference. */
typedef struct dy_column {
    dy_type type;
    dy_storage storage;
    size_t length;
    void *data;
    const dy_pool *pool;         /* text and factors only */
    const char *label;           /* the variable label, or NULL */
    const dy_codebook *codebook; /* value labels and declared missing codes, or NULL */
    /* NULL, or text of the same length that holds the declared code ("-9", ".a") of each row that
     * is missing for a reason. Such a row is plain missing in `data`, so kernels need not know. */
    const struct dy_column *reasons;
    bool ordered;          /* a factor whose levels have an order */
    bool utc;              /* a date-time that is known to be UTC */
    int8_t periods_a_year; /* of integers that count months or quarters, as in period.h; else 0 */
} dy_column;

static inline bool dy_type_is_real(dy_type type) {
    return type == DY_DOUBLE || type == DY_DATETIME;
}

static inline bool dy_type_is_coded(dy_type type) {
    return type == DY_TEXT || type == DY_FACTOR;
}

/* As R's is.numeric: not logicals, dates or factors. */
static inline bool dy_type_is_numeric(dy_type type) {
    return type == DY_INTEGER || type == DY_DOUBLE;
}

static inline bool dy_type_is_temporal(dy_type type) {
    return type == DY_DATE || type == DY_DATETIME;
}

static inline size_t dy_storage_size(dy_storage storage) {
    return storage == DY_FLOAT64 ? sizeof(double) : (size_t)1 << storage;
}

/* The narrowest storage for whole numbers from low to high. */
dy_storage dy_storage_for(int64_t low, int64_t high);
/* R's class: "logical", "integer", "numeric", "character", "factor", "Date" or "POSIXct". */
const char *dy_type_name(dy_type type);

/* With uninitialised data, for the caller to fill. Refuses more rows than the limit. */
dy_column *dy_column_new(dy_context *cx, dy_type type, dy_storage storage, size_t length);
/* The same for text or a factor, as narrow as the finished pool allows. */
dy_column *dy_column_new_coded(dy_context *cx, dy_type type, const dy_pool *pool, size_t length);
/* The same with the model's type, storage, pool, label and codebook, but no reasons. */
dy_column *dy_column_like(dy_context *cx, const dy_column *model, size_t length);
/* Around data from dy_alloc or a dy_buffer, which is retained and not copied. */
dy_column *dy_column_wrap(dy_context *cx, dy_type type, dy_storage storage, size_t length,
                          void *data);
/* A new header that shares everything, so that its metadata can be set. */
dy_column *dy_column_copy(dy_context *cx, const dy_column *column);

/* For a column that its maker has not yet returned. NULL, or an empty label, removes. */
bool dy_column_set_label(dy_context *cx, dy_column *column, const char *label);
void dy_column_set_pool(dy_column *column, const dy_pool *pool);
void dy_column_set_codebook(dy_column *column, const dy_codebook *codebook);
void dy_column_set_reasons(dy_column *column, const dy_column *reasons);
/* Takes the model's variable label. */
void dy_column_inherit_label(dy_column *column, const dy_column *model);

/* Copies of small arrays. Whole numbers are narrowed; NaN, DY_MISSING and NULL are missing. */
dy_column *dy_column_of_doubles(dy_context *cx, const double *values, size_t length);
dy_column *dy_column_of_integers(dy_context *cx, dy_type type, const int64_t *values,
                                 size_t length);
dy_column *dy_column_of_strings(dy_context *cx, const char *const *values, size_t length);
/* Text or a factor that holds each string of the pool once, in order. */
dy_column *dy_column_of_pool(dy_context *cx, dy_type type, const dy_pool *pool);
/* The integers from 1 to `length`. */
dy_column *dy_column_counting(dy_context *cx, size_t length);
/* All missing, and otherwise like the model; logical when the model is NULL. */
dy_column *dy_column_of_missing(dy_context *cx, const dy_column *model, size_t length);

#endif
