/* Searching and reshaping nested lists. A table in a list is a leaf unless said otherwise. */
#ifndef DY_RESHAPE_NESTED_NESTED_H
#define DY_RESHAPE_NESTED_NESTED_H

#include "core/table/value.h"

typedef struct {
    /* `name` may be NULL. An error in the context ends the search. */
    bool (*matches)(dy_context *cx, void *test, const char *name, const dy_value *item);
    void *test;
    bool top_only;
    bool enter_tables; /* search the columns of tables too */
    bool keep_tree;    /* otherwise a list with one item left gives way to that item */
    bool invert;       /* leave out what matches, and keep the other leaves */
    /* The list that stands for a result such as a model; NULL for any other value. */
    const dy_value *(*parts)(dy_context *cx, const dy_value *item);
} dy_list_search;

/* The branches that lead to matches; an empty list when there are none. */
const dy_value *dy_list_extract(dy_context *cx, const dy_value *list, const dy_list_search *search);
/* False also on failure. */
bool dy_list_contains(dy_context *cx, const dy_value *list, const dy_list_search *search);

/* The same tree with each leaf replaced. */
typedef const dy_value *(*dy_leaf_function)(dy_context *cx, void *job, const dy_value *leaf);
const dy_value *dy_list_map(dy_context *cx, const dy_value *value, dy_leaf_function replace,
                            void *job);

size_t dy_list_depth(const dy_value *value, bool enter_tables);
/* Whether every leaf is data, and none a formula or a function. */
bool dy_list_is_data(const dy_value *value);

/* The first two levels change places. Inner items pair up by name if all have names, and else by
 * position; NULL stands in for one that is absent. Items that are all columns give columns. */
const dy_value *dy_list_transpose(dy_context *cx, const dy_value *list);

#endif
