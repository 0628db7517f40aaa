/* The lower part of the pivot wizard: what the pivot would do. */
#ifndef UI_WIZARDS_PIVOT_OUTCOME_H
#define UI_WIZARDS_PIVOT_OUTCOME_H

#include "core/reshape/pivot/pivot.h"
#include "ui/pane.h"

/* Borrows everything. */
typedef struct {
    const dy_pivot_preview *preview; /* NULL while it is counted, or when it failed */
    const char *error, *notes;
    const ui_table *table;
    dy_pivot_kind kind;
    bool stubs;
    const char *empty;         /* what empty cells are: "empty, set to 0" */
    const char *rule, *effect; /* on several values: "sum", "adds them up" */
    bool drops;                /* that rule loses values */
} ui_pivot_outcome;

void ui_draw_pivot_outcome(ui_session *ui, ui_area area, const ui_pivot_outcome *outcome);

#endif
