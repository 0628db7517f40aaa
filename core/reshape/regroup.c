#include "core/reshape/regroup.h"

const dy_groups *dy_group_like(dy_context *cx, const dy_table *table, const dy_groups *groups) {
    dy_table *keys = dy_table_new(cx, table->rows);
    for (size_t k = 0; keys && k < groups->keys->count; k++) {
        const char *name = dy_table_name(groups->keys, k);
        if (!dy_table_add(cx, keys, name, dy_table_column(table, name)))
            return NULL;
    }
    return keys ? dy_group(cx, keys, groups->order) : NULL;
}
