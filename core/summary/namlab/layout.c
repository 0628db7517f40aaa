#include "core/summary/namlab/namlab.h"
#include "core/table/block.h"

typedef enum { VARIABLE, CLASS, COUNT, MISSING, DISTINCT, LABEL, FIELD_COUNT } field;

typedef struct {
    const dy_value *value;
    const dy_column *counts, *distinct;
    field fields[FIELD_COUNT];
} namlab_source;

static void destroy_source(void *object) {
    dy_release(((namlab_source *)object)->value);
}

static dy_cell missing_cell(dy_context *cx, const dy_section *section, size_t variable) {
    const namlab_source *source = section->source;
    double rows = (double)dy_namlab_of(source->value)->rows;
    double missing = rows - dy_get_double(source->counts, variable);
    if (missing == 0)
        return (dy_cell){0};
    return dy_percent_cell(cx, missing / rows, section->options.display.ascii);
}

static dy_cell namlab_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"Variable", "Class",    "N",
                                           "Missing",  "Distinct", "Label"};
    const namlab_source *source = section->source;
    const dy_table *table = dy_namlab_of(source->value);
    field which = source->fields[column];
    if (row == 0)
        return dy_heading_cell(headings[which],
                               which >= COUNT && which < LABEL ? DY_ALIGN_RIGHT : DY_ALIGN_LEFT);
    row--;
    switch (which) {
    case VARIABLE:
        return (dy_cell){.text = dy_pool_text(table->names, row)};
    case CLASS:
        return dy_text_cell(dy_type_name(table->columns[row]->type), DY_STYLE_DIM, DY_ALIGN_LEFT);
    case MISSING:
        return missing_cell(cx, section, row);
    case LABEL:
        return dy_text_cell(table->columns[row]->label, DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    default:
        return dy_fixed_cell(
            cx, dy_get_double(which == COUNT ? source->counts : source->distinct, row), 0, false);
    }
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    namlab_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    const dy_table *form = value->table;
    *source = (namlab_source){dy_retain(value), dy_table_column(form, "N"),
                              .distinct = dy_table_column(form, "Ndist")};
    const bool hidden[FIELD_COUNT] = {[CLASS] = !dy_table_column(form, "Class"),
                                      [COUNT] = !source->counts,
                                      [MISSING] = !source->counts,
                                      [DISTINCT] = !source->distinct};
    dy_section section = {.rows = form->rows + 1,
                          .header = 1,
                          .stub = 1,
                          .cell = namlab_cell,
                          .source = source,
                          .fills = true};
    for (field which = VARIABLE; which < FIELD_COUNT; which++)
        if (!hidden[which])
            source->fields[section.columns++] = which;
    return dy_report_add(cx, report, &section);
}

const dy_result_type dy_namlab_result = {
    .title = "Variables", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
