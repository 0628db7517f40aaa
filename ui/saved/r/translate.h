/* One step as R code, or the reason why R cannot be trusted with it. */
#ifndef UI_SAVED_R_TRANSLATE_H
#define UI_SAVED_R_TRANSLATE_H

#include "core/base/file_log.h"
#include "core/lang/eval/workspace.h"

/* The step has run: it turned `before` into `after`, and read the files of the log, if any. */
typedef struct {
    const dy_node *program;
    const dy_workspace *before, *after;
    const dy_file_log *files;
    dy_workspace *designed; /* the tables whose survey designs R has; the translation adds to it */
} ui_r_step;

typedef struct {
    const char *code;     /* NULL when there is an obstacle */
    const char *obstacle; /* a clause such as "R has no psdescr()" */
    dy_pool *functions;   /* the names of those that the code calls */
    /* What each read() gave, in order. The code loads them from the files of these names. */
    dy_workspace *inputs;
} ui_r_translation;

/* The inputs' names start with `prefix`. All that it gives is held by the scope. */
bool ui_translate_for_r(dy_context *cx, const ui_r_step *step, const char *prefix,
                        ui_r_translation *translation);

#endif
