/* What the top line offers. Nothing is applied unasked. */
#ifndef UI_SESSION_OFFERS_H
#define UI_SESSION_OFFERS_H

#include "ui/session/tabs.h"

/* Sets the tab's likely weight: the one that the file declared, or else a column named like one.
 * It also notes whether the names suggest a whole survey design. */
void ui_guess_weight(ui_session *ui, ui_tab *tab);
/* Looks, in the background, for a unit and a time that identify the table's first rows. */
void ui_guess_panel(ui_session *ui, ui_pane *pane);
/* Whether codes that are labelled as non-answers are not declared missing. */
bool ui_offers_declaring(const ui_table *table);

#endif
