#include "core/stats/rank.h"

#include "core/group/groups.h"
#include "core/group/order.h"
#include "core/table/convert.h"

#include <math.h>

/* From 1, for the value at `position` among so many equal ones. */
static double rank_among(dy_tie_rule rule, size_t position, size_t count) {
    switch (rule) {
    case DY_TIES_AVERAGE:
        return (double)(count + 1) / 2;
    case DY_TIES_FIRST:
        return (double)(position + 1);
    case DY_TIES_LAST:
        return (double)(count - position);
    case DY_TIES_MAX:
        return (double)count;
    default:
        return 1;
    }
}

const dy_column *dy_rank(dy_context *cx, const dy_column *column, dy_ranking how) {
    dy_sort_key key = {.column = column, .missing_first = how.missing_first};
    const dy_groups *equals = dy_group_column(cx, column, DY_GROUPS_UNSPECIFIED);
    const int32_t *sizes = equals ? dy_group_sizes(cx, equals) : NULL;
    const int32_t *order = sizes ? dy_order(cx, &key, 1) : NULL;
    dy_column *result = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, column->length);
    if (!order || !result)
        return NULL;
    double *ranks = result->data;
    for (size_t start = 0; start < column->length;) {
        size_t count = (size_t)sizes[dy_get_integer(equals->ids, (size_t)order[start])];
        bool missing = dy_is_missing(column, (size_t)order[start]);
        for (size_t i = 0; i < count; i++) {
            double rank = (double)start + rank_among(missing ? DY_TIES_FIRST : how.ties, i, count);
            ranks[order[start + i]] = missing && how.keep_missing ? NAN : rank;
        }
        start += count;
    }
    return dy_column_cast(cx, result, how.ties == DY_TIES_AVERAGE ? DY_DOUBLE : DY_INTEGER);
}
