/* The line of code that mends the keys of a join, by the steps of core/reshape/join/repair.h.
 * Each repair is tried by running its code, so the line that is offered does what was counted. */
#ifndef DY_LANG_FUNCTIONS_RESHAPE_JOIN_REPAIR_H
#define DY_LANG_FUNCTIONS_RESHAPE_JOIN_REPAIR_H

#include "core/lang/eval/workspace.h"
#include "core/reshape/join/match.h"

/* Held by the scope. */
typedef struct {
    const char *problem; /* "letter case and spaces"; NULL when nothing would help */
    const char *line;    /* assigns the mended tables to their own names */
    size_t matched[2];   /* rows of each side that would then match */
} dy_join_repair;

bool dy_repair_join(dy_context *cx, dy_workspace *workspace, const dy_join *join,
                    dy_join_repair *repair);

#endif
