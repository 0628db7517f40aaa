#include "core/summary/correlation/correlation.h"
#include "core/table/block.h"

static dy_cell correlation_cell(dy_context *cx, const dy_section *section, size_t row,
                                size_t column) {
    const dy_value *value = section->source;
    const dy_correlations *found = dy_correlation_of(value);
    const dy_display_options *options = &section->options.display;
    if (row == 0)
        return dy_heading_cell(column ? dy_table_name(value->table, column) : "", DY_ALIGN_RIGHT);
    size_t variable = (row - 1) / (size_t)section->tag;
    bool counts = (row - 1) % (size_t)section->tag == 1;
    dy_text name = dy_get_text(value->table->columns[0], variable, NULL);
    if (column == 0 && counts)
        return (dy_cell){.text = dy_text_of("N"), .style = DY_STYLE_DIM, .indent = 2};
    if (column == 0)
        return (dy_cell){.text = name, .style = DY_STYLE_STRONG};
    dy_pair pair = found->pairs[variable * found->columns + column - 1];
    if (counts)
        return dy_text_cell(dy_count_text(cx, (size_t)pair.count), DY_STYLE_DIM, DY_ALIGN_RIGHT);
    dy_cell cell = found->covariances
                       ? dy_statistic_cell(cx, pair.covariance, options)
                       : dy_fixed_cell(cx, pair.correlation, options->digits, options->ascii);
    if (!found->covariances)
        cell.align = DY_ALIGN_RIGHT;
    if (dy_text_equal(name, dy_pool_text(value->table->names, column)))
        cell.style = found->covariances ? cell.style : DY_STYLE_DIM;
    else if (cell.style == DY_STYLE_PLAIN)
        cell.style = dy_shade(pair.correlation);
    return cell;
}

bool dy_lay_out_correlations(dy_context *cx, dy_report *report, const dy_value *value,
                             bool counts) {
    dy_section section = {.rows = 1 + value->table->rows * (counts ? 2 : 1),
                          .columns = value->table->count,
                          .header = 1,
                          .stub = 1,
                          .cell = correlation_cell,
                          .source = value,
                          .cursor = DY_CURSOR_CELLS,
                          .tag = counts ? 2 : 1};
    return dy_report_add(cx, report, &section);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    return dy_lay_out_correlations(cx, report, value, false);
}

const dy_result_type dy_correlation_result = {.title = "Correlations",
                                              .flags = DY_RESULT_MATRIX | DY_RESULT_PRINTS_WHOLE,
                                              .lay_out = lay_out};
