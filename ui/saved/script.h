/* The steps as a script for descry -f. */
#ifndef UI_SAVED_SCRIPT_H
#define UI_SAVED_SCRIPT_H

#include "core/base/memory.h"

struct ui_record;

/* The first line of a script, for descry or for R. */
#define UI_SCRIPT_HEADING "# Saved by descry " DESCRY_VERSION "\n"
/* A line that starts so gives the version of the script's format. Release 0.1 wrote none. From
 * version 2, a file on the command line takes the place of the one that its table is read from. */
#define UI_SCRIPT_FORMAT "# descry-script 2"
#define UI_SCRIPT_START                                                                            \
    UI_SCRIPT_HEADING UI_SCRIPT_FORMAT ": give NAME=FILE to read a table from another file\n"

/* Appends all the steps up to `last`. */
bool ui_write_script(dy_context *cx, const struct ui_record *last, dy_buffer *out);
bool ui_save_text(dy_context *cx, const dy_buffer *text, const char *path);

#endif
