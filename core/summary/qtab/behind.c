#include "core/summary/qtab/behind.h"

#include "core/summary/qtab/qtab.h"
#include "core/table/block.h"

/* The cell's level in a dimension, where a total is one past the last. */
static size_t level_at(const dy_qtab *qtab, dy_result_place place, size_t dimension) {
    if (dimension == 0)
        return place.row % (qtab->rows + 1);
    if (dimension == 1)
        return place.column;
    return dy_qtab_layer_level(qtab, place.row / (qtab->rows + 1), dimension);
}

static size_t rows_in(const dy_qtab *qtab, dy_result_place place) {
    size_t column = qtab->dimensions > 1 ? place.column : 0, layer = place.row / (qtab->rows + 1);
    return (size_t)qtab->counts[dy_qtab_position(qtab, level_at(qtab, place, 0), column, layer)];
}

static bool has_missing_level(const dy_column *levels) {
    for (size_t level = levels->length; level-- > 0;)
        if (dy_is_missing(levels, level))
            return true;
    return false;
}

/* A total leaves out the missing values unless they are a level, which `totals` has it say. */
static bool add_levels(dy_context *cx, const dy_value *value, dy_result_place place, bool totals,
                       dy_criteria *criteria) {
    const dy_qtab *qtab = dy_qtab_of(value);
    for (size_t i = 0; i < qtab->dimensions && !dy_failed(cx); i++) {
        const char *name = dy_table_name(value->table, i);
        size_t level = level_at(qtab, place, i);
        if (level < qtab->levels[i]->length)
            dy_add_criterion(cx, criteria,
                             (dy_criterion){name, DY_IS_EQUAL, qtab->levels[i], level});
        else if (totals && !has_missing_level(qtab->levels[i]))
            dy_add_criterion(cx, criteria, (dy_criterion){name, .comparison = DY_IS_PRESENT});
    }
    return !dy_failed(cx);
}

bool dy_qtab_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                         dy_criteria *criteria) {
    criteria->empty = rows_in(dy_qtab_of(value), place) == 0;
    return add_levels(cx, value, place, true, criteria);
}

bool dy_qtab_cell_levels(dy_context *cx, const dy_value *value, dy_result_place place,
                         dy_criteria *levels, size_t *rows) {
    *rows = rows_in(dy_qtab_of(value), place);
    return add_levels(cx, value, place, false, levels);
}
