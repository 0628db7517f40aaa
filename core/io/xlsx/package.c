#include "core/io/xlsx/package.h"

#include "core/io/sheets/xml.h"
#include "core/io/stream/path.h"
#include "core/io/xlsx/xlsx.h"

#include <stdlib.h>

/* Sheet files are numbered arbitrarily, so only the relationships say which is which. */
typedef struct {
    dy_package *package;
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
        r->package->strings_part = part;
    else if (dy_is_named(type, "styles"))
        r->package->styles_part = part;
    else if (dy_is_named(type, "worksheet") &&
             add_key(xml, r->ids, dy_xml_attribute(attributes, "Id")))
        dy_buffer_append(xml->cx, r->parts, &part, sizeof part);
}

static void open_in_workbook(dy_xml *xml, const char *element, const char **attributes) {
    relations *r = xml->state;
    dy_package *package = r->package;
    if (dy_is_named(element, "workbookPr")) {
        const char *flag = dy_xml_attribute(attributes, "date1904");
        package->from_1904 =
            package->from_1904 || dy_is_named(flag, "1") || dy_is_named(flag, "true");
    }
    int32_t id = dy_pool_find(r->ids, dy_text_of(dy_xml_attribute(attributes, "id")));
    if (!dy_is_named(element, "sheet") || id < 0)
        return;
    const char *part = ((const char **)(void *)r->parts->data)[id];
    bool hidden = strcasestr(dy_xml_attribute(attributes, "state"), "hidden") != NULL;
    if (dy_workbook_add(xml->cx, package->book, dy_xml_attribute(attributes, "name"), hidden))
        dy_buffer_append(xml->cx, package->parts, &part, sizeof part);
}

static bool find_sheets(dy_context *cx, dy_package *package) {
    const dy_source *zip = package->zip;
    relations r = {package, "", "xl/workbook.xml", dy_pool_new(cx), dy_buffer_new(cx)};
    if (dy_failed(cx) ||
        !dy_xml_parse(cx, zip, "_rels/.rels",
                      &(dy_xml_handlers){.open = open_relation, .optional = true}, &r))
        return false;
    r.part = r.main_part;
    const char *own = dy_format(cx, "_rels/%s.rels", dy_path_file_name(r.part));
    const char *listing = own ? dy_path_beside(cx, r.part, own) : NULL;
    return listing &&
           dy_xml_parse(cx, zip, listing, &(dy_xml_handlers){.open = open_relation}, &r) &&
           dy_xml_parse(cx, zip, r.part, &(dy_xml_handlers){.open = open_in_workbook}, &r);
}

typedef struct {
    dy_package *package;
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
    int32_t code = dy_pool_add(xml->cx, table->package->book->strings, dy_xml_string(xml));
    dy_buffer_append(xml->cx, table->package->shared, &code, sizeof code);
    xml->text->size = 0;
}

typedef struct {
    dy_package *package;
    dy_pool *custom_ids;
    dy_buffer *custom_styles;
    bool in_cell_styles;
} style_sheet;

static void open_in_styles(dy_xml *xml, const char *element, const char **attributes) {
    style_sheet *sheet = xml->state;
    dy_text id = dy_text_of(dy_xml_attribute(attributes, "numFmtId"));
    sheet->in_cell_styles = sheet->in_cell_styles || dy_is_named(element, "cellXfs");
    if (dy_is_named(element, "numFmt") && add_key(xml, sheet->custom_ids, id.data)) {
        dy_cell_format format = dy_format_of_code(dy_xml_attribute(attributes, "formatCode"));
        dy_buffer_append(xml->cx, sheet->custom_styles, &format, sizeof format);
    } else if (sheet->in_cell_styles && dy_is_named(element, "xf")) {
        int32_t custom = dy_pool_find(sheet->custom_ids, id);
        dy_cell_format format = dy_builtin_format(strtol(id.data, NULL, 10));
        if (custom >= 0)
            format = ((const dy_cell_format *)(void *)sheet->custom_styles->data)[custom];
        dy_buffer_append(xml->cx, sheet->package->styles, &format, sizeof format);
    }
}

static void close_in_styles(dy_xml *xml, const char *element) {
    style_sheet *sheet = xml->state;
    sheet->in_cell_styles = sheet->in_cell_styles && !dy_is_named(element, "cellXfs");
}

static bool load_strings_and_styles(dy_context *cx, dy_package *package) {
    /* Some writers list shared strings that they leave out for having none. */
    static const dy_xml_handlers strings = {open_in_strings, close_in_strings, .optional = true};
    static const dy_xml_handlers styles = {open_in_styles, close_in_styles, .optional = false};
    string_table table = {.package = package};
    if (package->strings_part &&
        !dy_xml_parse(cx, package->zip, package->strings_part, &strings, &table))
        return false;
    style_sheet sheet = {package, dy_pool_new(cx), dy_buffer_new(cx), false};
    if (dy_failed(cx))
        return false;
    return !package->styles_part ||
           dy_xml_parse(cx, package->zip, package->styles_part, &styles, &sheet);
}

static const dy_workbook *open_workbook(dy_context *cx, const dy_source *zip) {
    dy_package *package = dy_alloc(cx, 1, sizeof *package);
    if (package)
        *package = (dy_package){.zip = zip,
                                .book = dy_workbook_new(cx, dy_read_xlsx_sheet, package),
                                .parts = dy_buffer_new(cx),
                                .shared = dy_buffer_new(cx),
                                .styles = dy_buffer_new(cx)};
    bool ok = package && !dy_failed(cx) && find_sheets(cx, package) &&
              load_strings_and_styles(cx, package);
    return ok ? package->book : NULL;
}

const dy_value *dy_read_xlsx(dy_context *cx, const dy_source *source,
                             const dy_read_options *options) {
    return dy_workbook_read(cx, open_workbook(cx, source), options);
}

const dy_table *dy_xlsx_sheets(dy_context *cx, const dy_source *source) {
    return dy_workbook_list(cx, open_workbook(cx, source));
}
