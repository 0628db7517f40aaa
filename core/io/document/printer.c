#include "core/io/document/document.h"

#include "core/report/printable.h"

#include <stdarg.h>
#include <stdio.h>

bool dy_put_markup(const dy_printer *to, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    char *text = dy_failed(to->cx) ? NULL : dy_alloc(to->cx, size + 1, 1);
    if (text)
        vsnprintf(text, size + 1, format, again);
    va_end(again);
    va_end(arguments);
    return text && dy_output_write(to->cx, to->output, text, size);
}

bool dy_put_escaped(const dy_printer *to, dy_text text, const char *(*spell)(int32_t point)) {
    text = dy_text_of(dy_failed(to->cx) ? NULL : dy_printable(to->cx, text, false));
    bool ok = text.data != NULL;
    for (size_t at = 0; ok && at < text.size;) {
        size_t start = at;
        const char *spelt = spell(dy_utf8_next(text, &at));
        ok = spelt ? dy_output_write(to->cx, to->output, spelt, strlen(spelt))
                   : dy_output_write(to->cx, to->output, text.data + start, at - start);
    }
    return ok;
}

static const char *spell_for_xml(int32_t point) {
    static const char *const spellings[128] = {
        ['<'] = "&lt;", ['>'] = "&gt;", ['&'] = "&amp;", ['"'] = "&quot;"};
    if (point == 0xFFFE || point == 0xFFFF) /* which XML forbids */
        return "&#xFFFD;";
    return point >= 0 && point < 128 ? spellings[point] : NULL;
}

bool dy_put_xml_text(const dy_printer *to, const char *text) {
    return dy_put_escaped(to, dy_text_of(text), spell_for_xml);
}
