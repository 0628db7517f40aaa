/* Roles as code. No pane or wizard spells one itself. NULL on failure, and for NULL names. */
#ifndef UI_ROLES_CODE_H
#define UI_ROLES_CODE_H

#include "ui/session.h"

/* How a function wants columns. */
typedef enum {
    UI_AS_FORMULA, /* ~ a + b */
    UI_AS_NAMES,   /* a, or list(a, b), where the table's columns are in scope */
    UI_AS_VECTORS, /* table$a, or list(table$a, table$b), where they are not */
} ui_spelling;

/* Those columns as one value; "" when there are none. */
const char *ui_spell_columns(dy_context *cx, const ui_table *table, const ui_names *names,
                             ui_spelling spelling);
/* The argument that gives those columns the role, such as ", by = ~ a + b"; "" without columns. */
const char *ui_columns_argument(dy_context *cx, const ui_table *table, ui_role role,
                                const ui_names *names, ui_spelling spelling);
/* The same for the columns that the role has in force. */
const char *ui_role_argument(dy_context *cx, const ui_table *table, ui_role role,
                             ui_spelling spelling);
/* The first arguments of a summary such as qsu(): `wlddev, by = ~ income, w = ~ POP`. */
const char *ui_summary_arguments(dy_context *cx, const ui_table *table);

/* The call that takes a carried role off the value of `code`. */
const char *ui_role_removal(dy_context *cx, const char *code, ui_role role);
/* The same, where `code` gives the table; but just `code` if the table has no such role. */
const char *ui_without_role(dy_context *cx, const ui_table *table, const char *code, ui_role role);

#endif
