#include "core/io/xls/globals.h"

#include "core/io/xls/compound.h"
#include "core/io/xls/xls.h"

enum {
    DATE_1904 = 0x22,
    FILE_PASS = 0x2F,
    CODE_PAGE = 0x42,
    BOUND_SHEET = 0x85,
    STYLE = 0xE0,
    SHARED_STRINGS = 0xFC,
    FORMAT = 0x41E,
};
enum { BEGIN_OF_EXCEL_2 = 0x009, BEGIN_OF_EXCEL_3 = 0x209, BEGIN_OF_EXCEL_4 = 0x409 };
enum { VERSION_OF_EXCEL_97 = 0x600, LONE_SHEET = 0x10, WORKSHEET = 0, HIDDEN_BITS = 3 };

typedef struct {
    dy_xls_globals *globals;
    bool has_encoding;    /* the user's, which outranks the file's */
    dy_pool *custom_ids;  /* the two bytes of each number format that the file defines */
    dy_buffer *customs;   /* a dy_cell_format for each */
    dy_buffer *style_ids; /* the uint16_t number format of each style */
} loader;

static void take_code_page(dy_records *r) {
    enum { ASCII = 367, UTF16 = 1200, MAC = 10000, OLD_MAC = 32768, OLD_WINDOWS = 32769 };
    uint32_t page = dy_record_number(r, 2);
    if (page == 0 || page == ASCII || page == UTF16 || page >= OLD_WINDOWS)
        return;
    const char *name =
        page == MAC || page == OLD_MAC ? "MACINTOSH" : dy_format(r->cx, "CP%u", page);
    r->decoder = name ? dy_decoder_new(r->cx, name, DY_FREE_WIDTHS) : NULL;
}

static void add_sheet(dy_xls_globals *g, const char *name, bool hidden, uint32_t start) {
    dy_context *cx = g->records.cx;
    if (!dy_failed(cx) && dy_workbook_add(cx, g->book, name, hidden))
        dy_buffer_append(cx, g->starts, &start, sizeof start);
}

/* Sheets of charts and of macros have no table. */
static void take_sheet(dy_xls_globals *g) {
    dy_records *r = &g->records;
    uint32_t start = dy_record_number(r, 4);
    bool hidden = dy_record_number(r, 1) & HIDDEN_BITS;
    if (dy_record_number(r, 1) == WORKSHEET)
        add_sheet(g, dy_record_string(r, 1).data, hidden, start);
}

/* Some writers count more strings than there are. */
static void take_strings(dy_xls_globals *g) {
    dy_records *r = &g->records;
    dy_record_number(r, 4); /* how often they are used */
    for (uint32_t left = dy_record_number(r, 4); left > 0 && dy_record_goes_on(r); left--) {
        int32_t code = dy_pool_add(r->cx, g->book->strings, dy_record_string(r, 2));
        dy_buffer_append(r->cx, g->shared, &code, sizeof code);
    }
}

static dy_text key_of(const uint16_t *id) {
    return (dy_text){(const char *)id, sizeof *id};
}

static void take_format(loader *l) {
    dy_records *r = &l->globals->records;
    uint16_t id = (uint16_t)dy_record_number(r, 2);
    dy_cell_format format = dy_format_of_code(dy_record_string(r, r->decoder ? 1 : 2).data);
    if (dy_pool_find(l->custom_ids, key_of(&id)) < 0 &&
        dy_pool_add(r->cx, l->custom_ids, key_of(&id)) >= 0)
        dy_buffer_append(r->cx, l->customs, &format, sizeof format);
}

static void take_style(loader *l) {
    dy_records *r = &l->globals->records;
    dy_record_number(r, 2); /* its font */
    uint16_t id = (uint16_t)dy_record_number(r, 2);
    dy_buffer_append(r->cx, l->style_ids, &id, sizeof id);
}

/* Not every writer defines a format before the styles that use it. */
static bool resolve_styles(dy_context *cx, const loader *l) {
    const uint16_t *ids = (const uint16_t *)(const void *)l->style_ids->data;
    for (size_t i = 0; i < l->style_ids->size / sizeof *ids; i++) {
        int32_t custom = dy_pool_find(l->custom_ids, key_of(ids + i));
        dy_cell_format format =
            custom >= 0 ? *dy_format_at(l->customs, (size_t)custom) : dy_builtin_format(ids[i]);
        if (!dy_buffer_append(cx, l->globals->styles, &format, sizeof format))
            return false;
    }
    return true;
}

static void take_record(loader *l) {
    dy_xls_globals *g = l->globals;
    dy_records *r = &g->records;
    if (r->type == FILE_PASS)
        dy_set_error(r->cx, DY_INVALID, "it has a password or is protected; save it without that");
    else if (r->type == CODE_PAGE && r->decoder && !l->has_encoding)
        take_code_page(r);
    else if (r->type == DATE_1904)
        g->from_1904 = dy_record_number(r, 2) != 0;
    else if (r->type == BOUND_SHEET)
        take_sheet(g);
    else if (r->type == SHARED_STRINGS)
        take_strings(g);
    else if (r->type == FORMAT)
        take_format(l);
    else if (r->type == STYLE)
        take_style(l);
}

/* Small exporters write one sheet, with nothing before it. */
static bool take_beginning(dy_xls_globals *g, const char *encoding) {
    dy_records *r = &g->records;
    uint32_t type = r->stream.size >= 2 ? dy_little_endian(r->stream.data, 2) : 0;
    if (type == BEGIN_OF_EXCEL_2 || type == BEGIN_OF_EXCEL_3 || type == BEGIN_OF_EXCEL_4)
        return dy_fail(r->cx, "it is from Excel 4 or older; save it as .xlsx or CSV");
    if (type != DY_XLS_BEGIN || !dy_next_record(r))
        return dy_fail(r->cx, "it is damaged, or not an Excel .xls file");
    if (dy_record_number(r, 2) != VERSION_OF_EXCEL_97)
        r->decoder = dy_decoder_new(r->cx, encoding, DY_FREE_WIDTHS);
    else if (encoding)
        dy_warn(r->cx, "its text is Unicode, so `encoding` was not used");
    if (dy_record_number(r, 2) == LONE_SHEET)
        add_sheet(g, "Sheet1", false, 0);
    return !dy_failed(r->cx);
}

static dy_xls_globals *load_globals(dy_context *cx, const dy_source *source, const char *encoding) {
    dy_xls_globals *g = dy_alloc(cx, 1, sizeof *g);
    if (!g)
        return NULL;
    *g = (dy_xls_globals){
        .records = {.cx = cx, .stream = dy_workbook_stream(cx, source), .text = dy_buffer_new(cx)},
        .book = dy_workbook_new(cx, dy_read_xls_sheet, g),
        .starts = dy_buffer_new(cx),
        .shared = dy_buffer_new(cx),
        .styles = dy_buffer_new(cx)};
    loader l = {g, encoding != NULL, dy_pool_new(cx), dy_buffer_new(cx), dy_buffer_new(cx)};
    if (dy_failed(cx) || !take_beginning(g, encoding))
        return NULL;
    while (dy_next_record(&g->records) && g->records.type != DY_XLS_END)
        take_record(&l);
    return !dy_failed(cx) && resolve_styles(cx, &l) ? g : NULL;
}

const dy_value *dy_read_xls(dy_context *cx, const dy_source *source,
                            const dy_read_options *options) {
    const dy_xls_globals *g = load_globals(cx, source, options->encoding);
    const dy_value *value = g ? dy_workbook_read(cx, g->book, options) : NULL;
    if (value && g->records.decoder)
        dy_decoder_report(cx, g->records.decoder);
    return value;
}

const dy_table *dy_xls_sheets(dy_context *cx, const dy_source *source) {
    const dy_xls_globals *g = load_globals(cx, source, NULL);
    return g ? dy_workbook_list(cx, g->book) : NULL;
}
