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
/* The same for what the role has in force, which for the weight may be a design's. */
const char *ui_role_argument(dy_context *cx, const ui_table *table, ui_role role,
                             ui_spelling spelling);
/* The weight in force as a value; "" without one. */
const char *ui_weight_code(dy_context *cx, const ui_table *table, ui_spelling spelling);
/* The argument that weights by a design, which is given as code. */
const char *ui_design_weight_argument(dy_context *cx, const char *design);
/* The weight's argument for a function that gives spreads, and so takes weights for counts of rows.
 * A design's weights have no scale of their own, so they get a mean of 1. */
const char *ui_spread_weight_argument(dy_context *cx, const ui_table *table, ui_spelling spelling);
/* The first arguments of a summary such as qsu(): `wlddev, by = ~ income, w = ~ POP`. */
const char *ui_summary_arguments(dy_context *cx, const ui_table *table, bool spreads);

/* The call that takes a carried role off the value of `code`. */
const char *ui_role_removal(dy_context *cx, const char *code, ui_role role);
/* The same, where `code` gives the table; but just `code` if the table has no such role. */
const char *ui_without_role(dy_context *cx, const ui_table *table, const char *code, ui_role role);
/* Likewise without a design that is only on offer, for functions that follow any that they find. */
const char *ui_without_offered_design(dy_context *cx, const ui_table *table, const char *code);

#endif
