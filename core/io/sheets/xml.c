#include "core/io/sheets/xml.h"

#include "core/base/limits.h"
#include "core/io/stream/archive.h"
#include "core/io/text/utf16.h"

#include <ctype.h>
#include <expat.h>
#include <stdlib.h>

enum { CHUNK_BYTES = 1 << 16 };

typedef struct {
    dy_xml xml;
    const dy_xml_handlers *handlers;
    XML_Parser expat;
    size_t depth;
    size_t skipped_depth; /* that of the element whose content is being passed over, or 0 */
} parser;

static const char *local_name(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *dy_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

int32_t dy_xml_escape_at(dy_text text) {
    if (text.size < DY_XML_ESCAPE_BYTES || text.data[0] != '_' || text.data[1] != 'x' ||
        text.data[DY_XML_ESCAPE_BYTES - 1] != '_')
        return -1;
    for (size_t i = 2; i < DY_XML_ESCAPE_BYTES - 1; i++)
        if (!isxdigit((unsigned char)text.data[i]))
            return -1;
    return (int32_t)strtol(text.data + 2, NULL, 16);
}

dy_text dy_xml_string(dy_xml *xml) {
    char *text = xml->text->data;
    size_t size = 0, end = xml->text->size;
    for (size_t at = 0; at < end;) {
        int32_t point = text[at] == '_' ? dy_xml_escape_at((dy_text){text + at, end - at}) : -1;
        if (point < 0) {
            text[size++] = text[at++];
            continue;
        }
        at += DY_XML_ESCAPE_BYTES;
        int32_t low = dy_xml_escape_at((dy_text){text + at, end - at});
        if (dy_is_high_surrogate(point) && dy_is_low_surrogate(low)) {
            point = dy_join_surrogates(point, low);
            at += DY_XML_ESCAPE_BYTES;
        }
        size += dy_utf8_encode(dy_is_no_character(point) ? 0xFFFD : point, text + size);
    }
    xml->text->size = size;
    return (dy_text){size > 0 ? text : "", size};
}

/* Expat may call a handler once more after it was stopped. */
static bool running(parser *p) {
    if (p->xml.done || dy_failed(p->xml.cx))
        XML_StopParser(p->expat, XML_FALSE);
    return !p->xml.done && !dy_failed(p->xml.cx);
}

static void on_open(void *user, const char *element, const char **attributes) {
    parser *p = user;
    if (++p->depth > DY_MAX_NESTING)
        dy_set_error(p->xml.cx, DY_INVALID, "it passes the limit of %d levels of nesting",
                     DY_MAX_NESTING);
    /* A Choice needs some program's extension, and a Fallback after it says the same without. */
    if (p->skipped_depth == 0 && dy_is_named(local_name(element), "Choice"))
        p->skipped_depth = p->depth;
    if (running(p) && p->skipped_depth == 0)
        p->handlers->open(&p->xml, local_name(element), attributes);
}

static void on_close(void *user, const char *element) {
    parser *p = user;
    bool skipped = p->skipped_depth > 0;
    if (p->depth-- == p->skipped_depth)
        p->skipped_depth = 0;
    if (running(p) && !skipped && p->handlers->close)
        p->handlers->close(&p->xml, local_name(element));
}

static void on_text(void *user, const char *text, int size) {
    parser *p = user;
    if (p->xml.text->size > DY_MAX_FIELD_BYTES)
        dy_set_error(p->xml.cx, DY_INVALID, "a cell passes the limit of %zu MiB",
                     DY_MAX_FIELD_BYTES >> 20);
    if (running(p) && p->xml.gathering)
        dy_buffer_append(p->xml.cx, p->xml.text, text, (size_t)size);
}

/* No workbook has one, and its entities could be made to expand without end. */
static void on_doctype(void *user, const char *name, const char *system, const char *public,
                       int internal) {
    (void)name, (void)system, (void)public, (void)internal;
    parser *p = user;
    dy_set_error(p->xml.cx, DY_INVALID, "it is damaged: a workbook has no DOCTYPE");
    running(p);
}

static void destroy_parser(void *object) {
    XML_ParserFree(((parser *)object)->expat);
}

static bool fail_parsing(dy_context *cx, const parser *p, const char *part) {
    enum XML_Error error = p->expat ? XML_GetErrorCode(p->expat) : XML_ERROR_NO_MEMORY;
    if (error == XML_ERROR_NO_MEMORY)
        dy_set_error(cx, DY_NO_MEMORY, "out of memory");
    return dy_fail(cx, "it is damaged: %s in %s", XML_ErrorString(error), part);
}

bool dy_xml_parse(dy_context *cx, const dy_source *zip, const char *part,
                  const dy_xml_handlers *handlers, void *state) {
    dy_archive *archive = dy_archive_open_at(cx, zip, DY_ZIP, part);
    if (!archive && handlers->optional)
        return !dy_failed(cx);
    if (!archive)
        return dy_fail(cx, "it is damaged, or no workbook: the part %s is missing", part);
    parser *p = dy_object(cx, sizeof *p, destroy_parser);
    char *chunk = dy_alloc(cx, CHUNK_BYTES, 1);
    dy_buffer *text = dy_buffer_new(cx);
    if (!p || !chunk || !text)
        return false;
    *p = (parser){.xml = {.cx = cx, .state = state, .text = text},
                  .handlers = handlers,
                  .expat = XML_ParserCreate(NULL)};
    if (!p->expat)
        return fail_parsing(cx, p, part);
    XML_SetUserData(p->expat, p);
    XML_SetElementHandler(p->expat, on_open, on_close);
    XML_SetCharacterDataHandler(p->expat, on_text);
    XML_SetStartDoctypeDeclHandler(p->expat, on_doctype);
    for (size_t size = 1; size > 0 && !p->xml.done;) {
        if (!dy_archive_read(cx, archive, chunk, CHUNK_BYTES, &size))
            return false;
        if (XML_Parse(p->expat, chunk, (int)size, size == 0) != XML_STATUS_OK && !p->xml.done)
            return fail_parsing(cx, p, part);
    }
    return !dy_failed(cx);
}
