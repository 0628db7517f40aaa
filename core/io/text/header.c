#include "core/io/text/header.h"

#include "core/base/number.h"
#include "core/io/text/sample.h"

enum { JUDGED_COLUMNS = 256 }; /* of a wider table, the first tell enough */

static bool is_year(dy_text text) {
    int64_t year;
    return dy_parse_integer(text, &year) && year >= 1700 && year <= 2200;
}

static bool holds_only_years(const dy_sample *in, size_t first, size_t column) {
    for (size_t row = first; row < dy_min_size(in->count, first + DY_BODY_ROWS); row++) {
        dy_text cell = dy_row_cell(in->rows[row], column);
        if (dy_cell_kind(cell) == DY_SPELLS_NUMBER && !is_year(cell))
            return false;
    }
    return true;
}

/* Whether the row's numbers are names: years over other values, or a count of the columns. */
static bool numbers_are_names(const dy_sample *in, size_t row) {
    size_t count = 0;
    int64_t first = 0, value = 0;
    bool years = true, over_years = true, counting = true;
    for (size_t i = 0; i < dy_min_size(in->rows[row].count, JUDGED_COLUMNS); i++) {
        dy_text cell = in->rows[row].cells[i];
        if (dy_cell_kind(cell) != DY_SPELLS_NUMBER)
            continue;
        if (!dy_parse_integer(cell, &value))
            return false;
        first = count == 0 ? value : first;
        counting &= (first == 0 || first == 1) && value == first + (int64_t)count;
        years &= is_year(cell);
        over_years &= holds_only_years(in, row + 1, i);
        count++;
    }
    bool named = dy_cell_kind(dy_row_cell(in->rows[row], 0)) != DY_SPELLS_NUMBER;
    return (years && !over_years && (count > 1 || named)) || (counting && count > 1 && named);
}

typedef enum { LIKE_DATA, LIKE_EITHER, LIKE_HEADER } likeness;

/* By the columns that hold numbers, dates or logicals below it: how many have the same in this row,
 * and how many something else. */
static likeness judge_row(const dy_sample *in, size_t row) {
    size_t same = 0, different = 0, words = 0;
    for (size_t i = 0; i < dy_min_size(in->rows[row].count, JUDGED_COLUMNS); i++) {
        dy_spelling kind = dy_sample_kind(in, in->rows[row].cells[i]),
                    below = dy_column_kind(in, row + 1, i);
        words += kind == DY_SPELLS_WORDS;
        if (kind == DY_SPELLS_MISSING || below == DY_SPELLS_WORDS)
            continue;
        if (below == DY_SPELLS_MISSING)
            same += kind == DY_SPELLS_NUMBER && words == 0;
        else if (kind == below)
            same++;
        else
            different++;
    }
    if (different > 0 || (same > 0 && numbers_are_names(in, row)))
        return LIKE_HEADER;
    return same > 0 ? LIKE_DATA : LIKE_EITHER;
}

/* How the cells of a column below some row compare with that row's. */
typedef struct {
    size_t same, blank, others;
    size_t repeats; /* others that have been seen before */
} recurrence;

static bool is_copy(dy_row row, dy_row model) {
    for (size_t i = 0; i < model.count; i++)
        if (!dy_text_equal(dy_row_cell(row, i), model.cells[i]))
            return false;
    return true;
}

static recurrence count_recurrence(const dy_sample *in, size_t first, size_t column) {
    recurrence found = {0};
    dy_text top = dy_row_cell(in->rows[first], column);
    for (size_t row = first + 1; row < in->count; row++) {
        dy_text cell = dy_row_cell(in->rows[row], column);
        if (cell.size == 0) {
            found.blank++;
        } else if (dy_text_equal(cell, top)) {
            found.same++;
        } else {
            size_t earlier = first + 1;
            while (!dy_text_equal(dy_row_cell(in->rows[earlier], column), cell))
                earlier++;
            found.others++;
            found.repeats += earlier < row;
        }
    }
    return found;
}

static bool any_cell_recurs(const dy_sample *in, size_t first, size_t width) {
    for (size_t i = 0; i < width; i++) {
        dy_text top = in->rows[first].cells[i];
        for (size_t row = first + 1; top.size > 0 && row < in->count; row++)
            if (dy_text_equal(dy_row_cell(in->rows[row], i), top))
                return true;
    }
    return false;
}

/* For a row over columns of text. A column of categories has the row's value among them if the row
 * is data, and lacks it if it is a name. One such column is too little: Smoker may head Smoker and
 * Non-smoker. */
static likeness judge_by_recurrence(const dy_sample *in, size_t first) {
    size_t width = dy_min_size(in->rows[first].count, JUDGED_COLUMNS);
    if (!any_cell_recurs(in, first, width))
        return LIKE_HEADER;
    size_t copies = 0; /* as where files were put end to end, each with its names */
    for (size_t row = first + 1; width > 1 && row < in->count; row++)
        copies += is_copy(in->rows[row], in->rows[first]);
    size_t recurring = 0, among_categories = 0, apart_from_categories = 0;
    for (size_t i = 0; i < width; i++) {
        recurrence found = count_recurrence(in, first, i);
        bool ticks = found.others == 0 && found.blank > 0; /* a check box repeats its name */
        if (in->rows[first].cells[i].size == 0 || ticks)
            continue;
        recurring += found.same > 0;
        among_categories += found.same > copies && found.same + found.repeats > 1;
        apart_from_categories += found.same == 0 && 2 * found.repeats > found.others;
    }
    if (among_categories > 1 && among_categories > apart_from_categories)
        return LIKE_DATA;
    return recurring > apart_from_categories ? LIKE_EITHER : LIKE_HEADER;
}

static bool is_comment(dy_row row) {
    return dy_cell_starts_with(dy_row_cell(row, 0), "#");
}

/* A row that fills at most half of the table, or a comment that fills less than all of it. */
static bool may_be_title(const dy_sample *in, dy_row row) {
    size_t filled = dy_filled_cells(row);
    return 2 * filled <= in->fullest || (is_comment(row) && filled < in->fullest) ||
           row.count + 1 < in->fullest;
}

static bool has_numbers(dy_row row) {
    for (size_t i = 0; i < row.count; i++)
        if (dy_cell_kind(row.cells[i]) == DY_SPELLS_NUMBER)
            return true;
    return false;
}

/* Names, and no doubt of it: a row of data with a stray word in it has numbers as well. */
static bool is_clear_header(const dy_sample *in, size_t row) {
    return row < in->count && judge_row(in, row) == LIKE_HEADER &&
           (!has_numbers(in->rows[row]) || numbers_are_names(in, row));
}

/* A title with commas in it, or a row that names groups of columns, can be as wide as the table. It
 * shows by the header that follows it, after an empty row or with more cells. */
static size_t skip_wide_titles(const dy_sample *in, size_t first) {
    for (size_t row = first + 1; row < dy_min_size(in->count, first + DY_BODY_ROWS); row++) {
        size_t above = dy_filled_cells(in->rows[row - 1]);
        bool groups = row == first + 1 && above < dy_filled_cells(in->rows[row]) &&
                      in->rows[first].count >= in->rows[row].count &&
                      dy_row_cell(in->rows[first], 0).size > 0;
        bool set_apart = above == 0 || groups ||
                         in->rows[row - 1].count + 1 < in->rows[row].count ||
                         is_comment(in->rows[row - 1]);
        if (may_be_title(in, in->rows[row]))
            continue;
        /* A drawn line is under a title or under the names: what follows tells which. */
        if (dy_row_is_rule(in->rows[row - 1]))
            set_apart = !has_numbers(in->rows[row]);
        if (set_apart && is_clear_header(in, row))
            return row;
        if (has_numbers(in->rows[row]))
            break;
    }
    return first;
}

static size_t skip_titles(const dy_sample *in) {
    size_t start = dy_next_filled_row(in, 0), row = start;
    bool narrow = true, lone = true;
    for (; row < in->count && may_be_title(in, in->rows[row]); row++) {
        dy_row title = in->rows[row];
        narrow &= 2 * dy_row_extent(title) <= in->fullest || is_comment(title);
        lone &=
            dy_row_extent(title) <= 1 && dy_cell_kind(dy_row_cell(title, 0)) != DY_SPELLS_NUMBER;
    }
    if (row >= in->count)
        return start;
    row = skip_wide_titles(in, row);
    if (row == start || is_clear_header(in, row))
        return row;
    bool over_words = judge_row(in, row) == LIKE_EITHER;
    bool over_data = lone && (in->fullest > 2 || in->rows[start].count == 1);
    return (narrow && over_words) || over_data ? row : start;
}

static bool is_respondent_field(dy_text name) {
    static const char *const fields[] = {
        "Respondent ID", "RespondentID", "respondent_id", "Collector ID",
        "CollectorID",   "collector_id", "Start Date",    "StartDate",
        "date_created",  "End Date",     "EndDate",       "date_modified",
        "IP Address",    "ip_address",   "Custom Data",   "custom_1"};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        if (dy_cell_starts_with(name, fields[i]))
            return true;
    return false;
}

/* Whether a choice has no question of its own, and the rows below repeat it or are blank. */
static bool is_check_box(const dy_sample *in, size_t choices, size_t column) {
    if (!dy_is_unnamed(dy_row_cell(in->rows[choices - 1], column)))
        return false;
    recurrence found = count_recurrence(in, choices, column);
    return found.same > 0 && found.blank > 0 && found.others == 0;
}

/* SurveyMonkey's second row is blank under the fields about the respondent, and says Response or
 * names a choice under a question. Users delete columns, so any of these signs may be gone. */
static bool is_row_of_choices(const dy_sample *in, size_t row) {
    dy_row questions = in->rows[row - 1], choices = in->rows[row];
    size_t fields = 0, responses = 0, check_boxes = 0;
    for (size_t i = 0; i < dy_min_size(choices.count, JUDGED_COLUMNS); i++) {
        dy_text choice = choices.cells[i];
        fields += dy_cell_kind(choice) == DY_SPELLS_MISSING &&
                  is_respondent_field(dy_row_cell(questions, i));
        if (dy_cell_kind(choice) != DY_SPELLS_WORDS)
            continue;
        if (dy_text_equal(choice, dy_text_of("Open-Ended Response")))
            return true;
        responses +=
            dy_text_equal(choice, dy_text_of("Response")) && count_recurrence(in, row, i).same == 0;
        check_boxes += is_check_box(in, row, i);
    }
    dy_spelling first = dy_cell_kind(dy_row_cell(choices, 0));
    size_t signs = responses + check_boxes;
    if (first != DY_SPELLS_MISSING)
        return signs > 1 && (first == DY_SPELLS_WORDS || fields > 0);
    bool has_id = fields > 0 && dy_cell_starts_with(dy_row_cell(questions, 0), "Respondent");
    return dy_filled_cells(choices) > 0 &&
           (has_id || signs > 0 || (fields > 1 && judge_row(in, row) == LIKE_HEADER));
}

static void find_survey_rows(const dy_sample *in, dy_header *header) {
    size_t second = header->body;
    if (second >= in->count)
        return;
    dy_text name = dy_row_cell(in->rows[header->first], 0),
            below = dy_row_cell(in->rows[second], 0);
    dy_text third =
        second + 1 < in->count ? dy_row_cell(in->rows[second + 1], 0) : (dy_text){"", 0};
    bool imports =
        dy_cell_starts_with(third, "{\"ImportId\"") || dy_cell_starts_with(third, "{'ImportId'");
    if (imports ||
        (dy_cell_starts_with(name, "StartDate") && dy_cell_starts_with(below, "Start Date")) ||
        (dy_cell_starts_with(name, "ResponseId") && dy_cell_starts_with(below, "Response ID")) ||
        (dy_cell_starts_with(name, "V1") && dy_cell_starts_with(below, "ResponseID"))) {
        header->style = DY_QUALTRICS_HEADER;
        header->body += imports ? 2 : 1;
    } else if (dy_cell_starts_with(name, "GEO_ID") &&
               dy_text_equal(below, dy_text_of("Geography"))) {
        header->style = DY_CENSUS_HEADER;
        header->body++;
    } else if (is_row_of_choices(in, second)) {
        header->style = DY_SURVEYMONKEY_HEADER;
        header->body++;
    }
}

bool dy_row_is_rule(dy_row row) {
    bool drawn = false;
    for (const dy_text *cell = row.cells; cell < row.cells + row.count; cell++) {
        for (size_t i = 0; i < cell->size; i++)
            if (!strchr("-=+: ", cell->data[i]))
                return false;
        drawn = drawn || memmem(cell->data, cell->size, "---", 3) ||
                memmem(cell->data, cell->size, "===", 3);
    }
    return drawn;
}

/* Dashes can be data too, as ratings or for missing. Then they leave some name without a line, or
 * come again. */
static bool underlines(const dy_sample *in, size_t row, dy_row names) {
    if (row >= in->count || !dy_row_is_rule(in->rows[row]))
        return false;
    bool unbroken = in->rows[row].count == 1 && dy_row_extent(names) > 1;
    if (unbroken)
        return true;
    for (size_t i = 0; i < names.count; i++) {
        dy_text cell = dy_row_cell(in->rows[row], i);
        bool drawn = cell.size > 0 &&
                     (memchr(cell.data, '-', cell.size) || memchr(cell.data, '=', cell.size));
        if (names.cells[i].size > 0 && !drawn)
            return false;
    }
    return !any_cell_recurs(in, row, 1);
}

static bool repeats_a_name(dy_row names) {
    for (size_t i = 0; i < dy_min_size(names.count, JUDGED_COLUMNS); i++)
        for (size_t j = 0; names.cells[i].size > 0 && j < i; j++)
            if (dy_text_equal(names.cells[i], names.cells[j]))
                return true;
    return false;
}

/* Whether the row names groups of the columns that the next row names, and those names are not
 * enough alone: some repeat, or are given only in the upper row. */
static bool heads_groups(const dy_sample *in, size_t row) {
    if (!is_clear_header(in, row + 1) || in->rows[row].count < dy_row_extent(in->rows[row + 1]) ||
        is_comment(in->rows[row]))
        return false;
    dy_row groups = in->rows[row], names = in->rows[row + 1];
    size_t spans = 0, only_above = 0;
    for (size_t i = 0; i < groups.count; i++) {
        dy_text group = groups.cells[i], next = dy_row_cell(groups, i + 1);
        if (group.size == 0)
            continue;
        if (dy_cell_kind(group) == DY_SPELLS_NUMBER && !is_year(group))
            return false;
        only_above += dy_row_cell(names, i).size == 0;
        spans += dy_row_cell(names, i).size > 0 && dy_row_cell(names, i + 1).size > 0 &&
                 (next.size == 0 || dy_text_equal(next, group));
    }
    return (spans > 0 && only_above > 0) || (spans > 1 && repeats_a_name(names));
}

dy_header dy_find_header(const dy_row *rows, size_t count, const dy_read_options *options) {
    dy_sample in = {.rows = rows, .count = dy_min_size(count, DY_SAMPLE_ROWS), .options = options};
    for (size_t row = 0; row < in.count; row++)
        in.fullest = dy_max_size(in.fullest, dy_filled_cells(rows[row]));
    size_t first = dy_next_filled_row(&in, 0);
    dy_header header = {.first = first, .body = first};
    if (first >= in.count || options->header == DY_HEADER_ABSENT)
        return header;
    header.body++;
    find_survey_rows(&in, &header);
    if (header.style != DY_PLAIN_HEADER)
        return header;

    first = options->has_skip ? first : skip_titles(&in);
    header = (dy_header){.first = first, .body = first + 1};
    find_survey_rows(&in, &header);
    size_t groups = first > 0 && heads_groups(&in, first - 1) ? first - 1 : first;
    if (header.style == DY_PLAIN_HEADER && heads_groups(&in, groups))
        return (dy_header){.first = groups, .body = groups + 2, .style = DY_GROUPED_HEADER};
    header.ruled = underlines(&in, header.body, rows[first]);
    header.body += header.ruled;
    if (header.style != DY_PLAIN_HEADER || header.ruled || options->header != DY_HEADER_DETECT)
        return header;
    likeness look = judge_row(&in, first);
    if (look == LIKE_HEADER && !is_clear_header(&in, first))
        header.doubt = DY_NAMES_HAVE_NUMBERS;
    if (look == LIKE_EITHER)
        look = judge_by_recurrence(&in, first);
    if (look == LIKE_EITHER)
        header.doubt = DY_NAMES_RECUR;
    header.body -= look == LIKE_DATA;
    return header;
}
