/* Running a script on other files than those that it names. */
#ifndef APP_RERUN_H
#define APP_RERUN_H

#include "app/options.h"

/* In a script that the explorer saved, makes the read() that first gives the file's table its value
 * take that file, with the command line's reading options. False, perhaps with an error, if the
 * script is of another kind or has no such read(). */
bool app_redirect_read(dy_context *cx, const app_script *script, dy_node *program,
                       const ui_file *file, const dy_read_options *options);
/* Whether the explorer saved it, in a format that takes files from the command line. */
bool app_script_takes_files(const app_script *script);

#endif
