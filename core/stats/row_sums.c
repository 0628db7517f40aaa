#include "core/stats/row_sums.h"

#include "core/table/block.h"

#include <math.h>

/* Adds one column to the running sums and to the counts of values. */
static void add_across(const dy_column *column, bool skips, double *sums, double *counts) {
    double buffer[DY_BLOCK];
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        for (size_t i = 0; i < count; i++) {
            bool counted = !skips || !isnan(values[i]);
            sums[start + i] += counted ? values[i] : 0;
            counts[start + i] += counted;
        }
    }
}

dy_column *dy_row_sums(dy_context *cx, const dy_table *table, bool skips, bool means) {
    double *sums = dy_alloc_zero(cx, table->rows, sizeof *sums);
    double *counts = dy_alloc_zero(cx, table->rows, sizeof *counts);
    if (!sums || !counts)
        return NULL;
    for (size_t i = 0; i < table->count; i++) {
        if (!dy_proceed(cx))
            return NULL;
        add_across(table->columns[i], skips, sums, counts);
    }
    for (size_t row = 0; means && row < table->rows; row++)
        sums[row] /= counts[row];
    return dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, table->rows, sums);
}
