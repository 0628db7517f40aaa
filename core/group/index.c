#include "core/group/index.h"

#include "core/table/take.h"

static void destroy_index(void *object) {
    dy_index *index = object;
    dy_release(index->keys);
    dy_release(index->units);
    dy_release(index->periods);
}

dy_index *dy_index_take(dy_context *cx, const dy_index *index, const int32_t *rows, size_t count) {
    dy_index *taken = dy_object(cx, sizeof *taken, destroy_index);
    if (!taken)
        return NULL;
    taken->keys = dy_retain(dy_table_take(cx, index->keys, rows, count));
    if (index->units)
        taken->units = dy_retain(dy_groups_take(cx, index->units, rows, count));
    if (index->periods)
        taken->periods = dy_retain(dy_column_take(cx, index->periods, rows, count));
    return dy_failed(cx) ? NULL : taken;
}
