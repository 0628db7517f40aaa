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
    RELATED, /* the key whose relation the next three show */
    RELATION,
    WITHIN,
    UP_TO,
    HOW,
    MATCHES,
    CHECK,
    SHARED,
    NAME,
    SORT,
    ORIGIN,
    ONLY_LEFT,
    ONLY_RIGHT,
    PAIRS,
    REUSE,
    FIX,
    FIELD_COUNT,
};

/* The choices of SHARED. Those of HOW are in the order of dy_join_kind. */
enum { SUFFIX_RIGHT, SUFFIX_BOTH, KEEP_LEFT, KEEP_RIGHT };

/* The first member of the wizard's struct. Its pointers are retained, and may be NULL. */
typedef struct {
    ui_pane pane;
    const ui_names *relations; /* see relations.h */
    bool relating;             /* the user has asked for their fields */
    const dy_table *proposed;  /* as join_pairs() gives it */
} ui_join_pane;

extern const ui_field ui_join_fields[FIELD_COUNT];

/* NULL while that side is not an open table. */
const ui_table *ui_join_table(const ui_session *ui, const ui_pane *pane, dy_side side);
const ui_names *ui_join_keys(const ui_pane *pane, dy_side side);
/* Whether it is semi_join() or anti_join(), which have no options. */
bool ui_join_only_filters(const ui_pane *pane);
/* That is to be checked, such as "1:m"; NULL for none. */
const char *ui_join_check(const ui_pane *pane);

/* These need both tables, with as many keys each. */

/* "x, y, on = ..." of the equal keys, with `first` as x; NULL when there are none. */
const char *ui_compose_join_tables(ui_session *ui, const ui_pane *pane, dy_side first);
/* The arguments of join_preview(). */
const char *ui_compose_join_arguments(ui_session *ui, const ui_pane *pane);
/* The call that makes the new table. */
const char *ui_compose_join(ui_session *ui, const ui_pane *pane);

#endif
