/* Plain, a variable is one row. Otherwise it is a title and then its groups, and in a panel each
 * group is a title, a row for each part, and the shares of the variance. */
#include "core/summary/qsu.h"

#include "core/report/glyphs.h"
#include "core/report/layouts/summaries.h"

#include <math.h>

typedef enum { COUNT, WEIGHT, MEAN, SD, MIN, MAX, SKEW, KURT, LABEL, FIELD_COUNT } field;

enum { INDENT = 2, METER_WIDTH = 30 };

typedef struct {
    const dy_qsu *qsu;
    const dy_display *keys;
    field fields[FIELD_COUNT];
} qsu_source;

static void destroy_source(void *object) {
    qsu_source *source = object;
    dy_release(source->qsu);
    dy_release(source->keys);
}

static bool is_plain(const dy_qsu *qsu) {
    return !qsu->keys && qsu->parts == 1;
}

static size_t group_rows(const dy_qsu *qsu) {
    return qsu->parts == 1 ? 1 : (qsu->keys != NULL) + qsu->parts + 1;
}

static size_t variable_rows(const dy_qsu *qsu) {
    return !is_plain(qsu) + qsu->groups * group_rows(qsu);
}

typedef struct {
    enum { VARIABLE_TITLE, GROUP_TITLE, NUMBERS, SHARES } kind;
    size_t variable, group, part;
} qsu_row;

static qsu_row row_at(const dy_qsu *qsu, size_t row) {
    qsu_row at = {.kind = VARIABLE_TITLE, .variable = row / variable_rows(qsu)};
    row %= variable_rows(qsu);
    if (!is_plain(qsu) && row-- == 0)
        return at;
    at.group = row / group_rows(qsu);
    at.part = row % group_rows(qsu);
    if (qsu->keys && qsu->parts > 1 && at.part-- == 0)
        at.kind = GROUP_TITLE;
    else
        at.kind = at.part < qsu->parts ? NUMBERS : SHARES;
    return at;
}

size_t dy_qsu_first_row(const dy_value *value, size_t variable) {
    return variable * variable_rows(value->detail);
}

void dy_qsu_locate(const dy_value *value, size_t row, size_t *variable, size_t *group) {
    qsu_row at = row_at(value->detail, row);
    *variable = at.variable;
    *group = at.group;
}

static dy_cell shares_cell(dy_context *cx, const dy_section *section, double between) {
    bool ascii = section->options.display.ascii;
    dy_cell cell = {.style = DY_STYLE_ACCENT, .align = DY_ALIGN_LINE};
    if (isnan(between))
        return cell;
    cell.text = dy_text_of(dy_meter(cx, between, METER_WIDTH, ascii));
    double percent = round(100 * between);
    cell.note = dy_text_of(
        dy_format(cx, "variance: %.0f%% between, %.0f%% within", percent, 100 - percent));
    return cell;
}

static dy_cell stub_cell(dy_context *cx, const dy_section *section, qsu_row at) {
    static const char *const parts[] = {"Overall", "Between", "Within"};
    const qsu_source *source = section->source;
    const dy_qsu *qsu = source->qsu;
    dy_cell cell = {.text = dy_pool_text(qsu->table->names, at.variable)};
    if (is_plain(qsu))
        return cell;
    if (at.kind == VARIABLE_TITLE)
        return (dy_cell){cell.text, DY_STYLE_STRONG, DY_ALIGN_LINE,
                         .note = dy_text_of(qsu->table->columns[at.variable]->label)};
    bool names_group = at.kind == GROUP_TITLE || qsu->parts == 1;
    if (names_group)
        cell = dy_group_cell(cx, source->keys, qsu->keys->count, at.group);
    else if (at.kind == SHARES)
        cell = shares_cell(cx, section, qsu->between_shares[at.variable * qsu->groups + at.group]);
    else
        cell.text = dy_text_of(parts[at.part]);
    if (at.kind == GROUP_TITLE)
        cell.align = DY_ALIGN_LINE;
    cell.indent = qsu->keys && !names_group ? 2 * INDENT : INDENT;
    return cell;
}

static dy_cell number_cell(dy_context *cx, const dy_section *section, qsu_row at, field which) {
    const dy_qsu *qsu = ((const qsu_source *)section->source)->qsu;
    const dy_display_options *options = &section->options.display;
    const dy_column *column = qsu->table->columns[at.variable];
    size_t count = qsu->groups * qsu->parts, own = at.group * qsu->parts + at.part;
    const dy_moments *all = &qsu->moments[at.variable * count], *moments = &all[own];
    const double values[] = {moments->count, moments->weight, moments->mean,     moments->sd,
                             moments->min,   moments->max,    moments->skewness, moments->kurtosis};
    if (which == LABEL)
        return dy_text_cell(column->label, DY_STYLE_DIM, DY_ALIGN_LEFT);
    if (which == COUNT)
        return dy_fixed_cell(cx, values[which], at.part == DY_WITHIN, options->ascii);
    if (which == WEIGHT)
        return dy_amount_cell(cx, values[which], options);
    /* What rounding leaves of a zero, as of the spread between units that are all alike. */
    double scale = which >= SKEW ? 1 : fmax(fabs(moments->min), fabs(moments->max));
    bool noise = which != MIN && which != MAX && fabs(values[which]) < 1e-14 * scale;
    if (which >= SKEW)
        return dy_statistic_cell(cx, noise ? 0 : values[which], options);
    dy_value_range range = dy_range_of(all, count, own);
    range.spread = which == SD ? (double)NAN : range.spread;
    range.whole = range.whole && at.part == DY_OVERALL && (which == MIN || which == MAX);
    return dy_location_cell(cx, noise ? 0 : values[which], range, options);
}

static dy_cell heading_cell(dy_context *cx, const dy_section *section, size_t column) {
    static const char *const names[] = {"N",   "Weight", "Mean", "SD",   "Min",
                                        "Max", "Skew",   "Kurt", "Label"};
    const qsu_source *source = section->source;
    const dy_qsu *qsu = source->qsu;
    if (column == 0)
        return qsu->keys ? dy_keys_heading(cx, qsu->keys, section) : (dy_cell){0};
    field which = source->fields[column - 1];
    return dy_heading_cell(which == COUNT && qsu->parts > 1 ? "N/T" : names[which],
                           which == LABEL ? DY_ALIGN_LEFT : DY_ALIGN_RIGHT);
}

static dy_cell qsu_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const qsu_source *source = section->source;
    if (row == 0)
        return heading_cell(cx, section, column);
    qsu_row at = row_at(source->qsu, row - 1);
    return column == 0 ? stub_cell(cx, section, at)
                       : number_cell(cx, section, at, source->fields[column - 1]);
}

static bool has_labels(const dy_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i]->label)
            return true;
    return false;
}

bool dy_lay_out_qsu(dy_context *cx, dy_report *report, const dy_value *value) {
    const dy_qsu *qsu = value->detail;
    const dy_display *keys = dy_key_displays(cx, qsu->keys, report);
    qsu_source *source = keys ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    *source = (qsu_source){dy_retain(qsu), .keys = dy_retain(keys)};
    dy_section section = {.rows = 1 + qsu->table->count * variable_rows(qsu),
                          .columns = 1,
                          .header = 1,
                          .stub = 1,
                          .cell = qsu_cell,
                          .source = source,
                          .fills = is_plain(qsu) && has_labels(qsu->table)};
    for (field which = COUNT; which < FIELD_COUNT; which++)
        if (which == WEIGHT  ? qsu->weighted
            : which == LABEL ? section.fills
                             : which < SKEW || qsu->higher)
            source->fields[section.columns++ - 1] = which;
    return dy_report_add(cx, report, &section);
}
