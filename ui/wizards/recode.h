/* The forms that make new variables of the marked ones, or of the current one. */
#ifndef UI_WIZARDS_RECODE_H
#define UI_WIZARDS_RECODE_H

#include "ui/pane.h"

extern const ui_pane_type ui_recode_wizard, ui_score_wizard;

/* Opens ui_recode_wizard to reverse scales. Its own `open` merges categories. */
void ui_open_reversing(ui_session *ui);

#endif
