#include "core/group/tiles.h"

#include "core/group/order.h"
#include "core/table/block.h"

dy_column *dy_tiles(dy_context *cx, const dy_column *column, size_t count) {
    const int32_t *order = dy_order(cx, &(dy_sort_key){.column = column}, 1);
    dy_column *tiles = order ? dy_column_new(cx, DY_INTEGER, DY_INT32, column->length) : NULL;
    if (!tiles)
        return NULL;
    int32_t *out = tiles->data;
    size_t present = column->length;
    while (present > 0 && dy_is_missing(column, (size_t)order[present - 1]))
        out[order[--present]] = INT32_MIN;
    for (size_t tile = 0, at = 0; at < present; tile++)
        for (size_t size = present / count + (tile < present % count); size > 0; size--)
            out[order[at++]] = (int32_t)tile + 1;
    return tiles;
}
