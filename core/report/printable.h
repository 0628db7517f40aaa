/* Users' text made safe for a terminal, and measured in its cells. */
#ifndef DY_REPORT_PRINTABLE_H
#define DY_REPORT_PRINTABLE_H

#include "core/base/memory.h"
#include "core/base/text.h"

/* A copy in which control characters, direction overrides and invalid bytes are spelt out, and with
 * `ascii` all that is not ASCII. */
const char *dy_printable(dy_context *cx, dy_text text, bool ascii);
/* The cells that printable text takes. */
size_t dy_text_width(dy_text text);

#endif
