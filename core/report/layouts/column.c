#include "core/report/layouts/layouts.h"

typedef struct {
    const dy_value *value;
    dy_display values, names;
} column_source;

static void destroy_source(void *object) {
    dy_release(((column_source *)object)->value);
}

/* Named values are often of different things, so each has the decimals that suit it. */
static dy_cell value_cell(dy_context *cx, const dy_section *section, size_t row) {
    const column_source *source = section->source;
    const dy_column *column = source->value->column;
    if (column->type != DY_DOUBLE || column->codebook ||
        (column->length > 1 && !source->value->names))
        return dy_display_cell(cx, &source->values, row);
    return dy_precise_cell(cx, ((const double *)column->data)[row], &section->options.display);
}

static dy_cell column_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const column_source *source = section->source;
    if (column == section->stub)
        return value_cell(cx, section, row);
    if (source->value->names)
        return dy_display_cell(cx, &source->names, row);
    return dy_text_cell(dy_count_text(cx, row + 1), DY_STYLE_DIM, DY_ALIGN_RIGHT);
}

bool dy_lay_out_column(dy_context *cx, dy_report *report, const dy_value *value) {
    const dy_column *column = value->column;
    if (column->length == 0)
        return dy_report_add_line(cx, report, DY_STYLE_DIM,
                                  dy_format(cx, "%s(0)", dy_type_name(column->type)), NULL);
    column_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    source->value = dy_retain(value);
    source->values = dy_display_for(column, &report->options.display);
    if (value->names)
        source->names = dy_display_for(value->names, &report->options.display);
    size_t stub = value->names || column->length > 1;
    dy_section section = {.rows = column->length,
                          .columns = stub + 1,
                          .stub = stub,
                          .cell = column_cell,
                          .source = source,
                          .cursor = DY_CURSOR_CELLS,
                          .fills = true};
    return dy_report_add(cx, report, &section);
}
