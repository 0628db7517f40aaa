/* The second way into the recode form. */
#ifndef UI_WIZARDS_RECODE_H
#define UI_WIZARDS_RECODE_H

#include "ui/registry.h"

/* Opens ui_recode_wizard to reverse scales. Its own `open` merges categories. */
void ui_open_reversing(ui_session *ui);

#endif
