/* Merging categories by questions: which values go together, and what they are to be called. */
#ifndef UI_WIZARDS_MERGING_H
#define UI_WIZARDS_MERGING_H

#include "ui/pane.h"

/* `arguments` follows the column in a call of merge_categories(). */
typedef void (*ui_merged)(ui_session *ui, ui_pane *pane, const char *arguments);

/* Asks for one new category after another, until Esc. After each, `take` gets all so far, among
 * which the other values are categories of their own. The pane is a form. */
void ui_ask_merging(ui_session *ui, ui_pane *pane, const char *column, ui_merged take);

#endif
