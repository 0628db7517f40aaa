/* All sheets are in one part of the zip, and nothing lists them, so all are read in one pass. */
#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/io/ods/cell.h"
#include "core/io/ods/ods.h"
#include "core/io/sheets/workbook.h"
#include "core/io/sheets/xml.h"

/* As many as LibreOffice's largest sheets have. */
enum { MOST_ROWS = 1 << 24 };

typedef struct {
    dy_workbook *book;
    const dy_read_options *options;
    dy_buffer *sheets; /* a dy_sheet for each */
    dy_pool *hiding;   /* the names of the styles that hide a sheet */
    dy_buffer *style;  /* the name of the last style */
    /* The depth of the open element, and of those that it is within; 0 outside them. */
    size_t depth, body_depth, sheet_depth, cell_depth, paragraph_depth;
    size_t aside_depth; /* of a comment or a drawing, whose text is not the cell's */

    size_t row, column;           /* from 0 */
    size_t row_times, cell_times; /* how often each is repeated */
    size_t row_start;             /* the position of the row's first cell */
    dy_ods_cell cell;
} document;

static dy_sheet *sheet_at(const document *d, size_t position) {
    return (dy_sheet *)(void *)d->sheets->data + position;
}

static dy_sheet *last_sheet(const document *d) {
    return sheet_at(d, d->book->names->count - 1);
}

/* A count of repeats. Empty rows and cells may claim any number, since they take no room. */
static size_t count_in(dy_xml *xml, const char **attributes, const char *name) {
    dy_text text = dy_text_trim(dy_text_of(dy_xml_attribute(attributes, name)));
    int64_t count = 1;
    if (text.size > 0 && (!dy_parse_integer(text, &count) || count < 0))
        dy_set_error(xml->cx, DY_INVALID, "it is damaged: row %zu: %s is no count",
                     ((const document *)xml->state)->row + 1, name);
    return count > 1 ? dy_min_size((size_t)count, INT32_MAX) : 1;
}

static void open_sheet(dy_xml *xml, const char **attributes) {
    document *d = xml->state;
    dy_text style = dy_text_of(dy_xml_attribute(attributes, "style-name"));
    dy_sheet *sheet = dy_buffer_extend(xml->cx, d->sheets, sizeof *sheet);
    if (sheet && dy_sheet_start(xml->cx, sheet, d->book->strings, d->options))
        dy_workbook_add(xml->cx, d->book, dy_xml_attribute(attributes, "name"),
                        dy_pool_find(d->hiding, style) >= 0);
    d->sheet_depth = d->depth;
    d->row = d->column = d->row_times = d->row_start = 0;
}

static void open_outside(dy_xml *xml, const char *element, const char **attributes) {
    document *d = xml->state;
    if (dy_is_named(element, "style")) {
        d->style->size = 0;
        dy_buffer_printf(xml->cx, d->style, "%s", dy_xml_attribute(attributes, "name"));
    } else if (dy_is_named(element, "table-properties")) {
        if (dy_is_named(dy_xml_attribute(attributes, "display"), "false"))
            dy_pool_add(xml->cx, d->hiding, dy_text_of(dy_buffer_text(d->style)));
    } else if (dy_is_named(element, "spreadsheet")) {
        d->body_depth = d->depth;
    } else if (dy_is_named(element, "table") && d->body_depth > 0 &&
               d->depth == d->body_depth + 1) {
        open_sheet(xml, attributes);
    }
}

static void open_row(dy_xml *xml, const char **attributes) {
    document *d = xml->state;
    dy_sheet *sheet = last_sheet(d);
    d->row_times = count_in(xml, attributes, "number-rows-repeated");
    size_t skipped = d->row < sheet->skip ? dy_min_size(sheet->skip - d->row, d->row_times) : 0;
    d->row += skipped;
    d->row_times -= skipped;
    d->column = 0;
    d->row_start = dy_sheet_count(sheet);
}

static void close_row(dy_xml *xml) {
    document *d = xml->state;
    dy_sheet *sheet = last_sheet(d);
    size_t width = dy_sheet_count(sheet) - d->row_start;
    size_t added = width > 0 ? width * (d->row_times - 1) : 0;
    if (added > 0 &&
        dy_memory_admits(xml->cx, (double)added * sizeof(dy_sheet_cell), "a repeated row") &&
        dy_buffer_extend(xml->cx, sheet->cells, added * sizeof(dy_sheet_cell))) {
        dy_sheet_cell *cells = dy_sheet_cells(sheet) + d->row_start;
        for (size_t i = 0; i < added && (i % width > 0 || dy_proceed(xml->cx)); i++) {
            cells[width + i] = cells[i];
            cells[width + i].row++;
        }
    }
    d->row += d->row_times;
    d->row_times = 0;
    d->row_start = dy_sheet_count(sheet);
}

static void open_cell(dy_xml *xml, const char **attributes) {
    document *d = xml->state;
    d->cell_depth = d->depth;
    d->cell_times = count_in(xml, attributes, "number-columns-repeated");
    xml->text->size = 0;
    dy_ods_cell_open(xml->cx, &d->cell, attributes);
    size_t spanned = count_in(xml, attributes, "number-rows-spanned");
    if (spanned > 1 && d->row_times > 0 && d->row < MOST_ROWS && d->column < DY_SHEET_COLUMNS) {
        dy_merge merge = {(uint32_t)d->row, (uint32_t)(d->row + spanned - 1), (uint16_t)d->column};
        dy_buffer_append(xml->cx, last_sheet(d)->merges, &merge, sizeof merge);
    }
}

static void close_cell(dy_xml *xml) {
    document *d = xml->state;
    dy_sheet *sheet = last_sheet(d);
    char buffer[DY_NUMBER_SIZE];
    dy_text shown = {xml->text->size > 0 ? xml->text->data : "", xml->text->size};
    dy_typed_cell cell =
        dy_ods_cell_value(&d->cell, shown, sheet, d->row_times * d->cell_times, buffer);
    size_t end = d->column + d->cell_times;
    bool is_wanted = d->row_times > 0 && !dy_cell_is_empty(cell);
    if (is_wanted && (end > DY_SHEET_COLUMNS || d->row + d->row_times > MOST_ROWS))
        dy_set_error(xml->cx, DY_INVALID,
                     "it is damaged: row %zu: a cell lies beyond %d rows or %d columns", d->row + 1,
                     MOST_ROWS, DY_SHEET_COLUMNS);
    for (; is_wanted && d->column < end && !dy_failed(xml->cx); d->column++)
        dy_sheet_put(xml->cx, sheet, d->row, d->column, cell);
    d->column = end;
    d->cell_depth = 0;
}

static void append_repeated(dy_xml *xml, char byte, size_t count) {
    if (xml->text->size + count > DY_MAX_FIELD_BYTES)
        dy_set_error(xml->cx, DY_INVALID, "a cell passes the limit of %zu MiB",
                     DY_MAX_FIELD_BYTES >> 20);
    char *bytes = dy_failed(xml->cx) ? NULL : dy_buffer_extend(xml->cx, xml->text, count);
    if (bytes)
        memset(bytes, byte, count);
}

static bool is_aside(const char *element) {
    return dy_is_named(element, "annotation") || dy_is_named(element, "frame") ||
           dy_is_named(element, "note") || dy_is_named(element, "ruby-text");
}

static void open_in_cell(dy_xml *xml, const char *element, const char **attributes) {
    document *d = xml->state;
    if (d->paragraph_depth == 0 && (dy_is_named(element, "p") || dy_is_named(element, "h"))) {
        d->paragraph_depth = d->depth;
        if (d->cell.paragraphs++ > 0)
            append_repeated(xml, '\n', 1);
    } else if (d->paragraph_depth == 0 || is_aside(element)) {
        d->aside_depth = d->depth;
    } else if (dy_is_named(element, "s")) {
        append_repeated(xml, ' ', count_in(xml, attributes, "c"));
    } else if (dy_is_named(element, "tab")) {
        append_repeated(xml, '\t', 1);
    } else if (dy_is_named(element, "line-break")) {
        append_repeated(xml, '\n', 1);
    }
}

static void open_element(dy_xml *xml, const char *element, const char **attributes) {
    document *d = xml->state;
    d->depth++;
    if (d->aside_depth > 0)
        return;
    if (d->cell_depth > 0)
        open_in_cell(xml, element, attributes);
    else if (d->sheet_depth == 0)
        open_outside(xml, element, attributes);
    else if (dy_is_named(element, "table-cell") || dy_is_named(element, "covered-table-cell"))
        open_cell(xml, attributes);
    else if (dy_is_named(element, "table-row") && d->row_times == 0)
        open_row(xml, attributes);
    else if (dy_is_named(element, "shapes") || dy_is_named(element, "table-row"))
        d->aside_depth = d->depth;
    xml->gathering = d->paragraph_depth > 0 && d->aside_depth == 0;
}

static void close_element(dy_xml *xml, const char *element) {
    document *d = xml->state;
    size_t depth = d->depth--;
    if (d->aside_depth > 0)
        d->aside_depth = depth == d->aside_depth ? 0 : d->aside_depth;
    else if (depth == d->paragraph_depth)
        d->paragraph_depth = 0;
    else if (depth == d->cell_depth)
        close_cell(xml);
    else if (depth == d->sheet_depth)
        d->sheet_depth = 0;
    else if (d->sheet_depth > 0 && d->cell_depth == 0 && dy_is_named(element, "table-row"))
        close_row(xml);
    xml->gathering = d->paragraph_depth > 0 && d->aside_depth == 0;
}

static void open_in_manifest(dy_xml *xml, const char *element, const char **attributes) {
    (void)attributes;
    *(bool *)xml->state |= dy_is_named(element, "encryption-data");
}

/* Content that is encrypted looks damaged, and only the manifest tells the two apart. */
static void explain_failure(dy_context *cx, const dy_source *zip) {
    dy_error error = cx->error;
    bool is_encrypted = false;
    dy_clear_error(cx);
    dy_xml_parse(cx, zip, "META-INF/manifest.xml", &(dy_xml_handlers){.open = open_in_manifest},
                 &is_encrypted);
    if (is_encrypted)
        dy_set_error(cx, DY_INVALID, "it has a password; save it without one");
    else
        cx->error = error;
}

static bool hand_over_sheet(dy_context *cx, void *state, size_t position, dy_sheet *sheet) {
    (void)cx;
    *sheet = *sheet_at(state, position);
    return true;
}

static const dy_workbook *open_workbook(dy_context *cx, const dy_source *zip,
                                        const dy_read_options *options) {
    static const dy_xml_handlers handlers = {.open = open_element, .close = close_element};
    document *d = dy_alloc(cx, 1, sizeof *d);
    if (d)
        *d = (document){.book = dy_workbook_new(cx, hand_over_sheet, d),
                        .options = options,
                        .sheets = dy_buffer_new(cx),
                        .hiding = dy_pool_new(cx),
                        .style = dy_buffer_new(cx),
                        .cell = {.stored = dy_buffer_new(cx)}};
    if (!d || dy_failed(cx))
        return NULL;
    if (dy_xml_parse(cx, zip, "content.xml", &handlers, d) && d->body_depth == 0)
        return dy_fail_null(cx, "it is an OpenDocument file, but not a spreadsheet");
    if (cx->error.status == DY_INVALID)
        explain_failure(cx, zip);
    return dy_failed(cx) ? NULL : d->book;
}

const dy_value *dy_read_ods(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    return dy_workbook_read(cx, open_workbook(cx, source, options), options);
}

const dy_table *dy_ods_sheets(dy_context *cx, const dy_source *source) {
    static const dy_read_options plain = {0};
    return dy_workbook_list(cx, open_workbook(cx, source, &plain));
}
