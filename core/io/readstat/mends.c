#include "core/io/readstat/mends.h"

#include <stdlib.h>

typedef struct {
    size_t offset;
    char byte;
} patch;

bool dy_add_patch(dy_context *cx, dy_mends *mends, size_t offset, const void *bytes, size_t size) {
    if (!mends->patches)
        mends->patches = dy_buffer_new(cx);
    for (size_t i = 0; mends->patches && i < size; i++) {
        patch one = {offset + i, ((const char *)bytes)[i]};
        if (!dy_buffer_append(cx, mends->patches, &one, sizeof one))
            return false;
    }
    return mends->patches != NULL;
}

static int compare_patches(const void *left, const void *right) {
    const patch *a = left, *b = right;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

void dy_sort_patches(dy_mends *mends) {
    if (mends->patches && mends->patches->size > 0)
        qsort(mends->patches->data, mends->patches->size / sizeof(patch), sizeof(patch),
              compare_patches);
}

/* How many items of a sorted list are less than the key. Each item starts with a size_t. */
static size_t count_below(const dy_buffer *list, size_t item_size, size_t key) {
    size_t low = 0, high = list ? list->size / item_size : 0;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (*(const size_t *)(const void *)(list->data + middle * item_size) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void dy_apply_patches(const dy_mends *mends, size_t offset, char *bytes, size_t size) {
    if (!mends->patches)
        return;
    const patch *patches = (const patch *)(const void *)mends->patches->data;
    size_t count = mends->patches->size / sizeof(patch);
    for (size_t i = count_below(mends->patches, sizeof(patch), offset);
         i < count && patches[i].offset < offset + size; i++)
        bytes[patches[i].offset - offset] = patches[i].byte;
}

bool dy_add_position(dy_context *cx, dy_buffer **list, size_t position) {
    if (!*list)
        *list = dy_buffer_new(cx);
    return *list && dy_buffer_append(cx, *list, &position, sizeof position);
}

size_t dy_deleted_before(const dy_mends *mends, size_t row) {
    return count_below(mends->deleted_rows, sizeof(size_t), row);
}

dy_text dy_bytes_at(dy_cursor *cursor, size_t offset, size_t size) {
    dy_text bytes = dy_window_at(cursor->cx, &cursor->window, offset, size);
    return (dy_text){bytes.data, bytes.size < size ? 0 : size};
}

uint64_t dy_take_unsigned(dy_cursor *cursor, size_t size) {
    dy_text bytes = dy_bytes_at(cursor, cursor->at, size);
    cursor->at += size;
    uint64_t number = 0;
    for (size_t i = 0; i < bytes.size; i++)
        number = number << 8 | (unsigned char)bytes.data[cursor->big_endian ? i : size - 1 - i];
    return number;
}

uint64_t dy_unsigned_at(dy_cursor *cursor, size_t offset, size_t size) {
    cursor->at = offset;
    return dy_take_unsigned(cursor, size);
}
