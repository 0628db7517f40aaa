/* The steps as a script for R, with a folder of .rds files beside it.
 *
 * The folder has the inputs as descry read them. A step that R is not known to get right is not run
 * there: the script loads its result from the folder, and saving warns of that. The script ends by
 * comparing its tables with descry's, so that a difference which nobody foresaw is not silent. */
#ifndef UI_SAVED_R_SCRIPT_H
#define UI_SAVED_R_SCRIPT_H

#include "core/base/file_log.h"
#include "core/lang/eval/workspace.h"

/* It retains all that it is given, and can be handed to another thread. */
typedef struct ui_r_script ui_r_script;

/* `start` is the workspace after so many steps, which the script cannot show. */
ui_r_script *ui_r_script_new(dy_context *cx, const dy_workspace *start, size_t steps_before);
/* A step that has run, the workspace that it left, and the log of its files or NULL. */
bool ui_r_script_add(dy_context *cx, ui_r_script *script, const char *line,
                     const dy_workspace *workspace, const dy_file_log *files);
bool ui_r_script_save(dy_context *cx, const ui_r_script *script, const char *path);
/* "steps-data" for "steps.R". */
const char *ui_r_data_folder(dy_context *cx, const char *path);

#endif
