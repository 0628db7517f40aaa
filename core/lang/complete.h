/* What may follow in a line that is still being typed. */
#ifndef DY_LANG_COMPLETE_H
#define DY_LANG_COMPLETE_H

#include "core/lang/eval/function.h"
#include "core/lang/eval/workspace.h"

enum { DY_MAX_CANDIDATES = 200 };

typedef struct {
    size_t start; /* a candidate replaces the code from here to its end */
    /* Ready to insert, as "fmean(", "cols = " or "`a name`": columns first, then arguments, tables
     * and functions. Letter case is ignored. */
    dy_pool *candidates;
    bool more;                   /* there were too many to list */
    const dy_function *function; /* of the innermost open call, or NULL */
    const char *parameters;      /* the signature that suits that call */
} dy_completion;

/* `code` ends at the caret. The columns are those of the tables that it names, and of `table`,
 * which may be NULL. */
bool dy_complete(dy_context *cx, const dy_workspace *workspace, const dy_table *table,
                 const char *code, dy_completion *completion);
/* Lists a candidate unless it is there or the list is full. NULL, from a failure, gives false. */
bool dy_completion_add(dy_context *cx, dy_completion *completion, const char *candidate);

#endif
