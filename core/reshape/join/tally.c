#include "core/reshape/join/tally.h"

#include "core/reshape/join/search.h"

typedef struct {
    const dy_join *join;
    dy_join_match *match;
    int32_t *chosen;                  /* by node: the row that a join takes if it takes only one */
    _Atomic uint8_t *nodes;           /* whether a left row matches all of it */
    _Atomic uint8_t *passed;          /* by right row: whether it is a match that was not chosen */
    atomic_size_t matched, all_pairs; /* left rows that have a match, and their matches */
} tally_job;

/* One piece's share of the work. */
typedef struct {
    const tally_job *job;
    size_t matched, pairs;
} tally;

static inline int32_t choose(const dy_join *join, int32_t row, int32_t other) {
    return row < 0 || (other >= 0 && (other > row) == join->last) ? other : row;
}

/* Reading first keeps the cache line shared. */
static inline void mark(_Atomic uint8_t *flag) {
    if (!atomic_load_explicit(flag, memory_order_relaxed))
        atomic_store_explicit(flag, 1, memory_order_relaxed);
}

static void count_matches(void *data, size_t row, dy_places places, size_t node, int32_t first) {
    tally *self = data;
    const tally_job *job = self->job;
    int32_t *match = &job->match->matches[row], old = *match;
    int32_t next = node ? job->chosen[node] : first;
    self->matched += old < 0;
    self->pairs += (size_t)(places.to - places.from);
    *match = choose(job->join, old, next);
    if (node)
        mark(&job->nodes[node]);
    if (old >= 0)
        mark(&job->passed[*match == old ? next : old]);
}

static bool tally_piece(dy_context *cx, void *data, dy_piece piece) {
    tally_job *job = data;
    const dy_join *join = job->join;
    dy_join_match *match = job->match;
    tally self = {.job = job};
    size_t length = piece.end - piece.start;
    memset(match->matches + piece.start, -1, length * sizeof *match->matches);
    if (!dy_search_rows(cx, match->search, piece.start, length, count_matches, &self))
        return false;
    for (size_t row = piece.start; row < piece.end; row++)
        mark(&match->reached[match->matches[row]]);
    match->piece_rows[piece.index] =
        (join->multiple ? self.pairs : self.matched) * dy_join_yield(join, match, 0) +
        (length - self.matched) * dy_join_yield(join, match, -1);
    job->matched += self.matched;
    job->all_pairs += self.pairs;
    return true;
}

static int32_t *choose_by_node(dy_context *cx, const dy_join *join, const dy_join_search *search) {
    size_t nodes = 2 * search->leaves;
    int32_t *chosen = dy_alloc(cx, nodes, sizeof *chosen);
    if (!chosen)
        return NULL;
    memset(chosen, -1, nodes * sizeof *chosen);
    for (size_t place = 0; place < search->places; place++) {
        size_t leaf = search->leaves + place / DY_SEARCH_LEAF;
        chosen[leaf] = choose(join, chosen[leaf], search->rows[place]);
    }
    for (size_t node = nodes - 1; node > 1; node--)
        chosen[node / 2] = choose(join, chosen[node / 2], chosen[node]);
    return chosen;
}

/* Hands the marks of the nodes down to the right side's rows, and counts those. */
static void count_right_rows(const tally_job *job) {
    dy_join_match *match = job->match;
    const dy_join_search *search = match->search;
    for (size_t node = 2; node < 2 * search->leaves; node++)
        if (job->nodes[node / 2])
            mark(&job->nodes[node]);
    for (size_t place = 0; place < search->places; place++) {
        int32_t row = search->rows[place];
        match->covered[row] = match->reached[row] || job->passed[row] ||
                              job->nodes[search->leaves + place / DY_SEARCH_LEAF];
        match->counts.matched[DY_RIGHT] += match->covered[row];
        match->counts.used[DY_RIGHT] +=
            job->join->multiple ? match->covered[row] : match->reached[row];
    }
}

bool dy_tally_matches(dy_context *cx, const dy_join *join, dy_join_match *match) {
    const dy_join_search *search = match->search = dy_join_search_new(cx, join, match->keys);
    if (!search)
        return false;
    tally_job job = {.join = join,
                     .match = match,
                     .chosen = choose_by_node(cx, join, search),
                     .nodes = dy_alloc_zero(cx, 2 * search->leaves, sizeof *job.nodes),
                     .passed = dy_alloc_zero(cx, search->places, sizeof *job.passed)};
    match->covered = dy_alloc(cx, search->places, sizeof *match->covered);
    if (!job.chosen || !job.nodes || !job.passed || !match->covered ||
        !dy_parallel(cx, match->keys[DY_LEFT]->rows, DY_PIECE, tally_piece, &job))
        return false;
    count_right_rows(&job);
    match->counts.used[DY_LEFT] = match->counts.matched[DY_LEFT] = job.matched;
    match->counts.pairs = join->multiple ? job.all_pairs : job.matched;
    return true;
}
