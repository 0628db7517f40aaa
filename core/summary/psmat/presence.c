#include "core/summary/psmat/psmat.h"

bool dy_psmat_presence(dy_context *cx, const dy_index *index, size_t periods,
                       const uint8_t **bits) {
    size_t rows = dy_index_rows(index), cells = dy_index_unit_count(index) * periods;
    *bits = NULL;
    if (rows == cells || cells == 0)
        return true;
    const dy_column *column = dy_index_periods_or_places(cx, index);
    uint8_t *present = dy_alloc_zero(cx, cells / 8 + 1, 1);
    if (!column || !present)
        return false;

    int64_t first = index->timeline ? index->timeline->first : 0, time_buffer[DY_BLOCK];
    int32_t id_buffer[DY_BLOCK] = {0};
    for (size_t start = 0; start < rows && dy_proceed(cx); start += DY_BLOCK) {
        size_t count = dy_block_size(start, rows);
        const int64_t *times = dy_read_integers(column, start, count, time_buffer);
        const int32_t *ids =
            index->units ? dy_read_ids(index->units->ids, start, count, id_buffer) : id_buffer;
        for (size_t i = 0; i < count; i++) {
            size_t bit = (size_t)ids[i] * periods + (size_t)(times[i] - first);
            present[bit / 8] |= (uint8_t)(1U << bit % 8);
        }
    }
    *bits = present;
    return !dy_failed(cx);
}
