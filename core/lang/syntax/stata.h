/* For someone who types Stata: the key and the line that do the job here. */
#ifndef DY_LANG_SYNTAX_STATA_H
#define DY_LANG_SYNTAX_STATA_H

#include "core/base/memory.h"

/* For a line that starts with one of Stata's commands, such as `tab sex region`. NULL, without an
 * error, for any other. `table` is the code of the table to write the line for. */
const char *dy_stata_advice(dy_context *cx, const char *line, const char *table);

#endif
