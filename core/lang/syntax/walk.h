/* The one walk over a syntax tree. It knows which names the code binds itself and which it takes
 * from outside, so a visitor never has to. */
#ifndef DY_LANG_SYNTAX_WALK_H
#define DY_LANG_SYNTAX_WALK_H

#include "core/lang/syntax/tree.h"

/* A node, and the way down to it from where the walk began. */
typedef struct dy_visit {
    const dy_node *node;
    const struct dy_visit *parent; /* NULL at the start */
    size_t position;               /* among the parent's children */
} dy_visit;

typedef enum {
    DY_WALK_INTO, /* go on with the node's children */
    DY_WALK_PAST, /* leave its children out */
    DY_WALK_STOP,
} dy_walk_step;

typedef dy_walk_step (*dy_visitor)(const dy_visit *at, void *job);

/* Visits each node before its children, from left to right. True if the visitor stopped the walk.
 * A NULL node has nothing to visit. */
bool dy_walk(const dy_node *node, dy_visitor visit, void *job);

typedef enum {
    DY_NO_NAME,     /* the node is something else */
    DY_NAME_FREE,   /* a column in reach, or else a value of the workspace */
    DY_NAME_OWNER,  /* the `a` of a$b, which is never a column */
    DY_NAME_MEMBER, /* the `b` of a$b */
    DY_NAME_BOUND,  /* the code itself gives it its value */
} dy_name_use;

dy_name_use dy_use_of_name(const dy_visit *at);

/* Whether it is a name whose value comes from outside the code. */
static inline bool dy_is_outer_name(const dy_visit *at) {
    dy_name_use use = dy_use_of_name(at);
    return use == DY_NAME_FREE || use == DY_NAME_OWNER;
}

#endif
