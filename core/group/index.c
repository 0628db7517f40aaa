#include "core/group/index.h"

#include "core/group/order.h"
#include "core/table/take.h"

static void destroy_index(void *object) {
    dy_index *index = object;
    dy_release(index->keys);
    dy_release(index->units);
    dy_release(index->periods);
    dy_release(index->timeline);
}

static dy_index *assemble(dy_context *cx, const dy_table *keys, const dy_groups *units,
                          const dy_table *times) {
    dy_index *index = keys ? dy_object(cx, sizeof *index, destroy_index) : NULL;
    if (!index)
        return NULL;
    index->keys = dy_retain(keys);
    index->units = dy_retain(units);
    if (!times)
        return index;
    const dy_column *periods = NULL;
    index->timeline = dy_retain(dy_timeline_new(cx, times, DY_NUMBERS_STEP_BY_ONE, &periods));
    index->periods = dy_retain(periods);
    return index->timeline ? index : NULL;
}

static dy_table *column_run(dy_context *cx, const dy_table *table, size_t start, size_t end) {
    dy_table *run = dy_table_new(cx, table->rows);
    for (size_t i = start; run && i < end; i++)
        if (!dy_table_add(cx, run, dy_table_name(table, i), table->columns[i]))
            return NULL;
    return run;
}

dy_index *dy_index_new(dy_context *cx, const dy_table *keys, bool timed) {
    size_t unit_keys = keys->count - timed;
    const dy_table *ids = column_run(cx, keys, 0, unit_keys);
    const dy_table *times = column_run(cx, keys, unit_keys, keys->count);
    if (!ids || !times)
        return NULL;
    const dy_groups *units = NULL;
    if (unit_keys > 0) {
        bool by_level = unit_keys == 1 && ids->columns[0]->type == DY_FACTOR;
        units = dy_group(cx, ids, by_level ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
        if (!units)
            return NULL;
    }
    return assemble(cx, column_run(cx, keys, 0, keys->count), units, timed ? times : NULL);
}

dy_index *dy_index_over(dy_context *cx, size_t rows, const dy_groups *units,
                        const dy_table *times) {
    return assemble(cx, times ? times : dy_table_new(cx, rows), units, times);
}

dy_index *dy_index_take(dy_context *cx, const dy_index *index, const int32_t *rows, size_t count) {
    dy_index *taken = dy_object(cx, sizeof *taken, destroy_index);
    if (!taken)
        return NULL;
    taken->keys = dy_retain(dy_table_take(cx, index->keys, rows, count));
    if (!taken->keys)
        return NULL;
    taken->ids_apart = index->ids_apart;
    if (index->units)
        taken->units = dy_retain(dy_groups_take(cx, index->units, rows, count));
    if (index->periods) {
        size_t time = index->keys->count - 1;
        taken->periods = dy_retain(index->periods == index->keys->columns[time]
                                       ? taken->keys->columns[time]
                                       : dy_column_take(cx, index->periods, rows, count));
        taken->timeline = dy_retain(index->timeline);
    }
    return dy_failed(cx) ? NULL : taken;
}

dy_index *dy_index_renamed(dy_context *cx, const dy_index *index, const dy_table *keys,
                           const dy_groups *units) {
    dy_index *copy = dy_failed(cx) ? NULL : assemble(cx, keys, units, NULL);
    if (!copy)
        return NULL;
    copy->ids_apart = index->ids_apart;
    copy->periods = dy_retain(index->periods);
    if (index->timeline)
        copy->timeline = dy_retain(
            dy_timeline_renamed(cx, index->timeline, dy_table_name(keys, keys->count - 1)));
    return dy_failed(cx) ? NULL : copy;
}

const dy_column *dy_index_periods_or_places(dy_context *cx, const dy_index *index) {
    if (index->periods)
        return index->periods;
    size_t rows = dy_index_rows(index);
    dy_column *column = dy_column_new(cx, DY_INTEGER, DY_INT32, rows);
    int32_t *seen = dy_alloc_zero(cx, dy_index_unit_count(index), sizeof *seen);
    if (!column || !seen)
        return NULL;
    int32_t *places = column->data, buffer[DY_BLOCK] = {0};
    for (size_t start = 0; start < rows; start += DY_BLOCK) {
        size_t count = dy_block_size(start, rows);
        const int32_t *units =
            index->units ? dy_read_ids(index->units->ids, start, count, buffer) : buffer;
        for (size_t i = 0; i < count; i++)
            places[start + i] = seen[units[i]]++;
    }
    return column;
}

int32_t *dy_index_order(dy_context *cx, const dy_index *index, const dy_column *periods) {
    dy_sort_key keys[] = {{.column = index->units ? index->units->ids : NULL}, {.column = periods}};
    return index->units ? dy_order(cx, keys, 2) : dy_order(cx, keys + 1, 1);
}
