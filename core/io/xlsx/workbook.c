#include "core/io/xlsx/workbook.h"

#include "core/io/stream/path.h"
#include "core/io/xlsx/xml.h"

#include <ctype.h>
#include <stdlib.h>

/* Sheet files are numbered arbitrarily, so only the relationships say which is which. */
typedef struct {
    dy_workbook *book;
    const char *part; /* whose relationships are being read */
    const char *main_part;
    dy_pool *ids;     /* of worksheets */
    dy_buffer *parts; /* a string for each */
} relations;

/* Whether the key is new. Its entry in the buffer beside the pool is then for the caller to add. */
static bool add_key(dy_xml *xml, dy_pool *keys, const char *key) {
    size_t known = keys->count;
    return !dy_failed(xml->cx) && dy_pool_add(xml->cx, keys, dy_text_of(key)) == (int32_t)known;
}

/* The name in the zip of a target, which is relative to a part unless it starts with a slash. */
static const char *resolve(dy_context *cx, const char *part, const char *target) {
    const char *path = strspn(target, "/\\") > 0 ? target : dy_path_beside(cx, part, target);
    dy_buffer *name = path ? dy_buffer_new(cx) : NULL;
    while (name && *path) {
        dy_text step = {path, strcspn(path, "/\\")};
        path += step.size + (path[step.size] != '\0');
        if (dy_text_equal(step, dy_text_of(".."))) {
            while (name->size > 0 && name->data[--name->size] != '/')
                continue;
        } else if (step.size > 0 && !dy_text_equal(step, dy_text_of("."))) {
            dy_buffer_printf(cx, name, "/%.*s", (int)step.size, step.data);
        }
    }
    if (!name || dy_failed(cx))
        return NULL;
    return name->size > 0 ? dy_copy_text(cx, name->data + 1, name->size - 1) : "";
}

static void open_relation(dy_xml *xml, const char *element, const char **attributes) {
    relations *r = xml->state;
    if (!dy_is_named(element, "Relationship"))
        return;
    const char *type = dy_path_file_name(dy_xml_attribute(attributes, "Type"));
    const char *target = dy_xml_attribute(attributes, "Target");
    const char *part = resolve(xml->cx, r->part, target);
    if (dy_is_named(type, "officeDocument"))
        r->main_part = part;
    else if (dy_is_named(type, "sharedStrings"))
        r->book->strings_part = part;
    else if (dy_is_named(type, "styles"))
        r->book->styles_part = part;
    else if (dy_is_named(type, "worksheet") &&
             add_key(xml, r->ids, dy_xml_attribute(attributes, "Id")))
        dy_buffer_append(xml->cx, r->parts, &part, sizeof part);
}

static void open_in_workbook(dy_xml *xml, const char *element, const char **attributes) {
    relations *r = xml->state;
    dy_workbook *book = r->book;
    if (dy_is_named(element, "workbookPr")) {
        const char *flag = dy_xml_attribute(attributes, "date1904");
        book->from_1904 = book->from_1904 || dy_is_named(flag, "1") || dy_is_named(flag, "true");
    }
    int32_t id = dy_pool_find(r->ids, dy_text_of(dy_xml_attribute(attributes, "id")));
    if (!dy_is_named(element, "sheet") || id < 0)
        return;
    dy_sheet_entry sheet = {((const char **)(void *)r->parts->data)[id],
                            strcasestr(dy_xml_attribute(attributes, "state"), "hidden") != NULL};
    if (add_key(xml, book->sheet_names, dy_xml_attribute(attributes, "name")))
        dy_buffer_append(xml->cx, book->sheets, &sheet, sizeof sheet);
}

dy_workbook *dy_workbook_open(dy_context *cx, const dy_source *zip) {
    dy_workbook *book = dy_alloc(cx, 1, sizeof *book);
    if (!book)
        return NULL;
    *book = (dy_workbook){.zip = zip,
                          .sheet_names = dy_pool_new(cx),
                          .sheets = dy_buffer_new(cx),
                          .strings = dy_pool_new(cx),
                          .shared = dy_buffer_new(cx),
                          .styles = dy_buffer_new(cx)};
    relations r = {book, "", "xl/workbook.xml", dy_pool_new(cx), dy_buffer_new(cx)};
    if (dy_failed(cx) ||
        !dy_xml_parse(cx, zip, "_rels/.rels",
                      &(dy_xml_handlers){.open = open_relation, .optional = true}, &r))
        return NULL;
    r.part = r.main_part;
    const char *own = dy_format(cx, "_rels/%s.rels", dy_path_file_name(r.part));
    const char *listing = own ? dy_path_beside(cx, r.part, own) : NULL;
    if (!listing ||
        !dy_xml_parse(cx, zip, listing, &(dy_xml_handlers){.open = open_relation}, &r) ||
        !dy_xml_parse(cx, zip, r.part, &(dy_xml_handlers){.open = open_in_workbook}, &r))
        return NULL;
    return book->sheet_names->count > 0 ? book : dy_fail_null(cx, "the workbook has no sheets");
}

typedef struct {
    dy_workbook *book;
    bool phonetic; /* inside a reading aid, which is no part of the string */
} string_table;

static void open_in_strings(dy_xml *xml, const char *element, const char **attributes) {
    (void)attributes;
    string_table *table = xml->state;
    table->phonetic = table->phonetic || dy_is_named(element, "rPh");
    xml->gathering = dy_is_named(element, "t") && !table->phonetic;
}

static void close_in_strings(dy_xml *xml, const char *element) {
    string_table *table = xml->state;
    table->phonetic = table->phonetic && !dy_is_named(element, "rPh");
    xml->gathering = false;
    if (!dy_is_named(element, "si"))
        return;
    int32_t code = dy_pool_add(xml->cx, table->book->strings, dy_xml_string(xml));
    dy_buffer_append(xml->cx, table->book->shared, &code, sizeof code);
    xml->text->size = 0;
}

/* The last character of the piece of a format code that starts here: a [bracket], a "quote", a
 * character after an escape, or the character itself. */
static const char *end_of_piece(const char *at) {
    if (*at == '[' || *at == '"') {
        const char *end = strchr(at + 1, *at == '[' ? ']' : '"');
        return end ? end : at;
    }
    return strchr("\\_*", *at) && at[1] ? at + 1 : at;
}

/* [h], [mm] and the like count on past a day or an hour. */
static bool is_elapsed_time(const char *at) {
    return at[0] == '[' && at[1] && strchr("hHmMsS", at[1]) && (at[2] == ']' || at[2] == at[1]);
}

/* By its letters outside quotes, brackets and escapes, in the section for positive numbers. */
static dy_cell_style style_of_code(const char *code) {
    bool date = false, time = false, months_or_minutes = false;
    for (const char *at = code; *at && *at != ';'; at = end_of_piece(at) + 1) {
        char letter = (char)tolower((unsigned char)*at);
        if (is_elapsed_time(at))
            return DY_STYLE_DURATION;
        /* A place for a digit, other than a second's fraction. What follows, as in 0.00 USD, is a
         * unit that its writer did not quote. */
        if (letter == '#' || (letter == '0' && !date && !time && !months_or_minutes))
            return DY_STYLE_NUMBER;
        date = date || letter == 'y' || letter == 'd';
        time = time || letter == 'h' || letter == 's';
        months_or_minutes = months_or_minutes || letter == 'm';
    }
    if (time)
        return date ? DY_STYLE_DATETIME : DY_STYLE_TIME;
    return date || months_or_minutes ? DY_STYLE_DATE : DY_STYLE_NUMBER;
}

static dy_cell_format format_of_code(const char *code) {
    dy_cell_format plain = {.style = style_of_code(code)}, padded = plain;
    size_t size = 0;
    for (const char *at = code; *at && *at != ';'; at = end_of_piece(at) + 1) {
        if (*at == '[')
            continue;
        bool dash = *at == '-' || strncmp(at, "\\-", 2) == 0 || strncmp(at, "\"-\"", 3) == 0;
        if ((*at != '0' && !dash) || size + 1 == sizeof padded.digits)
            return plain;
        padded.digits[size++] = dash ? '-' : '0';
    }
    return size > 1 && padded.digits[0] == '0' && padded.digits[size - 1] == '0' ? padded : plain;
}

/* The numbers are those of ECMA-376, part 1, 18.8.30. */
static dy_cell_style style_of_builtin(long id) {
    if (id == 22)
        return DY_STYLE_DATETIME;
    if (id == 46)
        return DY_STYLE_DURATION;
    if ((id >= 18 && id <= 21) || id == 32 || id == 33 || id == 45 || id == 47)
        return DY_STYLE_TIME;
    bool date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
    return date ? DY_STYLE_DATE : DY_STYLE_NUMBER;
}

typedef struct {
    dy_workbook *book;
    dy_pool *custom_ids;
    dy_buffer *custom_styles;
    bool in_cell_styles;
} style_sheet;

static void open_in_styles(dy_xml *xml, const char *element, const char **attributes) {
    style_sheet *sheet = xml->state;
    dy_text id = dy_text_of(dy_xml_attribute(attributes, "numFmtId"));
    sheet->in_cell_styles = sheet->in_cell_styles || dy_is_named(element, "cellXfs");
    if (dy_is_named(element, "numFmt") && add_key(xml, sheet->custom_ids, id.data)) {
        dy_cell_format format = format_of_code(dy_xml_attribute(attributes, "formatCode"));
        dy_buffer_append(xml->cx, sheet->custom_styles, &format, sizeof format);
    } else if (sheet->in_cell_styles && dy_is_named(element, "xf")) {
        int32_t custom = dy_pool_find(sheet->custom_ids, id);
        dy_cell_format format = {.style = style_of_builtin(strtol(id.data, NULL, 10))};
        if (custom >= 0)
            format = ((const dy_cell_format *)(void *)sheet->custom_styles->data)[custom];
        dy_buffer_append(xml->cx, sheet->book->styles, &format, sizeof format);
    }
}

static void close_in_styles(dy_xml *xml, const char *element) {
    style_sheet *sheet = xml->state;
    sheet->in_cell_styles = sheet->in_cell_styles && !dy_is_named(element, "cellXfs");
}

bool dy_workbook_load(dy_context *cx, dy_workbook *book) {
    /* Some writers list shared strings that they leave out for having none. */
    static const dy_xml_handlers strings = {open_in_strings, close_in_strings, .optional = true};
    static const dy_xml_handlers styles = {open_in_styles, close_in_styles, .optional = false};
    string_table table = {.book = book};
    if (book->strings_part && !dy_xml_parse(cx, book->zip, book->strings_part, &strings, &table))
        return false;
    style_sheet sheet = {book, dy_pool_new(cx), dy_buffer_new(cx), false};
    if (dy_failed(cx))
        return false;
    return !book->styles_part || dy_xml_parse(cx, book->zip, book->styles_part, &styles, &sheet);
}
