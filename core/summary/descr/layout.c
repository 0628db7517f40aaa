#include "core/summary/descr/descr.h"

#include "core/report/glyphs.h"
#include "core/report/printable.h"
#include "core/summary/levels.h"
#include "core/summary/moment_cells.h"
#include "core/table/codebook.h"

#include <math.h>

/* From MEAN to KURT in the order of dy_moment. */
typedef enum {
    COUNT,
    WEIGHT,
    DISTINCT,
    MEAN,
    SD,
    MIN,
    MAX,
    SKEW,
    KURT,
    BETWEEN,
    SHAPE,
    FIELD_COUNT
} field;

typedef struct {
    const dy_value *value;
    size_t variable;
    const dy_display *keys;
    field fields[FIELD_COUNT];
} descr_source;

static void destroy_source(void *object) {
    descr_source *source = object;
    dy_release(source->value);
    dy_release(source->keys);
}

static dy_moments_row moments_of(const dy_section *section, size_t group) {
    const descr_source *source = section->source;
    const dy_descr *descr = dy_descr_of(source->value);
    return dy_moments_row_of(&descr->moments[source->variable * descr->groups], descr->groups,
                             group, &section->options.display);
}

static dy_cell statistic_cell(dy_context *cx, const dy_section *section, size_t group,
                              field which) {
    const descr_source *source = section->source;
    const dy_descr *descr = dy_descr_of(source->value);
    const dy_column *column = descr->table->columns[source->variable];
    const dy_described *variable = &descr->variables[source->variable];
    const dy_distribution *spread = variable->spread;
    bool ascii = section->options.display.ascii;
    dy_moments_row row = moments_of(section, group);
    double extreme = which == MIN ? row.own->min : row.own->max;
    if ((which == MIN || which == MAX) && dy_type_is_temporal(column->type) && isfinite(extreme))
        return dy_time_cell(cx, column, extreme);
    switch (which) {
    case COUNT:
        return dy_fixed_cell(cx, row.own->count, 0, ascii);
    case WEIGHT:
        return dy_amount_cell(cx, row.own->weight, row.options);
    case DISTINCT:
        return dy_fixed_cell(cx, descr->distinct[source->variable * descr->groups + group], 0,
                             ascii);
    case BETWEEN:
        return dy_percent_cell(cx, variable->between_shares[group], ascii);
    case SHAPE:
        return dy_text_cell(dy_spark_counts(cx, spread->group_amounts + group * spread->rows,
                                            spread->present, ascii),
                            DY_STYLE_ACCENT, DY_ALIGN_LEFT);
    default:
        return dy_moment_cell(cx, row, (dy_moment)(which - MEAN));
    }
}

static dy_cell stub_cell(dy_context *cx, const dy_section *section, size_t row) {
    const descr_source *source = section->source;
    const dy_table *keys = dy_descr_of(source->value)->keys;
    return row ? dy_group_cell(cx, source->keys, keys->count, row - 1)
               : dy_keys_heading(cx, keys, section);
}

static dy_cell moments_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[FIELD_COUNT] = {[COUNT] = "N",
                                                      [WEIGHT] = "Weight",
                                                      [DISTINCT] = "Distinct",
                                                      [BETWEEN] = "Between units",
                                                      [SHAPE] = ""};
    if (column < section->stub)
        return stub_cell(cx, section, row);
    field which = ((const descr_source *)section->source)->fields[column - section->stub];
    if (row > 0)
        return statistic_cell(cx, section, row - 1, which);
    return dy_heading_cell(headings[which] ? headings[which]
                                           : dy_moment_heading((dy_moment)(which - MEAN)),
                           DY_ALIGN_RIGHT);
}

static dy_cell quantile_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const descr_source *source = section->source;
    const dy_descr *descr = dy_descr_of(source->value);
    const dy_table *form = source->value->table;
    if (column < section->stub)
        return stub_cell(cx, section, row);
    column -= section->stub;
    if (row == 0)
        return dy_heading_cell(dy_table_name(form, form->count - descr->quantile_count + column),
                               DY_ALIGN_RIGHT);
    size_t at = source->variable * descr->groups + row - 1;
    return dy_location_cell(cx, descr->quantiles[at * descr->quantile_count + column],
                            moments_of(section, row - 1).range, &section->options.display);
}

static size_t choose_fields(const dy_report *report, descr_source *source) {
    const dy_descr *descr = dy_descr_of(source->value);
    const dy_described *variable = &descr->variables[source->variable];
    const dy_distribution *spread = variable->spread;
    dy_type type = descr->table->columns[source->variable]->type;
    bool numbers = dy_type_is_numeric(type), times = dy_type_is_temporal(type);
    bool roomy = !report->options.display.compact, grouped = descr->keys;
    /* Categories whose frequency table says it all get no statistics. */
    bool tabulated = !numbers && !times && spread && (spread->groups || !grouped);
    const bool shown[FIELD_COUNT] = {[COUNT] = grouped,
                                     [WEIGHT] = descr->weighted && !times &&
                                                (roomy || !grouped || !numbers),
                                     [DISTINCT] = grouped && descr->distinct && (roomy || !numbers),
                                     [MEAN] = numbers,
                                     [SD] = numbers,
                                     [MIN] = numbers || times,
                                     [MAX] = numbers || times,
                                     [SKEW] = numbers && descr->higher,
                                     [KURT] = numbers && descr->higher,
                                     [BETWEEN] = variable->between_shares,
                                     [SHAPE] = spread && spread->groups && spread->binned};
    size_t count = 0;
    for (field which = COUNT; which < FIELD_COUNT && !tabulated; which++)
        if (shown[which])
            source->fields[count++] = which;
    return count;
}

static bool add_spaced(dy_context *cx, dy_report *report, const dy_section *section) {
    return section->columns == section->stub ||
           (dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL) &&
            dy_report_add(cx, report, section));
}

static bool add_statistics(dy_context *cx, dy_report *report, const dy_value *value,
                           size_t variable, bool moments) {
    const dy_descr *descr = dy_descr_of(value);
    const dy_display *keys = dy_key_displays(cx, descr->keys, report);
    descr_source *source = keys ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    *source = (descr_source){dy_retain(value), variable, .keys = dy_retain(keys)};
    size_t stub = descr->keys != NULL;
    dy_section section = {.rows = 1 + descr->groups,
                          .columns = stub + choose_fields(report, source),
                          .header = 1,
                          .stub = stub,
                          .cell = moments_cell,
                          .source = source,
                          .cursor = stub ? DY_CURSOR_ROWS : DY_CURSOR_NONE,
                          .tag = DY_DESCR_GROUPS};
    if (moments && !add_spaced(cx, report, &section))
        return false;
    section.columns = stub + descr->quantile_count;
    section.cell = quantile_cell;
    return !dy_type_is_numeric(descr->table->columns[variable]->type) ||
           add_spaced(cx, report, &section);
}

/* With weights it is a share of the weight, as all the shares below it are. */
static const char *missing_share(dy_context *cx, const dy_descr *descr, size_t variable,
                                 bool ascii) {
    const dy_distribution *spread = descr->variables[variable].spread;
    size_t rows = descr->table->rows;
    double share = (double)(rows - descr->variables[variable].present) / (double)rows;
    const char *base = descr->weighted ? " of rows" : "";
    if (descr->weighted && spread && spread->whole_amount > 0) {
        share = (spread->whole_amount - spread->present_amount) / spread->whole_amount;
        base = " of weight";
    }
    return dy_format(cx, "%s%s", dy_percent_cell(cx, share, ascii).text.data, base);
}

static const char *counts_line(dy_context *cx, const dy_descr *descr, size_t variable, bool ascii) {
    const dy_column *column = descr->table->columns[variable];
    const char *dot = dy_glyphs(ascii)->separator;
    size_t present = descr->variables[variable].present, missing = column->length - present;
    dy_buffer *line = dy_buffer_new(cx);
    if (!line)
        return NULL;
    dy_buffer_printf(cx, line, "%s%s %s %s obs", dy_has_value_labels(column) ? "labelled " : "",
                     dy_type_name(column->type), dot, dy_count_text(cx, present));
    const char *share = missing > 0 ? missing_share(cx, descr, variable, ascii) : NULL;
    if (share)
        dy_buffer_printf(cx, line, " %s %s missing (%s)", dot, dy_count_text(cx, missing), share);
    if (descr->keys)
        dy_buffer_printf(cx, line, " %s %s", dot, dy_counted(cx, descr->groups, "group"));
    else if (descr->distinct)
        dy_buffer_printf(cx, line, " %s %s distinct", dot,
                         dy_count_text(cx, (size_t)descr->distinct[variable]));
    if (descr->weighted && !(share && strstr(share, "weight"))) /* which says it already */
        dy_buffer_printf(cx, line, " %s weighted", dot);
    return dy_failed(cx) ? NULL : dy_buffer_text(line);
}

/* A survey's label is its question, which must be read in full: it wraps beside the name, or below
 * a long one. */
static bool add_title(dy_context *cx, dy_report *report, const char *name, const char *label) {
    enum { GAP = 2, MOST_LINES = 6 };
    size_t width = report->options.width, count;
    bool ascii = report->options.display.ascii;
    size_t indent = dy_text_width_within(dy_text_of(name), width, ascii);
    if (!label || width == 0 ||
        indent + GAP + dy_text_width_within(dy_text_of(label), width, ascii) <= width)
        return dy_report_add_line(cx, report, DY_STYLE_STRONG, name, label);
    if (indent + GAP > width / 3)
        return dy_report_add_line(cx, report, DY_STYLE_STRONG, name, NULL) &&
               dy_report_add_paragraph(cx, report, DY_STYLE_DIM, label);
    const char **lines =
        dy_wrap(cx, dy_text_of(label), width - indent - GAP, MOST_LINES, ascii, &count);
    for (size_t i = 0; lines && i < count; i++)
        if (!dy_report_add_line(cx, report, DY_STYLE_STRONG,
                                i ? dy_format(cx, "%*s", (int)indent, "") : name, lines[i]))
            return false;
    return lines != NULL;
}

static bool add_body(dy_context *cx, dy_report *report, const dy_value *value, size_t variable,
                     bool moments) {
    const dy_descr *descr = dy_descr_of(value);
    const dy_column *column = descr->table->columns[variable];
    const dy_distribution *spread = descr->variables[variable].spread;
    bool table_first = spread && !spread->binned && dy_has_value_labels(column);
    const char *counts = counts_line(cx, descr, variable, report->options.display.ascii);
    if (!dy_report_add_paragraph(cx, report, DY_STYLE_DIM, counts))
        return false;
    if (table_first && !dy_lay_out_distribution(cx, report, value, variable))
        return false;
    if (descr->variables[variable].labelled && !dy_lay_out_labelled(cx, report, value, variable))
        return false;
    bool statistics = descr->variables[variable].present > 0 && (moments || !table_first);
    if (statistics && !add_statistics(cx, report, value, variable, moments))
        return false;
    return !spread || table_first || dy_lay_out_distribution(cx, report, value, variable);
}

bool dy_lay_out_shape(dy_context *cx, dy_report *report, const dy_value *value, size_t variable) {
    return add_body(cx, report, value, variable, false);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t variable) {
    const dy_table *table = dy_descr_of(value)->table;
    return add_title(cx, report, dy_table_name(table, variable), table->columns[variable]->label) &&
           add_body(cx, report, value, variable, true);
}

static size_t count_pages(const dy_value *value) {
    return dy_descr_of(value)->table->count;
}

const dy_result_type dy_descr_result = {.title = "Description",
                                        .flags = DY_RESULT_PRINTS_WHOLE | DY_RESULT_OF_ROWS,
                                        .pages = count_pages,
                                        .lay_out = lay_out};
