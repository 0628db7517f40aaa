#include "core/table/map.h"

#include "core/table/block.h"
#include "core/table/convert.h"
#include "core/table/take.h"

dy_column *dy_map_strings(dy_context *cx, const dy_column *column, dy_type type, dy_string_map map,
                          void *job) {
    /* A few rows of a large column still carry its whole pool: recoding leaves just their strings.
     */
    if (column && column->pool && column->pool->count > column->length)
        column = dy_column_cast(cx, dy_column_cast(cx, column, DY_TEXT), DY_FACTOR);
    else
        column = dy_column_cast(cx, column, DY_TEXT);
    dy_builder *out = column ? dy_builder_new(cx, type) : NULL;
    dy_buffer *scratch = out ? dy_buffer_new(cx) : NULL;
    if (!scratch)
        return NULL;
    for (size_t code = 0; code < column->pool->count; code++) {
        scratch->size = 0;
        if (!map(cx, job, dy_pool_text(column->pool, code), out, scratch) || dy_failed(cx) ||
            (code % DY_BLOCK == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return dy_column_lookup(cx, dy_builder_finish(cx, out), column);
}
