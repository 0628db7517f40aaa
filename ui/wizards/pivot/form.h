/* The pivot wizard's fields, and the code that they stand for. Private to this folder. */
#ifndef UI_WIZARDS_PIVOT_FORM_H
#define UI_WIZARDS_PIVOT_FORM_H

#include "core/reshape/pivot/pivot.h"
#include "ui/pane.h"

enum {
    HOW,
    NAME,
    IDS,
    VALUES,
    NAMES_FROM,
    LABELS_FROM,
    BETWEEN,
    NAMES_TO,
    VALUES_TO,
    LABELS_TO,
    MISSING,
    NAMES_AS,
    SEVERAL,
    FILL,
    SORT,
    UNUSED,
    ORDER,
    FIELD_COUNT,
};

/* The last choices of HOW. */
enum { FROM_STUBS = DY_PIVOT_RECAST + 1, TO_STUBS };

/* The choices of HOW begin in the order of dy_pivot_kind, and those of SEVERAL begin with the
 * built-in rules for a cell, in theirs. */
extern const ui_field ui_pivot_fields[FIELD_COUNT];

dy_pivot_kind ui_pivot_kind(const ui_pane *pane);
bool ui_pivot_is_by_stubs(const ui_pane *pane);
/* Code for the columns of a field; NULL when it has none. */
const char *ui_pivot_columns_code(ui_session *ui, const ui_pane *pane, size_t field);
/* Whether the rule for several values leaves empty cells to the field FILL. */
bool ui_pivot_takes_fill(const ui_pane *pane);
/* The value of empty cells; NULL where they stay missing, or the rule decides. */
const char *ui_pivot_fill_code(dy_context *cx, const ui_pane *pane);
/* The arguments of pivot() and of pivot_preview(). */
const char *ui_compose_pivot_arguments(ui_session *ui, const ui_pane *pane);

/* Whether all the stacked columns are named by numbers, so that the field NAMES_AS applies. */
bool ui_pivot_stacks_numbers(dy_context *cx, const ui_pane *pane);
/* The call that makes the new table, from those arguments. */
const char *ui_compose_pivot(dy_context *cx, const ui_pane *pane, const char *function,
                             const char *arguments);

#endif
