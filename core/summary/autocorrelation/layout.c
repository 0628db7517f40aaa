/* psacf() and its kin: each lag's value, with a bar on either side of an axis. */
#include "core/summary/autocorrelation/autocorrelation.h"

#include "core/report/glyphs.h"

#include <math.h>

enum { DECIMALS = 3, FIGURES_WIDTH = 18, USUAL_WIDTH = 60, WIDEST = 100 };

typedef struct {
    const dy_table *table;
    double low, high; /* the ends of the scale */
    double noise;
} bar_source;

static void destroy_source(void *object) {
    dy_release(((bar_source *)object)->table);
}

static const char *draw_bar(dy_context *cx, const dy_section *section, double value) {
    const bar_source *source = section->source;
    bool ascii = section->options.display.ascii;
    size_t screen =
        dy_min_size(section->options.width ? section->options.width : USUAL_WIDTH, WIDEST);
    size_t width = dy_max_size(screen, 2 * (size_t)FIGURES_WIDTH) - FIGURES_WIDTH;
    double cells = (double)width / (source->high - source->low);
    size_t left = (size_t)ceil(-source->low * cells), right = width - dy_min_size(left, width);
    size_t below = value < 0 ? dy_min_size((size_t)ceil(-value * cells), left) : 0;
    const char *negative = dy_bar(cx, below ? 1 : 0, below, ascii);
    const char *positive = dy_bar(cx, value > 0 ? value / source->high : 0, right, ascii);
    return negative && positive ? dy_format(cx, "%*s%s%s%s", (int)(left - below), "", negative,
                                            ascii ? "|" : "│", positive)
                                : NULL;
}

static dy_cell bar_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const bar_source *source = section->source;
    const dy_table *table = source->table;
    const dy_display_options *options = &section->options.display;
    if (row == 0)
        return dy_heading_cell(column < 2 ? dy_table_name(table, column) : "", DY_ALIGN_RIGHT);
    double value = dy_get_double(table->columns[column == 0 ? 0 : 1], row - 1);
    if (column == 0)
        return dy_fixed_cell(cx, value, 0, options->ascii);
    if (column == 1)
        return isnan(source->noise) ? dy_statistic_cell(cx, value, options)
                                    : dy_fixed_cell(cx, value, DECIMALS, options->ascii);
    return dy_text_cell(draw_bar(cx, section, isfinite(value) ? value : 0),
                        fabs(value) < source->noise ? DY_STYLE_DIM : DY_STYLE_ACCENT,
                        DY_ALIGN_LEFT);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_autocorrelation_detail *detail = dy_autocorrelation_of(value);
    const dy_table *table = value->table;
    if (table->count != 2 || !detail->plot)
        return dy_lay_out_table(cx, report, table, (dy_table_layout){.stub = table->count - 1});
    bar_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    *source = (bar_source){dy_retain(table), .noise = detail->noise};
    for (size_t row = 0; row < table->rows; row++) {
        double number = dy_get_double(table->columns[1], row);
        source->low = isfinite(number) ? fmin(source->low, number) : source->low;
        source->high = isfinite(number) ? fmax(source->high, number) : source->high;
    }
    if (!isnan(detail->noise) || source->high == source->low)
        source->high = fmax(source->high, 1);
    dy_section section = {.rows = table->rows + 1,
                          .columns = 3,
                          .header = 1,
                          .stub = 1,
                          .cell = bar_cell,
                          .source = source,
                          .fills = true};
    return dy_report_add(cx, report, &section);
}

const dy_result_type dy_autocorrelation_result = {
    .title = "Autocorrelation", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
