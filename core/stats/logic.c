#include "core/stats/logic.h"

#include <math.h>

/* One value settles a group: TRUE does for any(), FALSE for all(). */
static void settle(const dy_column *column, const dy_groups *groups, dy_quantifier asked,
                   bool skips, int8_t *answers) {
    bool settling = asked == DY_ANY_TRUE || asked == DY_ANY_MISSING;
    double buffer[DY_BLOCK];
    int32_t id_buffer[DY_BLOCK] = {0};
    for (size_t start = 0; start < column->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, buffer);
        const int32_t *ids = groups ? dy_read_ids(groups->ids, start, count, id_buffer) : id_buffer;
        for (size_t i = 0; i < count; i++) {
            bool missing = isnan(values[i]), unknown = missing && asked < DY_ANY_MISSING;
            bool holds = asked < DY_ANY_MISSING ? values[i] != 0 : missing;
            if (!unknown && holds == settling)
                answers[ids[i]] = (int8_t)settling;
            else if (unknown && !skips && answers[ids[i]] != settling)
                answers[ids[i]] = INT8_MIN;
        }
    }
}

dy_column *dy_quantify(dy_context *cx, const dy_table *table, const dy_groups *groups,
                       dy_quantifier asked, bool skips) {
    dy_column *answers = dy_column_new(cx, DY_LOGICAL, DY_INT8, groups ? groups->count : 1);
    if (!answers)
        return NULL;
    memset(answers->data, asked == DY_ALL_TRUE || asked == DY_ALL_MISSING, answers->length);
    for (size_t i = 0; i < table->count; i++) {
        if (!dy_proceed(cx))
            return NULL;
        settle(table->columns[i], groups, asked, skips, answers->data);
    }
    return answers;
}
