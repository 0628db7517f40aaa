/* Files of code. */
#ifndef DY_LANG_SCRIPT_H
#define DY_LANG_SCRIPT_H

#include "core/base/memory.h"

/* All its text. "-" is standard input. */
const char *dy_read_script(dy_context *cx, const char *path);
/* Whether the name is that of a script which the explorer saves. */
bool dy_is_script_path(const char *path);

#endif
