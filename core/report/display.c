#include "core/report/display.h"

#include "core/base/date.h"
#include "core/report/glyphs.h"
#include "core/report/printable.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "core/table/period.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_DECIMALS = 15,
    DIGITS_SIZE = 64,
};

static const double too_large = 1e15, too_small = 1e-5; /* for fixed notation */

static size_t sample_size(const dy_column *column) {
    return dy_min_size(column->length, DY_DISPLAY_SAMPLE);
}

static size_t sample_row(const dy_column *column, size_t i) {
    return dy_sampled_row(DY_DISPLAY_SAMPLING, column->length, i);
}

static int clamp(int value, int low, int high) {
    if (value < low)
        return low;
    return value > high ? high : value;
}

/* 0 for 1 to 9.99, 1 for 10 to 99.9, -1 for 0.1 to 0.999. */
static int magnitude(double value) {
    return value == 0 ? 0 : (int)floor(log10(fabs(value)));
}

/* The decimals that write a finite value in full, up to `most`. */
static int decimals_needed(double value, int most) {
    double scaled = fabs(value);
    for (int decimals = 0; decimals < most; decimals++) {
        if (fabs(scaled - round(scaled)) <= scaled * 1e-13)
            return decimals;
        scaled *= 10;
    }
    return most;
}

static dy_cell missing_cell(bool ascii) {
    return dy_text_cell(dy_glyphs(ascii)->missing, DY_STYLE_DIM, DY_ALIGN_POINT);
}

/* `digits` is a number as printf writes it. */
static dy_cell number_cell(dy_context *cx, const char *digits, bool marks) {
    size_t sign = digits[0] == '-' || digits[0] == '<' || digits[0] == '>';
    size_t whole = strspn(digits + sign, "0123456789"), size = 0;
    char marked[2 * DIGITS_SIZE];
    for (size_t i = 0; digits[i]; i++) {
        if (marks && i > sign && i < sign + whole && (sign + whole - i) % 3 == 0)
            marked[size++] = ',';
        marked[size++] = digits[i];
    }
    const char *text = dy_copy_text(cx, marked, size);
    return (dy_cell){.text = {text ? text : "", text ? size : 0},
                     .align = DY_ALIGN_POINT,
                     .tail = whole ? strlen(digits + sign + whole) : 0};
}

static dy_cell with_number(dy_cell cell, dy_number_form form, int decimals, double value) {
    cell.number = (dy_cell_number){form, clamp(decimals, 0, MOST_DECIMALS), value};
    return cell;
}

static dy_number_form fixed_form(bool marks) {
    return marks ? DY_MARKED_NUMBER : DY_PLAIN_NUMBER;
}

static dy_cell scientific_cell(dy_context *cx, double value, int decimals) {
    char digits[DIGITS_SIZE];
    decimals = clamp(decimals, 1, MOST_DECIMALS);
    snprintf(digits, sizeof digits, "%.*e", decimals, value);
    return with_number(number_cell(cx, digits, false), DY_SCIENTIFIC_NUMBER, decimals, value);
}

static dy_cell rounded_cell(dy_context *cx, double value, int decimals, bool marks, bool ascii) {
    if (isnan(value))
        return missing_cell(ascii);
    if (isinf(value))
        return number_cell(cx, value > 0 ? "Inf" : "-Inf", false);
    if (fabs(value) >= too_large)
        return scientific_cell(cx, value, 3);
    char digits[DIGITS_SIZE];
    snprintf(digits, sizeof digits, "%.*f", clamp(decimals, 0, MOST_DECIMALS), value);
    bool negative_zero = digits[0] == '-' && !strpbrk(digits, "123456789");
    return with_number(number_cell(cx, digits + negative_zero, marks), fixed_form(marks), decimals,
                       value);
}

dy_cell dy_fixed_cell(dy_context *cx, double value, int decimals, bool ascii) {
    return rounded_cell(cx, value, decimals, true, ascii);
}

static dy_cell abbreviated_cell(dy_context *cx, double value, int decimals) {
    double half_digit = 0.5 * pow(10, -decimals - 3); /* 999,999 rounds to 1.00M */
    int power = clamp(magnitude(value / (1 - half_digit)) / 3, 1, 4);
    char digits[DIGITS_SIZE];
    snprintf(digits, sizeof digits, "%.*f%c", clamp(decimals, 0, MOST_DECIMALS),
             value / pow(1000, power), "kMBT"[power - 1]);
    return with_number(number_cell(cx, digits, true), DY_MARKED_NUMBER, 0, value);
}

dy_cell dy_statistic_cell(dy_context *cx, double value, const dy_display_options *options) {
    int decimals = options->digits;
    double size = fabs(value);
    if (size > 0 && size < too_small)
        return scientific_cell(cx, value, decimals);
    if (options->compact && size >= 1e5 && size < too_large)
        return abbreviated_cell(cx, value, decimals);
    if (size >= 1e5)
        decimals -= 2;
    else if (size < 0.0995) /* which would not round up to 0.10 */
        decimals -= magnitude(value) + (size > 0);
    return dy_fixed_cell(cx, value, decimals, options->ascii);
}

dy_cell dy_location_cell(dy_context *cx, double value, dy_value_range among,
                         const dy_display_options *options) {
    double size = fabs(value);
    bool whole = among.whole && value == floor(value);
    /* A smaller spread than this range is rounding error. */
    bool close_together = among.spread < size / 1000 && among.spread > size * 1e-13;
    if (among.years || (close_together && size >= too_small)) {
        int decimals = options->digits - (close_together ? magnitude(among.spread) : 0);
        return rounded_cell(cx, value, whole ? 0 : decimals, !among.years, options->ascii);
    }
    bool shortened = options->compact && among.largest >= 1e4 && size >= 100 && size < too_large;
    if (!shortened)
        return whole ? dy_amount_cell(cx, value, options) : dy_statistic_cell(cx, value, options);
    if (among.largest >= 1e6 && size >= 1e4)
        return abbreviated_cell(cx, value, options->digits);
    return dy_fixed_cell(cx, value, whole ? 0 : options->digits - 2, options->ascii);
}

dy_cell dy_amount_cell(dy_context *cx, double value, const dy_display_options *options) {
    if (value == floor(value) && (!options->compact || fabs(value) < 1e6))
        return dy_fixed_cell(cx, value, 0, options->ascii);
    return dy_statistic_cell(cx, value, options);
}

dy_cell dy_precise_cell(dy_context *cx, double value, const dy_display_options *options) {
    int significant = options->digits + DY_PRECISE_DIGITS;
    if (!isfinite(value))
        return dy_fixed_cell(cx, value, 0, options->ascii);
    if (value != 0 && (fabs(value) < too_small || fabs(value) >= too_large))
        return scientific_cell(cx, value,
                               decimals_needed(value / pow(10, magnitude(value)), significant - 1));
    int decimals =
        decimals_needed(value, clamp(significant - 1 - magnitude(value), 0, MOST_DECIMALS));
    return rounded_cell(cx, value, decimals, fabs(value) >= 1e4, options->ascii);
}

dy_cell dy_time_cell(dy_context *cx, const dy_column *column, double value) {
    char text[DY_NUMBER_SIZE];
    size_t size = column->type == DY_DATE ? dy_format_date((int64_t)value, text)
                                          : dy_format_datetime(value, column->utc, text);
    char *separator = strchr(text, 'T');
    if (separator)
        *separator = ' ';
    return dy_text_cell(dy_copy_text(cx, text, size), DY_STYLE_PLAIN, DY_ALIGN_RIGHT);
}

dy_cell dy_percent_cell(dy_context *cx, double share, bool ascii) {
    if (!(fabs(share) < too_large))
        return missing_cell(ascii);
    char digits[DIGITS_SIZE];
    if (share > 0 && share < 0.0005)
        snprintf(digits, sizeof digits, "<0.1%%");
    else if (share >= 0.9995 && share < 1 - 1e-12)
        snprintf(digits, sizeof digits, ">99.9%%");
    else
        snprintf(digits, sizeof digits, "%.1f%%", share == 0 ? 0 : 100 * share); /* not -0.0% */
    return with_number(number_cell(cx, digits, true), DY_PERCENT_NUMBER, 1, share);
}

const char *dy_count_text(dy_context *cx, size_t count) {
    char digits[DIGITS_SIZE];
    snprintf(digits, sizeof digits, "%zu", count);
    return number_cell(cx, digits, true).text.data;
}

const char *dy_place_text(dy_context *cx, size_t position, size_t count) {
    const char *text =
        dy_format(cx, "%s of %s", dy_count_text(cx, position + 1), dy_count_text(cx, count));
    return text ? text : "";
}

const char *dy_counted(dy_context *cx, size_t count, const char *noun) {
    const char *text =
        dy_format(cx, "%s %s%s", dy_count_text(cx, count), noun, count == 1 ? "" : "s");
    return text ? text : "";
}

static int compare_ints(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* A typical value gets digits + 2 significant digits, and a small one at least one. Data that was
 * recorded with a few decimals keeps them all. */
static void choose_decimals(dy_display *display) {
    const dy_column *column = display->column;
    int magnitudes[DY_DISPLAY_SAMPLE], needed = 0, digits = display->options.digits;
    size_t count = 0;
    double largest = 0;
    for (size_t i = 0; i < sample_size(column); i++) {
        double value = dy_get_double(column, sample_row(column, i));
        if (!isfinite(value) || value == 0)
            continue;
        largest = fmax(largest, fabs(value));
        magnitudes[count++] = magnitude(value);
        needed = clamp(decimals_needed(value, MOST_DECIMALS), needed, MOST_DECIMALS);
    }
    display->marks = display->marks || (needed > 0 && !dy_has_value_labels(column));
    display->whole = needed == 0;
    if (count == 0)
        return;
    qsort(magnitudes, count, sizeof *magnitudes, compare_ints);
    display->scientific = largest < too_small;
    int wanted = clamp(digits + 1 - magnitudes[count / 2], 0, MOST_DECIMALS);
    wanted = clamp(-magnitudes[count / 10], wanted, wanted + 3);
    bool recorded = needed <= digits + 1 && magnitude(largest) + needed < 9;
    display->decimals = recorded || needed < wanted ? needed : wanted;
}

static bool needs_marks(const dy_column *column) {
    if (dy_has_value_labels(column))
        return false;
    for (size_t i = 0; i < sample_size(column); i++)
        if (!dy_could_be_year(dy_get_double(column, sample_row(column, i))))
            return true;
    return false;
}

dy_display dy_display_for(const dy_column *column, const dy_display_options *options) {
    dy_display display = {.column = column, .options = *options, .align = DY_ALIGN_LEFT};
    if (!dy_type_is_numeric(column->type))
        return display;
    display.marks = needs_marks(column);
    if (!dy_has_value_labels(column) || options->labels == DY_SHOW_CODES)
        display.align = DY_ALIGN_RIGHT;
    if (column->type == DY_DOUBLE)
        choose_decimals(&display);
    return display;
}

dy_cell dy_display_number(dy_context *cx, const dy_display *display, double value) {
    double size = fabs(value);
    int decimals = display->decimals;
    /* Without decimals, a value must not pass for 0, nor for whole where all the others are. */
    bool misleads = decimals == 0 && size > 0 && size < (display->whole ? 1000 : 1);
    int digits = display->options.digits + 1;
    dy_cell cell;
    if (size > 0 && isfinite(size) && display->scientific) {
        cell = scientific_cell(cx, value, digits);
    } else if (misleads && size < 0.001) {
        cell = scientific_cell(cx, value, 1);
    } else {
        if (misleads)
            decimals = decimals_needed(value, clamp(digits - magnitude(value), 1, digits));
        cell = rounded_cell(cx, value, decimals, display->marks, display->options.ascii);
    }
    cell.align = DY_ALIGN_RIGHT;
    return cell;
}

static dy_cell code_cell(dy_context *cx, const dy_display *display, size_t row) {
    const dy_column *column = display->column;
    if (column->type == DY_DOUBLE)
        return dy_display_number(cx, display, dy_get_double(column, row));
    if (column->type == DY_DATETIME && isfinite(dy_get_double(column, row)))
        return dy_time_cell(cx, column, dy_get_double(column, row));
    char buffer[DY_NUMBER_SIZE];
    if (column->type == DY_INTEGER && column->periods_a_year &&
        display->options.labels != DY_SHOW_CODES &&
        dy_format_period(dy_get_integer(column, row), column->periods_a_year, buffer))
        return (dy_cell){.text = dy_text_of(dy_format(cx, "%s", buffer))};
    dy_text text = dy_get_text(column, row, buffer);
    if (column->type == DY_INTEGER)
        return with_number(number_cell(cx, text.data, display->marks), fixed_form(display->marks),
                           0, dy_get_double(column, row));
    if (dy_type_is_coded(column->type))
        return (dy_cell){.text = text};
    return (dy_cell){.text = dy_text_of(dy_copy_text(cx, text.data, text.size))};
}

static dy_text labelled(dy_context *cx, dy_text code, dy_text label, dy_label_mode mode) {
    if (!label.data || mode == DY_SHOW_CODES)
        return code;
    if (!code.data || mode == DY_SHOW_LABELS)
        return label;
    return dy_text_of(dy_format(cx, "%s %s", code.data, label.data));
}

dy_cell dy_display_cell(dy_context *cx, const dy_display *display, size_t row) {
    const dy_column *column = display->column;
    dy_cell cell;
    if (dy_is_missing(column, row)) {
        dy_text reason = dy_missing_reason(column, row);
        cell = missing_cell(display->options.ascii);
        cell.text = reason.data ? reason : cell.text;
    } else {
        cell = code_cell(cx, display, row);
    }
    dy_text code = cell.text;
    if (column->codebook)
        cell.text = labelled(cx, code, dy_value_label(column, row), display->options.labels);
    if (cell.text.data != code.data)
        cell.number.form = DY_NO_NUMBER;
    cell.align = display->align;
    return cell;
}

size_t dy_display_width(dy_context *cx, const dy_display *display, size_t limit) {
    dy_scope scope = dy_scope_open(cx);
    size_t width = 0;
    for (size_t i = 0; i < sample_size(display->column) && width < limit; i++) {
        dy_cell cell = dy_display_cell(cx, display, sample_row(display->column, i));
        width = dy_max_size(width, dy_text_width_within(cell.text, limit, display->options.ascii));
    }
    dy_scope_close(cx, scope);
    return width;
}
