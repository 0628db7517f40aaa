#include "core/table/builder.h"

#include "core/table/block.h"

#include <math.h>

static void destroy_builder(void *object) {
    dy_builder *builder = object;
    dy_release(builder->values);
    dy_release(builder->pool);
}

dy_builder *dy_builder_new(dy_context *cx, dy_type type) {
    dy_builder *builder = dy_object(cx, sizeof *builder, destroy_builder);
    if (!builder)
        return NULL;
    builder->type = type;
    builder->storage = dy_type_is_real(type) ? DY_FLOAT64 : DY_INT8;
    builder->values = dy_retain(dy_buffer_new(cx));
    if (dy_type_is_coded(type) && !(builder->pool = dy_retain(dy_pool_new(cx))))
        return NULL;
    return builder->values ? builder : NULL;
}

/* In place, from the last block to the first, so that nothing is overwritten before it is read. */
static bool widen(dy_context *cx, dy_builder *builder, dy_storage storage) {
    size_t growth = dy_storage_size(storage) - dy_storage_size(builder->storage);
    if (!dy_buffer_extend(cx, builder->values, growth * builder->length))
        return false;
    dy_column from = {.storage = builder->storage, .data = builder->values->data};
    dy_column to = {.storage = storage, .data = builder->values->data};
    int64_t block[DY_BLOCK];
    for (size_t end = builder->length; end > 0;) {
        size_t count = dy_min_size(end, DY_BLOCK);
        end -= count;
        memmove(block, dy_read_integers(&from, end, count, block), count * sizeof *block);
        dy_write_integers(&to, end, count, block);
    }
    builder->storage = storage;
    return true;
}

static void *next_slot(dy_context *cx, dy_builder *builder) {
    void *slot = dy_buffer_extend(cx, builder->values, dy_storage_size(builder->storage));
    builder->length += slot != NULL;
    return slot;
}

bool dy_append_integer(dy_context *cx, dy_builder *builder, int64_t value) {
    dy_storage needed = value == DY_MISSING ? DY_INT8 : dy_storage_for(value, value);
    if (needed > builder->storage && !widen(cx, builder, needed))
        return false;
    dy_column slot = {.storage = builder->storage, .data = next_slot(cx, builder)};
    if (slot.data)
        dy_write_integers(&slot, 0, 1, &value);
    return slot.data != NULL;
}

bool dy_append_missing(dy_context *cx, dy_builder *builder) {
    return dy_append_integer(cx, builder, DY_MISSING);
}

bool dy_pad_with_missing(dy_context *cx, dy_builder *builder, size_t length) {
    if (builder->length >= length)
        return true;
    size_t count = length - builder->length;
    dy_column tail = {.storage = builder->storage};
    tail.data = dy_buffer_extend(cx, builder->values, count * dy_storage_size(tail.storage));
    if (!tail.data)
        return false;
    dy_write_missing(&tail, 0, count);
    builder->length = length;
    return true;
}

bool dy_append_double(dy_context *cx, dy_builder *builder, double value) {
    if (builder->storage != DY_FLOAT64) {
        if (isnan(value))
            return dy_append_missing(cx, builder);
        if (fabs(value) <= 0x1p53 && (double)(int64_t)value == value)
            return dy_append_integer(cx, builder, (int64_t)value);
        if (!widen(cx, builder, DY_FLOAT64))
            return false;
        builder->type = DY_DOUBLE;
    }
    double *slot = next_slot(cx, builder);
    if (slot)
        *slot = value;
    return slot != NULL;
}

bool dy_append_text(dy_context *cx, dy_builder *builder, dy_text text) {
    if (!text.data)
        return dy_append_missing(cx, builder);
    int32_t code = dy_pool_add(cx, builder->pool, text);
    return code >= 0 && dy_append_integer(cx, builder, code);
}

dy_column *dy_builder_finish(dy_context *cx, dy_builder *builder) {
    /* Levels that no row uses must fit the storage too. */
    dy_storage needed = dy_storage_for(0, builder->pool ? (int64_t)builder->pool->count - 1 : 0);
    if ((needed > builder->storage && !widen(cx, builder, needed)) ||
        !dy_buffer_reserve(cx, builder->values, 0))
        return NULL;
    dy_column *column =
        dy_column_wrap(cx, builder->type, builder->storage, builder->length, builder->values->data);
    if (column)
        dy_column_set_pool(column, builder->pool);
    return column;
}
