/* Users' text made safe for a terminal, and measured in its cells.
 *
 * Text is printable once control characters, direction overrides and invalid bytes are spelt out
 * (\n, \x1b, \u202e), and with `ascii` all that is not ASCII. Every function here takes raw text;
 * doing it twice changes nothing. */
#ifndef DY_REPORT_PRINTABLE_H
#define DY_REPORT_PRINTABLE_H

#include "core/base/memory.h"
#include "core/base/text.h"

const char *dy_printable(dy_context *cx, dy_text text, bool ascii);
/* The cells that a character takes, 0 to 2; -1 for one that must be spelt out. */
int dy_point_width(int32_t point);
/* The cells that the text takes once printable. */
size_t dy_text_width(dy_text text);
/* The same, but at most `limit`, past which it does not look. */
size_t dy_text_width_within(dy_text text, size_t limit, bool ascii);

/* Printable and at most `width` cells wide, ending in an ellipsis where it was cut. It reads only
 * what it keeps, so the text may be huge. */
const char *dy_clip(dy_context *cx, dy_text text, size_t width, bool ascii);
/* Printable lines of at most `width` cells, broken at line ends, at spaces, and failing that
 * anywhere. There is at least one and at most `limit`, the last of which is then clipped. */
const char **dy_wrap(dy_context *cx, dy_text text, size_t width, size_t limit, bool ascii,
                     size_t *count);

#endif
