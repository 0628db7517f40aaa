#include "core/summary/descr/descr.h"

#include "core/table/codebook.h"

static bool add_bin(dy_context *cx, const char *name, const dy_distribution *spread, size_t bin,
                    dy_criteria *criteria) {
    bool from = bin > 0 || !spread->open_below,
         to = bin + 1 < spread->present || !spread->open_above;
    return (!from || dy_add_criterion(cx, criteria,
                                      (dy_criterion){name, DY_IS_AT_LEAST, spread->values, bin})) &&
           (!to || dy_add_criterion(cx, criteria,
                                    (dy_criterion){name, DY_IS_BELOW, spread->values, bin + 1}));
}

/* For a row of the distribution; those after its last stand for all that are present. */
static bool add_value(dy_context *cx, const char *name, const dy_distribution *spread, size_t row,
                      dy_criteria *criteria) {
    dy_criterion test = {name, DY_IS_EQUAL, spread->values, row};
    if (row >= spread->rows) {
        test = (dy_criterion){name, .comparison = DY_IS_PRESENT};
    } else if (row >= spread->present) {
        bool by_reason = spread->missing->length > 1 || dy_missing_reason(spread->missing, 0).data;
        test = (dy_criterion){name, by_reason ? DY_HAS_REASON : DY_IS_EQUAL, spread->missing,
                              row - spread->present};
    } else if (spread->binned) {
        return add_bin(cx, name, spread, row, criteria);
    }
    return dy_add_criterion(cx, criteria, test);
}

bool dy_descr_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                          dy_criteria *criteria) {
    const dy_descr *descr = dy_descr_of(value);
    const dy_described *variable = &descr->variables[place.page];
    const char *name = dy_table_name(descr->table, place.page);
    if (place.tag == DY_DESCR_GROUPS)
        return dy_add_group_criteria(cx, criteria, descr->keys, place.row);
    if (place.tag == DY_DESCR_LABELLED)
        return dy_add_criterion(
            cx, criteria, (dy_criterion){name, DY_IS_EQUAL, variable->labelled->values, place.row});
    bool in_group = place.tag == DY_DESCR_VALUES_BY_GROUP && place.column > 0;
    return add_value(cx, name, variable->spread, place.row, criteria) &&
           (!in_group || dy_add_group_criteria(cx, criteria, descr->keys, place.column - 1));
}
