#include "core/reshape/complete.h"

#include "core/base/limits.h"
#include "core/group/factor.h"
#include "core/table/take.h"

#include <math.h>

const dy_table *dy_sorted_distinct(dy_context *cx, const dy_table *table) {
    if (table->count == 1) {
        const dy_column *places;
        return dy_table_of(cx, dy_table_name(table, 0),
                           dy_list_levels(cx, table->columns[0], DY_GROUPS_SORTED, &places));
    }
    const dy_groups *groups = dy_group(cx, table, DY_GROUPS_SORTED);
    return groups ? groups->keys : NULL;
}

const dy_table *dy_cross_rows(dy_context *cx, const dy_table *const *parts, size_t count) {
    double rows = 1;
    for (size_t i = 0; i < count; i++)
        rows *= (double)parts[i]->rows;
    if (rows > (double)DY_MAX_ROWS)
        return dy_fail_null(cx,
                            "the combinations are %.3g rows, more than the limit of %zu; nesting() "
                            "keeps columns together",
                            rows, (size_t)DY_MAX_ROWS);
    dy_table *all = dy_table_new(cx, (size_t)rows);
    size_t times = 1;
    for (size_t i = 0; all && i < count; times *= parts[i++]->rows) {
        size_t each = all->rows ? all->rows / times / parts[i]->rows : 0;
        for (size_t k = 0; k < parts[i]->count; k++)
            if (!dy_table_add(cx, all, dy_table_name(parts[i], k),
                              dy_column_repeat(cx, parts[i]->columns[k], each, times)))
                return NULL;
    }
    return all;
}

const dy_column *dy_full_sequence(dy_context *cx, const dy_column *column, double period,
                                  double tolerance) {
    double low = INFINITY, high = -INFINITY;
    for (size_t row = 0; row < column->length; row++) {
        low = fmin(low, dy_get_double(column, row));
        high = fmax(high, dy_get_double(column, row));
    }
    for (size_t row = 0; row < column->length; row++) {
        char buffer[DY_NUMBER_SIZE];
        if (fabs(remainder(dy_get_double(column, row) - low, period)) > tolerance)
            return dy_fail_null(
                cx, "%s, in row %zu, is no whole number of periods from the least value",
                dy_get_text(column, row, buffer).data, row + 1);
    }
    double count = low <= high ? round((high - low) / period) + 1 : 0;
    if (!(count <= (double)DY_MAX_ROWS))
        return dy_fail_null(cx, "the sequence would have %.3g values, more than the limit of %zu",
                            count, (size_t)DY_MAX_ROWS);
    /* Whole numbers stay so, with their labels, unless the steps fall between them. */
    bool alike = column->storage == DY_FLOAT64 || period == floor(period);
    dy_column *sequence = alike ? dy_column_like(cx, column, (size_t)count)
                                : dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, (size_t)count);
    for (size_t i = 0; sequence && i < sequence->length; i++) {
        double value = low + (double)i * period;
        if (sequence->storage == DY_FLOAT64)
            ((double *)sequence->data)[i] = value;
        else
            dy_write_integers(sequence, i, 1, &(int64_t){(int64_t)value});
    }
    return sequence;
}
