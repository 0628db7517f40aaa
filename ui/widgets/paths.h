/* File names as people type them. */
#ifndef UI_WIDGETS_PATHS_H
#define UI_WIDGETS_PATHS_H

#include "core/lang/complete.h"

/* A copy with a leading ~/ replaced by the home folder. */
const char *ui_expand_path(dy_context *cx, const char *path);
/* The files whose names start as the path ends, in order; folders end in a slash. */
bool ui_complete_path(dy_context *cx, const char *path, dy_completion *completion);

#endif
