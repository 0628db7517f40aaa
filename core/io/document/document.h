/* Documents as HTML, LaTeX and SVG, and what they share with the other formats that write text. */
#ifndef DY_IO_DOCUMENT_DOCUMENT_H
#define DY_IO_DOCUMENT_DOCUMENT_H

#include "core/io/format.h"
#include "core/report/document.h"

dy_document_writer dy_write_html, dy_write_latex, dy_write_svg;

typedef struct {
    dy_context *cx;
    dy_output *output;
} dy_printer;

/* Markup, which is written as it is. Once anything has failed, these do nothing. */
bool dy_put_markup(const dy_printer *to, const char *format, ...) DY_PRINTF(2, 3);
/* Users' text, made printable. `spell` gives what stands for a character, or NULL if it may stay.
 */
bool dy_put_escaped(const dy_printer *to, dy_text text, const char *(*spell)(int32_t point));
/* As the text or an attribute of an HTML or SVG element. */
bool dy_put_xml_text(const dy_printer *to, const char *text);

/* Without a title, the drawing has neither that nor the facts above it. */
bool dy_put_svg(const dy_printer *to, const struct dy_drawing *drawing, const char *title,
                const char *facts);

#endif
