#include "core/summary/qtab/qtab.h"

#include "core/report/glyphs.h"
#include "core/summary/levels.h"
#include "core/table/codebook.h"

#include <math.h>

enum { BAR_WIDTH = 24, MOST_COUNTED_COLUMNS = 12 };

typedef struct {
    const dy_value *value;
    const dy_display *levels;
    dy_display cells;
} qtab_source;

static void destroy_source(void *object) {
    qtab_source *source = object;
    dy_release(source->value);
    dy_release(source->levels);
}

static dy_cell level_or_total(dy_context *cx, const dy_display *levels, size_t level) {
    if (level == levels->column->length)
        return dy_text_cell("Total", DY_STYLE_STRONG, DY_ALIGN_LEFT);
    dy_text code = dy_missing_reason(levels->column, level),
            label = dy_value_label(levels->column, level);
    if (!code.data)
        return dy_level_cell(cx, levels, level);
    return dy_text_cell(dy_format(cx, "%s (missing)", label.data ? label.data : code.data),
                        DY_STYLE_DIM, DY_ALIGN_LEFT);
}

static dy_cell body_cell(dy_context *cx, const dy_section *section, size_t row, size_t column,
                         size_t layer) {
    const qtab_source *source = section->source;
    const dy_qtab *qtab = dy_qtab_of(source->value);
    const dy_display_options *options = &section->options.display;
    size_t position = dy_qtab_position(qtab, row, column, layer);
    dy_cell cell;
    if (qtab->shares)
        cell = dy_percent_cell(cx, dy_get_double(qtab->cells, position), options->ascii);
    else if (options->compact && qtab->highest >= 1e8)
        cell = dy_amount_cell(cx, dy_get_double(qtab->cells, position), options);
    else
        cell = dy_display_cell(cx, &source->cells, position);
    cell.align = DY_ALIGN_RIGHT;
    if (qtab->counts[position] == 0)
        cell.style = DY_STYLE_DIM;
    else if (cell.style == DY_STYLE_PLAIN && (row == qtab->rows || column == qtab->columns))
        cell.style = DY_STYLE_STRONG;
    return cell;
}

/* The stub has the last dimension first, and a layer's levels only on its first row. */
static dy_cell crossed_cell(dy_context *cx, const dy_section *section, size_t line, size_t column) {
    const qtab_source *source = section->source;
    const dy_qtab *qtab = dy_qtab_of(source->value);
    size_t dimension = column + 1 == section->stub ? 0 : section->stub - column;
    if (line < section->header && column < section->stub)
        return dy_text_cell(
            line + 1 < section->header ? "" : dy_table_name(source->value->table, dimension),
            DY_STYLE_DIM, DY_ALIGN_LEFT);
    if (line < section->header)
        return dy_level_heading(
            cx, section, line, level_or_total(cx, &source->levels[1], column - section->stub).text);
    line -= section->header;
    size_t row = line % (qtab->rows + 1), layer = line / (qtab->rows + 1);
    if (column >= section->stub)
        return body_cell(cx, section, row, column - section->stub, layer);
    if (dimension == 0)
        return level_or_total(cx, &source->levels[0], row);
    return row > 0 ? (dy_cell){0}
                   : level_or_total(cx, &source->levels[dimension],
                                    dy_qtab_layer_level(qtab, layer, dimension));
}

static const char *one_way_heading(const dy_qtab *qtab, size_t column) {
    if (column > 1 || qtab->shares)
        return "Share";
    return strcmp(qtab->content, "count") == 0 ? "N" : qtab->content;
}

/* The level, beside weights its rows, the cell, its share if that means anything, and a bar. */
static dy_cell one_way_cell(dy_context *cx, const dy_section *section, size_t line, size_t column) {
    const qtab_source *source = section->source;
    const dy_qtab *qtab = dy_qtab_of(source->value);
    bool bar = column > 1 && column + 1 == section->columns, ascii = section->options.display.ascii;
    if (qtab->weighted && column == 1)
        return line == 0 ? dy_heading_cell("N", DY_ALIGN_RIGHT)
                         : dy_text_cell(dy_count_text(cx, (size_t)qtab->counts[line - 1]),
                                        DY_STYLE_DIM, DY_ALIGN_RIGHT);
    column -= qtab->weighted && column > 1;
    if (line == 0)
        return dy_heading_cell(column == 0 || bar ? "" : one_way_heading(qtab, column),
                               DY_ALIGN_RIGHT);
    size_t row = line - 1;
    if (column == 0)
        return level_or_total(cx, &source->levels[0], row);
    if (column == 1)
        return body_cell(cx, section, row, 0, 0);
    double amount = dy_get_double(qtab->cells, row);
    if (!bar)
        return dy_percent_cell(cx, amount / dy_get_double(qtab->cells, qtab->rows), ascii);
    return dy_text_cell(dy_bar(cx, row < qtab->rows ? amount / qtab->highest : 0, BAR_WIDTH, ascii),
                        DY_STYLE_ACCENT, DY_ALIGN_LEFT);
}

static bool add_caption(dy_context *cx, dy_report *report, const dy_value *value) {
    static const char *const parts[] = {"rows     ", "columns  ", "layers   "};
    const dy_qtab *qtab = dy_qtab_of(value);
    if (qtab->dimensions == 1)
        return dy_report_add_line(cx, report, DY_STYLE_STRONG, dy_table_name(value->table, 0),
                                  qtab->levels[0]->label);
    for (size_t i = 0; i < qtab->dimensions; i++)
        if (!dy_report_add_line(
                cx, report, DY_STYLE_PLAIN,
                dy_format(cx, "%s%s", parts[dy_min_size(i, 2)], dy_table_name(value->table, i)),
                qtab->levels[i]->label))
            return false;
    return dy_report_add_line(cx, report, DY_STYLE_PLAIN,
                              dy_format(cx, "cells    %s", qtab->content), qtab->shares) &&
           dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL);
}

/* The rows behind a weighted table: in all, and in each column if those are few. */
static bool add_counts(dy_context *cx, dy_report *report, const qtab_source *source) {
    const dy_qtab *qtab = dy_qtab_of(source->value);
    size_t listed = qtab->columns <= MOST_COUNTED_COLUMNS ? qtab->columns : 0;
    dy_buffer *line = dy_buffer_new(cx);
    for (size_t i = 0; line && i <= listed; i++) {
        size_t column = i == 0 ? qtab->columns : i - 1, rows = 0;
        for (size_t layer = 0; layer < qtab->layers; layer++)
            rows += (size_t)qtab->counts[dy_qtab_position(qtab, qtab->rows, column, layer)];
        const char *name =
            i == 0 ? "Unweighted N" : level_or_total(cx, &source->levels[1], column).text.data;
        dy_buffer_printf(cx, line, "%s%s: %s", i == 0 ? "" : "; ", name ? name : "",
                         dy_count_text(cx, rows));
    }
    return !dy_failed(cx) &&
           dy_report_add_paragraph(cx, report, DY_STYLE_DIM, dy_buffer_text(line));
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_qtab *qtab = dy_qtab_of(value);
    dy_display *levels = dy_alloc(cx, qtab->dimensions, sizeof *levels);
    qtab_source *source = levels ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    for (size_t i = 0; i < qtab->dimensions; i++)
        levels[i] = dy_level_display(qtab->levels[i], &report->options.display);
    *source = (qtab_source){dy_retain(value), dy_retain(levels),
                            dy_display_for(qtab->cells, &report->options.display)};
    source->cells.marks = source->cells.marks || qtab->additive;
    dy_section section = {.rows = 1 + qtab->layers * (qtab->rows + 1),
                          .columns = qtab->dimensions + qtab->columns,
                          .header = 1,
                          .stub = qtab->dimensions - 1,
                          .cell = crossed_cell,
                          .source = source,
                          .cursor = DY_CURSOR_CELLS};
    if (qtab->dimensions == 1) {
        section.fills = dy_type_is_numeric(qtab->cells->type);
        section.columns = (size_t)2 + qtab->weighted + qtab->additive + section.fills;
        section.stub = 1;
        section.cell = one_way_cell;
        section.cursor = DY_CURSOR_ROWS;
    } else {
        dy_fold_header(cx, report, &section);
    }
    return add_caption(cx, report, value) && dy_report_add(cx, report, &section) &&
           (!qtab->weighted || qtab->dimensions == 1 || add_counts(cx, report, source));
}

const dy_result_type dy_qtab_result = {.title = "Cross-tab",
                                       .flags = DY_RESULT_CELLS | DY_RESULT_PRINTS_WHOLE |
                                                DY_RESULT_OF_ROWS,
                                       .lay_out = lay_out};
