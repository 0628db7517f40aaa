/* A frequency table or a histogram with bars, or by groups, each group's percentages. */
#include "core/base/date.h"
#include "core/report/glyphs.h"
#include "core/report/printable.h"
#include "core/summary/descr/descr.h"
#include "core/summary/levels.h"
#include "core/table/codebook.h"

#include <math.h>

/* Only a weighted table has ROWS beside its amounts. */
enum { NAME, ROWS, AMOUNT, SHARE, CUMULATIVE, BAR, COLUMN_COUNT };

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
    enum { EDGE_DIGITS = 9 }; /* edges are round, so all of their digits are wanted */
    const dy_column *edges = source->spread->values;
    dy_display_options options = {.digits = EDGE_DIGITS, .ascii = source->values.options.ascii};
    double value = dy_get_double(edges, edge);
    if (edges->type == DY_DATETIME && !source->whole)
        return dy_display_cell(cx, &source->values, edge).text.data;
    if (edges->type == DY_DATETIME)
        value /= DY_DAY_SECONDS;
    if (upper && source->whole)
        value--;
    char date[DY_NUMBER_SIZE];
    if (dy_type_is_temporal(edges->type))
        return dy_copy_text(cx, date, dy_format_date((int64_t)value, date));
    double size = fabs(value);
    if (source->abbreviated && size >= 1e3 && size < 1e15) {
        int power = (int)log10(size) / 3;
        const char *digits = dy_precise_cell(cx, value / pow(1000, power), &options).text.data;
        return digits ? dy_format(cx, "%s%c", digits, "kMBT"[power - 1]) : NULL;
    }
    if (source->marks && size < 1e15 && value == floor(value))
        return dy_fixed_cell(cx, value, 0, options.ascii).text.data;
    return dy_precise_cell(cx, value, &options).text.data;
}

static const char *bin_text(dy_context *cx, const distribution_source *source, size_t bin) {
    const dy_distribution *spread = source->spread;
    bool below = spread->open_below && bin == 0;
    const char *from = edge_text(cx, source, bin, false);
    const char *to = edge_text(cx, source, bin + 1, !below);
    const char *dash = dy_glyphs(source->values.options.ascii)->dash;
    int width = source->edge_width;
    if (dy_failed(cx))
        return NULL;
    if (below)
        return dy_format(cx, "%*s < %*s", width, "", width, to);
    if (spread->open_above && bin + 1 == spread->present)
        return dy_format(cx, "%*s or more", width, from);
    if (strcmp(from, to) == 0)
        return dy_format(cx, "%*s", width, from);
    const char *clock = strchr(to, ' '); /* of a bin within a day, whose date is said once */
    if (clock)
        return dy_format(cx, "%s %s%s", from, dash, clock);
    return dy_format(cx, "%*s %s %*s", width, from, dash, width, to);
}

static dy_cell name_cell(dy_context *cx, const distribution_source *source, row_run run) {
    const dy_distribution *spread = source->spread;
    if (run.end - run.start > 1)
        return dy_text_cell(dy_counted(cx, run.end - run.start, "other"), DY_STYLE_DIM,
                            DY_ALIGN_LEFT);
    if (run.start < spread->present && spread->binned)
        return dy_text_cell(bin_text(cx, source, run.start), DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    if (run.start < spread->present)
        return dy_level_cell(cx, &source->values, run.start);
    size_t row = run.start - spread->present;
    const char *text = "missing";
    if (dy_missing_reason(spread->missing, row).data) {
        const char *reason = dy_display_cell(cx, &source->missing, row).text.data;
        text = reason ? dy_format(cx, "missing: %s", reason) : NULL;
    }
    return dy_text_cell(text, DY_STYLE_DIM, DY_ALIGN_LEFT);
}

static dy_cell amount_cell(dy_context *cx, const distribution_source *source, double amount) {
    const dy_display_options *options = &source->amounts.options;
    if (options->compact && source->spread->highest >= 1e8)
        return dy_statistic_cell(cx, amount, options);
    return dy_display_number(cx, &source->amounts, amount);
}

static const char *amount_name(const distribution_source *source) {
    return source->descr->weighted ? "Weight" : "N";
}

static dy_cell dimmed(dy_cell cell) {
    cell.style = DY_STYLE_DIM;
    return cell;
}

static dy_cell count_cell(dy_context *cx, const distribution_source *source, double count) {
    return dimmed(dy_fixed_cell(cx, count, 0, source->amounts.options.ascii));
}

static dy_cell present_cell(dy_context *cx, const distribution_source *source, row_run run,
                            size_t column) {
    const dy_distribution *spread = source->spread;
    double amount = sum_of(spread->amounts, run);
    bool ascii = source->amounts.options.ascii;
    switch (column) {
    case AMOUNT:
        return amount_cell(cx, source, amount);
    case SHARE:
        return dy_percent_cell(cx, amount / spread->present_amount, ascii);
    case CUMULATIVE:
        return dimmed(
            dy_percent_cell(cx, spread->cumulative[run.end - 1] / spread->present_amount, ascii));
    default:
        amount = run.end - run.start == 1 ? amount : 0;
        return dy_text_cell(dy_bar(cx, amount / spread->highest, source->bar_width, ascii),
                            DY_STYLE_ACCENT, DY_ALIGN_LEFT);
    }
}

static dy_cell missing_cell(dy_context *cx, const distribution_source *source, size_t row,
                            size_t column) {
    double amount = source->spread->amounts[row];
    if (column == AMOUNT)
        return dimmed(amount_cell(cx, source, amount));
    if (column != BAR)
        return (dy_cell){0};
    dy_cell share =
        dy_percent_cell(cx, amount / source->spread->whole_amount, source->amounts.options.ascii);
    return dy_text_cell(dy_format(cx, "%s of all", share.text.data), DY_STYLE_DIM, DY_ALIGN_LEFT);
}

static dy_cell bars_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const distribution_source *source = section->source;
    const char *const headings[] = {"", "N", amount_name(source), "Share", "Cum.", ""};
    column += column >= ROWS && !source->descr->weighted;
    if (row == 0 && column == NAME && source->spread->logarithmic)
        return dy_text_cell("log scale", DY_STYLE_DIM, DY_ALIGN_LEFT);
    if (row == 0)
        return dy_heading_cell(headings[column], DY_ALIGN_RIGHT);
    row_run run = run_at(source, row - 1);
    if (column == NAME)
        return name_cell(cx, source, run);
    if (column == ROWS)
        return count_cell(cx, source, sum_of(source->spread->counts, run));
    return run.start < source->spread->present ? present_cell(cx, source, run, column)
                                               : missing_cell(cx, source, run.start, column);
}

/* The columns of a table by group. */
enum { ALL_GROUPS = NAME + 1, FIRST_GROUP };

static dy_cell by_group_heading(dy_context *cx, const dy_section *section, size_t row,
                                size_t column) {
    const distribution_source *source = section->source;
    dy_text name = dy_text_of(column == ALL_GROUPS ? "All" : "");
    if (column >= FIRST_GROUP)
        name =
            dy_group_cell(cx, source->keys, source->descr->keys->count, column - FIRST_GROUP).text;
    return dy_level_heading(cx, section, row, name);
}

static dy_cell group_count_cell(dy_context *cx, const distribution_source *source, size_t column) {
    const dy_distribution *spread = source->spread;
    if (column == NAME)
        return dy_text_cell("N", DY_STYLE_DIM, DY_ALIGN_LEFT);
    return count_cell(cx, source,
                      column == ALL_GROUPS ? sum_of(spread->counts, (row_run){0, spread->present})
                                           : spread->group_counts[column - FIRST_GROUP]);
}

/* Values are shares of the group's values, whose amount comes after them, and with weights then
 * their number. Missing ones are shares of all its rows. */
static dy_cell by_group_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const distribution_source *source = section->source;
    const dy_distribution *spread = source->spread;
    if (row < section->header)
        return by_group_heading(cx, section, row, column);
    if (source->descr->weighted && row + 1 == section->rows)
        return group_count_cell(cx, source, column);
    bool last = row + 1 + source->descr->weighted == section->rows;
    row_run run = run_at(source, row - section->header);
    if (column == NAME)
        return last ? dy_text_cell(amount_name(source), DY_STYLE_STRONG, DY_ALIGN_LEFT)
                    : name_cell(cx, source, run);
    const double *amounts = spread->amounts;
    double total = spread->present_amount;
    if (column >= FIRST_GROUP) {
        amounts = spread->group_amounts + (column - FIRST_GROUP) * spread->rows;
        total = spread->group_totals[column - FIRST_GROUP];
    }
    if (last)
        return dy_text_cell(amount_cell(cx, source, total).text.data, DY_STYLE_STRONG,
                            DY_ALIGN_RIGHT);
    bool missing = run.start >= spread->present;
    if (missing)
        total += sum_of(amounts, (row_run){spread->present, spread->rows});
    double amount = sum_of(amounts, run);
    dy_cell cell = dy_percent_cell(cx, amount / total, section->options.display.ascii);
    cell.align = DY_ALIGN_RIGHT;
    return missing || amount == 0 ? dimmed(cell) : cell;
}

static void choose_edge_format(distribution_source *source, dy_type type) {
    const dy_distribution *spread = source->spread;
    double first = dy_get_double(spread->values, 0);
    double last = dy_get_double(spread->values, spread->present - spread->open_above);
    double largest = fmax(fabs(first), fabs(last));
    source->marks = largest >= 1e4;
    source->abbreviated = largest >= 1e7 && last - first > largest / 100;
    double step = last - dy_get_double(spread->values, spread->present - spread->open_above - 1);
    bool whole_days =
        type == DY_DATETIME && step >= DY_DAY_SECONDS && fmod(last, DY_DAY_SECONDS) == 0;
    source->whole = type == DY_DATE || whole_days || (type == DY_INTEGER && !source->abbreviated);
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
    if (source->descr->weighted)
        amounts +=
            2 +
            count_cell(cx, source, sum_of(spread->counts, (row_run){0, spread->rows})).text.size;
    size_t taken = dy_max_size(names, strlen("log scale")) + amounts + PERCENTAGES;
    source->bar_width = dy_min_size(dy_max_size(screen, taken + SHORTEST) - taken, LONGEST);
}

bool dy_lay_out_distribution(dy_context *cx, dy_report *report, const dy_value *value,
                             size_t variable) {
    const dy_descr *descr = dy_descr_of(value);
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
                                    .values = dy_level_display(spread->values, options),
                                    .missing = dy_display_for(spread->missing, options),
                                    .amounts = dy_display_for(amounts, options),
                                    .listed = cut ? most : spread->present};
    source->amounts.marks = true;
    if (spread->binned)
        choose_edge_format(source, descr->table->columns[variable]->type);
    choose_widths(cx, report, source);
    bool by_group = spread->groups && !spread->binned;
    dy_section section = {.rows = 1 + source->listed + cut + spread->rows - spread->present +
                                  (by_group ? 1U + descr->weighted : 0),
                          .columns = by_group ? FIRST_GROUP + spread->groups
                                              : (size_t)COLUMN_COUNT - !descr->weighted,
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
