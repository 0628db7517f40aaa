#include "core/table/unshared.h"

#include <stdlib.h>

static int compare_addresses(const void *a, const void *b) {
    uintptr_t first = *(const uintptr_t *)a, second = *(const uintptr_t *)b;
    return (first > second) - (first < second);
}

size_t dy_unshared_bytes(dy_context *cx, const dy_table *before, const dy_table *after) {
    size_t count = after ? after->count : 0, bytes = 0;
    uintptr_t *kept = before && before != after ? dy_alloc(cx, count, sizeof *kept) : NULL;
    if (!kept)
        return 0;
    for (size_t i = 0; i < count; i++)
        kept[i] = (uintptr_t)after->columns[i]->data;
    qsort(kept, count, sizeof *kept, compare_addresses);
    for (size_t i = 0; i < before->count; i++) {
        const dy_column *column = before->columns[i];
        if (!bsearch(&(uintptr_t){(uintptr_t)column->data}, kept, count, sizeof *kept,
                     compare_addresses))
            bytes += column->length * dy_storage_size(column->storage);
    }
    return bytes;
}
