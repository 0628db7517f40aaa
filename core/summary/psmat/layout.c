#include "core/summary/psmat/psmat.h"

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    return dy_lay_out_table(cx, report, value->table,
                            (dy_table_layout){.stub = 1, .same_scale = true});
}

bool dy_psmat_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                          dy_criteria *criteria) {
    return dy_add_group_criteria(cx, criteria, dy_psmat_of(value)->keys, place.row);
}

const dy_result_type dy_psmat_result = {
    .title = "Panel matrix", .flags = DY_RESULT_MATRIX | DY_RESULT_OF_ROWS, .lay_out = lay_out};
