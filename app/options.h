/* The command line. */
#ifndef APP_OPTIONS_H
#define APP_OPTIONS_H

#include "ui/explorer.h"

enum { APP_EXIT_BAD_DATA = 1, APP_EXIT_BAD_USAGE = 2 };

/* Code from -e, or from -f, whose path then says where an error is. */
typedef struct {
    const char *code, *path;
    bool is_saved; /* it was given as a file is, so the explorer reopens it */
} app_script;

typedef struct {
    ui_file *files;
    size_t file_count;
    app_script *scripts; /* in the order given */
    size_t script_count;
    dy_read_options read;
    dy_write_options write;
    const char *output, *r_script;
    int threads;
    bool timing, ascii, mouse, no_journal, no_startup, help, version;
} app_options;

/* Every error is one of usage. */
bool app_parse_options(dy_context *cx, int count, char **arguments, app_options *options);
void app_print_help(void);

#endif
