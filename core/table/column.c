#include "core/table/column.h"

#include "core/base/limits.h"
#include "core/table/block.h"
#include "core/table/builder.h"

dy_storage dy_storage_for(int64_t low, int64_t high) {
    if (low > INT8_MIN && high <= INT8_MAX)
        return DY_INT8;
    if (low > INT16_MIN && high <= INT16_MAX)
        return DY_INT16;
    return low > INT32_MIN && high <= INT32_MAX ? DY_INT32 : DY_INT64;
}

const char *dy_type_name(dy_type type) {
    static const char *const names[] = {
        [DY_LOGICAL] = "logical", [DY_INTEGER] = "integer", [DY_DOUBLE] = "numeric",
        [DY_TEXT] = "character",  [DY_FACTOR] = "factor",   [DY_DATE] = "Date",
        [DY_DATETIME] = "POSIXct"};
    return names[type];
}

static void destroy_column(void *object) {
    dy_column *column = object;
    dy_release(column->data);
    dy_release(column->pool);
    dy_release(column->label);
    dy_release(column->codebook);
    dy_release(column->reasons);
}

static bool check_length(dy_context *cx, size_t length) {
    return length <= DY_MAX_ROWS ||
           dy_fail(cx, "%zu rows are more than the limit of %zu", length, DY_MAX_ROWS);
}

dy_column *dy_column_wrap(dy_context *cx, dy_type type, dy_storage storage, size_t length,
                          void *data) {
    dy_column *column =
        check_length(cx, length) ? dy_object(cx, sizeof *column, destroy_column) : NULL;
    if (column)
        *column = (dy_column){
            .type = type, .storage = storage, .length = length, .data = dy_retain(data)};
    return column;
}

dy_column *dy_column_new(dy_context *cx, dy_type type, dy_storage storage, size_t length) {
    if (!check_length(cx, length))
        return NULL;
    /* Only the column holds its data, so dropping the column frees it. */
    dy_scope scope = dy_scope_open(cx);
    void *data = dy_alloc(cx, length, dy_storage_size(storage));
    return dy_scope_return(cx, scope,
                           data ? dy_column_wrap(cx, type, storage, length, data) : NULL);
}

dy_column *dy_column_new_coded(dy_context *cx, dy_type type, const dy_pool *pool, size_t length) {
    dy_column *column =
        dy_column_new(cx, type, dy_storage_for(0, (int64_t)pool->count - 1), length);
    if (column)
        dy_column_set_pool(column, pool);
    return column;
}

static dy_column *with_metadata(dy_column *column, const dy_column *model) {
    if (!column)
        return NULL;
    dy_column_set_pool(column, model->pool);
    dy_column_inherit_label(column, model);
    dy_column_set_codebook(column, model->codebook);
    column->ordered = model->ordered;
    column->utc = model->utc;
    column->periods_a_year = model->periods_a_year;
    return column;
}

dy_column *dy_column_like(dy_context *cx, const dy_column *model, size_t length) {
    return with_metadata(dy_column_new(cx, model->type, model->storage, length), model);
}

dy_column *dy_column_copy(dy_context *cx, const dy_column *column) {
    dy_column *copy = with_metadata(
        dy_column_wrap(cx, column->type, column->storage, column->length, column->data), column);
    if (copy)
        dy_column_set_reasons(copy, column->reasons);
    return copy;
}

bool dy_column_set_label(dy_context *cx, dy_column *column, const char *label) {
    bool wanted = label && *label;
    const char *copy = wanted ? dy_copy_text(cx, label, strlen(label)) : NULL;
    if (wanted && !copy)
        return false;
    column->label = dy_exchange(column->label, copy);
    return true;
}

void dy_column_set_pool(dy_column *column, const dy_pool *pool) {
    column->pool = dy_exchange(column->pool, pool);
}

void dy_column_set_codebook(dy_column *column, const dy_codebook *codebook) {
    column->codebook = dy_exchange(column->codebook, codebook);
}

void dy_column_set_reasons(dy_column *column, const dy_column *reasons) {
    column->reasons = dy_exchange(column->reasons, reasons);
}

void dy_column_inherit_label(dy_column *column, const dy_column *model) {
    column->label = dy_exchange(column->label, model->label);
}

dy_column *dy_column_of_doubles(dy_context *cx, const double *values, size_t length) {
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, length);
    if (column && length > 0)
        memcpy(column->data, values, length * sizeof *values);
    return column;
}

dy_column *dy_column_of_integers(dy_context *cx, dy_type type, const int64_t *values,
                                 size_t length) {
    int64_t low = 0, high = 0;
    for (size_t i = 0; i < length; i++) {
        low = values[i] != DY_MISSING && values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    dy_column *column = dy_column_new(cx, type, dy_storage_for(low, high), length);
    if (column)
        dy_write_integers(column, 0, length, values);
    return column;
}

dy_column *dy_column_of_strings(dy_context *cx, const char *const *values, size_t length) {
    dy_scope scope = dy_scope_open(cx);
    dy_builder *builder = dy_builder_new(cx, DY_TEXT);
    bool ok = builder != NULL;
    for (size_t i = 0; ok && i < length; i++)
        ok = dy_append_text(cx, builder, dy_text_of(values[i]));
    return dy_scope_return(cx, scope, ok ? dy_builder_finish(cx, builder) : NULL);
}

dy_column *dy_column_of_pool(dy_context *cx, dy_type type, const dy_pool *pool) {
    dy_column *column = dy_column_new_coded(cx, type, pool, pool->count);
    int32_t codes[DY_BLOCK];
    for (size_t start = 0; column && start < pool->count; start += DY_BLOCK) {
        size_t count = dy_block_size(start, pool->count);
        for (size_t i = 0; i < count; i++)
            codes[i] = (int32_t)(start + i);
        dy_write_codes(column, start, count, codes);
    }
    return column;
}

dy_column *dy_column_counting(dy_context *cx, size_t length) {
    dy_column *column = dy_column_new(cx, DY_INTEGER, DY_INT32, length);
    for (size_t row = 0; column && row < length; row++)
        ((int32_t *)column->data)[row] = (int32_t)row + 1;
    return column;
}

dy_column *dy_column_of_missing(dy_context *cx, const dy_column *model, size_t length) {
    dy_column *column =
        model ? dy_column_like(cx, model, length) : dy_column_new(cx, DY_LOGICAL, DY_INT8, length);
    if (column)
        dy_write_missing(column, 0, length);
    return column;
}
