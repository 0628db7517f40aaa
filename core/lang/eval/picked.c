/* A value that is picked from the rows of each group or unit goes back to all of those rows. */
#include "core/group/index.h"
#include "core/group/match.h"
#include "core/lang/eval/evaluate.h"
#include "core/table/take.h"

const dy_value *dy_pad_picked(dy_context *cx, const dy_frame *frame, const dy_value *value) {
    const dy_groups *groups = frame->groups;
    if (!value->owners || !groups || value->owners->length > groups->count)
        return value;
    int32_t *places = dy_alloc(cx, groups->count, sizeof *places);
    if (!places)
        return NULL;
    memset(places, -1, groups->count * sizeof *places);
    for (size_t i = 0; i < value->owners->length; i++) {
        int32_t *place = &places[dy_get_integer(value->owners, i)];
        if (*place >= 0)
            return value;
        *place = (int32_t)i;
    }
    dy_value *padded =
        dy_value_of_column(cx, dy_column_take(cx, value->column, places, groups->count));
    if (padded)
        padded->per_group = true;
    return padded;
}

/* A single value is left to go with every row, as that of a benchmark unit must. */
bool dy_is_picked_by_unit(const dy_frame *frame, const dy_value *value) {
    const dy_index *panel = frame->data ? frame->data->roles.index : NULL, *part = value->index;
    if (frame->groups || !panel || !panel->timeline || !part || !part->units || !value->column)
        return false;
    size_t count = value->column->length;
    return part->timeline == panel->timeline && count == part->units->count && count > 1 &&
           count == dy_index_rows(part) && count < frame->data->rows;
}

const dy_value *dy_spread_by_unit(dy_context *cx, const dy_frame *frame, const dy_value *value) {
    const dy_index *panel = frame->data->roles.index;
    const dy_groups *picked = value->index->units;
    const int32_t *rows = dy_group_first_rows(cx, picked);
    const int32_t *places = rows ? dy_match(cx, panel->units->keys, picked->keys) : NULL;
    if (!places)
        return NULL;
    const dy_column *by_picked = dy_column_take(cx, value->column, rows, picked->count);
    const dy_column *by_unit = dy_column_take(cx, by_picked, places, panel->units->count);
    return dy_indexed_value(cx, dy_column_lookup(cx, by_unit, panel->units->ids), panel);
}
