/* The lower part of the join wizard: what the join would do. */
#ifndef UI_WIZARDS_JOIN_OUTCOME_H
#define UI_WIZARDS_JOIN_OUTCOME_H

#include "core/reshape/join/preview.h"
#include "ui/pane.h"

/* Borrows everything. */
typedef struct {
    const dy_join_preview *preview; /* NULL while it is counted, or when it failed */
    const char *error;
    const dy_table *diagnosis; /* as join_diagnose() gives it, or NULL */
    const char *names[2];
    const ui_names *keys;
    dy_join_kind kind;
    bool related;            /* some key is not equal */
    const char *check;       /* such as "1:m"; NULL for none */
    const char *shared_fate; /* of names that both sides have: "get suffixes" */
} ui_join_outcome;

void ui_draw_join_outcome(ui_session *ui, ui_area area, const ui_join_outcome *outcome);
/* One line on the commonest keys that only this side has; "" when there are none. */
const char *ui_unmatched_keys_text(ui_session *ui, const dy_join_preview *preview, dy_side side);

/* A line for each reason, where that one line has to share several. Returns the area that is left.
 */
ui_area ui_draw_mismatches(ui_session *ui, ui_area area, const dy_side_preview *side);

#endif
