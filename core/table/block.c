#include "core/table/block.h"

#include "core/base/date.h"
#include "core/base/system.h"

#include <math.h>

/* This file is where each storage width gets its own loop, so that no kernel needs one. The loops
 * are free of branches, and the compiler turns them into vector code. */

static inline int64_t widen_8(int8_t value) {
    return value == INT8_MIN ? DY_MISSING : value;
}

static inline int64_t widen_16(int16_t value) {
    return value == INT16_MIN ? DY_MISSING : value;
}

static inline int64_t widen_32(int32_t value) {
    return value == INT32_MIN ? DY_MISSING : value;
}

/* Adding 0 or NaN vectorises; choosing between a conversion and NaN does not. */
static inline double to_double(int32_t value, int32_t missing) {
    return (double)value + (double)(value == missing ? NAN : 0.0F);
}

static inline const void *values_at(const dy_column *column, size_t start) {
    return (const char *)column->data + start * dy_storage_size(column->storage);
}

DY_VECTORISED const double *dy_read_doubles(const dy_column *column, size_t start, size_t count,
                                            double *restrict buffer) {
    const void *values = values_at(column, start);
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            buffer[i] = to_double(((const int8_t *)values)[i], INT8_MIN);
        return buffer;
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            buffer[i] = to_double(((const int16_t *)values)[i], INT16_MIN);
        return buffer;
    case DY_INT32:
        for (size_t i = 0; i < count; i++)
            buffer[i] = to_double(((const int32_t *)values)[i], INT32_MIN);
        return buffer;
    case DY_INT64:
        for (size_t i = 0; i < count; i++) {
            int64_t value = ((const int64_t *)values)[i];
            buffer[i] = value == DY_MISSING ? NAN : (double)value;
        }
        return buffer;
    default:
        return values;
    }
}

DY_VECTORISED const int64_t *dy_read_integers(const dy_column *column, size_t start, size_t count,
                                              int64_t *restrict buffer) {
    const void *values = values_at(column, start);
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            buffer[i] = widen_8(((const int8_t *)values)[i]);
        return buffer;
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            buffer[i] = widen_16(((const int16_t *)values)[i]);
        return buffer;
    case DY_INT32:
        for (size_t i = 0; i < count; i++)
            buffer[i] = widen_32(((const int32_t *)values)[i]);
        return buffer;
    default:
        return values;
    }
}

static inline int32_t to_code(int32_t value) {
    return value < -1 ? -1 : value;
}

DY_VECTORISED const int32_t *dy_read_codes(const dy_column *column, size_t start, size_t count,
                                           int32_t *restrict buffer) {
    const void *values = values_at(column, start);
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            buffer[i] = to_code(((const int8_t *)values)[i]);
        break;
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            buffer[i] = to_code(((const int16_t *)values)[i]);
        break;
    case DY_INT32:
        for (size_t i = 0; i < count; i++)
            buffer[i] = to_code(((const int32_t *)values)[i]);
        break;
    default:
        for (size_t i = 0; i < count; i++) {
            int64_t value = ((const int64_t *)values)[i];
            buffer[i] = value < 0 ? -1 : (int32_t)value;
        }
    }
    return buffer;
}

const int32_t *dy_read_ids(const dy_column *column, size_t start, size_t count, int32_t *buffer) {
    return column->storage == DY_INT32 ? values_at(column, start)
                                       : dy_read_codes(column, start, count, buffer);
}

DY_VECTORISED void dy_read_presence(const dy_column *column, size_t start, size_t count,
                                    uint8_t *restrict present) {
    const void *values = values_at(column, start);
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            present[i] = ((const int8_t *)values)[i] != INT8_MIN;
        break;
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            present[i] = ((const int16_t *)values)[i] != INT16_MIN;
        break;
    case DY_INT32:
        for (size_t i = 0; i < count; i++)
            present[i] = ((const int32_t *)values)[i] != INT32_MIN;
        break;
    case DY_INT64:
        for (size_t i = 0; i < count; i++)
            present[i] = ((const int64_t *)values)[i] != DY_MISSING;
        break;
    case DY_FLOAT64:
        for (size_t i = 0; i < count; i++)
            present[i] = (uint8_t)(isnan(((const double *)values)[i]) == 0);
    }
}

DY_VECTORISED void dy_write_integers(dy_column *column, size_t start, size_t count,
                                     const int64_t *restrict values) {
    void *out = (void *)values_at(column, start);
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            ((int8_t *)out)[i] = (int8_t)(values[i] == DY_MISSING ? INT8_MIN : values[i]);
        break;
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            ((int16_t *)out)[i] = (int16_t)(values[i] == DY_MISSING ? INT16_MIN : values[i]);
        break;
    case DY_INT32:
        for (size_t i = 0; i < count; i++)
            ((int32_t *)out)[i] = (int32_t)(values[i] == DY_MISSING ? INT32_MIN : values[i]);
        break;
    case DY_INT64:
        for (size_t i = 0; i < count; i++)
            ((int64_t *)out)[i] = values[i];
        break;
    case DY_FLOAT64:
        for (size_t i = 0; i < count; i++)
            ((double *)out)[i] = values[i] == DY_MISSING ? NAN : (double)values[i];
    }
}

DY_VECTORISED void dy_write_codes(dy_column *column, size_t start, size_t count,
                                  const int32_t *restrict codes) {
    void *out = (void *)values_at(column, start);
    switch (column->storage) {
    case DY_INT8:
        for (size_t i = 0; i < count; i++)
            ((int8_t *)out)[i] = (int8_t)(codes[i] < 0 ? INT8_MIN : codes[i]);
        break;
    case DY_INT16:
        for (size_t i = 0; i < count; i++)
            ((int16_t *)out)[i] = (int16_t)(codes[i] < 0 ? INT16_MIN : codes[i]);
        break;
    case DY_INT32:
        for (size_t i = 0; i < count; i++)
            ((int32_t *)out)[i] = codes[i] < 0 ? INT32_MIN : codes[i];
        break;
    default:
        for (size_t i = 0; i < count; i++)
            ((int64_t *)out)[i] = codes[i] < 0 ? DY_MISSING : codes[i];
    }
}

void dy_write_missing(dy_column *column, size_t start, size_t count) {
    int64_t missing[DY_BLOCK];
    size_t ready = dy_min_size(count, DY_BLOCK);
    for (size_t i = 0; i < ready; i++)
        missing[i] = DY_MISSING;
    for (size_t done = 0; done < count; done += ready)
        dy_write_integers(column, start + done, dy_min_size(ready, count - done), missing);
}

int64_t dy_get_integer(const dy_column *column, size_t row) {
    switch (column->storage) {
    case DY_INT8:
        return widen_8(((const int8_t *)column->data)[row]);
    case DY_INT16:
        return widen_16(((const int16_t *)column->data)[row]);
    case DY_INT32:
        return widen_32(((const int32_t *)column->data)[row]);
    default:
        return ((const int64_t *)column->data)[row];
    }
}

double dy_get_double(const dy_column *column, size_t row) {
    if (column->storage == DY_FLOAT64)
        return ((const double *)column->data)[row];
    int64_t value = dy_get_integer(column, row);
    return value == DY_MISSING ? NAN : (double)value;
}

bool dy_is_missing(const dy_column *column, size_t row) {
    return isnan(dy_get_double(column, row));
}

dy_text dy_get_text(const dy_column *column, size_t row, char *buffer) {
    if (dy_is_missing(column, row))
        return (dy_text){NULL, 0};
    switch (column->type) {
    case DY_LOGICAL:
        return dy_text_of(dy_get_integer(column, row) ? "TRUE" : "FALSE");
    case DY_INTEGER:
        return (dy_text){buffer, dy_format_integer(dy_get_integer(column, row), buffer)};
    case DY_DOUBLE:
        return (dy_text){buffer, dy_format_double(dy_get_double(column, row), buffer)};
    case DY_DATE:
        return (dy_text){buffer, dy_format_date(dy_get_integer(column, row), buffer)};
    case DY_DATETIME:
        return (dy_text){buffer,
                         dy_format_datetime(dy_get_double(column, row), column->utc, buffer)};
    default:
        return dy_pool_text(column->pool, (size_t)dy_get_integer(column, row));
    }
}

bool dy_has_missing(const dy_column *column) {
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        uint8_t present[DY_BLOCK];
        size_t count = dy_block_size(start, column->length);
        dy_read_presence(column, start, count, present);
        if (memchr(present, 0, count))
            return true;
    }
    return false;
}
