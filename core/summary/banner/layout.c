/* With headings across the top a banner is one section, so that they stay in view. Without any, a
 * battery is laid out as its items by their answers. */
#include "core/summary/banner/parts.h"

#include "core/report/printable.h"
#include "core/summary/levels.h"

#include <math.h>

typedef enum { TITLE, SUBTITLE, FIGURES, BASE } row_kind;

typedef struct {
    row_kind kind;
    const char *text, *note;
    size_t index; /* of the line, or for a base of the item */
    size_t items; /* whose least base a base is */
    size_t indent;
} banner_row;

typedef struct {
    const dy_banner *banner;
    banner_row *rows; /* NULL for a battery by its answers */
    size_t first_item;
    size_t bar_width;
    bool folded; /* names across the top take two rows */
} banner_source;

static void destroy_source(void *object) {
    banner_source *source = object;
    dy_release(source->banner);
    dy_release(source->rows);
}

static const dy_banner *banner_of(const dy_value *value) {
    return dy_detail(value, &dy_banner_result);
}

static dy_cell with_suffix(dy_context *cx, dy_cell cell, const char *suffix) {
    cell.text = dy_text_of(dy_format(cx, "%s%s", cell.text.data, suffix));
    cell.tail += strlen(suffix);
    return cell;
}

static dy_cell figure_cell(dy_context *cx, const dy_section *section, size_t position,
                           size_t column) {
    const dy_banner *banner = ((const banner_source *)section->source)->banner;
    const dy_display_options *options = &section->options.display;
    const dy_banner_line *line = &banner->lines[position];
    const dy_banner_figure *figure = &banner->figures[position * banner->columns + column];
    int decimals = options->digits > DY_USUAL_DIGITS ? options->digits - DY_USUAL_DIGITS : 0;
    dy_cell cell;
    if (line->kind == DY_LINE_MEAN || isnan(figure->estimate)) {
        cell = dy_statistic_cell(cx, figure->estimate, options);
    } else if (banner->options.counts) {
        cell = dy_fixed_cell(cx, figure->amount, decimals, options->ascii);
    } else {
        cell = with_suffix(cx, dy_fixed_cell(cx, 100 * figure->estimate, decimals, options->ascii),
                           "%");
        cell.number = (dy_cell_number){DY_PERCENT_NUMBER, decimals, figure->estimate};
    }
    cell.tail = 0; /* figures of all kinds end under each other, and only letters stick out */
    if (dy_is_small_base(banner, &banner->bases[line->item * banner->columns + column]))
        cell.style = DY_STYLE_DIM;
    return with_suffix(cx, cell, dy_banner_letters(cx, banner, column, figure));
}

static dy_cell base_cell(dy_context *cx, const dy_banner *banner, size_t item, size_t items,
                         size_t column) {
    const dy_banner_base *least = &banner->bases[item * banner->columns + column];
    for (size_t i = item; i < item + items; i++)
        if (banner->bases[i * banner->columns + column].cases < least->cases)
            least = &banner->bases[i * banner->columns + column];
    dy_cell cell = dy_fixed_cell(cx, least->cases, 0, false);
    cell.style = DY_STYLE_DIM;
    return with_suffix(cx, cell, dy_is_small_base(banner, least) ? "*" : "");
}

/* The rows of the header: headings, the first halves of folded names, names, and letters. Names and
 * letters end above the figures, and not above the letters that follow those. */
static dy_cell heading_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const banner_source *source = section->source;
    const dy_banner *banner = source->banner;
    const dy_banner_heading *heading = dy_heading_of_column(banner, column);
    size_t first = banner->heading_count > 0, last = first + source->folded;
    if (row >= first && row <= last) {
        dy_cell name = dy_folded_heading(cx, dy_text_of(banner->column_names[column]),
                                         source->folded, row == last);
        name.align = DY_ALIGN_POINT;
        return name;
    }
    if (!heading)
        return dy_heading_cell("", DY_ALIGN_RIGHT);
    if (row > last)
        return dy_text_cell(dy_format(cx, "(%s)", dy_banner_letters(cx, banner, column, NULL)),
                            DY_STYLE_DIM, DY_ALIGN_POINT);
    dy_cell cell = dy_text_cell(heading->title, DY_STYLE_STRONG, DY_ALIGN_LEFT);
    cell.span = heading->first + heading->values->length - column;
    return cell;
}

static dy_cell listed_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const banner_source *source = section->source;
    if (row < section->header)
        return column ? heading_cell(cx, section, row, column - 1)
                      : dy_heading_cell("", DY_ALIGN_LEFT);
    const banner_row *at = &source->rows[row - section->header];
    if (at->kind == TITLE || at->kind == SUBTITLE)
        return (dy_cell){.text = dy_text_of(at->text),
                         .style = at->kind == TITLE ? DY_STYLE_STRONG : DY_STYLE_PLAIN,
                         .align = DY_ALIGN_LINE,
                         .indent = at->indent,
                         .note = dy_text_of(at->note)};
    if (column == 0)
        return (dy_cell){.text = dy_text_of(at->text),
                         .style = at->kind == BASE ? DY_STYLE_DIM : DY_STYLE_PLAIN,
                         .indent = at->indent};
    return at->kind == BASE ? base_cell(cx, source->banner, at->index, at->items, column - 1)
                            : figure_cell(cx, section, at->index, column - 1);
}

/* A bar that is divided among the item's categories, in ever darker shades. */
static const char *stacked_bar(dy_context *cx, const dy_banner *banner, const dy_banner_item *item,
                               size_t width, bool ascii) {
    static const char *const shades[2][5] = {{"░", "▒", "─", "▓", "█"}, {".", ":", "-", "=", "#"}};
    size_t categories = 0, drawn = 0;
    while (categories < item->lines &&
           banner->lines[item->first_line + categories].kind == DY_LINE_CATEGORY)
        categories++;
    dy_buffer *bar = dy_buffer_new(cx);
    double so_far = 0;
    for (size_t i = 0; bar && i < categories && categories > 1; i++) {
        so_far += banner->figures[item->first_line + i].estimate;
        size_t shade = categories <= 5 ? (8 * i + categories - 1) / (2 * (categories - 1)) : i % 5;
        for (; (double)drawn + 0.5 < so_far * (double)width; drawn++)
            dy_buffer_printf(cx, bar, "%s", shades[ascii][shade]);
    }
    return bar ? dy_buffer_text(bar) : NULL;
}

static dy_cell battery_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    const banner_source *source = section->source;
    const dy_banner *banner = source->banner;
    size_t position = source->first_item + (row < section->header ? 0 : row - section->header);
    const dy_banner_item *item = &banner->items[position];
    if (row < section->header && column >= 1 && column <= item->lines)
        return dy_level_heading(cx, section, row,
                                dy_text_of(banner->lines[item->first_line + column - 1].title));
    if (row < section->header)
        return dy_heading_cell(
            column == item->lines + 1 && row + 1 == section->header ? "Base" : "", DY_ALIGN_RIGHT);
    if (column == 0)
        return dy_text_cell(item->title, DY_STYLE_PLAIN, DY_ALIGN_LEFT);
    if (column <= item->lines)
        return figure_cell(cx, section, item->first_line + column - 1, 0);
    if (column == item->lines + 1)
        return base_cell(cx, banner, position, 1, 0);
    return dy_text_cell(
        stacked_bar(cx, banner, item, source->bar_width, section->options.display.ascii),
        DY_STYLE_ACCENT, DY_ALIGN_LEFT);
}

typedef struct {
    const dy_banner *banner;
    banner_row *rows;
    size_t count;
} row_list;

static void list_item(row_list *list, size_t position, size_t indent) {
    const dy_banner_item *item = &list->banner->items[position];
    for (size_t i = item->first_line; i < item->first_line + item->lines; i++)
        list->rows[list->count++] =
            (banner_row){FIGURES, list->banner->lines[i].title, .index = i, .indent = indent};
    list->rows[list->count++] =
        (banner_row){BASE, "Unweighted base", .index = position, .items = 1, .indent = indent};
}

/* A battery with nets, or of means, has a row for each item under each of those. */
static void list_battery(row_list *list, size_t first) {
    const dy_banner *banner = list->banner;
    const dy_banner_item *items = &banner->items[first];
    size_t count = items->battery, before = list->count;
    for (size_t k = 0; k < items->lines; k++) {
        const dy_banner_line *line = &banner->lines[items->first_line + k];
        if (line->kind == DY_LINE_CATEGORY)
            continue;
        list->rows[list->count++] = (banner_row){SUBTITLE, line->title, .indent = 2};
        for (size_t i = 0; i < count; i++)
            list->rows[list->count++] = (banner_row){FIGURES, items[i].title,
                                                     .index = items[i].first_line + k, .indent = 4};
    }
    bool summed_up = list->count > before, alike = true;
    for (size_t i = 0; i < count * banner->columns; i++)
        alike = alike && banner->bases[first * banner->columns + i].cases ==
                             banner->bases[first * banner->columns + i % banner->columns].cases;
    if (summed_up)
        list->rows[list->count++] =
            (banner_row){BASE, alike ? "Unweighted base" : "Least unweighted base", .index = first,
                         .items = count, .indent = 2};
    for (size_t i = 0; !summed_up && i < count; i++) {
        list->rows[list->count++] = (banner_row){SUBTITLE, items[i].title, .indent = 2};
        list_item(list, first + i, 4);
    }
}

static banner_row title_row(const dy_banner_item *item) {
    const char *title = item->battery ? item->stem : item->title;
    return (banner_row){TITLE, title ? title : item->name,
                        .note = title && !item->battery ? item->name : NULL};
}

static bool turns(const dy_banner *banner, size_t item) {
    return banner->heading_count == 0 && banner->items[item].battery > 0;
}

/* The rows from one item on, up to a battery that is laid out by its answers. *item moves there. */
static row_list list_rows(dy_context *cx, const dy_banner *banner, size_t *item) {
    size_t end = *item, most = 0;
    for (; end < banner->item_count && !turns(banner, end); end++)
        most += 2 * banner->items[end].lines + 4;
    row_list list = {banner, dy_alloc(cx, most, sizeof(banner_row)), 0};
    for (size_t i = *item; list.rows && i < end; i += dy_max_size(banner->items[i].battery, 1)) {
        list.rows[list.count++] = title_row(&banner->items[i]);
        if (banner->items[i].battery)
            list_battery(&list, i);
        else
            list_item(&list, i, 2);
    }
    *item = end;
    return list;
}

/* A bar that was cut short would mislead, so it takes what the other columns leave, or stays away.
 */
static size_t room_for_bar(dy_context *cx, const dy_section *section) {
    enum { WIDEST = 24, NARROWEST = 10, GAP = 2 };
    size_t screen = section->options.width, used = 0;
    for (size_t column = 0; column + 1 < section->columns; column++) {
        size_t width = 0;
        for (size_t row = 0; row < section->rows; row++)
            width = dy_max_size(width, dy_text_width(battery_cell(cx, section, row, column).text));
        used += width + GAP;
    }
    if (screen == 0)
        return WIDEST;
    return screen < used + NARROWEST ? 0 : dy_min_size(screen - used, WIDEST);
}

static bool needs_folding(const dy_banner *banner, size_t screen) {
    enum { USUAL_STUB = 22, FIGURE = 5, GAP_AND_LETTERS = 4 };
    size_t width = USUAL_STUB;
    bool has_words = false;
    for (size_t i = 0; i < banner->columns; i++) {
        size_t size = strlen(banner->column_names[i]);
        width += dy_max_size(size, FIGURE) + GAP_AND_LETTERS;
        has_words |= size > FIGURE && strchr(banner->column_names[i], ' ');
    }
    return screen > 0 && width > screen && has_words;
}

/* A section's tag is its first item. */
static bool add_section(dy_context *cx, dy_report *report, const dy_banner *banner, size_t *item) {
    banner_source *source = dy_object(cx, sizeof *source, destroy_source);
    if (!source)
        return false;
    *source = (banner_source){dy_retain(banner), .first_item = *item};
    dy_section section = {
        .stub = 1, .source = source, .cursor = DY_CURSOR_CELLS, .tag = (int)*item};
    if (turns(banner, *item)) {
        const dy_banner_item *first = &banner->items[*item];
        *item += first->battery;
        section.header = 1;
        section.rows = 1 + first->battery;
        section.columns = first->lines + 3;
        section.cell = battery_cell;
        section.fills = true;
        dy_fold_header(cx, report, &section);
        source->bar_width = room_for_bar(cx, &section);
        return dy_report_add_paragraph(cx, report, DY_STYLE_STRONG, title_row(first).text) &&
               dy_report_add(cx, report, &section);
    }
    row_list list = list_rows(cx, banner, item);
    source->rows = dy_retain(list.rows);
    source->folded = needs_folding(banner, report->options.width);
    section.header =
        (size_t)1 + source->folded + (banner->heading_count > 0) + banner->options.letters;
    section.rows = section.header + list.count;
    section.columns = 1 + banner->columns;
    section.cell = listed_cell;
    return list.rows && dy_report_add(cx, report, &section);
}

static const char *footnote(dy_context *cx, const dy_banner *banner) {
    static const char *const adjustments[] = {"", ", after Bonferroni's correction",
                                              ", after Holm's correction"};
    const dy_banner_options *options = &banner->options;
    bool has_choices = false, has_small = false;
    for (size_t i = 0; i < banner->line_count; i++)
        has_choices |= banner->lines[i].kind == DY_LINE_CHOICE;
    for (size_t i = 0; i < banner->item_count * banner->columns; i++)
        has_small |= dy_is_small_base(banner, &banner->bases[i]);
    dy_buffer *note = dy_buffer_new(cx);
    if (!note)
        return NULL;
    dy_buffer_printf(cx, note, "%s, %s.",
                     options->counts         ? "Counts"
                     : banner->heading_count ? "Column percentages"
                                             : "Percentages",
                     banner->weighted ? "weighted" : "unweighted");
    if (has_choices && !options->counts)
        dy_buffer_printf(cx, note, " Choices are in percent of %s.",
                         options->of_answers ? "answers" : "respondents");
    if (options->letters)
        dy_buffer_printf(cx, note, " Letters name the columns that are lower at p < %g%s%s.",
                         options->alpha,
                         banner->designed   ? ", by the survey design"
                         : banner->weighted ? ", by effective base"
                                            : "",
                         adjustments[options->adjustment]);
    if (has_small)
        dy_buffer_printf(cx, note, " * Base under %g%s.", options->small,
                         options->letters ? ", not tested" : "");
    return dy_failed(cx) ? NULL : dy_buffer_text(note);
}

static bool lay_out(dy_context *cx, dy_report *report, const dy_value *value, size_t page) {
    (void)page;
    const dy_banner *banner = banner_of(value);
    for (size_t item = 0; item < banner->item_count;)
        if ((item > 0 && !dy_report_add_line(cx, report, DY_STYLE_PLAIN, "", NULL)) ||
            !add_section(cx, report, banner, &item))
            return false;
    const char *note = footnote(cx, banner);
    return note && dy_report_add_paragraph(cx, report, DY_STYLE_DIM, note);
}

static bool add_line_test(dy_context *cx, dy_criteria *criteria, const dy_banner_line *line,
                          bool whole_base) {
    dy_criterion test = {line->variable, DY_IS_PRESENT, NULL, 0};
    if (line->values && !whole_base) {
        test.comparison = line->values->length == 1 ? DY_IS_EQUAL : DY_IS_AMONG;
        test.values = line->values;
        criteria->empty = line->values->length == 0;
    }
    return dy_add_criterion(cx, criteria, test);
}

bool dy_banner_rows_behind(dy_context *cx, const dy_value *value, dy_result_place place,
                           dy_criteria *criteria) {
    const dy_banner *banner = banner_of(value);
    size_t position = (size_t)place.tag;
    if (turns(banner, position)) {
        const dy_banner_item *item = &banner->items[position + place.row];
        bool base = place.column >= item->lines;
        return add_line_test(cx, criteria,
                             &banner->lines[item->first_line + (base ? 0 : place.column)], base);
    }
    row_list list = list_rows(cx, banner, &position);
    const dy_banner_heading *heading = dy_heading_of_column(banner, place.column);
    if (!list.rows ||
        (heading && !dy_add_criterion(cx, criteria,
                                      (dy_criterion){heading->name, DY_IS_EQUAL, heading->values,
                                                     place.column - heading->first})))
        return false;
    banner_row at = list.rows[place.row];
    if (at.kind == FIGURES)
        return add_line_test(cx, criteria, &banner->lines[at.index], false);
    const dy_banner_item *item = &banner->items[at.index];
    if (at.kind != BASE || at.items > 1 || item->is_set || item->lines == 0)
        return dy_fail(cx, "this base is of several variables; choose a figure above it");
    return add_line_test(cx, criteria, &banner->lines[item->first_line], true);
}

/* A banner of one question goes by that. */
static const char *subject(dy_context *cx, const dy_value *value) {
    (void)cx;
    const dy_banner *banner = banner_of(value);
    return banner->item_count == dy_max_size(banner->items->battery, 1)
               ? title_row(banner->items).text
               : NULL;
}

const dy_result_type dy_banner_result = {.subject = subject,
                                         .title = "Banner",
                                         .flags = DY_RESULT_PRINTS_WHOLE | DY_RESULT_OF_ROWS,
                                         .lay_out = lay_out};
