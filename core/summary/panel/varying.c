#include "core/summary/panel/varying.h"

#include <math.h>

/* A group's state is the value of its logical. */
enum { NO_VALUE = INT8_MIN, CONSTANT = 0, VARIES = 1 };

/* Words that are equal when the values are, and DY_MISSING for missing. */
static const int64_t *read_words(const dy_column *column, size_t start, size_t count,
                                 int64_t *buffer) {
    if (column->storage != DY_FLOAT64)
        return dy_read_integers(column, start, count, buffer);
    for (size_t i = 0; i < count; i++) {
        double value = ((const double *)column->data)[start + i] + 0.0; /* -0 becomes 0 */
        memcpy(&buffer[i], &value, sizeof value);
        if (isnan(value))
            buffer[i] = DY_MISSING;
    }
    return buffer;
}

/* With `any`, stops soon after a group is seen to vary, and says so there. */
static dy_column *scan(dy_context *cx, const dy_column *column, const dy_groups *groups,
                       bool *any) {
    size_t group_count = groups ? groups->count : 1;
    dy_column *result = dy_column_new(cx, DY_LOGICAL, DY_INT8, group_count);
    int64_t *firsts = dy_alloc(cx, group_count, sizeof *firsts);
    if (!result || !firsts)
        return NULL;
    int8_t *states = memset(result->data, NO_VALUE, group_count);
    int32_t id_buffer[DY_BLOCK] = {0};
    int64_t buffer[DY_BLOCK];
    bool varies = false;
    for (size_t start = 0; start < column->length && !(any && varies); start += DY_BLOCK) {
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return NULL;
        size_t count = dy_block_size(start, column->length);
        const int64_t *words = read_words(column, start, count, buffer);
        const int32_t *ids = groups ? dy_read_ids(groups->ids, start, count, id_buffer) : id_buffer;
        for (size_t i = 0; i < count; i++) {
            if (words[i] == DY_MISSING)
                continue;
            if (states[ids[i]] == NO_VALUE) {
                states[ids[i]] = CONSTANT;
                firsts[ids[i]] = words[i];
            } else if (firsts[ids[i]] != words[i]) {
                states[ids[i]] = VARIES;
                varies = true;
            }
        }
    }
    if (any)
        *any = varies;
    dy_drop(cx, firsts);
    return result;
}

dy_column *dy_varying_by_group(dy_context *cx, const dy_column *column, const dy_groups *groups) {
    return scan(cx, column, groups, NULL);
}

bool dy_varies(dy_context *cx, const dy_column *column, const dy_groups *groups, bool *varies) {
    const dy_column *states = scan(cx, column, groups, varies);
    if (states)
        dy_drop(cx, states);
    return states != NULL;
}

dy_table *dy_tabulate_variation(dy_context *cx, const dy_table *variables,
                                const dy_groups *groups) {
    size_t count = variables->count;
    int64_t *observed = dy_alloc_zero(cx, 2 * count, sizeof *observed);
    dy_table *table = dy_table_new(cx, count);
    if (!observed || !table)
        return NULL;
    int64_t *varying = observed + count;
    for (size_t i = 0; i < count; i++) {
        const dy_column *units = dy_varying_by_group(cx, variables->columns[i], groups);
        if (!units)
            return NULL;
        for (size_t unit = 0; unit < units->length; unit++) {
            observed[i] += !dy_is_missing(units, unit);
            varying[i] += dy_get_integer(units, unit) == 1;
        }
        dy_drop(cx, units);
    }
    bool made =
        dy_table_add(cx, table, "Variable", dy_column_of_pool(cx, DY_TEXT, variables->names)) &&
        dy_table_add(cx, table, "Units", dy_column_of_integers(cx, DY_INTEGER, observed, count)) &&
        dy_table_add(cx, table, "Varying", dy_column_of_integers(cx, DY_INTEGER, varying, count));
    return made ? table : NULL;
}
