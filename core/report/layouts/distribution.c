/* A frequency table or a histogram with bars, or by groups, each group's percentages. */
#include "core/base/date.h"
#include "core/report/glyphs.h"
#include "core/report/layouts/summaries.h"
#include "core/report/printable.h"
#include "core/summary/descr.h"
#include "core/table/codebook.h"

#include <math.h>

enum { NAME, AMOUNT, SHARE, CUMULATIVE, BAR, COLUMN_COUNT };

typedef struct {
    const dy_descr *descr;
    const dy_distribution *spread;
    const dy_display *keys;
    dy_display values, missing, amounts;
    bool marks, abbreviated; /* of edges: 1,500 or 1.5k */
    bool whole;              /* a bin is named by its last whole value, not by its upper edge */
    size_t listed;           /* the values that have a row to themselves */
    size_t bar_width;        /* of the longest */
    int edge_width;          /* of the widest */
} distribution_source;

static void destroy_source(void *object) {
    distribution_source *source = object;
    dy_release(source->descr);
    dy_release(source->keys);
}

/* The distribution's rows from start to end: more than one for the values that are not listed. */
typedef struct {
    size_t start, end;
} row_run;

static row_run run_at(const distribution_source *source, size_t row) {
    size_t present = source->spread->present;
    if (row < source->listed || source->listed == present)
        return (row_run){row, row + 1};
    size_t start = present + row - source->listed - 1;
    return row == source->listed ? (row_run){row, present} : (row_run){start, start + 1};
}

static double sum_of(const double *amounts, row_run run) {
    double sum = 0;
    for (size_t row = run.start; row < run.end; row++)
        sum += amounts[row];
    return sum;
}

static const char *edge_text(dy_context *cx, const distribution_source *source, size_t edge,
                             bool upper) {
    const dy_column *edges = source->spread->values;
    dy_display_options options = source->values.options;
    double value = dy_get_double(edges, edge) - (upper && source->whole);
    char date[DY_NUMBER_SIZE];
    if (edges->type == DY_DATE)
        return dy_copy_text(cx, date, dy_format_date((int64_t)value, date));
    if (edges->type == DY_DATETIME)
        return dy_display_cell(cx, &source->values, edge).text.data;
    options.digits = fabs(value) > 1e-5 && fabs(value) < 1e15 ? 9 : 0;
    if (source->abbreviated && fabs(value) >= 1e3 && fabs(value) < 1e15) {
        int power = (int)log10(fabs(value)) / 3;
        const char *digits = dy_precise_cell(cx, value / pow(1000, power), &options).text.data;
        return digits ? dy_format(cx, "%s%c", digits, "kMBT"[power - 1]) : NULL;
    }
    if (source->marks && value == floor(value))
        return dy_fixed_cell(cx, value, 0, options.ascii).text.data;
    return dy_precise_cell(cx, value, &options).text.data;
}

static dy_cell bin_cell(dy_context *cx, const distribution_source *source, size_t bin) {
    const dy_distribution *spread = source->spread;
    bool below = spread->open_below && bin == 0, ascii = source->values.options.ascii;
    bool above = spread->open_above && bin + 1 == spread->present;
    const char *from = edge_text(cx, source, bin, false);
    const char *to = edge_text(cx, source, bin + 1, !below);
    int width = source->edge_width;
    const char *text =
        dy_failed(cx) ? NULL
        : below       ? dy_format(cx, "%*s < %*s", width, "", width, to)
        : above       ? dy_format(cx, "%*s or more", width, from)
                      : dy_format(cx, "%*s %s %*s", width, from, dy_glyphs(ascii)->dash, width, to);
    return dy_text_cell(text, DY_STYLE_PLAIN, DY_ALIGN_LEFT);
}

static dy_cell name_cell(dy_context *cx, const distribution_source *source, row_run run) {
    const dy_distribution *spread = source->spread;
    if (run.end - run.start > 1)
        return dy_text_cell(dy_counted(cx, run.end - run.start, "other"), DY_STYLE_DIM,
                            DY_ALIGN_LEFT);
    if (run.start < spread->present)
        return spread->binned ? bin_cell(cx, source, run.start)
                              : dy_level_cell(cx, &source->values, run.start);
    size_t row = run.start - spread->present;
    const char *text = "missing";
    if (dy_missing_reason(spread->missing, row).data) {
        const char *reason = dy_display_cell(cx, &source->missing, row).text.data;
        text = reason ? dy_format(cx, "missing: %s", reason) : NULL;
    }
    return dy_text_cell(text, DY_STYLE_DIM, DY_ALIGN_LEFT);
}

static dy_cell amount_cell(dy_context *cx, const distribution_source *source, double amount) {
    const dy_display_options *options = &source->values.options;
    if (options->compact && source->spread->highest >= 1e8)
        return dy_statistic_cell(cx, amount, options);
    return dy_display_number(cx, &source->amounts, amount);
}

static dy_cell corner_cell(const distribution_source *source) {
    return dy_text_cell(source->spread->logarithmic ? "log scale" : "", DY_STYLE_DIM,
                        DY_ALIGN_LEFT);
}

static dy_cell bars_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const distribution_source *source = section->source;
    const dy_distribution *spread = source->spread;
    const char *const headings[] = {"", source->descr->weighted ? "Weight" : "N", "Share", "Cum.",
                                    ""};
    if (row == 0)
        return column == NAME ? corner_cell(source)
                              : dy_heading_cell(headings[column], DY_ALIGN_RIGHT);
    row_run run = run_at(source, row - 1);
    if (column == NAME)
        return name_cell(cx, source, run);
    double amount = sum_of(spread->amounts, run);
    bool missing = run.start >= spread->present, ascii = section->options.display.ascii;
    dy_cell cell = {0};
    if (column == AMOUNT)
        cell = amount_cell(cx, source, amount);
    else if (column == BAR && missing)
        cell.text = dy_text_of(dy_format(
            cx, "%s of all", dy_percent_cell(cx, amount / spread->whole_amount, ascii).text.data));
    else if (column == BAR && run.end - run.start == 1)
        cell = dy_text_cell(dy_bar(cx, amount / spread->highest, source->bar_width, ascii),
                            DY_STYLE_ACCENT, DY_ALIGN_LEFT);
    else if (column != BAR && !missing)
        cell = dy_percent_cell(cx,
                               (column == SHARE ? amount : spread->cumulative[run.end - 1]) /
                                   spread->present_amount,
                               ascii);
    if (missing || column == CUMULATIVE)
        cell.style = DY_STYLE_DIM;
    return cell;
}

/* Values are shares of the group's values, in the last row; missing ones are shares of all its
 * rows. */
static dy_cell by_group_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const distribution_source *source = section->source;
    const dy_distribution *spread = source->spread;
    size_t group = column - 2;
    if (row < section->header)
        return dy_level_heading(
            cx, section, row,
            column < 2 ? dy_text_of(column ? "All" : "")
                       : dy_group_cell(cx, source->keys, source->descr->keys->count, group).text);
    bool last = row + 1 == section->rows;
    row_run run = run_at(source, row - section->header);
    if (column == 0)
        return last ? dy_text_cell(source->descr->weighted ? "Weight" : "N", DY_STYLE_STRONG,
                                   DY_ALIGN_LEFT)
                    : name_cell(cx, source, run);
    const double *amounts =
        column == 1 ? spread->amounts : spread->group_amounts + group * spread->rows;
    double total = column == 1 ? spread->present_amount : spread->group_totals[group];
    bool missing = run.start >= spread->present;
    if (missing && !last)
        total += sum_of(amounts, (row_run){spread->present, spread->rows});
    dy_cell cell =
        last ? amount_cell(cx, source, total)
             : dy_percent_cell(cx, sum_of(amounts, run) / total, section->options.display.ascii);
    cell.align = DY_ALIGN_RIGHT;
    cell.style = last                                   ? DY_STYLE_STRONG
                 : missing || sum_of(amounts, run) == 0 ? DY_STYLE_DIM
                                                        : cell.style;
    return cell;
}

static void choose_edge_format(distribution_source *source, dy_type type) {
    const dy_distribution *spread = source->spread;
    double first = dy_get_double(spread->values, 0);
    double last = dy_get_double(spread->values, spread->present - spread->open_above);
    double largest = fmax(fabs(first), fabs(last));
    source->marks = largest >= 1e4;
    source->abbreviated = largest >= 1e7 && last - first > largest / 100;
    source->whole = type == DY_DATE || (type == DY_INTEGER && !source->abbreviated);
}

/* The bars get what room the names and the numbers leave. */
static void choose_widths(dy_context *cx, const dy_report *report, distribution_source *source) {
    enum { USUAL_SCREEN = 80, PERCENTAGES = 20, SHORTEST = 4, LONGEST = 60, NAMES_LOOKED_AT = 100 };
    const dy_distribution *spread = source->spread;
    size_t screen = report->options.width ? report->options.width : USUAL_SCREEN, names = 0;
    for (size_t edge = 0; spread->binned && edge <= spread->present; edge++) {
        size_t width = dy_text_of(edge_text(cx, source, edge, edge == spread->present)).size;
        if (!spread->open_above || edge < spread->present)
            source->edge_width = (int)dy_max_size((size_t)source->edge_width, width);
    }
    size_t count = dy_min_size(spread->rows, NAMES_LOOKED_AT);
    for (size_t i = 0; i < count; i++) {
        size_t row = spread->rows - 1 - i * spread->rows / count;
        dy_text name = name_cell(cx, source, (row_run){row, row + 1}).text;
        names = dy_max_size(names,
                            dy_text_width_within(name, screen / 2, source->values.options.ascii));
    }
    size_t amounts = dy_max_size(amount_cell(cx, source, spread->whole_amount).text.size, 6);
    size_t taken = dy_max_size(names, strlen("log scale")) + amounts + PERCENTAGES;
    source->bar_width = dy_min_size(dy_max_size(screen, taken + SHORTEST) - taken, LONGEST);
}

bool dy_lay_out_distribution(dy_context *cx, dy_report *report, const dy_value *value,
                             size_t variable) {
    const dy_descr *descr = value->detail;
    const dy_distribution *spread = descr->variables[variable].spread;
    if (spread->rows == 0)
        return true;
    const dy_display_options *options = &report->options.display;
    const dy_display *keys = dy_key_displays(cx, descr->keys, report);
    const dy_column *amounts =
        dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, spread->rows, spread->amounts);
    distribution_source *source =
        keys && amounts ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    size_t most = report->options.most_values;
    bool cut = most && !spread->binned && spread->present > most + 1;
    *source = (distribution_source){.descr = dy_retain(descr),
                                    .spread = spread,
                                    .keys = dy_retain(keys),
                                    .values = dy_display_for(spread->values, options),
                                    .missing = dy_display_for(spread->missing, options),
                                    .amounts = dy_display_for(amounts, options),
                                    .listed = cut ? most : spread->present};
    source->amounts.marks = true;
    if (spread->binned)
        choose_edge_format(source, descr->table->columns[variable]->type);
    choose_widths(cx, report, source);
    bool by_group = spread->groups && !spread->binned;
    dy_section section = {.rows =
                              1 + source->listed + cut + spread->rows - spread->present + by_group,
                          .columns = by_group ? 2 + spread->groups : COLUMN_COUNT,
                          .header = 1,
                          .stub = 1,
                          .cell = by_group ? by_group_cell : bars_cell,
                          .source = source,
                          .cursor = by_group ? DY_CURSOR_CELLS : DY_CURSOR_ROWS,
                          .fills = !by_group,
                          .tag = by_group ? DY_DESCR_VALUES_BY_GROUP : DY_DESCR_VALUES};
    if (by_group)
        dy_fold_header(cx, report, &section);
    return !dy_failed(cx) && dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL) &&
           dy_report_add(cx, report, &section);
}
