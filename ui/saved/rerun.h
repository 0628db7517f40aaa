/* Running a saved script on other files than those that it names. */
#ifndef UI_SAVED_RERUN_H
#define UI_SAVED_RERUN_H

#include "core/lang/syntax/tree.h"
#include "ui/explorer.h"

/* The code with the read() that first gives the file's table its value taking that file, and those
 * reading options in place of its own. NULL, without an error, if it has no such read(). */
const char *ui_redirect_read(dy_context *cx, const char *code, const ui_file *file,
                             const dy_read_options *options);
/* Whether the explorer saved it, in a format that takes files from the command line. */
bool ui_script_takes_files(const char *code);
/* The file of a statement that is just `name <- read("file", ...)`; else NULL. */
const char *ui_file_read_by(const dy_node *statement);

#endif
