/* psdescr(): a panel's size, its patterns of participation, what varies, and its periods. */
#include "core/summary/panel/layout.h"

#include "core/report/glyphs.h"
#include "core/report/printable.h"
#include "core/summary/panel/participation.h"
#include "core/table/codebook.h"

enum { METER_WIDTH = 20, FIGURES_WIDTH = 26, BATCH_WIDTH = 100 };

static size_t count_of(const dy_table *table, const char *name, size_t row) {
    return (size_t)dy_get_integer(dy_table_column(table, name), row);
}

static const char *text_of(dy_context *cx, const dy_table *table, const char *name, size_t row) {
    char buffer[DY_NUMBER_SIZE];
    dy_text text = dy_get_text(dy_table_column(table, name), row, buffer);
    const char *copy = text.data ? dy_copy_text(cx, text.data, text.size) : NULL;
    return copy ? copy : "";
}

static const char *balance_phrase(dy_context *cx, const dy_table *shape) {
    size_t fewest = count_of(shape, "MinT", 0), most = count_of(shape, "MaxT", 0);
    if (count_of(shape, "Balanced", 0))
        return count_of(shape, "Gaps", 0) ? "balanced: all units have the same periods"
                                          : "balanced: every unit has every period";
    if (fewest == most)
        return dy_format(cx, "unbalanced: every unit has %s, but not the same",
                         dy_counted(cx, most, "period"));
    return dy_format(cx, "unbalanced: a unit has %s to %s, %.1f on average",
                     dy_count_text(cx, fewest), dy_counted(cx, most, "period"),
                     dy_get_double(dy_table_column(shape, "MeanT"), 0));
}

dy_panel_phrases dy_describe_panel(dy_context *cx, const dy_table *shape, bool ascii) {
    size_t periods = count_of(shape, "Periods", 0), span = count_of(shape, "Span", 0);
    size_t gaps = count_of(shape, "Gaps", 0), repeats = count_of(shape, "Repeats", 0);
    dy_panel_phrases phrases = {.balance = balance_phrase(cx, shape), .gaps = "no gaps"};
    phrases.size =
        dy_format(cx, "%s %s %s, in %s", dy_counted(cx, count_of(shape, "Units", 0), "unit"),
                  dy_glyphs(ascii)->times, dy_counted(cx, periods, "period"),
                  dy_counted(cx, count_of(shape, "Rows", 0), "row"));
    phrases.time = dy_format(cx, "%s to %s in steps of %s", text_of(cx, shape, "First", 0),
                             text_of(cx, shape, "Last", 0), text_of(cx, shape, "Step", 0));
    if (phrases.time && span > periods)
        phrases.time = dy_format(cx, "%s; %s without rows", phrases.time,
                                 dy_counted(cx, span - periods, "step"));
    if (gaps)
        phrases.gaps =
            dy_format(cx, "%s missing inside the spans of %s", dy_counted(cx, gaps, "period"),
                      dy_counted(cx, count_of(shape, "UnitsWithGaps", 0), "unit"));
    if (repeats)
        phrases.repeats =
            dy_format(cx, "%s %s the unit and period of another", dy_counted(cx, repeats, "row"),
                      repeats == 1 ? "repeats" : "repeat");
    return phrases;
}

static const dy_table *part_of(const dy_section *section, int part) {
    return ((const dy_value *)section->source)->items[part]->table;
}

static dy_cell count_cell(dy_context *cx, size_t count) {
    return dy_text_cell(dy_count_text(cx, count), DY_STYLE_PLAIN, DY_ALIGN_RIGHT);
}

/* By its label where it has one. Never NULL. */
static const char *period_text(dy_context *cx, const dy_section *section, int part,
                               const char *name, size_t row) {
    const dy_column *times = dy_table_column(part_of(section, part), name);
    if (!dy_has_value_labels(times))
        return text_of(cx, part_of(section, part), name, row);
    dy_display display = dy_display_for(times, &section->options.display);
    const char *text = dy_display_cell(cx, &display, row).text.data;
    return text ? text : "";
}

static double share_of(const dy_table *table, size_t row) {
    return dy_get_double(dy_table_column(table, "Percent"), row) / 100;
}

/* Patterns */

/* A short span is stretched by a whole factor, and a long one shrunk to the room that there is. */
static size_t strip_width(const dy_section *section, size_t length) {
    size_t screen = section->options.width ? section->options.width : BATCH_WIDTH;
    size_t room = dy_max_size(screen, 2 * (size_t)FIGURES_WIDTH) - FIGURES_WIDTH;
    return length > room ? room : length * dy_min_size(room / length, 4);
}

static const char *draw_strip(dy_context *cx, dy_text pattern, size_t width, bool ascii) {
    const dy_glyph_set *glyphs = dy_glyphs(ascii);
    dy_buffer *strip = dy_buffer_new(cx);
    for (size_t x = 0; strip && x < width; x++) {
        size_t start = x * pattern.size / width, present = 0;
        size_t end = dy_max_size((x + 1) * pattern.size / width, start + 1);
        for (size_t at = start; at < end; at++)
            present += pattern.data[at] == '1';
        size_t eighths = present < end - start ? 3 : 6;
        const char *glyph = present ? glyphs->heights[eighths] : glyphs->missing;
        dy_buffer_append(cx, strip, glyph, strlen(glyph));
    }
    return strip ? dy_buffer_text(strip) : NULL;
}

static dy_cell time_axis_cell(dy_context *cx, const dy_section *section, size_t width) {
    const char *first = period_text(cx, section, DY_PANEL_SHAPE, "First", 0);
    const char *last = period_text(cx, section, DY_PANEL_SHAPE, "Last", 0);
    if (strcmp(first, last) == 0)
        return dy_heading_cell(first, DY_ALIGN_LEFT);
    size_t used = dy_text_width(dy_text_of(first)) + dy_text_width(dy_text_of(last));
    return dy_heading_cell(
        dy_format(cx, "%s%*s%s", first, used < width ? (int)(width - used) : 1, "", last),
        DY_ALIGN_LEFT);
}

static dy_cell other_patterns_cell(dy_context *cx, const dy_section *section, size_t column) {
    const dy_table *patterns = part_of(section, DY_PANEL_PATTERNS);
    size_t all = count_of(part_of(section, DY_PANEL_SHAPE), "Units", 0), others = all;
    for (size_t row = 0; row < patterns->rows; row++)
        others -= count_of(patterns, "Units", row);
    if (column == 0)
        return count_cell(cx, others);
    if (column == 1)
        return dy_percent_cell(cx, (double)others / (double)all, section->options.display.ascii);
    return dy_text_cell(column == 3 ? "other patterns" : "", DY_STYLE_DIM, DY_ALIGN_LEFT);
}

static dy_cell pattern_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"Units", "Share", "Periods"};
    const dy_table *patterns = part_of(section, DY_PANEL_PATTERNS);
    const dy_column *marks = dy_table_column(patterns, "Pattern");
    bool ascii = section->options.display.ascii;
    size_t width = strip_width(section, dy_get_text(marks, 0, NULL).size);
    if (row == 0)
        return column < 3 ? dy_heading_cell(headings[column], DY_ALIGN_RIGHT)
                          : time_axis_cell(cx, section, width);
    row--;
    if (row == patterns->rows)
        return other_patterns_cell(cx, section, column);
    if (column == 1)
        return dy_percent_cell(cx, share_of(patterns, row), ascii);
    if (column < 3)
        return count_cell(cx, count_of(patterns, headings[column], row));
    return dy_text_cell(draw_strip(cx, dy_get_text(marks, row, NULL), width, ascii),
                        DY_STYLE_ACCENT, DY_ALIGN_LEFT);
}

/* Variables and periods */

static dy_cell varying_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"Variable", "Has values", "Varies in", ""};
    const dy_table *table = part_of(section, DY_PANEL_VARYING);
    if (row == 0)
        return dy_heading_cell(headings[column], column ? DY_ALIGN_RIGHT : DY_ALIGN_LEFT);
    row--;
    size_t units = count_of(table, "Units", row), varying = count_of(table, "Varying", row);
    if (column == 0)
        return dy_text_cell(text_of(cx, table, "Variable", row), DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    if (column < 3)
        return count_cell(cx, column == 1 ? units : varying);
    if (!varying)
        return dy_text_cell(units ? "constant within units" : "always missing", DY_STYLE_DIM,
                            DY_ALIGN_LEFT);
    return dy_text_cell(
        dy_meter(cx, (double)varying / (double)units, METER_WIDTH, section->options.display.ascii),
        DY_STYLE_ACCENT, DY_ALIGN_LEFT);
}

static dy_cell period_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"Period", "Units", "Share", ""};
    const dy_table *table = part_of(section, DY_PANEL_PERIODS);
    bool ascii = section->options.display.ascii;
    if (row == 0)
        return dy_heading_cell(headings[column], column ? DY_ALIGN_RIGHT : DY_ALIGN_LEFT);
    row--;
    if (column == 0)
        return dy_text_cell(period_text(cx, section, DY_PANEL_PERIODS, "Period", row),
                            DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    if (column == 1)
        return count_cell(cx, count_of(table, "Units", row));
    if (column == 2)
        return dy_percent_cell(cx, share_of(table, row), ascii);
    return dy_text_cell(dy_meter(cx, share_of(table, row), METER_WIDTH, ascii), DY_STYLE_ACCENT,
                        DY_ALIGN_LEFT);
}

/* The units per period at a glance: a sparkline from 0, of periods spread evenly over them all. */
static bool add_period_spark(dy_context *cx, dy_report *report, const dy_table *periods) {
    enum { WIDEST = 56 };
    double counts[WIDEST];
    size_t width = dy_min_size(periods->rows, WIDEST);
    for (size_t x = 0; x < width; x++)
        counts[x] = (double)count_of(periods, "Units", x * periods->rows / width);
    const char *spark = dy_spark_counts(cx, counts, width, report->options.display.ascii);
    return spark && dy_report_add_line(cx, report, DY_STYLE_PLAIN, "Units per period", spark);
}

static bool add_part(dy_context *cx, dy_report *report, const dy_value *value, int part,
                     const char *title, dy_cell_function cell) {
    const dy_table *table = value->items[part]->table;
    size_t listed = 0, units = count_of(value->items[DY_PANEL_SHAPE]->table, "Units", 0);
    for (size_t row = 0; part == DY_PANEL_PATTERNS && row < table->rows; row++)
        listed += count_of(table, "Units", row);
    dy_section section = {.rows = 1 + table->rows + (part == DY_PANEL_PATTERNS && listed < units),
                          .columns = 4,
                          .header = 1,
                          .cell = cell,
                          .source = value,
                          .fills = true,
                          .tag = part};
    return table->rows == 0 || (dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL) &&
                                dy_report_add_line(cx, report, DY_STYLE_STRONG, title, NULL) &&
                                dy_report_add(cx, report, &section));
}

static bool add_phrases(dy_context *cx, dy_report *report, const dy_table *shape) {
    dy_panel_phrases phrases = dy_describe_panel(cx, shape, report->options.display.ascii);
    if (dy_failed(cx))
        return false;
    size_t width =
        dy_text_width(dy_text_of(phrases.size)) + 2 + dy_text_width(dy_text_of(phrases.time));
    bool beside = report->options.width == 0 || width <= report->options.width;
    dy_report_add_line(cx, report, DY_STYLE_STRONG, phrases.size, beside ? phrases.time : NULL);
    if (!beside)
        dy_report_add_paragraph(cx, report, DY_STYLE_PLAIN, phrases.time);
    dy_report_add_paragraph(cx, report, DY_STYLE_PLAIN, phrases.balance);
    dy_report_add_paragraph(cx, report, DY_STYLE_PLAIN, phrases.gaps);
    if (phrases.repeats)
        dy_report_add_paragraph(cx, report, DY_STYLE_WARNING, phrases.repeats);
    return !dy_failed(cx);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_table *shape = value->items[DY_PANEL_SHAPE]->table;
    if (count_of(shape, "Rows", 0) == 0)
        return dy_report_add_line(cx, report, DY_STYLE_DIM, "0 rows", NULL);
    if (!add_phrases(cx, report, shape))
        return false;
    if (!count_of(shape, "Balanced", 0) &&
        !add_period_spark(cx, report, value->items[DY_PANEL_PERIODS]->table))
        return false;
    return add_part(cx, report, value, DY_PANEL_PATTERNS, "Commonest patterns", pattern_cell) &&
           add_part(cx, report, value, DY_PANEL_VARYING, "Units in which a variable varies",
                    varying_cell) &&
           add_part(cx, report, value, DY_PANEL_PERIODS, "Units per period", period_cell);
}

const dy_result_type dy_panel_result = {
    .title = "Panel overview", .flags = DY_RESULT_PRINTS_WHOLE, .lay_out = lay_out};
