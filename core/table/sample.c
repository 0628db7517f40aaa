#include "core/table/sample.h"

#include "core/table/take.h"

dy_column *dy_column_sample(dy_context *cx, const dy_column *column, dy_sampling sampling) {
    size_t count = dy_min_size(column->length, sampling.size);
    int32_t *rows = dy_alloc(cx, count, sizeof *rows);
    for (size_t i = 0; rows && i < count; i++)
        rows[i] = (int32_t)dy_sampled_row(sampling, column->length, i);
    return rows ? dy_column_take(cx, column, rows, count) : NULL;
}
