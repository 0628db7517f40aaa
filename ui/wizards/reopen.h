/* For files that need settings before they can be read at all. */
#ifndef UI_WIZARDS_REOPEN_H
#define UI_WIZARDS_REOPEN_H

#include "ui/pane.h"

/* Opens the reopen form on a file that no table has yet. On success the pane below closes too. */
void ui_open_with_settings(ui_session *ui, const char *path);

#endif
