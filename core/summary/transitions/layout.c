#include "core/summary/transitions/transitions.h"

#include "core/summary/levels.h"

/* The tags of the sections. */
enum { MOVES = 1, CATEGORIES };

static dy_cell name_cell(dy_context *cx, const dy_section *section, size_t place) {
    const dy_transitions *found = section->source;
    dy_display display = dy_level_display(found->values, &section->options.display);
    return dy_level_cell(cx, &display, place);
}

/* Each category has a row of shares, and one of counts below it. */
static dy_cell move_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const dy_transitions *found = section->source;
    const dy_display_options *options = &section->options.display;
    size_t count = found->values->length;
    if (row < section->header && column == 0)
        return dy_text_cell(row + 1 == section->header ? "from \\ to" : "", DY_STYLE_DIM,
                            DY_ALIGN_LEFT);
    if (row < section->header)
        return dy_level_heading(cx, section, row,
                                column > count ? dy_text_of("Total")
                                               : name_cell(cx, section, column - 1).text);
    size_t from = (row - section->header) / 2;
    bool counts = (row - section->header) % 2 == 1;
    if (column == 0)
        return counts ? dy_text_cell("", DY_STYLE_PLAIN, DY_ALIGN_LEFT)
                      : name_cell(cx, section, from);
    double total = 0;
    for (size_t to = 0; to < count; to++)
        total += found->moves[from * count + to];
    double amount = column > count ? total : found->moves[from * count + column - 1];
    dy_cell cell = counts ? dy_amount_cell(cx, amount, options)
                          : dy_percent_cell(cx, amount / total, options->ascii);
    cell.style = counts || amount == 0 ? DY_STYLE_DIM
                 : column == from + 1  ? DY_STYLE_STRONG
                                       : cell.style;
    cell.align = DY_ALIGN_RIGHT;
    return cell;
}

static dy_cell category_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    static const char *const headings[] = {"",       "Overall",     "Between", "Within",
                                           "Spells", "Mean length", "Longest"};
    const dy_transitions *found = section->source;
    bool ascii = section->options.display.ascii;
    if (row == 0)
        return dy_heading_cell(headings[column], DY_ALIGN_RIGHT);
    if (column == 0)
        return name_cell(cx, section, row - 1);
    const dy_category_spells *own = &found->categories[row - 1];
    const double figures[] = {own->rows / found->rows,
                              own->units / found->units,
                              own->within,
                              own->spells,
                              own->mean_length,
                              own->longest};
    return column <= 3 ? dy_percent_cell(cx, figures[column - 1], ascii)
                       : dy_fixed_cell(cx, figures[column - 1], column == 5, ascii);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_transitions *found = dy_detail(value, &dy_transitions_result);
    size_t count = found->values->length;
    dy_section moves = {.rows = 1 + 2 * count,
                        .columns = count + 2,
                        .header = 1,
                        .stub = 1,
                        .cell = move_cell,
                        .source = found,
                        .cursor = DY_CURSOR_CELLS,
                        .tag = MOVES};
    dy_section categories = {.rows = 1 + count,
                             .columns = 7,
                             .header = 1,
                             .stub = 1,
                             .cell = category_cell,
                             .source = found,
                             .tag = CATEGORIES};
    dy_fold_header(cx, report, &moves);
    return dy_report_add_line(cx, report, DY_STYLE_STRONG, found->name, found->values->label) &&
           dy_report_add(cx, report, &moves) &&
           dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL) &&
           dy_report_add(cx, report, &categories) &&
           dy_report_add_paragraph(
               cx, report, DY_STYLE_DIM,
               "Overall: of all rows. Between: of the units, those ever in it. Within: of those "
               "units' time. A gap ends a spell, and makes no move.");
}

bool dy_transitions_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                                dy_criteria *criteria) {
    const dy_transitions *found = dy_detail(value, &dy_transitions_result);
    dy_criterion now = {found->name, DY_IS_EQUAL, found->values,
                        .row = place.tag == MOVES ? place.column : place.row};
    if (place.tag == CATEGORIES)
        return dy_add_criterion(cx, criteria, now);
    if (place.column == found->values->length)
        now.comparison = DY_IS_PRESENT;
    return dy_add_criterion(
               cx, criteria,
               (dy_criterion){found->name, DY_WAS_EQUAL, found->values, place.row / 2}) &&
           dy_add_criterion(cx, criteria, now);
}

const dy_result_type dy_transitions_result = {.title = "Transitions",
                                              .flags = DY_RESULT_PRINTS_WHOLE | DY_RESULT_OF_ROWS,
                                              .lay_out = lay_out};
