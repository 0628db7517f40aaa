/* Carrying on from a saved script: each of its lines becomes a step again, and so can be undone. */
#ifndef UI_SAVED_REOPEN_H
#define UI_SAVED_REOPEN_H

#include "ui/session.h"

/* The files take the place of those that the script reads its tables of the same names from. A
 * script that would write files asks first. */
void ui_reopen_script(ui_session *ui, const char *path, const ui_file *files, size_t count);

#endif
