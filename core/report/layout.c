#include "core/report/layout.h"

#include "core/report/layouts/layouts.h"

size_t dy_page_count(const dy_value *value) {
    return value->type && value->type->pages ? value->type->pages(value) : 1;
}

bool dy_lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    if (dy_is_result(value))
        return page >= dy_page_count(value) || value->type->lay_out(cx, report, value, page);
    if (value->kind == DY_VALUE_TABLE)
        return dy_lay_out_data(cx, report, value->table);
    if (value->kind == DY_VALUE_COLUMN)
        return dy_lay_out_column(cx, report, value);
    if (value->kind == DY_VALUE_LIST)
        return dy_lay_out_list(cx, report, value);
    return dy_report_add_line(cx, report, DY_STYLE_PLAIN,
                              dy_value_outline(cx, value, &report->options.display), NULL);
}

static bool lay_out_matrix(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    return dy_lay_out_table(cx, report, value->table, (dy_table_layout){.stub = 1});
}

const dy_result_type dy_matrix_result = {.flags = DY_RESULT_MATRIX, .lay_out = lay_out_matrix};
