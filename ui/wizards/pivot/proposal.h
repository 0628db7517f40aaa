/* What the pivot wizard starts with. */
#ifndef UI_WIZARDS_PIVOT_PROPOSAL_H
#define UI_WIZARDS_PIVOT_PROPOSAL_H

#include "ui/pane.h"

/* Fills the form, which has its columns, in: with the way back if the table came from a pivot, and
 * otherwise with a pivot that stacks columns. Marked columns are always stacked. */
void ui_propose_pivot(ui_session *ui, ui_pane *pane);

#endif
