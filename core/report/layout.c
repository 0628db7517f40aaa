#include "core/report/layout.h"

#include "core/report/layouts/layouts.h"
#include "core/report/layouts/summaries.h"
#include "core/summary/descr/descr.h"

size_t dy_page_count(const dy_value *value) {
    return value->shape == DY_SHAPE_DESCR ? ((const dy_descr *)value->detail)->table->count : 1;
}

static bool lay_out_shape(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    switch (value->shape) {
    case DY_SHAPE_DATA:
        return dy_lay_out_data(cx, report, value->table);
    case DY_SHAPE_NAMLAB:
        return dy_lay_out_namlab(cx, report, value);
    case DY_SHAPE_QSU:
        return dy_lay_out_qsu(cx, report, value);
    case DY_SHAPE_DESCR:
        return page >= dy_page_count(value) || dy_lay_out_descr(cx, report, value, page);
    case DY_SHAPE_CORRELATION:
        return dy_lay_out_correlations(cx, report, value, false);
    case DY_SHAPE_QTAB:
        return dy_lay_out_qtab(cx, report, value);
    case DY_SHAPE_PSMAT:
        return dy_lay_out_table(cx, report, value->table,
                                (dy_table_layout){.stub = 1, .same_scale = true});
    case DY_SHAPE_AUTOCORRELATION:
        return dy_lay_out_autocorrelation(cx, report, value);
    default:
        return dy_lay_out_table(cx, report, value->table, (dy_table_layout){.stub = 1});
    }
}

bool dy_lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    if (value->kind == DY_VALUE_TABLE)
        return lay_out_shape(cx, report, value, page);
    if (value->kind == DY_VALUE_COLUMN)
        return dy_lay_out_column(cx, report, value);
    if (value->shape == DY_SHAPE_PANEL)
        return dy_lay_out_panel(cx, report, value);
    if (value->kind == DY_VALUE_LIST)
        return dy_lay_out_list(cx, report, value);
    return dy_report_add_line(cx, report, DY_STYLE_PLAIN,
                              dy_value_outline(cx, value, &report->options.display), NULL);
}
