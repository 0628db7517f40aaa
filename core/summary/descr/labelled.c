/* The labelled values of a quantity. A code such as 999 for "Refused" that is not declared missing
 * counts as a number, and in a histogram nobody would see that. */
#include "core/summary/descr/descr.h"

#include "core/summary/levels.h"
#include "core/table/codebook.h"
#include "core/table/take.h"

#include <math.h>

static void destroy_labelled(void *object) {
    dy_labelled_values *labelled = object;
    dy_release(labelled->values);
    dy_release(labelled->amounts);
}

/* The position of a value among ascending codes; `count` if it is none of them. */
static size_t find_code(const double *codes, size_t count, double value) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (codes[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low < count && codes[low] == value ? low : count;
}

/* For each code, a row that has it, or -1, and the amount of all those that do. */
static bool tally_codes(dy_context *cx, const dy_column *column, const dy_column *weights,
                        int32_t *rows, double *amounts) {
    size_t total = column->codebook->codes->length;
    double *wide = dy_alloc(cx, total, sizeof *wide), value_buffer[DY_BLOCK],
           weight_buffer[DY_BLOCK];
    if (!wide)
        return false;
    const double *codes = dy_read_doubles(column->codebook->codes, 0, total, wide);
    for (size_t i = 0; i < total; i++)
        rows[i] = -1;
    for (size_t start = 0; start < column->length && dy_proceed(cx); start += DY_BLOCK) {
        size_t count = dy_block_size(start, column->length);
        const double *values = dy_read_doubles(column, start, count, value_buffer);
        const double *w = weights ? dy_read_doubles(weights, start, count, weight_buffer) : NULL;
        for (size_t i = 0; i < count; i++) {
            size_t code = find_code(codes, total, values[i]);
            double amount = w ? w[i] : 1;
            if (code == total || isnan(amount))
                continue;
            rows[code] = (int32_t)(start + i);
            amounts[code] += amount;
        }
    }
    return !dy_failed(cx);
}

const dy_labelled_values *dy_find_labelled(dy_context *cx, const dy_column *column,
                                           const dy_column *weights) {
    size_t total = column->codebook->codes->length, count = 0;
    int32_t *rows = dy_alloc(cx, total, sizeof *rows);
    double *amounts = dy_alloc_zero(cx, total, sizeof *amounts);
    if (!rows || !amounts || !tally_codes(cx, column, weights, rows, amounts))
        return NULL;
    for (size_t i = 0; i < total; i++) {
        if (rows[i] >= 0) {
            amounts[count] = amounts[i];
            rows[count++] = rows[i];
        }
    }
    dy_labelled_values *labelled =
        count > 0 ? dy_object(cx, sizeof *labelled, destroy_labelled) : NULL;
    if (!labelled)
        return NULL;
    labelled->values = dy_retain(dy_column_take(cx, column, rows, count));
    labelled->amounts = dy_retain(amounts);
    return labelled->values ? labelled : NULL;
}

typedef struct {
    const dy_descr *descr; /* retained */
    const dy_described *variable;
    dy_display values;
} labelled_source;

static void destroy_source(void *object) {
    dy_release(((labelled_source *)object)->descr);
}

enum { NAME, AMOUNT, SHARE, COLUMN_COUNT };

static dy_cell labelled_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const labelled_source *source = section->source;
    const dy_display_options *options = &section->options.display;
    if (row == 0 && column == NAME)
        return (dy_cell){0};
    if (row == 0 && column == AMOUNT)
        return dy_heading_cell(source->descr->weighted ? "Weight" : "N", DY_ALIGN_RIGHT);
    if (row == 0)
        return dy_heading_cell("Share", DY_ALIGN_RIGHT);
    if (column == NAME)
        return dy_level_cell(cx, &source->values, row - 1);
    double amount = source->variable->labelled->amounts[row - 1];
    return column == AMOUNT ? dy_amount_cell(cx, amount, options)
                            : dy_percent_cell(cx, amount / source->variable->spread->present_amount,
                                              options->ascii);
}

bool dy_lay_out_labelled(dy_context *cx, dy_report *report, const dy_value *value,
                         size_t variable) {
    const dy_descr *descr = dy_descr_of(value);
    const dy_labelled_values *labelled = descr->variables[variable].labelled;
    labelled_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    dy_display_options both = report->options.display;
    both.labels = DY_SHOW_BOTH;
    *source = (labelled_source){dy_retain(descr), &descr->variables[variable],
                                dy_level_display(labelled->values, &both)};
    dy_section section = {.rows = 1 + labelled->values->length,
                          .columns = COLUMN_COUNT,
                          .header = 1,
                          .stub = 1,
                          .cell = labelled_cell,
                          .source = source,
                          .tag = DY_DESCR_LABELLED};
    return dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL) &&
           dy_report_add_line(cx, report, DY_STYLE_WARNING,
                              "These labelled values count as numbers below", NULL) &&
           dy_report_add(cx, report, &section);
}
