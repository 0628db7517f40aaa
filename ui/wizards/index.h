/* For panes that need a panel index. */
#ifndef UI_WIZARDS_INDEX_H
#define UI_WIZARDS_INDEX_H

#include "ui/pane.h"

/* Whether the current table has an index. If not, the wizard asks for one and then opens `pane`. */
bool ui_require_index(ui_session *ui, const ui_pane_type *pane);

#endif
