/* Running without the explorer. These print their own errors. */
#ifndef APP_BATCH_H
#define APP_BATCH_H

#include "app/options.h"

/* Runs $XDG_CONFIG_HOME/descry/startup.R, if there is one, and shows none of its values. */
bool app_run_startup(dy_context *cx, dy_workspace *workspace);
/* Reads the files, runs the code and writes the result. */
bool app_run_batch(dy_context *cx, dy_workspace *workspace, const app_options *options);

#endif
