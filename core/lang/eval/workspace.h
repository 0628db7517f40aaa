/* Named values and settings, and running code against them.
 *
 * Values are immutable, so a copy of a workspace is cheap and is a snapshot: the explorer runs each
 * line on a copy, adopts it on success, and keeps the old one for undo. */
#ifndef DY_LANG_EVAL_WORKSPACE_H
#define DY_LANG_EVAL_WORKSPACE_H

#include "core/lang/syntax/parsed.h"
#include "core/stats/random.h"
#include "core/table/value.h"

/* What set_collapse sets. */
typedef struct {
    bool remove_missing; /* na.rm */
    bool sort;
    bool stub;
    int verbose;
    int digits;
    int threads; /* 0: the context's */
    /* What options() sets. */
    int lonely_rule; /* survey.lonely.psu, as a dy_lonely_rule; 0 is "fail" */
    int few_cases;   /* descry.few.cases: an estimate from fewer rows is marked */
    double
        large_error; /* descry.large.error: so is one whose relative standard error is above it */
} dy_settings;

/* What becomes of the value that was evaluated last. */
typedef enum {
    DY_SHOWN_AT_TOP, /* if it is a whole statement's */
    DY_NOT_SHOWN,    /* as an assignment's, a loop's and write()'s */
    DY_PRINTED,      /* also if a block or a loop has no use for it */
} dy_showing;

/* Who is handed what print() gives inside a block or a loop. Without `show` it is dropped. */
typedef struct {
    bool (*show)(dy_context *cx, void *job, const dy_value *value);
    void *job;
} dy_viewer;

typedef struct dy_workspace {
    dy_settings settings;
    dy_random random; /* only that of the user's own workspace is used */
    dy_pool *names;   /* in order of first assignment */
    const dy_value **values;
    size_t count, capacity;
    int scripts_running; /* by source(), one within the other */
    dy_parsed *parsed;   /* a copy has its own, so that it can run on another thread */
    const char *source;  /* borrowed: the code whose statement is running */
    dy_showing showing;
    dy_viewer viewer; /* a copy has none */

    /* A function that is running has a workspace of its own. These two are borrowed for that long,
     * and are NULL in the user's. */
    struct dy_workspace *outer;  /* where names that it lacks are looked up; may be NULL */
    struct dy_workspace *caller; /* in which the call stands */
    int depth;                   /* how many of the user's functions are running */
    uintptr_t stack;             /* where the stack stood when the first of them began */
} dy_workspace;

dy_workspace *dy_workspace_new(dy_context *cx);
dy_workspace *dy_workspace_copy(dy_context *cx, const dy_workspace *workspace);
/* With the same settings but no values, for code that the user's names must not reach. It is for
 * use on the thread that runs `workspace`. */
dy_workspace *dy_workspace_local(dy_context *cx, dy_workspace *workspace);
/* Its own value of that name; NULL, without an error, when there is none. */
const dy_value *dy_workspace_own(const dy_workspace *workspace, const char *name);
/* The same, or else that of an outer workspace. */
const dy_value *dy_workspace_get(const dy_workspace *workspace, const char *name);
bool dy_workspace_set(dy_context *cx, dy_workspace *workspace, const char *name,
                      const dy_value *value);
bool dy_workspace_remove(dy_context *cx, dy_workspace *workspace, const char *name);

static inline const char *dy_workspace_name(const dy_workspace *workspace, size_t position) {
    return dy_pool_text(workspace->names, position).data;
}

/* By the name that set_collapse() gives it. */
const dy_value *dy_setting(dy_context *cx, const dy_settings *settings, const char *name);

/* One statement of a parsed program. An assignment gives the new value of its name. */
const dy_value *dy_execute(dy_context *cx, dy_workspace *workspace, const dy_node *statement);
/* Parses and runs code, and gives its last statement's value. */
const dy_value *dy_run(dy_context *cx, dy_workspace *workspace, const char *code);
/* Whether the value of the statement that has just run is meant to be shown. */
static inline bool dy_statement_shows(const dy_workspace *workspace) {
    return workspace->showing != DY_NOT_SHOWN;
}

#endif
