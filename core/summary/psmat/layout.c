#include "core/summary/psmat/psmat.h"

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    return dy_lay_out_table(cx, report, value->table,
                            (dy_table_layout){.stub = 1, .same_scale = true});
}

const dy_result_type dy_psmat_result = {
    .title = "Panel matrix", .flags = DY_RESULT_MATRIX | DY_RESULT_OF_ROWS, .lay_out = lay_out};
