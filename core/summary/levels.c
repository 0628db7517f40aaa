#include "core/summary/levels.h"

#include "core/report/glyphs.h"
#include "core/report/printable.h"
#include "core/table/block.h"

#include <math.h>

static bool is_plain_double(const dy_column *column) {
    return column->type == DY_DOUBLE && !column->codebook;
}

/* The least difference between two of the first values, as a share of their size. */
static double least_gap(const dy_column *column) {
    enum { LOOKED_AT = 128 };
    const double *values = column->data;
    double least = 1;
    for (size_t i = 0; i < dy_min_size(column->length, LOOKED_AT); i++) {
        for (size_t j = 0; j < i; j++) {
            double gap = fabs(values[i] - values[j]);
            if (gap > 0 && gap < least * fabs(values[i]))
                least = gap / fabs(values[i]);
        }
    }
    return least;
}

dy_display dy_level_display(const dy_column *column, const dy_display_options *options) {
    enum { MOST_SIGNIFICANT = 15 };
    dy_display display = dy_display_for(column, options);
    if (is_plain_double(column)) {
        double significant = fmin(ceil(-log10(least_gap(column))) + 1, MOST_SIGNIFICANT);
        display.options.digits = (int)fmax(options->digits, significant - DY_PRECISE_DIGITS);
    }
    return display;
}

dy_cell dy_level_cell(dy_context *cx, const dy_display *display, size_t row) {
    if (dy_is_missing(display->column, row))
        return dy_text_cell("missing", DY_STYLE_DIM, DY_ALIGN_LEFT);
    dy_cell cell = dy_display_cell(cx, display, row);
    if (is_plain_double(display->column))
        cell = dy_precise_cell(cx, dy_get_double(display->column, row), &display->options);
    cell.align = DY_ALIGN_LEFT;
    return cell.text.size ? cell : dy_text_cell("\"\"", DY_STYLE_DIM, DY_ALIGN_LEFT);
}

dy_display *dy_key_displays(dy_context *cx, const dy_table *keys, const dy_report *report) {
    size_t count = keys ? keys->count : 0;
    dy_display *displays = dy_alloc(cx, count, sizeof *displays);
    for (size_t i = 0; displays && i < count; i++)
        displays[i] = dy_level_display(keys->columns[i], &report->options.display);
    return displays;
}

dy_cell dy_group_cell(dy_context *cx, const dy_display *keys, size_t count, size_t group) {
    dy_cell cell = dy_level_cell(cx, &keys[0], group);
    for (size_t i = 1; i < count && !dy_failed(cx); i++) {
        const char *name =
            dy_format(cx, "%s %s %s", cell.text.data, dy_glyphs(keys->options.ascii)->separator,
                      dy_level_cell(cx, &keys[i], group).text.data);
        cell = dy_text_cell(name, DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    }
    return cell;
}

dy_cell dy_keys_heading(dy_context *cx, const dy_table *keys, const dy_section *section) {
    const char *names = dy_table_name(keys, 0);
    for (size_t i = 1; names && i < keys->count; i++)
        names =
            dy_format(cx, "%s %s %s", names, dy_glyphs(section->options.display.ascii)->separator,
                      dy_table_name(keys, i));
    return dy_heading_cell(names, DY_ALIGN_LEFT);
}

void dy_fold_header(dy_context *cx, const dy_report *report, dy_section *section) {
    enum { GAP = 2 };
    size_t screen = report->options.width, total = 0;
    bool ascii = report->options.display.ascii, has_words = false;
    section->options = report->options;
    for (size_t column = 0; column < dy_min_size(section->columns, screen / GAP); column++) {
        /* The widest numbers are the totals in the last row; names may be long in any. */
        size_t step =
            column < section->stub ? 1 + section->rows / screen : dy_max_size(section->rows - 1, 1);
        size_t width = 0;
        for (size_t row = 0; row < section->rows; row += step) {
            dy_text text = section->cell(cx, section, row, column).text;
            width = dy_max_size(width, dy_text_width_within(text, screen, ascii));
            has_words |= row == 0 && column >= section->stub && text.size > 0 &&
                         memchr(text.data, ' ', text.size);
        }
        total += width + GAP;
    }
    if (has_words && total > screen + GAP) {
        section->header++;
        section->rows++;
    }
}

/* The space nearest to the middle; the size if there is none. */
static size_t middle_space(dy_text text) {
    size_t middle = text.size / 2;
    for (size_t away = 0; away < middle; away++) {
        if (text.data[middle - away] == ' ')
            return middle - away;
        if (text.data[middle + away] == ' ')
            return middle + away;
    }
    return text.size;
}

dy_cell dy_folded_heading(dy_context *cx, dy_text name, bool folded, bool last) {
    size_t space = folded ? middle_space(name) : name.size;
    const char *text = last ? name.data : "";
    if (space < name.size)
        text = last ? name.data + space + 1 : dy_copy_text(cx, name.data, space);
    return dy_heading_cell(text, DY_ALIGN_RIGHT);
}

dy_cell dy_level_heading(dy_context *cx, const dy_section *section, size_t row, dy_text name) {
    return dy_folded_heading(cx, name, section->header > 1, row + 1 == section->header);
}
