/* Matching the keys of a join: all that is known, and counted, before any row of it is made. */
#ifndef DY_RESHAPE_JOIN_MATCH_H
#define DY_RESHAPE_JOIN_MATCH_H

#include "core/group/groups.h"
#include "core/reshape/join/relation.h"

typedef enum {
    DY_JOIN_LEFT,
    DY_JOIN_RIGHT,
    DY_JOIN_INNER,
    DY_JOIN_FULL,
    DY_JOIN_SEMI,
    DY_JOIN_ANTI,
} dy_join_kind;

typedef enum { DY_LEFT, DY_RIGHT } dy_side;

typedef struct {
    const dy_table *table;
    const char *name;
    const size_t *keys; /* positions of columns, which pair up with the other side's */
    const char *suffix; /* for a name that both sides have; NULL leaves it */
    bool drop_shared;   /* such columns are left out instead */
} dy_join_input;

typedef struct {
    dy_join_input sides[2];
    size_t key_count;             /* with none, every row matches every row */
    const dy_relation *relations; /* by key; NULL when all are equal */
    dy_join_kind kind;
    bool multiple;        /* every match, and not just the first */
    bool last;            /* without `multiple`: the last match in place of the first */
    bool missing_differs; /* a missing key matches nothing */
    /* The left side seeks in every kind of join, a key takes the type that holds both sides', and
     * a suffix is repeated until the name is free. Relations, `last` and `missing_differs` need it.
     */
    bool as_dplyr;
    bool keep_keys; /* equal keys stay two columns, as the others always do */
    bool sort;
    bool keys_first;
    bool unique[2];               /* by side: declared to match once at most, as the report shows */
    const char *origin;           /* the name of a factor that says where a row is from, or NULL */
    const char *origin_levels[3]; /* left only, right only, both */
} dy_join;

typedef struct {
    size_t matched[2]; /* by side: rows whose key the other side has */
    size_t used[2];    /* the same, less those that taking the first match leaves out */
    size_t keys;       /* distinct keys that both sides have; 0 after a search */
    size_t pairs;      /* of a left and a right row that are joined */
    size_t rows;       /* of the result */
} dy_join_counts;

typedef struct dy_join_search dy_join_search; /* search.h */

/* The rows of one side, the seeker, look for theirs in the other. Held by the scope. */
typedef struct {
    dy_join_counts counts;
    const dy_table *keys[2];
    int32_t *matches;         /* for each row of the seeker: the first that it matches, or -1 */
    int32_t *leaders;         /* for each row sought: the first with its key; NULL if unique */
    _Atomic uint8_t *reached; /* for each row sought: whether it is in `matches` */
    dy_group_members members; /* by leader; only when several matches are to be made */
    size_t *piece_rows;       /* rows of the result from each DY_PIECE of the seeker */
    /* For a join that is more than a look-up of equal keys, in place of `leaders` and `members`. */
    const dy_join_search *search;
    bool *covered; /* for each row sought: whether any row matches it */
} dy_join_match;

static inline dy_relation dy_join_relation(const dy_join *join, size_t key) {
    return join->relations ? join->relations[key] : (dy_relation){0};
}

/* Whether it is the side's column of the key before, as for the two ends of a range. */
static inline bool dy_join_key_repeats(const dy_join *join, dy_side side, size_t key) {
    return join->relations && key > 0 &&
           join->sides[side].keys[key] == join->sides[side].keys[key - 1];
}

/* Whether the two sides' columns of that key become one. */
static inline bool dy_join_merges(const dy_join *join, size_t key) {
    return !join->keep_keys && dy_join_relation(join, key).comparison == DY_KEY_EQUAL;
}

static inline dy_side dy_join_seeker(const dy_join *join) {
    return join->kind == DY_JOIN_RIGHT && !join->as_dplyr ? DY_RIGHT : DY_LEFT;
}

/* Whether the result has the rows of that side that are joined to none. */
static inline bool dy_join_keeps_unmatched(const dy_join *join, dy_side side) {
    if (side == DY_RIGHT)
        return join->kind == DY_JOIN_RIGHT || join->kind == DY_JOIN_FULL;
    return join->kind == DY_JOIN_LEFT || join->kind == DY_JOIN_FULL || join->kind == DY_JOIN_ANTI;
}

static inline bool dy_join_reaches(const dy_join_match *match, size_t row) {
    if (match->covered)
        return match->covered[row];
    size_t leader = match->leaders ? (size_t)match->leaders[row] : row;
    return atomic_load_explicit(&match->reached[leader], memory_order_relaxed);
}

/* Whether a row that is sought is joined to any. */
static inline bool dy_join_uses(const dy_join *join, const dy_join_match *match, size_t row) {
    return join->multiple ? dy_join_reaches(match, row) : match->reached[row];
}

/* The rows of the result that a row of the seeker with this match gives. After a search, further
 * matches are not counted. */
static inline size_t dy_join_yield(const dy_join *join, const dy_join_match *match, int32_t row) {
    if (row < 0)
        return dy_join_keeps_unmatched(join, dy_join_seeker(join));
    if (join->kind == DY_JOIN_ANTI)
        return 0;
    const int32_t *starts = match->members.starts;
    return starts ? (size_t)(starts[row + 1] - starts[row]) : 1;
}

/* Keys that cannot be compared are an error that names both types. */
bool dy_match_join(dy_context *cx, const dy_join *join, dy_join_match *match);
/* Whether some row of that side is joined to several of the other. */
static inline bool dy_join_repeats(const dy_join_counts *counts, dy_side side) {
    return counts->pairs > counts->used[side];
}

bool dy_join_keys_unique(dy_context *cx, const dy_join *join, const dy_join_match *match,
                         dy_side side, bool *unique);
/* The fewest leading keys, and at least `fewest`, that tell apart the rows that are sought. */
bool dy_join_keys_needed(dy_context *cx, const dy_join *join, const dy_join_counts *counts,
                         size_t fewest, size_t *needed);

/* left join: x[id] 3/4 (75%) <1:1st> y[id] 3/5 (60%), with the keys' types if asked for. */
const char *dy_join_report(dy_context *cx, const dy_join *join, const dy_join_counts *counts,
                           bool types);

#endif
