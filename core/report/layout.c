#include "core/report/layout.h"

#include "core/report/layouts/layouts.h"

size_t dy_page_count(const dy_value *value) {
    (void)value;
    return 1;
}

static bool lay_out_shape(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    switch (value->shape) {
    case DY_SHAPE_DATA:
        return dy_lay_out_data(cx, report, value->table);
    default:
        return dy_lay_out_table(cx, report, value->table, (dy_table_layout){.stub = 1});
    }
}

bool dy_lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    if (value->kind == DY_VALUE_TABLE)
        return lay_out_shape(cx, report, value, page);
    if (value->kind == DY_VALUE_COLUMN)
        return dy_lay_out_column(cx, report, value);
    if (value->kind == DY_VALUE_LIST)
        return dy_lay_out_list(cx, report, value);
    return dy_report_add_line(cx, report, DY_STYLE_PLAIN,
                              dy_value_outline(cx, value, &report->options.display), NULL);
}
