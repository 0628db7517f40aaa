/* Finding the rows of a join's right side that a left row matches, whatever the keys' relations.
 *
 * The right side is sorted by its equal keys and then by one of the others, the leading key, so a
 * left row's candidates are a run of places in that order, found by bisection. A tree over the
 * places knows the extremes of the remaining keys, so a search passes over the parts that cannot
 * match, and takes those that must match as a whole. */
#ifndef DY_RESHAPE_JOIN_SEARCH_H
#define DY_RESHAPE_JOIN_SEARCH_H

#include "core/reshape/join/match.h"

enum { DY_SEARCH_LEAF = 16 }; /* places under a leaf of the tree */

/* The places from `from` up to, and without, `to`. */
typedef struct {
    int32_t from, to;
} dy_places;

/* Both ends are included. Keys are compared as words: whole numbers that sort as the keys do, with
 * DY_MISSING below all others. */
typedef struct {
    int64_t low, high;
} dy_interval;

typedef struct {
    dy_relation relation;
    const dy_column *left; /* in a type that the right side's key has too */
    int64_t *words;        /* of the right side, by place */
    /* By node, for all keys but the leading one: the extremes of the words that are present, and
     * whether any is missing. */
    dy_interval *extremes;
    bool *gaps;
} dy_search_key;

/* Held by the scope, and may be read by several threads. */
struct dy_join_search {
    const dy_join *join;
    const dy_table *equal;            /* the left side's equal keys */
    const struct dy_matcher *matcher; /* of those; NULL when there are none */
    dy_places *groups;                /* by the first right row that has the equal keys */
    size_t count;                     /* of the other keys, of which the leading one is first */
    dy_search_key keys[DY_MOST_INEQUALITIES];
    size_t places;
    const int32_t *rows; /* by place */
    /* The leading key's word at the first place of each leaf. These few stay in cache. */
    int64_t *firsts;
    /* A power of two. Node 1 is the root, and node n has the children 2n and 2n + 1. */
    size_t leaves;
};

/* `keys` has each side's key columns. */
dy_join_search *dy_join_search_new(dy_context *cx, const dy_join *join,
                                   const dy_table *const keys[2]);

/* Left row `row` matches all of these places. They are those of `node`, unless that is 0: then
 * there is only one. `first` is the right row at the first of them. */
typedef void (*dy_match_visitor)(void *job, size_t row, dy_places places, size_t node,
                                 int32_t first);

/* Visits the matches of so many left rows, one row after another. */
bool dy_search_rows(dy_context *cx, const dy_join_search *search, size_t start, size_t count,
                    dy_match_visitor visit, void *job);

/* The words of at most DY_BLOCK rows: in `buffer`, or in place. */
const int64_t *dy_read_key_words(const dy_column *column, size_t start, size_t count,
                                 int64_t *buffer);

#endif
