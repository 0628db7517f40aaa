/* The join wizard's fields, and the code that they stand for. Private to this folder. */
#ifndef UI_WIZARDS_JOIN_FORM_H
#define UI_WIZARDS_JOIN_FORM_H

#include "core/reshape/join/preview.h"
#include "ui/pane.h"

/* Of the fields that come in pairs, the left one plus a dy_side is that side's. */
enum {
    LEFT,
    RIGHT,
    PATH,
    KEYS,
    PARTNERS,
    HOW,
    MATCHES,
    CHECK,
    SHARED,
    NAME,
    SORT,
    ORIGIN,
    ONLY_LEFT,
    ONLY_RIGHT,
    FIX,
    FIELD_COUNT,
};

/* The choices of SHARED. Those of HOW are in the order of dy_join_kind. */
enum { SUFFIX_RIGHT, SUFFIX_BOTH, KEEP_LEFT, KEEP_RIGHT };

extern const ui_field ui_join_fields[FIELD_COUNT];

/* NULL while that side is not an open table. */
const ui_table *ui_join_table(const ui_session *ui, const ui_pane *pane, dy_side side);
const ui_names *ui_join_keys(const ui_pane *pane, dy_side side);
/* That is to be checked, such as "1:m"; NULL for none. */
const char *ui_join_relation(const ui_pane *pane);

/* These need both tables, with as many keys each. */

/* "x, y, on = ...", with `first` as x. */
const char *ui_compose_join_tables(ui_session *ui, const ui_pane *pane, dy_side first);
/* The arguments that join() and join_preview() have in common. */
const char *ui_compose_join_arguments(ui_session *ui, const ui_pane *pane);

#endif
