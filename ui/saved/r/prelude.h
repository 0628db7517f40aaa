/* The start of an R script: its settings, and the functions that its steps need beyond collapse. */
#ifndef UI_SAVED_R_PRELUDE_H
#define UI_SAVED_R_PRELUDE_H

#include "core/table/pool.h"

/* Defines .load(name) and .check(value, name), which read NAME.rds from the folder, and those of
 * the named functions that come from a package or have a definition. */
void ui_write_r_prelude(dy_context *cx, const char *folder, const dy_pool *functions,
                        dy_buffer *out);

#endif
