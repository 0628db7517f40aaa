/* The explorer, as the program's entry point sees it. */
#ifndef UI_EXPLORER_H
#define UI_EXPLORER_H

#include "core/io/io.h"
#include "core/lang/eval/workspace.h"

typedef struct {
    const char *name; /* of its table */
    const char *path; /* "-" is standard input */
} ui_file;

typedef struct {
    const ui_file *files; /* to open, in order; with none, the file browser shows */
    size_t file_count;
    const char
        *script; /* the path of a saved script to reopen, which may take those files; or NULL */
    dy_read_options read;          /* from the command line */
    const dy_workspace *workspace; /* as the start-up script left it */
    const char *sample_folder;     /* NULL when the sample data was not found */
    int threads;
    bool ascii, mouse, journal;
} ui_options;

/* Runs until the user quits, and returns the exit status. */
int ui_explore(const ui_options *options);

#endif
