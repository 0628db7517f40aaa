/* The XML parts of a workbook, streamed from its zip. Names come without their prefixes, which
 * differ from one program to the next. */
#ifndef DY_IO_SHEETS_XML_H
#define DY_IO_SHEETS_XML_H

#include "core/io/stream/source.h"

typedef struct {
    dy_context *cx;
    void *state;
    dy_buffer *text; /* gathered while `gathering` is set; the handlers empty it */
    bool gathering;
    bool done; /* a handler sets it, or an error, to stop */
} dy_xml;

typedef struct {
    void (*open)(dy_xml *xml, const char *element, const char **attributes);
    void (*close)(dy_xml *xml, const char *element); /* may be NULL */
    bool optional; /* otherwise a part that is absent is an error */
} dy_xml_handlers;

enum { DY_XML_ESCAPE_BYTES = 7 };

static inline bool dy_is_named(const char *name, const char *wanted) {
    return name[0] == wanted[0] && strcmp(name, wanted) == 0;
}

bool dy_xml_parse(dy_context *cx, const dy_source *zip, const char *part,
                  const dy_xml_handlers *handlers, void *state);
/* "" when there is none. */
const char *dy_xml_attribute(const char **attributes, const char *name);
/* The gathered text, with escapes such as _x000D_ undone. */
dy_text dy_xml_string(dy_xml *xml);
/* The code unit of such an escape at the start of the text, or -1. */
int32_t dy_xml_escape_at(dy_text text);

#endif
