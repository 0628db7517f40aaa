/* Plain, a variable is one row. Otherwise it is a title and then its groups, and in a panel each
 * group is a title, a row for each part, and the shares of the variance. */
#include "core/summary/qsu/qsu.h"

#include "core/report/glyphs.h"
#include "core/summary/categories.h"
#include "core/summary/levels.h"
#include "core/summary/moment_cells.h"

#include <math.h>

/* From MEAN to KURT in the order of dy_moment. */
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

static bool has_group_titles(const dy_qsu *qsu) {
    return qsu->keys && qsu->parts > 1;
}

static size_t group_rows(const dy_qsu *qsu) {
    bool has_shares = qsu->parts > 1;
    return has_group_titles(qsu) + qsu->parts + has_shares;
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
    if (!is_plain(qsu)) {
        if (row == 0)
            return at;
        row--;
    }
    at.group = row / group_rows(qsu);
    row %= group_rows(qsu);
    if (has_group_titles(qsu) && row == 0) {
        at.kind = GROUP_TITLE;
        return at;
    }
    at.part = row - has_group_titles(qsu);
    at.kind = at.part < qsu->parts ? NUMBERS : SHARES;
    return at;
}

size_t dy_qsu_first_row(const dy_value *value, size_t variable) {
    return variable * variable_rows(dy_qsu_of(value));
}

void dy_qsu_locate(const dy_value *value, size_t row, size_t *variable, size_t *group) {
    qsu_row at = row_at(dy_qsu_of(value), row);
    *variable = at.variable;
    *group = at.group;
}

bool dy_qsu_has_groups(const dy_value *value) {
    return dy_qsu_of(value)->keys != NULL;
}

bool dy_qsu_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                        dy_criteria *criteria) {
    const dy_qsu *qsu = dy_qsu_of(value);
    return dy_add_group_criteria(cx, criteria, qsu->keys, row_at(qsu, place.row).group);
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
    else if (at.kind == SHARES && dy_holds_codes(qsu->table->columns[at.variable]))
        cell = dy_text_cell("codes have no mean: S, or pstrans(), shows how units move",
                            DY_STYLE_DIM, DY_ALIGN_LINE);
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
    if (which == LABEL)
        return dy_text_cell(qsu->table->columns[at.variable]->label, DY_STYLE_DIM, DY_ALIGN_LEFT);
    size_t count = qsu->groups * qsu->parts;
    dy_moments_row row = dy_moments_row_of(&qsu->moments[at.variable * count], count,
                                           at.group * qsu->parts + at.part, options);
    if (which == COUNT)
        return dy_fixed_cell(cx, row.own->count, at.part == DY_WITHIN ? 1 : 0, options->ascii);
    if (which == WEIGHT)
        return dy_amount_cell(cx, row.own->weight, options);
    if (qsu->parts > 1 && dy_holds_codes(qsu->table->columns[at.variable]))
        return dy_text_cell("", DY_STYLE_DIM, DY_ALIGN_RIGHT);
    row.computed = at.part != DY_OVERALL;
    return dy_moment_cell(cx, row, (dy_moment)(which - MEAN));
}

static dy_cell heading_cell(dy_context *cx, const dy_section *section, size_t column) {
    const qsu_source *source = section->source;
    const dy_qsu *qsu = source->qsu;
    if (column == 0)
        return qsu->keys ? dy_keys_heading(cx, qsu->keys, section) : (dy_cell){0};
    field which = source->fields[column - 1];
    switch (which) {
    case COUNT:
        return dy_heading_cell(qsu->parts > 1 ? "N/T" : "N", DY_ALIGN_RIGHT);
    case WEIGHT:
        return dy_heading_cell("Weight", DY_ALIGN_RIGHT);
    case LABEL:
        return dy_heading_cell("Label", DY_ALIGN_LEFT);
    default:
        return dy_heading_cell(dy_moment_heading((dy_moment)(which - MEAN)), DY_ALIGN_RIGHT);
    }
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

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_qsu *qsu = dy_qsu_of(value);
    const dy_display *keys = dy_key_displays(cx, qsu->keys, report);
    qsu_source *source = keys ? dy_object(cx, sizeof *source, destroy_source) : NULL;
    if (!source)
        return false;
    *source = (qsu_source){dy_retain(qsu), .keys = dy_retain(keys)};
    dy_section section = {.rows = 1 + qsu->table->count * variable_rows(qsu),
                          .header = 1,
                          .stub = 1,
                          .cell = qsu_cell,
                          .source = source,
                          .fills = is_plain(qsu) && has_labels(qsu->table)};
    const bool hidden[FIELD_COUNT] = {[WEIGHT] = !qsu->weighted,
                                      [SKEW] = !qsu->higher,
                                      [KURT] = !qsu->higher,
                                      [LABEL] = !section.fills};
    size_t count = 0;
    for (field which = COUNT; which < FIELD_COUNT; which++)
        if (!hidden[which])
            source->fields[count++] = which;
    section.columns = section.stub + count;
    return dy_report_add(cx, report, &section);
}

const dy_result_type dy_qsu_result = {
    .title = "Summary", .flags = DY_RESULT_PRINTS_WHOLE | DY_RESULT_OF_ROWS, .lay_out = lay_out};
