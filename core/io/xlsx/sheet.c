/* The cells of a sheet, from its XML. */
#include "core/base/number.h"
#include "core/io/sheets/xml.h"
#include "core/io/xlsx/package.h"

/* Merged cells are listed after the rows. A read of the first rows goes this far to find them. */
enum { CELLS_TO_LOOK_AHEAD = 200000 };

typedef enum { NUMBER, SHARED_STRING, STRING, FLAG, ISO_TIME, ERROR } cell_kind;

typedef struct {
    const dy_package *package;
    dy_sheet *read;
    size_t filled_rows, cells_past_limit;
    int64_t row, column; /* from 1 */
    bool row_is_filled;
    cell_kind kind;
    dy_number_display display;
    bool in_data, phonetic, has_formula, has_value, has_inline_string;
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
    s->read->has_more = s->filled_rows == s->read->row_limit;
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
    s->display.format = dy_format_at(s->package->styles, (size_t)style);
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

static dy_typed_cell cell_of_shared_string(dy_xml *xml, dy_text text) {
    const dy_package *package = ((const sheet *)xml->state)->package;
    int64_t index = -1;
    if (!dy_parse_integer(text, &index) ||
        (uint64_t)index >= package->shared->size / sizeof(int32_t)) {
        fail_at(xml, "its string is not in the workbook");
        return DY_MISSING_CELL;
    }
    int32_t code = ((const int32_t *)(const void *)package->shared->data)[index];
    return dy_cell_of_text(dy_pool_text(package->book->strings, (size_t)code));
}

static dy_typed_cell read_cell(dy_xml *xml, char *buffer) {
    sheet *s = xml->state;
    dy_text text = dy_xml_string(xml), trimmed = dy_text_trim(text);
    s->read->errors += s->kind == ERROR;
    s->read->uncomputed +=
        s->has_formula && (!s->has_value || (s->kind == NUMBER && trimmed.size == 0));
    if (trimmed.size == 0 || s->kind == ERROR)
        return DY_MISSING_CELL;
    switch (s->kind) {
    case SHARED_STRING:
        return cell_of_shared_string(xml, trimmed);
    case FLAG:
        return (dy_typed_cell){.type = DY_LOGICAL, .whole = strchr("1tT", trimmed.data[0]) != NULL};
    case ISO_TIME:
        return dy_cell_of_iso_time(trimmed);
    case NUMBER:
        return dy_cell_of_digits(s->read, s->display, trimmed, buffer);
    default:
        return dy_cell_of_text(text);
    }
}

static void close_cell(dy_xml *xml) {
    sheet *s = xml->state;
    char buffer[DY_NUMBER_SIZE];
    xml->done = s->read->has_more && ++s->cells_past_limit > CELLS_TO_LOOK_AHEAD;
    bool wanted = (size_t)s->row > s->read->skip && !s->read->has_more;
    dy_typed_cell cell = wanted ? read_cell(xml, buffer) : DY_MISSING_CELL;
    xml->text->size = 0;
    if (dy_cell_is_empty(cell) || s->column == 0)
        return;
    s->filled_rows += !s->row_is_filled;
    s->row_is_filled = true;
    dy_sheet_put(xml->cx, s->read, (size_t)s->row - 1, (size_t)s->column - 1, cell);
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

bool dy_read_xlsx_sheet(dy_context *cx, void *state, size_t position, dy_sheet *read) {
    static const dy_xml_handlers handlers = {.open = open_element, .close = close_element};
    const dy_package *package = state;
    const char *part = ((const char *const *)(const void *)package->parts->data)[position];
    sheet s = {.package = package,
               .read = read,
               .display = {dy_format_at(package->styles, SIZE_MAX), package->from_1904}};
    return dy_xml_parse(cx, package->zip, part, &handlers, &s);
}
