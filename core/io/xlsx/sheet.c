/* The cells of a sheet, from its XML. */
#include "core/base/date.h"
#include "core/io/xlsx/workbook.h"
#include "core/io/xlsx/xlsx.h"
#include "core/io/xlsx/xml.h"

#include <math.h>
#include <stdio.h>

enum { DAYS_FROM_1900_TO_1904 = 1462, SERIAL_OF_YEAR_1 = -693593 };
/* Merged cells are listed after the rows. A read of the first rows goes this far to find them. */
enum { CELLS_TO_LOOK_AHEAD = 200000 };

typedef enum { NUMBER, SHARED_STRING, STRING, FLAG, ISO_TIME, ERROR } cell_kind;

typedef struct {
    dy_workbook *book;
    dy_sheet *read;
    size_t skip, row_limit, filled_rows, cells_past_limit;
    int64_t row, column; /* from 1 */
    bool row_is_filled;
    cell_kind kind;
    dy_cell_style style;
    const char *digits; /* see dy_cell_format */
    bool in_data, phonetic, has_formula, has_value, has_inline_string;
    size_t errors, uncomputed, early_dates;
} sheet;

static void fail_at(dy_xml *xml, const char *problem) {
    const sheet *s = xml->state;
    dy_set_error(xml->cx, DY_INVALID, "it is damaged: row %lld, column %lld: %s", (long long)s->row,
                 (long long)s->column, problem);
}

static void open_row(dy_xml *xml, const char **attributes) {
    sheet *s = xml->state;
    int64_t row = s->row + 1;
    dy_parse_integer(dy_text_of(dy_xml_attribute(attributes, "r")), &row);
    if (row <= s->row || row > INT32_MAX)
        fail_at(xml, "the next row is out of order");
    s->row = row;
    s->column = 0;
    s->row_is_filled = false;
    s->read->has_more = s->filled_rows == s->row_limit;
}

static cell_kind kind_named(const char *type) {
    static const struct {
        const char *name;
        cell_kind kind;
    } kinds[] = {{"s", SHARED_STRING}, {"str", STRING}, {"inlineStr", STRING},
                 {"b", FLAG},          {"d", ISO_TIME}, {"e", ERROR}};
    for (size_t i = 0; *type && i < DY_COUNT(kinds); i++)
        if (dy_is_named(type, kinds[i].name))
            return kinds[i].kind;
    return NUMBER;
}

/* Takes the letters off a reference such as AB12, and gives their column from 1; 0 for none. */
static int64_t take_column(const char **at) {
    int64_t column = 0;
    for (; **at >= 'A' && **at <= 'Z' && column <= DY_SHEET_COLUMNS; ++*at)
        column = 26 * column + **at - 'A' + 1;
    return column;
}

static void open_merge(dy_xml *xml, const char **attributes) {
    const char *start = dy_xml_attribute(attributes, "ref"), *end = strchr(start, ':');
    if (!end++)
        return;
    int64_t column = take_column(&start), top = 0, bottom = 0;
    dy_parse_integer((dy_text){start, strcspn(start, ":")}, &top);
    take_column(&end);
    dy_parse_integer(dy_text_of(end), &bottom);
    if (column < 1 || column > DY_SHEET_COLUMNS || top < 1 || bottom <= top || bottom > INT32_MAX)
        return;
    dy_merge merge = {(uint32_t)top - 1, (uint32_t)bottom - 1, (uint16_t)(column - 1)};
    dy_buffer_append(xml->cx, ((sheet *)xml->state)->read->merges, &merge, sizeof merge);
}

static void open_cell(dy_xml *xml, const char **attributes) {
    sheet *s = xml->state;
    const char *reference = dy_xml_attribute(attributes, "r");
    int64_t column = take_column(&reference), style = 0;
    column = column > 0 ? column : s->column + 1;
    if (s->row == 0 || column <= s->column || column > DY_SHEET_COLUMNS)
        fail_at(xml, "the next cell is out of order");
    s->column = column;
    s->kind = kind_named(dy_xml_attribute(attributes, "t"));
    dy_parse_integer(dy_text_of(dy_xml_attribute(attributes, "s")), &style);
    const dy_buffer *styles = s->book->styles;
    static const dy_cell_format general = {.style = DY_STYLE_NUMBER};
    const dy_cell_format *format = (uint64_t)style < styles->size / sizeof *format
                                       ? (const dy_cell_format *)(const void *)styles->data + style
                                       : &general;
    s->style = format->style;
    s->digits = format->digits;
    s->has_formula = s->has_value = s->has_inline_string = false;
    xml->text->size = 0;
}

/* Some writers give an inline string a value as well, which is not what the cell shows. */
static void open_inline_string(dy_xml *xml) {
    sheet *s = xml->state;
    s->has_inline_string = true;
    s->kind = STRING;
    xml->text->size = 0;
}

static void open_element(dy_xml *xml, const char *element, const char **attributes) {
    sheet *s = xml->state;
    if (!s->in_data && dy_is_named(element, "mergeCell"))
        open_merge(xml, attributes);
    else if (!s->in_data)
        s->in_data = dy_is_named(element, "sheetData");
    else if (dy_is_named(element, "c"))
        open_cell(xml, attributes);
    else if ((dy_is_named(element, "v") && !s->has_inline_string) || dy_is_named(element, "t"))
        s->has_value = xml->gathering = !s->phonetic;
    else if (dy_is_named(element, "is"))
        open_inline_string(xml);
    else if (dy_is_named(element, "row"))
        open_row(xml, attributes);
    else if (dy_is_named(element, "f"))
        s->has_formula = true;
    else if (dy_is_named(element, "rPh"))
        s->phonetic = true;
}

static dy_typed_cell cell_of_text(dy_text text) {
    return dy_text_trim(text).size > 0 ? (dy_typed_cell){.type = DY_TEXT, .text = text}
                                       : DY_MISSING_CELL;
}

/* There is no type for a time of day, so it is text, as it would be from a CSV file. */
static dy_typed_cell cell_of_duration(double days, char *buffer) {
    long long milliseconds = llround(fabs(days) * DY_DAY_SECONDS * 1000);
    long long seconds = milliseconds / 1000;
    int size = snprintf(buffer, DY_NUMBER_SIZE, "%s%02lld:%02lld:%02lld", days < 0 ? "-" : "",
                        seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (milliseconds % 1000 != 0)
        snprintf(buffer + size, DY_NUMBER_SIZE - (size_t)size, ".%03lld", milliseconds % 1000);
    return cell_of_text(dy_text_of(buffer));
}

static bool shows_as_time(const sheet *s, double number) {
    return s->style != DY_STYLE_NUMBER && number >= SERIAL_OF_YEAR_1 &&
           number < DY_SERIAL_OF_YEAR_10000;
}

static dy_typed_cell cell_of_time(sheet *s, double number, char *buffer) {
    if (s->style == DY_STYLE_DURATION || (s->style == DY_STYLE_TIME && number < 1))
        return cell_of_duration(number, buffer);
    if (s->book->from_1904)
        number += DAYS_FROM_1900_TO_1904;
    else if (number < 0)
        s->early_dates++; /* Excel cannot show it, but other programs count on backwards. */
    else if (floor(number) == DY_FIRST_SOUND_SERIAL - 1)
        return cell_of_text(dy_text_of("1900-02-29"));
    else if (number < DY_FIRST_SOUND_SERIAL)
        number++;
    double days = number - DY_EXCEL_EPOCH_DAYS;
    if (s->style == DY_STYLE_DATE && days == floor(days))
        return (dy_typed_cell){.type = DY_DATE, .whole = (int64_t)days};
    /* Excel keeps milliseconds; the rest is rounding. */
    return (dy_typed_cell){.type = DY_DATETIME, .real = round(days * DY_DAY_SECONDS * 1000) / 1000};
}

/* Text, where the format shows the number with leading zeros or dashes, as a postal code. */
static dy_typed_cell cell_of_integer(const sheet *s, int64_t number, char *buffer) {
    size_t size = strlen(s->digits);
    int64_t rest = number;
    for (size_t i = size; i-- > 0 && rest >= 0;) {
        buffer[i] = (char)(s->digits[i] == '-' ? '-' : '0' + rest % 10);
        rest /= s->digits[i] == '-' ? 1 : 10;
    }
    if (size > 0 && rest == 0 && (buffer[0] == '0' || strchr(s->digits, '-')))
        return cell_of_text((dy_text){buffer, size});
    return (dy_typed_cell){.type = DY_INTEGER, .whole = number};
}

static dy_typed_cell cell_of_number(sheet *s, dy_text text, char *buffer) {
    int64_t whole = 0;
    /* Other writers than Excel store more digits than a double holds. */
    if (s->style == DY_STYLE_NUMBER && dy_parse_integer(text, &whole))
        return cell_of_integer(s, whole, buffer);
    double number = 0;
    if (!dy_parse_double(text, &number) || isnan(number))
        return cell_of_text(text);
    if (shows_as_time(s, number))
        return cell_of_time(s, number, buffer);
    if (fabs(number) <= (double)DY_EXACT_IN_DOUBLE && number == floor(number))
        return cell_of_integer(s, (int64_t)number, buffer);
    return (dy_typed_cell){.type = DY_DOUBLE, .real = number};
}

static dy_typed_cell cell_of_iso_time(dy_text text) {
    dy_typed_cell cell = {.type = DY_DATE};
    if (dy_parse_date(text, &cell.whole))
        return cell;
    cell.type = DY_DATETIME;
    return dy_parse_datetime(text, &cell.real, &(bool){false}) ? cell : cell_of_text(text);
}

static dy_typed_cell cell_of_shared_string(dy_xml *xml, dy_text text) {
    const dy_workbook *book = ((const sheet *)xml->state)->book;
    int64_t index = -1;
    if (!dy_parse_integer(text, &index) ||
        (uint64_t)index >= book->shared->size / sizeof(int32_t)) {
        fail_at(xml, "its string is not in the workbook");
        return DY_MISSING_CELL;
    }
    int32_t code = ((const int32_t *)(const void *)book->shared->data)[index];
    return cell_of_text(dy_pool_text(book->strings, (size_t)code));
}

static dy_typed_cell read_cell(dy_xml *xml, char *buffer) {
    sheet *s = xml->state;
    dy_text text = dy_xml_string(xml), trimmed = dy_text_trim(text);
    s->errors += s->kind == ERROR;
    s->uncomputed += s->has_formula && (!s->has_value || (s->kind == NUMBER && trimmed.size == 0));
    if (trimmed.size == 0 || s->kind == ERROR)
        return DY_MISSING_CELL;
    switch (s->kind) {
    case SHARED_STRING:
        return cell_of_shared_string(xml, trimmed);
    case FLAG:
        return (dy_typed_cell){.type = DY_LOGICAL, .whole = strchr("1tT", trimmed.data[0]) != NULL};
    case ISO_TIME:
        return cell_of_iso_time(trimmed);
    case NUMBER:
        return cell_of_number(s, trimmed, buffer);
    default:
        return cell_of_text(text);
    }
}

static void close_cell(dy_xml *xml) {
    sheet *s = xml->state;
    char buffer[DY_NUMBER_SIZE];
    xml->done = s->read->has_more && ++s->cells_past_limit > CELLS_TO_LOOK_AHEAD;
    bool wanted = (size_t)s->row > s->skip && !s->read->has_more;
    dy_typed_cell cell = wanted ? read_cell(xml, buffer) : DY_MISSING_CELL;
    xml->text->size = 0;
    if (dy_cell_is_empty(cell) || s->column == 0)
        return;
    dy_sheet_cell stored = {.row = (uint32_t)s->row - 1,
                            .column = (uint16_t)(s->column - 1),
                            .type = (uint8_t)cell.type,
                            .whole = cell.whole};
    if (cell.type == DY_TEXT)
        stored.whole = dy_pool_add(xml->cx, s->book->strings, cell.text);
    s->filled_rows += !s->row_is_filled;
    s->row_is_filled = true;
    dy_buffer_append(xml->cx, s->read->cells, &stored, sizeof stored);
}

static void close_element(dy_xml *xml, const char *element) {
    sheet *s = xml->state;
    xml->gathering = false;
    if (s->in_data && dy_is_named(element, "c"))
        close_cell(xml);
    else if (dy_is_named(element, "rPh"))
        s->phonetic = false;
    else if (dy_is_named(element, "sheetData"))
        s->in_data = false;
}

bool dy_read_sheet(dy_context *cx, dy_workbook *book, const char *part, size_t skip,
                   size_t row_limit, dy_sheet *read) {
    static const dy_xml_handlers handlers = {.open = open_element, .close = close_element};
    *read = (dy_sheet){.cells = dy_buffer_new(cx), .merges = dy_buffer_new(cx)};
    sheet s = {.book = book, .read = read, .digits = "", .skip = skip, .row_limit = row_limit};
    if (dy_failed(cx) || !dy_xml_parse(cx, book->zip, part, &handlers, &s))
        return false;
    if (s.early_dates > 0)
        dy_warn(cx,
                "negative numbers in a date format were read as dates before 1900 (%zu of them); "
                "check that they are no codes for missing",
                s.early_dates);
    if (s.errors > 0)
        dy_warn(cx, "cells with errors such as #N/A are missing (%zu of them)", s.errors);
    if (s.uncomputed > 0)
        dy_warn(cx,
                "formulas that were never computed are missing (%zu of them); open the file in a "
                "spreadsheet and save it",
                s.uncomputed);
    return true;
}
