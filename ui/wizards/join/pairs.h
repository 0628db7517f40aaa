/* The join wizard's pairs of spellings: those that join_pairs() proposes, and those of a table that
 * holds accepted ones. Private to this folder. */
#ifndef UI_WIZARDS_JOIN_PAIRS_H
#define UI_WIZARDS_JOIN_PAIRS_H

#include "ui/wizards/join/form.h"

/* Whether it is a table of accepted pairs. It may be NULL. */
bool ui_holds_pairs(const ui_table *table);
/* Fills the fields in, with nothing chosen. `proposed` is NULL while there are none to show. */
void ui_offer_pairs(ui_session *ui, ui_pane *pane, const dy_table *proposed);
bool ui_pairs_are_chosen(const ui_pane *pane);
/* The line that records the chosen pairs, and respells the right table's keys by them. */
const char *ui_compose_respelling(ui_session *ui, const ui_pane *pane);
/* Lists the chosen pairs, or the best ones while their field has the focus. Returns the area that
 * is left. */
ui_area ui_draw_pairs(ui_session *ui, const ui_pane *pane, ui_area area);

#endif
