/* Code that the user types into a field, before it becomes part of a line. */
#ifndef UI_WIZARDS_EXPRESSION_H
#define UI_WIZARDS_EXPRESSION_H

#include "core/lang/syntax.h"
#include "core/table/table.h"

/* Why the text is not one expression, in terms of that text alone; NULL when it is one. */
const char *ui_expression_problem(dy_context *cx, const char *text);
/* The columns that the code names, each once, in that order. */
dy_table *ui_named_columns(dy_context *cx, const dy_table *data, const char *code);

#endif
