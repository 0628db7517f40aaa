/* Code that the user types into a field, before it becomes part of a line. */
#ifndef UI_WIZARDS_EXPRESSION_H
#define UI_WIZARDS_EXPRESSION_H

#include "core/base/memory.h"

/* Both are NULL when nothing has been typed, and on failure. */
typedef struct {
    const char *code;    /* without any comment or semicolon, which would break the line */
    const char *problem; /* why the text is not one expression, in terms of that text alone */
} ui_expression;

/* `if_assignment` is the problem with text such as `x = 1`. */
ui_expression ui_read_expression(dy_context *cx, const char *text, const char *if_assignment);

#endif
