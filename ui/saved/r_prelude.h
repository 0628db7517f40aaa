/* The start of an R script: all that its steps need beyond collapse. */
#ifndef UI_SAVED_R_PRELUDE_H
#define UI_SAVED_R_PRELUDE_H

#include "core/base/memory.h"
#include "core/lang/syntax/tree.h"

/* Whether the function is called anywhere in the node. */
bool ui_code_calls(const dy_node *node, const char *function);

/* The functions that it is to define. */
typedef struct {
    /* .convert(table, mark, type = positions, ...) gives columns of text the types logical,
     * integer, double, date and datetime. */
    bool converts;
    bool cuts; /* .cut(lines, edges, phrases) puts tabs between aligned columns */
} ui_r_helpers;

/* For those parsed steps. */
void ui_write_r_prelude(dy_context *cx, const dy_node *const *programs, size_t count,
                        ui_r_helpers helpers, dy_buffer *out);

#endif
