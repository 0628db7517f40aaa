#include "core/reshape/slice.h"

#include "core/group/order.h"
#include "core/reshape/rows.h"

static size_t group_of(const dy_slice_options *options, int32_t row) {
    return options->groups ? (size_t)dy_get_integer(options->groups->ids, (size_t)row) : 0;
}

static bool seeks_extremes(const dy_slice_options *options) {
    return options->end == DY_SLICE_MIN || options->end == DY_SLICE_MAX;
}

/* All rows, by group and then by the column. */
static int32_t *sorted_rows(dy_context *cx, size_t rows, const dy_slice_options *options) {
    dy_sort_key keys[2];
    size_t count = 0;
    if (options->groups)
        keys[count++] = (dy_sort_key){.column = options->groups->ids};
    if (seeks_extremes(options))
        keys[count++] =
            (dy_sort_key){.column = options->by, .descending = options->end == DY_SLICE_MAX};
    return count > 0 ? dy_order(cx, keys, count) : dy_rows_in_turn(cx, rows);
}

/* Missing values tie with each other. */
static bool same_value(const dy_column *column, int32_t a, int32_t b) {
    if (dy_is_missing(column, (size_t)a))
        return dy_is_missing(column, (size_t)b);
    return column->storage == DY_FLOAT64
               ? dy_get_double(column, (size_t)a) == dy_get_double(column, (size_t)b)
               : dy_get_integer(column, (size_t)a) == dy_get_integer(column, (size_t)b);
}

static int32_t *ascending(dy_context *cx, const int32_t *chosen, size_t rows, size_t *count) {
    dy_column *marks = dy_column_new(cx, DY_LOGICAL, DY_INT8, rows);
    if (!marks)
        return NULL;
    memset(marks->data, 0, rows);
    for (size_t i = 0; i < *count; i++)
        ((int8_t *)marks->data)[chosen[i]] = 1;
    return dy_true_rows(cx, marks, count);
}

/* How many to take of a group's sorted rows. */
static size_t count_taken(const dy_slice_options *options, const int32_t *group, size_t size) {
    size_t taken = dy_min_size(options->count, size);
    if (!seeks_extremes(options))
        return taken;
    while (options->with_ties && taken < size &&
           same_value(options->by, group[taken], group[taken - 1]))
        taken++;
    /* As in collapse, a group without a value keeps its first row unless several are asked for. */
    size_t fewest = options->count == 1 || options->with_ties;
    while (options->skip_missing && taken > fewest &&
           dy_is_missing(options->by, (size_t)group[taken - 1]))
        taken--;
    return taken;
}

int32_t *dy_slice_rows(dy_context *cx, size_t rows, const dy_slice_options *options,
                       size_t *count) {
    int32_t *order = sorted_rows(cx, rows, options);
    const int32_t *sizes =
        options->groups ? dy_group_sizes(cx, options->groups) : &(int32_t){(int32_t)rows};
    if (!order || !sizes)
        return NULL;
    *count = 0;
    for (size_t start = 0, size; start < rows; start += size) {
        const int32_t *group = order + start;
        size = (size_t)sizes[group_of(options, *group)];
        size_t taken = count_taken(options, group, size);
        memmove(order + *count, group + (options->end == DY_SLICE_LAST ? size - taken : 0),
                taken * sizeof *order);
        *count += taken;
    }
    return options->in_row_order ? ascending(cx, order, rows, count) : order;
}
