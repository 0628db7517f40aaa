#include "core/summary/sizes.h"

#include "core/group/groups.h"
#include "core/group/order.h"
#include "core/table/block.h"
#include "core/table/take.h"

const dy_table *dy_count_values(dy_context *cx, const dy_column *column, size_t most) {
    const dy_groups *groups = dy_group_column(cx, column, DY_GROUPS_UNSPECIFIED);
    int32_t *counts = groups ? dy_group_sizes(cx, groups) : NULL;
    const dy_column *sizes =
        counts ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, groups->count, counts) : NULL;
    if (!sizes)
        return NULL;

    const dy_column *values = groups->keys->columns[0];
    bool cut = groups->count > most;
    const int32_t *order = dy_order(cx, &(dy_sort_key){cut ? sizes : values, .descending = cut}, 1);
    size_t count = dy_min_size(groups->count, most);
    dy_table *table =
        order ? dy_table_of(cx, "value", dy_column_take(cx, values, order, count)) : NULL;
    return table && dy_table_add(cx, table, "rows", dy_column_take(cx, sizes, order, count)) ? table
                                                                                             : NULL;
}

bool dy_measure_groups(dy_context *cx, const dy_table *keys, dy_size_range *range) {
    const dy_groups *groups = dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
    const int32_t *sizes = groups ? dy_group_sizes(cx, groups) : NULL;
    *range = (dy_size_range){.rows = keys->rows, .smallest = keys->rows};
    for (size_t g = 0; sizes && g < groups->count; g++) {
        range->smallest = dy_min_size(range->smallest, (size_t)sizes[g]);
        range->largest = dy_max_size(range->largest, (size_t)sizes[g]);
        range->singles += sizes[g] == 1;
        for (size_t i = 0; i < keys->count; i++)
            range->missing_keys |= dy_is_missing(groups->keys->columns[i], g);
    }
    return sizes != NULL;
}
