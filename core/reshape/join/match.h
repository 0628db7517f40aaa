/* Matching the keys of a join: all that is known, and counted, before any row of it is made. */
#ifndef DY_RESHAPE_JOIN_MATCH_H
#define DY_RESHAPE_JOIN_MATCH_H

#include "core/group/groups.h"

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
    size_t key_count;
    dy_join_kind kind;
    bool multiple; /* every match, and not just the first */
    bool sort;
    bool keys_first;
    bool unique[2];               /* by side: declared to match once at most, as the report shows */
    const char *origin;           /* the name of a factor that says where a row is from, or NULL */
    const char *origin_levels[3]; /* left only, right only, both */
} dy_join;

typedef struct {
    size_t matched[2]; /* by side: rows whose key the other side has */
    size_t used[2];    /* the same, less those that taking the first match leaves out */
    size_t keys;       /* distinct keys that both sides have */
    size_t rows;       /* of the result */
} dy_join_counts;

/* The rows of one side, the seeker, look for theirs in the other. Held by the scope. */
typedef struct {
    dy_join_counts counts;
    const dy_table *keys[2];
    int32_t *matches;         /* for each row of the seeker: the first that it matches, or -1 */
    int32_t *leaders;         /* for each row sought: the first with its key; NULL if unique */
    _Atomic uint8_t *reached; /* for each row sought: whether it is in `matches` */
    dy_group_members members; /* by leader; only when several matches are to be made */
    size_t *piece_rows;       /* rows of the result from each DY_PIECE of the seeker */
} dy_join_match;

static inline dy_side dy_join_seeker(const dy_join *join) {
    return join->kind == DY_JOIN_RIGHT ? DY_RIGHT : DY_LEFT;
}

static inline bool dy_join_reaches(const dy_join_match *match, size_t row) {
    size_t leader = match->leaders ? (size_t)match->leaders[row] : row;
    return atomic_load_explicit(&match->reached[leader], memory_order_relaxed);
}

/* The rows of the result that a row of the seeker with this match gives. */
static inline size_t dy_join_yield(const dy_join *join, const dy_join_match *match, int32_t row) {
    if (row < 0)
        return join->kind != DY_JOIN_INNER && join->kind != DY_JOIN_SEMI;
    if (join->kind == DY_JOIN_ANTI)
        return 0;
    const int32_t *starts = match->members.starts;
    return starts ? (size_t)(starts[row + 1] - starts[row]) : 1;
}

/* Keys that cannot be compared are an error that names both types. */
bool dy_match_join(dy_context *cx, const dy_join *join, dy_join_match *match);
bool dy_join_keys_unique(dy_context *cx, const dy_join *join, const dy_join_match *match,
                         dy_side side, bool *unique);
/* The fewest leading keys, and at least `fewest`, that tell apart the rows that are sought. */
bool dy_join_keys_needed(dy_context *cx, const dy_join *join, const dy_join_counts *counts,
                         size_t fewest, size_t *needed);

/* left join: x[id] 3/4 (75%) <1:1st> y[id] 3/5 (60%), with the keys' types if asked for. */
const char *dy_join_report(dy_context *cx, const dy_join *join, const dy_join_counts *counts,
                           bool types);

#endif
