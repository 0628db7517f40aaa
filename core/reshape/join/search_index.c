/* Sorting a join's right side, and building the tree that search.c walks. */
#include "core/group/match.h"
#include "core/group/order.h"
#include "core/reshape/join/search.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

/* Text goes by code point and factors by level, so both become ranks among the two sides' values.
 */
static bool rank_together(dy_context *cx, const dy_column *pair[2]) {
    bool contradicting;
    const dy_column *both = dy_column_stack(cx, pair, 2, &contradicting);
    const dy_groups *groups = both ? dy_group_column(cx, both, DY_GROUPS_SORTED) : NULL;
    int64_t *ranks = groups ? dy_alloc(cx, groups->count, sizeof *ranks) : NULL;
    if (!ranks)
        return false;
    for (size_t id = 0; id < groups->count; id++)
        ranks[id] = dy_is_missing(groups->keys->columns[0], id) ? DY_MISSING : (int64_t)id;
    both = dy_column_lookup(cx, dy_column_of_integers(cx, DY_INTEGER, ranks, groups->count),
                            groups->ids);
    size_t split = pair[DY_LEFT]->length;
    pair[DY_LEFT] = dy_column_slice(cx, both, 0, split);
    pair[DY_RIGHT] = dy_column_slice(cx, both, split, pair[DY_RIGHT]->length);
    return pair[DY_LEFT] && pair[DY_RIGHT];
}

static bool make_alike(dy_context *cx, const dy_column *pair[2]) {
    dy_type left = pair[DY_LEFT]->type, right = pair[DY_RIGHT]->type;
    if (dy_type_is_coded(left) || dy_type_is_coded(right))
        return rank_together(cx, pair);
    if (dy_type_is_real(left) == dy_type_is_real(right))
        return true;
    dy_side whole = dy_type_is_real(left) ? DY_RIGHT : DY_LEFT;
    pair[whole] = dy_column_cast(cx, pair[whole], pair[!whole]->type);
    return pair[whole] != NULL;
}

/* The closest keys come first, as they narrow the matches in turn and the first does so fastest. */
static bool divide_keys(dy_context *cx, const dy_table *const keys[2], dy_table *const equal[2],
                        const dy_column **right, dy_join_search *search) {
    const dy_join *join = search->join;
    for (size_t i = 0; i < 2 * join->key_count; i++) {
        size_t k = i % join->key_count;
        dy_relation relation = dy_join_relation(join, k);
        const dy_column *pair[] = {keys[DY_LEFT]->columns[k], keys[DY_RIGHT]->columns[k]};
        if (relation.closest != (i < join->key_count))
            continue;
        if (relation.comparison == DY_KEY_EQUAL) {
            for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
                if (!dy_table_add(cx, equal[side], dy_table_name(keys[side], k), pair[side]))
                    return false;
            continue;
        }
        if (search->count == DY_MOST_INEQUALITIES)
            return dy_fail(cx, "a join takes at most %d inequalities", DY_MOST_INEQUALITIES);
        if (!make_alike(cx, pair))
            return false;
        right[search->count] = pair[DY_RIGHT];
        search->keys[search->count++] =
            (dy_search_key){.relation = relation, .left = pair[DY_LEFT]};
    }
    return true;
}

/* `leading` is the right side's leading key, or NULL. */
static bool sort_places(dy_context *cx, const dy_table *equal, const dy_column *leading,
                        dy_join_search *search) {
    dy_sort_key order[2];
    size_t count = 0;
    int32_t *leaders = NULL;
    if (equal->count > 0) {
        search->matcher = dy_matcher_new(cx, search->equal, equal);
        leaders = search->matcher ? dy_matcher_leaders(cx, search->matcher) : NULL;
        order[count++] = (dy_sort_key){
            .column =
                leaders ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, equal->rows, leaders) : NULL};
    }
    if (leading)
        order[count++] = (dy_sort_key){.column = leading, .missing_first = true};
    if (dy_failed(cx))
        return false;
    search->rows = count ? dy_order(cx, order, count) : dy_rows_in_turn(cx, equal->rows);
    search->groups = dy_alloc_zero(cx, equal->rows + 1, sizeof *search->groups);
    if (!search->rows || !search->groups)
        return false;
    for (int32_t place = 0; (size_t)place < equal->rows; place++) {
        dy_places *group = &search->groups[leaders ? leaders[search->rows[place]] : 0];
        *group = (dy_places){group->to ? group->from : place, place + 1};
    }
    return true;
}

static int64_t *sorted_words(dy_context *cx, const dy_join_search *search,
                             const dy_column *column) {
    int64_t *words =
        dy_alloc_zero(cx, search->places + 1, sizeof *words); /* an empty run reads one */
    column = words ? dy_column_take(cx, column, search->rows, search->places) : NULL;
    if (!column)
        return NULL;
    for (size_t start = 0; start < search->places; start += DY_BLOCK) {
        size_t count = dy_block_size(start, search->places);
        memmove(words + start, dy_read_key_words(column, start, count, words + start),
                count * sizeof *words);
    }
    return words;
}

static void widen(dy_interval *extremes, dy_interval by) {
    extremes->low = by.low < extremes->low ? by.low : extremes->low;
    extremes->high = by.high > extremes->high ? by.high : extremes->high;
}

static bool grow_tree(dy_context *cx, const dy_join_search *search, dy_search_key *key) {
    size_t nodes = 2 * search->leaves;
    key->extremes = dy_alloc(cx, nodes, sizeof *key->extremes);
    key->gaps = dy_alloc_zero(cx, nodes, sizeof *key->gaps);
    if (!key->extremes || !key->gaps)
        return false;
    for (size_t node = 0; node < nodes; node++)
        key->extremes[node] = (dy_interval){INT64_MAX, INT64_MIN};
    for (size_t place = 0; place < search->places; place++) {
        size_t leaf = search->leaves + place / DY_SEARCH_LEAF;
        if (key->words[place] == DY_MISSING)
            key->gaps[leaf] = true;
        else
            widen(&key->extremes[leaf], (dy_interval){key->words[place], key->words[place]});
    }
    for (size_t node = nodes - 1; node > 1; node--) {
        widen(&key->extremes[node / 2], key->extremes[node]);
        key->gaps[node / 2] |= key->gaps[node];
    }
    return true;
}

dy_join_search *dy_join_search_new(dy_context *cx, const dy_join *join,
                                   const dy_table *const keys[2]) {
    dy_join_search *search = dy_alloc(cx, 1, sizeof *search);
    dy_table *equal[] = {dy_table_new(cx, keys[DY_LEFT]->rows),
                         dy_table_new(cx, keys[DY_RIGHT]->rows)};
    if (!search || !equal[DY_LEFT] || !equal[DY_RIGHT])
        return NULL;
    *search = (dy_join_search){
        .join = join, .equal = equal[DY_LEFT], .places = keys[DY_RIGHT]->rows, .leaves = 1};
    while (search->leaves * DY_SEARCH_LEAF < search->places)
        search->leaves *= 2;
    const dy_column *right[DY_MOST_INEQUALITIES] = {0};
    if (!divide_keys(cx, keys, equal, right, search) ||
        !sort_places(cx, equal[DY_RIGHT], right[0], search))
        return NULL;
    for (size_t k = 0; k < search->count; k++) {
        search->keys[k].words = sorted_words(cx, search, right[k]);
        if (!search->keys[k].words || (k > 0 && !grow_tree(cx, search, &search->keys[k])))
            return NULL;
    }
    search->firsts = dy_alloc_zero(cx, search->leaves + 1, sizeof *search->firsts);
    if (!search->firsts)
        return NULL;
    for (size_t place = 0; search->count > 0 && place < search->places; place += DY_SEARCH_LEAF)
        search->firsts[place / DY_SEARCH_LEAF] = search->keys[0].words[place];
    return search;
}
