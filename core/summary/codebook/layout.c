#include "core/summary/codebook/codebook.h"

#include "core/table/block.h"
#include "core/table/codebook.h"

#include <math.h>

typedef enum { QUESTION, TYPE, ENTRY } row_kind;

typedef struct {
    row_kind kind;
    size_t entry;
} codebook_row;

typedef struct {
    const dy_value *value;
    codebook_row *rows;
} codebook_source;

static void destroy_source(void *object) {
    codebook_source *source = object;
    dy_release(source->value);
    dy_release(source->rows);
}

static const char *text_at(const dy_table *form, size_t field, size_t entry) {
    return dy_get_text(form->columns[field], entry, NULL).data;
}

static double number_at(const dy_table *form, size_t field, size_t entry) {
    return dy_get_double(form->columns[field], entry);
}

static const char *type_text(dy_context *cx, const dy_column *column) {
    const dy_codebook *codes = column->codebook;
    const char *type = dy_format(cx, "%s%s%s", dy_has_value_labels(column) ? "labelled " : "",
                                 column->ordered ? "ordered " : "", dy_type_name(column->type));
    return type && codes && codes->has_range ? dy_format(cx, "%s; values from %g to %g are missing",
                                                         type, codes->range_low, codes->range_high)
                                             : type;
}

/* A number as the screen rounds it; a date as it is. */
static const char *end_text(dy_context *cx, const dy_table *form, size_t field, size_t entry,
                            const dy_display_options *options) {
    const char *text = text_at(form, field, entry);
    double number;
    return dy_parse_double(dy_text_of(text), &number) && number != floor(number)
               ? dy_statistic_cell(cx, number, options).text.data
               : text;
}

static const char *describe_values(dy_context *cx, const dy_table *form, size_t entry,
                                   const dy_display_options *options) {
    const char *text = dy_counted(cx, (size_t)number_at(form, DY_ENTRY_DISTINCT, entry), "value");
    if (text_at(form, DY_ENTRY_MIN, entry))
        text = dy_format(cx, "%s, %s to %s", text, end_text(cx, form, DY_ENTRY_MIN, entry, options),
                         end_text(cx, form, DY_ENTRY_MAX, entry, options));
    double mean = number_at(form, DY_ENTRY_MEAN, entry);
    return !text || isnan(mean)
               ? text
               : dy_format(
                     cx, "%s, mean %s, SD %s", text, dy_statistic_cell(cx, mean, options).text.data,
                     dy_statistic_cell(cx, number_at(form, DY_ENTRY_SD, entry), options).text.data);
}

static const char *meaning(dy_context *cx, const dy_table *form, size_t entry,
                           const dy_display_options *options) {
    const char *label = text_at(form, DY_ENTRY_LABEL, entry);
    if (number_at(form, DY_ENTRY_MISSING, entry) == 1)
        return label ? dy_format(cx, "%s (missing)", label) : "(missing)";
    if (!text_at(form, DY_ENTRY_CODE, entry))
        return describe_values(cx, form, entry, options);
    return label ? label : "";
}

static dy_cell codebook_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"Code", "Meaning", "N", "Share"};
    const codebook_source *source = section->source;
    const dy_table *form = source->value->table,
                   *data = dy_detail(source->value, &dy_codebook_result);
    const dy_display_options *options = &section->options.display;
    if (row == 0)
        return dy_heading_cell(headings[column], column < 2 ? DY_ALIGN_LEFT : DY_ALIGN_RIGHT);
    codebook_row at = source->rows[row - 1];
    const char *name = text_at(form, DY_ENTRY_VARIABLE, at.entry),
               *code = text_at(form, DY_ENTRY_CODE, at.entry);
    if (at.kind == QUESTION)
        return (dy_cell){.text = dy_text_of(name),
                         .style = DY_STYLE_STRONG,
                         .align = DY_ALIGN_LINE,
                         .note = dy_text_of(text_at(form, DY_ENTRY_QUESTION, at.entry))};
    if (at.kind == TYPE)
        return (dy_cell){.text = dy_text_of(type_text(cx, dy_table_column(data, name))),
                         .style = DY_STYLE_DIM,
                         .align = DY_ALIGN_LINE,
                         .indent = 2};
    double count = number_at(form, DY_ENTRY_COUNT, at.entry);
    dy_cell cell = {.text = dy_text_of(code ? code : ""), .indent = 2};
    if (column == 1)
        cell = dy_text_cell(meaning(cx, form, at.entry, options), DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    else if (column > 1)
        cell = column == 2 ? dy_fixed_cell(cx, count, 0, options->ascii)
                           : dy_percent_cell(cx, count / (double)data->rows, options->ascii);
    cell.style = number_at(form, DY_ENTRY_MISSING, at.entry) == 1 ? DY_STYLE_DIM : cell.style;
    return cell;
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_table *form = value->table, *data = dy_detail(value, &dy_codebook_result);
    codebook_row *rows = dy_alloc(cx, form->rows + 2 * data->count, sizeof *rows);
    codebook_source *source = rows ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    *source = (codebook_source){dy_retain(value), dy_retain(rows)};
    const dy_column *variables = form->columns[DY_ENTRY_VARIABLE];
    size_t count = 0;
    for (size_t entry = 0; entry < form->rows; entry++) {
        if (entry == 0 ||
            dy_get_integer(variables, entry) != dy_get_integer(variables, entry - 1)) {
            rows[count++] = (codebook_row){QUESTION, entry};
            rows[count++] = (codebook_row){TYPE, entry};
        }
        rows[count++] = (codebook_row){ENTRY, entry};
    }
    dy_section section = {.rows = count + 1,
                          .columns = 4,
                          .header = 1,
                          .stub = 1,
                          .cell = codebook_cell,
                          .source = source};
    return dy_report_add(cx, report, &section);
}

const dy_result_type dy_codebook_result = {
    .title = "Codebook", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
