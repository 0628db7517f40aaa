/* A row for each estimate: its cases, error, interval and design effect, and a plot of the interval
 * on a scale that a variable's rows share. */
#include "core/summary/estimate/estimate.h"

#include "core/report/drawing.h"
#include "core/summary/levels.h"

#include <math.h>

enum { IN_CATEGORY, CASES, VALUE, MARK, SPREAD, ERROR, LOW, HIGH, DEFF, PLOT, FIGURE_COLUMNS };
enum { USUAL_WIDTH = 100, NARROWEST_PLOT = 8, WIDEST_PLOT = 40, GAP = 2, MEASURED_ROWS = 200 };

typedef struct {
    const dy_value *value;
    const dy_display *names;   /* of the stub's columns */
    const size_t *positions;   /* of those in the form */
    const dy_interval *scales; /* by variable */
    size_t plot_width;
    size_t figures[FIGURE_COLUMNS]; /* that the columns after the stub hold */
} estimate_source;

static void destroy_source(void *object) {
    const estimate_source *source = object;
    dy_release(source->value);
    dy_release(source->names);
    dy_release(source->positions);
    dy_release(source->scales);
}

static double figure(const dy_value *value, dy_estimate_field field, size_t row) {
    return dy_get_double(dy_estimate_column(value, field), row);
}

static const dy_estimate_item *item_of(const dy_value *value, size_t row) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    return &detail->items[row % detail->width];
}

/* Whether other rows share the row's scale. A plot of it alone would compare nothing. */
static bool has_company(const dy_value *value, size_t row) {
    size_t rows = value->table->rows, variable = item_of(value, row)->variable;
    return rows > dy_estimate_of(value)->width ||
           (row > 0 && item_of(value, row - 1)->variable == variable) ||
           (row + 1 < rows && item_of(value, row + 1)->variable == variable);
}

/* Returns how many there are. The plot is the last. */
static size_t choose_figures(const dy_estimate_detail *detail, size_t *figures) {
    const dy_estimate_request *request = &detail->request;
    size_t categories = 0, count = 0;
    for (size_t i = 0; i < detail->width; i++)
        categories += detail->items[i].category;
    const bool hidden[FIGURE_COLUMNS] = {
        [IN_CATEGORY] = categories == 0 || request->variables->count != 1,
        [SPREAD] = categories != 0 || request->kind != DY_ESTIMATE_MEAN,
        [DEFF] = request->probabilities || request->deff == DY_DEFF_NONE};
    for (size_t which = 0; which < FIGURE_COLUMNS; which++)
        if (!hidden[which])
            figures[count++] = which;
    return count;
}

const char *dy_plain_term(dy_context *cx, const char *term) {
    static const char *const wrappers[] = {"as_factor(", "factor(", "zap_labels(", "I("};
    size_t size = strlen(term);
    for (size_t i = 0; i < DY_COUNT(wrappers); i++) {
        size_t start = strlen(wrappers[i]);
        if (strncmp(term, wrappers[i], start) == 0 && strchr(term, ')') == term + size - 1)
            return dy_copy_text(cx, term + start, size - start - 1);
    }
    return term;
}

static size_t place_on(dy_interval scale, double number, size_t width) {
    double share = scale.high > scale.low ? (number - scale.low) / (scale.high - scale.low) : 0.5;
    return (size_t)lround(share * (double)(width - 1));
}

const char *const *dy_interval_glyphs(bool ascii) {
    static const char *const glyphs[][DY_INTERVAL_GLYPHS] = {{"├", "─", "┤", "●"},
                                                             {"[", "-", "]", "o"}};
    return glyphs[ascii];
}

static const char *draw_interval(dy_context *cx, const estimate_source *source, size_t row,
                                 bool ascii) {
    const char *const *glyph = dy_interval_glyphs(ascii);
    dy_interval scale = source->scales[item_of(source->value, row)->variable];
    double estimate = figure(source->value, DY_ESTIMATE_VALUE, row);
    double low = figure(source->value, DY_ESTIMATE_LOW, row);
    double high = figure(source->value, DY_ESTIMATE_HIGH, row);
    dy_buffer *line = dy_buffer_new(cx);
    if (!line || !isfinite(estimate) || !has_company(source->value, row))
        return "";
    size_t point = place_on(scale, estimate, source->plot_width);
    size_t first = isfinite(low) ? place_on(scale, low, source->plot_width) : point;
    size_t last = isfinite(high) ? place_on(scale, high, source->plot_width) : point;
    for (size_t at = 0; at <= dy_max_size(last, point); at++) {
        int end = at == first ? DY_GLYPH_LOW : at == last ? DY_GLYPH_HIGH : DY_GLYPH_SPAN;
        const char *part = glyph[at == point ? DY_GLYPH_POINT : end];
        dy_buffer_printf(cx, line, "%s", at < first && at != point ? " " : part);
    }
    return dy_buffer_text(line);
}

static const char *value_heading(const dy_estimate_detail *detail) {
    static const char *const words[] = {"Mean", "Total", "Ratio", "Variance", "Quantile", "Share"};
    size_t shares = 0;
    for (size_t i = 0; i < detail->width; i++)
        shares += detail->items[i].share;
    return shares == 0               ? words[detail->request.kind]
           : shares == detail->width ? "Share"
                                     : "Estimate";
}

static dy_cell heading_cell(dy_context *cx, const dy_estimate_detail *detail, size_t column) {
    static const char *const headings[] = {"Cases", "n", "",     "",     "SD",
                                           "SE",    "",  "high", "Deff", ""};
    if (column == LOW)
        return dy_heading_cell(dy_format(cx, "%g%% low", 100 * detail->request.level),
                               DY_ALIGN_RIGHT);
    return dy_heading_cell(column == VALUE ? value_heading(detail) : headings[column],
                           DY_ALIGN_RIGHT);
}

static dy_cell figure_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const dy_estimate_field fields[] = {[VALUE] = DY_ESTIMATE_VALUE,
                                               [ERROR] = DY_ESTIMATE_ERROR,
                                               [LOW] = DY_ESTIMATE_LOW,
                                               [HIGH] = DY_ESTIMATE_HIGH};
    const estimate_source *source = section->source;
    const dy_display_options *options = &section->options.display;
    const dy_value *value = source->value;
    switch (column) {
    case IN_CATEGORY:
        return dy_fixed_cell(cx, dy_estimate_of(value)->asides[row], 0, options->ascii);
    case SPREAD:
        return dy_statistic_cell(cx, dy_estimate_of(value)->asides[row], options);
    case CASES:
        return dy_fixed_cell(cx, figure(value, DY_ESTIMATE_CASES, row), 0, options->ascii);
    case MARK:
        return dy_text_cell(dy_estimate_mark(value, row), DY_STYLE_WARNING, DY_ALIGN_LEFT);
    case DEFF:
        return dy_fixed_cell(cx, figure(value, DY_ESTIMATE_DEFF, row), 1, options->ascii);
    case PLOT:
        return dy_text_cell(draw_interval(cx, source, row, options->ascii), DY_STYLE_ACCENT,
                            DY_ALIGN_LEFT);
    default:
        break;
    }
    double number = figure(value, fields[column], row);
    if (item_of(value, row)->share && number >= 0 && number <= 1)
        return dy_percent_cell(cx, number, options->ascii);
    return dy_statistic_cell(cx, number, options);
}

static dy_cell estimate_cell(dy_context *cx, const dy_section *section, size_t line,
                             size_t column) {
    const estimate_source *source = section->source;
    const dy_estimate_detail *detail = dy_estimate_of(source->value);
    size_t row = line > 0 ? dy_estimate_row_shown(source->value, line - 1) : 0;
    if (column >= section->stub) {
        column = source->figures[column - section->stub];
        return line == 0 ? heading_cell(cx, detail, column) : figure_cell(cx, section, row, column);
    }
    size_t position = source->positions[column];
    const dy_display *names = &source->names[column];
    bool key = position < detail->keys;
    if (line == 0)
        return dy_heading_cell(key ? dy_table_name(source->value->table, position) : "",
                               DY_ALIGN_LEFT);
    if (!key && dy_is_missing(names->column, row))
        return dy_text_cell("", DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    if (position == detail->keys + DY_ESTIMATE_VARIABLE && detail->request.variables->count == 1)
        return dy_text_cell("All", DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    if (position == detail->keys + DY_ESTIMATE_VARIABLE)
        return dy_text_cell(dy_plain_term(cx, dy_get_text(names->column, row, NULL).data),
                            DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    return dy_level_cell(cx, names, row);
}

static dy_interval *find_scales(dy_context *cx, const dy_value *value) {
    static const dy_estimate_field plotted[] = {DY_ESTIMATE_VALUE, DY_ESTIMATE_LOW,
                                                DY_ESTIMATE_HIGH};
    size_t count = dy_estimate_of(value)->request.variables->count;
    dy_interval *scales = dy_alloc(cx, count, sizeof *scales);
    for (size_t i = 0; scales && i < count; i++)
        scales[i] = (dy_interval){INFINITY, -INFINITY};
    for (size_t row = 0; scales && row < value->table->rows; row++)
        for (size_t i = 0; i < DY_COUNT(plotted); i++) {
            dy_interval *scale = &scales[item_of(value, row)->variable];
            double number = figure(value, plotted[i], row);
            if (isfinite(number))
                *scale = (dy_interval){fmin(scale->low, number), fmax(scale->high, number)};
        }
    return scales;
}

/* The variable, unless the title names it; the keys; and the level, if there is any. */
static size_t choose_stub(const dy_value *value, const dy_report *report, size_t *positions,
                          dy_display *names) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    size_t count = 0;
    bool levels = false;
    for (size_t row = 0; row < dy_min_size(detail->width, value->table->rows); row++)
        levels = levels || !dy_is_missing(dy_estimate_column(value, DY_ESTIMATE_LEVEL), row);
    if (detail->request.variables->count > 1 || (detail->keys == 0 && !levels))
        positions[count++] = detail->keys + DY_ESTIMATE_VARIABLE;
    for (size_t key = 0; key < detail->keys; key++)
        positions[count++] = key;
    if (levels)
        positions[count++] = detail->keys + DY_ESTIMATE_LEVEL;
    for (size_t i = 0; i < count; i++)
        names[i] = dy_level_display(value->table->columns[positions[i]], &report->options.display);
    return count;
}

/* What the other columns leave of the screen; 0 if there is nothing to plot. */
static size_t room_for_plot(dy_context *cx, const dy_section *section) {
    const estimate_source *source = section->source;
    size_t room = section->options.width ? section->options.width : USUAL_WIDTH;
    if (section->rows - 1 <= dy_estimate_of(source->value)->request.variables->count)
        return 0;
    for (size_t column = 0; column + 1 < section->columns; column++) {
        size_t width = 0;
        for (size_t row = 0; row < dy_min_size(section->rows, MEASURED_ROWS); row++)
            width =
                dy_max_size(width, dy_utf8_length(estimate_cell(cx, section, row, column).text));
        room -= dy_min_size(room, width + GAP);
    }
    return room < NARROWEST_PLOT + GAP ? 0 : dy_min_size(room - GAP, WIDEST_PLOT);
}

static bool add_title(dy_context *cx, dy_report *report, const dy_estimate_detail *detail) {
    const dy_table *variables = detail->request.variables;
    if (variables->count > 1)
        return true;
    return dy_report_add_line(cx, report, DY_STYLE_STRONG,
                              dy_plain_term(cx, dy_table_name(variables, 0)),
                              detail->request.divisors ? NULL : variables->columns[0]->label);
}

static bool add_notes(dy_context *cx, dy_report *report, const dy_value *value) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    bool few = false, large = false;
    for (size_t row = 0; row < value->table->rows; row++) {
        few = few || strchr(dy_estimate_mark(value, row), '*');
        large = large || strchr(dy_estimate_mark(value, row), '!');
    }
    if (detail->remark)
        dy_report_add_paragraph(cx, report, DY_STYLE_PLAIN, detail->remark);
    if (detail->left_out > 0)
        dy_report_add_line(cx, report, DY_STYLE_DIM,
                           dy_format(cx, "Left out for missing values: %s",
                                     dy_counted(cx, detail->left_out, "row")),
                           NULL);
    if (few)
        dy_report_add_line(cx, report, DY_STYLE_DIM,
                           dy_format(cx, "* fewer than %g cases", detail->request.few_cases), NULL);
    if (large)
        dy_report_add_line(cx, report, DY_STYLE_DIM,
                           dy_format(cx, "! standard error over %g%% of the estimate",
                                     100 * detail->request.large_error),
                           NULL);
    return !dy_failed(cx);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_estimate_detail *detail = dy_estimate_of(value);
    estimate_source *source = dy_object(cx, sizeof *source, destroy_source);
    size_t *positions = dy_alloc(cx, detail->keys + 2, sizeof *positions);
    dy_display *names = dy_alloc(cx, detail->keys + 2, sizeof *names);
    const dy_interval *scales = find_scales(cx, value);
    if (!source || !positions || !names || !scales)
        return false;
    *source = (estimate_source){dy_retain(value), dy_retain(names), dy_retain(positions),
                                .scales = dy_retain(scales)};
    size_t stub = choose_stub(value, report, positions, names);
    dy_section section = {.rows = value->table->rows + 1,
                          .columns = stub + choose_figures(detail, source->figures),
                          .header = 1,
                          .stub = stub,
                          .cell = estimate_cell,
                          .source = source,
                          .options = report->options};
    source->plot_width = room_for_plot(cx, &section);
    section.fills = source->plot_width > 0;
    if (!section.fills)
        section.columns--;
    return !dy_failed(cx) && add_title(cx, report, detail) && dy_report_add(cx, report, &section) &&
           add_notes(cx, report, value);
}

/* In a chart one variable goes by its label, and several by their plain names. */
static dy_drawing *draw(dy_context *cx, const dy_value *value) {
    const dy_estimate_detail *detail = dy_estimate_of(value);
    const dy_table *variables = detail->request.variables;
    size_t rows = value->table->rows;
    const char **names = dy_alloc(cx, rows, sizeof *names);
    dy_table *form = dy_table_copy(cx, value->table);
    bool shares = true;
    for (size_t row = 0; row < rows && !dy_failed(cx); row++) {
        size_t variable = item_of(value, row)->variable;
        const char *label = variables->columns[variable]->label;
        bool alone = variables->count == 1 && !detail->request.divisors;
        names[row] = label && alone ? label : dy_plain_term(cx, dy_table_name(variables, variable));
        shares = shares && item_of(value, row)->share;
    }
    if (dy_failed(cx) ||
        !dy_table_set(cx, form, dy_table_name(value->table, detail->keys + DY_ESTIMATE_VARIABLE),
                      dy_column_of_strings(cx, names, rows)))
        return NULL;
    dy_drawing *drawing = dy_draw_estimates(cx, form, detail->keys);
    if (drawing)
        (drawing->kind == DY_DRAW_LINES ? &drawing->y : &drawing->x)->shares = shares;
    return drawing;
}

const dy_result_type dy_estimate_result = {.title = "Estimates",
                                           .flags = DY_RESULT_PRINTS_WHOLE | DY_RESULT_OF_ROWS,
                                           .lay_out = lay_out,
                                           .draw = draw};
