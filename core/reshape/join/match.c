#include "core/reshape/join/match.h"

#include "core/group/match.h"
#include "core/reshape/join/tally.h"

enum { PREFETCHED_ROWS = 32 };

static const dy_table *key_table(dy_context *cx, const dy_join *join, dy_side side) {
    const dy_join_input *input = &join->sides[side];
    dy_table *keys = dy_table_new(cx, input->table->rows);
    for (size_t k = 0; keys && k < join->key_count; k++)
        if (!dy_table_add_unique(cx, keys, dy_table_name(input->table, input->keys[k]),
                                 input->table->columns[input->keys[k]]))
            return NULL;
    return keys;
}

static bool check_types(dy_context *cx, const dy_join *join) {
    const dy_join_input *x = &join->sides[DY_LEFT], *y = &join->sides[DY_RIGHT];
    for (size_t k = 0; k < join->key_count; k++) {
        const dy_column *a = x->table->columns[x->keys[k]], *b = y->table->columns[y->keys[k]];
        if (!dy_columns_comparable(a, b))
            return dy_fail(cx,
                           "cannot join `%s` of %s (%s) to `%s` of %s (%s): convert one of them",
                           dy_table_name(x->table, x->keys[k]), x->name, dy_type_name(a->type),
                           dy_table_name(y->table, y->keys[k]), y->name, dy_type_name(b->type));
        dy_relation relation = dy_join_relation(join, k);
        if ((relation.limited || relation.comparison == DY_KEY_NEAR) &&
            (dy_type_is_coded(a->type) || dy_type_is_coded(b->type)))
            return dy_fail(cx, "`%s` and `%s` have no distance: that needs numbers or dates",
                           dy_table_name(x->table, x->keys[k]),
                           dy_table_name(y->table, y->keys[k]));
    }
    return true;
}

typedef struct {
    const dy_join *join;
    const dy_matcher *matcher;
    dy_join_match *match;
    atomic_size_t matched, pairs;
} seek_job;

static bool seek_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    seek_job *job = data;
    const dy_join_match *match = job->match;
    _Atomic uint8_t *reached = match->reached;
    size_t matched = 0, pairs = 0;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        int32_t *matches = match->matches + start;
        dy_matcher_find(job->matcher, start, count, matches);
        for (size_t i = 0; i < count; i++) {
            int32_t later = matches[dy_min_size(i + PREFETCHED_ROWS, count - 1)];
            __builtin_prefetch((void *)&reached[later]);
            matched += matches[i] >= 0;
            /* Reading first keeps the cache line shared. There is an entry for -1 too. */
            if (!atomic_load_explicit(&reached[matches[i]], memory_order_relaxed))
                atomic_store_explicit(&reached[matches[i]], 1, memory_order_relaxed);
        }
        for (size_t i = 0; match->members.starts && i < count; i++)
            pairs += matches[i] < 0 ? 0 : dy_join_yield(job->join, match, matches[i]);
    }
    if (!match->members.starts)
        pairs = matched;
    match->piece_rows[piece.index] =
        (job->join->kind == DY_JOIN_ANTI ? 0 : pairs) +
        (piece.end - piece.start - matched) * dy_join_yield(job->join, match, -1);
    job->pairs += pairs;
    job->matched += matched;
    return true;
}

static bool find_repeats(dy_context *cx, const dy_join *join, const dy_matcher *matcher,
                         size_t rows, dy_join_match *match) {
    if (dy_matcher_distinct(matcher) == rows)
        return true;
    match->leaders = dy_matcher_leaders(cx, matcher);
    if (!match->leaders || !join->multiple || join->kind == DY_JOIN_ANTI)
        return match->leaders != NULL;
    dy_groups groups = {.rows = rows, .count = rows};
    groups.ids = dy_column_wrap(cx, DY_INTEGER, DY_INT32, rows, match->leaders);
    return groups.ids && dy_list_members(cx, &groups, &match->members);
}

static bool look_up(dy_context *cx, const dy_join *join, dy_join_match *match) {
    dy_side seeker = dy_join_seeker(join), sought = !seeker;
    size_t sought_rows = match->keys[sought]->rows;
    seek_job job = {.join = join, .match = match};
    job.matcher = dy_matcher_new(cx, match->keys[seeker], match->keys[sought]);
    if (!job.matcher || !find_repeats(cx, join, job.matcher, sought_rows, match) ||
        !dy_parallel(cx, match->keys[seeker]->rows, DY_PIECE, seek_piece, &job))
        return false;
    dy_join_counts *counts = &match->counts;
    for (size_t row = 0; row < sought_rows; row++) {
        counts->keys += atomic_load_explicit(&match->reached[row], memory_order_relaxed);
        counts->matched[sought] += dy_join_reaches(match, row);
    }
    counts->used[seeker] = counts->matched[seeker] = job.matched;
    counts->used[sought] = join->multiple ? counts->matched[sought] : counts->keys;
    counts->pairs = job.pairs;
    return true;
}

bool dy_match_join(dy_context *cx, const dy_join *join, dy_join_match *match) {
    dy_side seeker = dy_join_seeker(join), sought = !seeker;
    size_t rows = join->sides[seeker].table->rows, sought_rows = join->sides[sought].table->rows;
    size_t pieces = dy_piece_count(rows, DY_PIECE);
    *match = (dy_join_match){.keys = {key_table(cx, join, DY_LEFT), key_table(cx, join, DY_RIGHT)}};
    if (!match->keys[DY_LEFT] || !match->keys[DY_RIGHT] || !check_types(cx, join))
        return false;
    match->matches = dy_alloc(cx, rows, sizeof *match->matches);
    match->piece_rows = dy_alloc(cx, pieces, sizeof *match->piece_rows);
    match->reached = dy_alloc_zero(cx, sought_rows + 1, sizeof *match->reached);
    if (!match->matches || !match->piece_rows || !match->reached)
        return false;
    match->reached++; /* past the entry for -1 */
    bool searches = join->relations || join->last || join->missing_differs || join->key_count == 0;
    if (!(searches ? dy_tally_matches : look_up)(cx, join, match))
        return false;
    dy_join_counts *counts = &match->counts;
    counts->rows = dy_join_keeps_unmatched(join, sought) ? sought_rows - counts->used[sought] : 0;
    for (size_t piece = 0; piece < pieces; piece++)
        counts->rows += match->piece_rows[piece];
    return true;
}

bool dy_join_keys_unique(dy_context *cx, const dy_join *join, const dy_join_match *match,
                         dy_side side, bool *unique) {
    const dy_table *keys = match->keys[side];
    if (!match->search && side != dy_join_seeker(join)) {
        *unique = !match->leaders;
        return true;
    }
    /* The counts tell of the rows that matched, which may be all but one. */
    *unique = match->search || match->counts.matched[side] == match->counts.keys;
    if (!*unique || keys->rows - match->counts.keys < 2)
        return true;
    size_t count = 0;
    const int32_t *rows = dy_distinct_rows(cx, keys->columns, keys->count, &count);
    *unique = count == keys->rows;
    dy_drop(cx, rows);
    return rows != NULL;
}

/* Whether the first `count` keys tell apart the rows that are sought. As in collapse, from the
 * third key on, only the rows that the keys before it reach are considered. */
static bool tell_apart(dy_context *cx, const dy_join *join, size_t count, bool *apart) {
    dy_side sought = !dy_join_seeker(join);
    dy_join shorter = *join;
    shorter.multiple = false;
    shorter.key_count = count;
    const dy_table *keys = key_table(cx, &shorter, sought);
    size_t rows = join->sides[sought].table->rows, distinct = 0;
    if (!keys || !dy_distinct_rows(cx, keys->columns, keys->count, &distinct))
        return false;
    *apart = distinct == rows;
    if (*apart || count <= 2)
        return true;
    dy_join_match match;
    int32_t *reached = dy_alloc(cx, rows, sizeof *reached);
    shorter.key_count--;
    if (!reached || !dy_match_join(cx, &shorter, &match))
        return false;
    for (size_t row = 0, at = 0; row < rows; row++)
        if (dy_join_reaches(&match, row))
            reached[at++] = (int32_t)row;
    keys = dy_table_take(cx, keys, reached, match.counts.matched[sought]);
    if (!keys || !dy_distinct_rows(cx, keys->columns, keys->count, &distinct))
        return false;
    *apart = distinct == keys->rows;
    return true;
}

bool dy_join_keys_needed(dy_context *cx, const dy_join *join, const dy_join_counts *counts,
                         size_t fewest, size_t *needed) {
    *needed = join->key_count;
    if (join->relations || counts->matched[!dy_join_seeker(join)] > counts->keys)
        return true;
    /* A search by halves, after a first try without the last key, which usually settles it. */
    for (size_t count = *needed - 1; fewest < *needed; count = (fewest + *needed) / 2) {
        dy_scope scope = dy_scope_open(cx);
        bool apart;
        if (!tell_apart(cx, join, count, &apart))
            return false;
        dy_scope_close(cx, scope);
        if (apart)
            *needed = count;
        else
            fewest = count + 1;
    }
    return true;
}
