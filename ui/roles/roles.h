/* A table's roles: the columns that every pane honours, such as the weight. Each role is a row of
 * the table in roles.c, and ui/roles/code.h alone writes them into lines of the language.
 *
 * A role is either chosen or carried. A chosen one is picked with a key and kept by the explorer. A
 * carried one is set by a verb, such as findex_by(), and travels on the table itself. */
#ifndef UI_ROLES_ROLES_H
#define UI_ROLES_ROLES_H

#include "ui/widgets/names.h"

typedef struct ui_table ui_table;

/* In the order in which the top line shows them. */
typedef enum {
    UI_ROLE_NONE,
    UI_ROLE_PANEL,
    UI_ROLE_GROUPED,
    UI_ROLE_BY,
    UI_ROLE_WEIGHT,
    UI_ROLE_DESIGN, /* in place of columns it has a few words, such as "15 strata" */
    UI_ROLE_END,
    UI_FIRST_ROLE = UI_ROLE_NONE + 1,
} ui_role;

typedef struct {
    const char *name; /* on the top line and in the journal, so it never changes */
    bool spaced;      /* its columns are shown as "iso3c · year", and not with commas */

    /* Of a chosen role. */
    const char *noun;              /* "groups", as in "no groups" */
    bool (*accept)(dy_type type);  /* the columns that can have it; NULL for all */
    bool single;                   /* it is one column: the first, of a role that stands in */
    bool announces_loss;           /* the user is told when a step takes its column away */
    const char *formula_parameter; /* that takes it in functions of a table, such as qsu() */
    const char *vector_parameter;  /* and in functions of a column, such as fmean() */

    /* Of a carried role. */
    const ui_names *(*carried)(dy_context *cx, const dy_roles *roles); /* no names if absent */
    const char *remover;   /* the function that takes it off a table */
    ui_role stands_in_for; /* a chosen role that its columns fill while that has none */
} ui_role_info;

const ui_role_info *ui_role_info_of(ui_role role);

static inline const char *ui_role_name(ui_role role) {
    return ui_role_info_of(role)->name;
}

/* The names of the columns that a table keeps for a carried role; none for NULL. */
const ui_names *ui_names_of_columns(dy_context *cx, const dy_table *keys);

/* The chosen role of that name; UI_ROLE_NONE when there is none. */
ui_role ui_role_named(const char *name);

/* The columns of every role. Each is retained. */
typedef struct {
    const ui_names *of[UI_ROLE_END];
} ui_roles;

/* Retains the new and releases the old. With NULL for `from`, every role gets `otherwise`. */
void ui_copy_roles(ui_roles *to, const ui_roles *from, const ui_names *otherwise);

/* The role's columns, or else those of a role that stands in for it. NULL on failure. */
const ui_names *ui_role_in_force(dy_context *cx, const ui_table *table, ui_role role);
/* Whether a survey design is in force. One that a file declared is only on offer. */
bool ui_has_design(const ui_table *table);
/* Whether a weight is in force: a design's, or else the chosen one. */
bool ui_is_weighted(const ui_table *table);
/* The column that this weight comes from, or NULL. For code, see ui_weight_code. */
const char *ui_weight(const ui_table *table);
/* Whether the column makes the groups, the weight or the design, and so is no measurement. */
bool ui_has_role(const ui_table *table, const ui_names *by, const char *name);
/* The table's columns that name the units of its panel. NULL on failure. */
const ui_names *ui_panel_units(dy_context *cx, const ui_table *table);

#endif
