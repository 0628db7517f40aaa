#include "core/reshape/join/search.h"

#include "core/group/match.h"

#include <math.h>

/* Left rows that are bisected in step, so that their cache misses overlap. */
enum { BATCH = 128 };

static const dy_interval nothing = {INT64_MAX, INT64_MIN};

/* The bits of doubles sort as whole numbers do once those of negative ones are turned round. */
static int64_t word_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

static double double_of(int64_t word) {
    uint64_t bits = word < 0 ? -(uint64_t)word : (uint64_t)word;
    double size;
    memcpy(&size, &bits, sizeof size);
    return word < 0 ? -size : size;
}

const int64_t *dy_read_key_words(const dy_column *column, size_t start, size_t count,
                                 int64_t *buffer) {
    if (!dy_type_is_real(column->type))
        return dy_read_integers(column, start, count, buffer);
    const double *values = (const double *)column->data + start;
    for (size_t i = 0; i < count; i++)
        buffer[i] = isnan(values[i]) ? DY_MISSING : word_of(values[i]);
    return buffer;
}

/* The words that are present, and no further from this one than the tolerance. */
static dy_interval surroundings(const dy_search_key *key, int64_t word) {
    dy_interval all = {DY_MISSING + 1, INT64_MAX};
    double tolerance = key->relation.tolerance;
    if (!key->relation.limited)
        return all;
    if (dy_type_is_real(key->left->type))
        return (dy_interval){word_of(double_of(word) - tolerance),
                             word_of(double_of(word) + tolerance)};
    int64_t steps = tolerance < 0x1p63 ? (int64_t)tolerance : INT64_MAX;
    return (dy_interval){word < all.low + steps ? all.low : word - steps,
                         word > all.high - steps ? all.high : word + steps};
}

/* The right side's words that a left one accepts. As in dplyr, missing equals missing. */
static inline dy_interval accepted(const dy_join_search *search, size_t k, int64_t word) {
    dy_key_comparison comparison = search->keys[k].relation.comparison;
    bool strict = comparison == DY_KEY_ABOVE || comparison == DY_KEY_BELOW;
    if (word == DY_MISSING)
        return strict || search->join->missing_differs ? nothing : (dy_interval){word, word};
    if (comparison == DY_KEY_BELOW && word == INT64_MAX)
        return nothing;
    dy_interval words = surroundings(&search->keys[k], word);
    if (comparison == DY_KEY_AT_LEAST || comparison == DY_KEY_ABOVE)
        words.high = word - strict;
    else if (comparison != DY_KEY_NEAR)
        words.low = word + strict;
    return words;
}

static inline bool holds(dy_interval interval, int64_t word) {
    return interval.low <= word && word <= interval.high;
}

/* The first of the places whose word is above the limit, or their end. */
static int32_t first_above(const int64_t *words, dy_places places, int64_t limit) {
    while (places.from < places.to) {
        int32_t middle = places.from + (places.to - places.from) / 2;
        if (words[middle] <= limit)
            places.from = middle + 1;
        else
            places.to = middle;
    }
    return places.from;
}

/* Those of the sorted places whose words are in the interval. Often an end is right already. */
static dy_places clip(const int64_t *words, dy_places places, dy_interval interval) {
    if (places.from < places.to && words[places.from] < interval.low)
        places.from = first_above(words, places, interval.low - 1);
    if (places.from < places.to && words[places.to - 1] > interval.high)
        places.to = first_above(words, places, interval.high);
    return places;
}

/* The search for one left row. */
typedef struct query {
    const dy_join_search *search;
    size_t row;
    dy_places places; /* that the equal keys and the leading key leave */
    dy_interval wanted[DY_MOST_INEQUALITIES];
    bool backwards;
    /* Is given the places that match, until it returns false. */
    bool (*take)(struct query *self, dy_places places, size_t node);
    size_t key; /* whose closest word is sought */
    bool found;
    int64_t closest;
    dy_match_visitor visit;
    void *job;
} query;

static bool scan(query *self, dy_places places) {
    const dy_join_search *search = self->search;
    for (int32_t i = 0; i < places.to - places.from; i++) {
        int32_t place = self->backwards ? places.to - 1 - i : places.from + i;
        size_t k = 1;
        while (k < search->count && holds(self->wanted[k], search->keys[k].words[place]))
            k++;
        if (k >= search->count && !self->take(self, (dy_places){place, place + 1}, 0))
            return false;
    }
    return true;
}

typedef enum { NONE, SOME, ALL } share;

/* How many of a node's places can meet the keys after the leading one. */
static share judge(const query *self, size_t node) {
    share result = ALL;
    for (size_t k = 1; k < self->search->count; k++) {
        const dy_search_key *key = &self->search->keys[k];
        dy_interval wanted = self->wanted[k], has = key->extremes[node];
        if (wanted.low == DY_MISSING ? !key->gaps[node]
                                     : has.low > wanted.high || has.high < wanted.low)
            return NONE;
        if (key->gaps[node] || has.low < wanted.low || has.high > wanted.high)
            result = SOME;
    }
    return result;
}

/* The node has `size` places from `first`. */
static bool descend(query *self, size_t node, int64_t first, int64_t size) {
    int64_t from = first > self->places.from ? first : self->places.from;
    int64_t to = first + size < self->places.to ? first + size : self->places.to;
    share matching = from < to ? judge(self, node) : NONE;
    if (matching == NONE)
        return true;
    dy_places places = {(int32_t)from, (int32_t)to};
    if (matching == ALL && to - from == size)
        return self->take(self, places, node);
    if (size == DY_SEARCH_LEAF)
        return scan(self, places);
    int64_t half = size / 2, back = self->backwards;
    return descend(self, 2 * node + (size_t)back, first + back * half, half) &&
           descend(self, 2 * node + (size_t)!back, first + !back * half, half);
}

static void walk(query *self) {
    if (self->places.to - self->places.from <= DY_SEARCH_LEAF)
        scan(self, self->places);
    else
        descend(self, 1, 0, (int64_t)self->search->leaves * DY_SEARCH_LEAF);
}

/* The leading key is sorted, so its closest word is the first that the walk meets. */
static bool take_closest(query *self, dy_places places, size_t node) {
    (void)node;
    const int64_t *words = self->search->keys[self->key].words;
    if (self->key == 0) {
        self->closest = words[self->backwards ? places.to - 1 : places.from];
        self->found = true;
        return false;
    }
    for (int32_t place = places.from; place < places.to; place++) {
        if (!self->found || (words[place] > self->closest) == self->backwards)
            self->closest = words[place];
        self->found = true;
    }
    return true;
}

static bool take_matches(query *self, dy_places places, size_t node) {
    self->visit(self->job, self->row, places, node, self->search->rows[places.from]);
    return true;
}

static void want(query *self, size_t k, dy_interval words) {
    self->wanted[k] = words;
    if (k == 0)
        self->places = clip(self->search->keys[0].words, self->places, words);
}

/* The highest or the lowest of the matches' words of a key, within those. */
static bool find_extreme(query self, size_t k, dy_interval words, bool highest, int64_t *extreme) {
    want(&self, k, words);
    self.key = k;
    self.backwards = highest;
    self.take = take_closest;
    if (words.low <= words.high)
        walk(&self);
    *extreme = self.closest;
    return self.found;
}

static inline bool lower_is_nearer(const dy_search_key *key, int64_t lower, int64_t word,
                                   int64_t higher) {
    if (dy_type_is_real(key->left->type))
        return !(double_of(word) - double_of(lower) > double_of(higher) - double_of(word));
    return (uint64_t)word - (uint64_t)lower <= (uint64_t)higher - (uint64_t)word;
}

/* Leaves only the closest word of the key wanted; false when nothing matches. */
static bool narrow(query *self, size_t k, int64_t word) {
    dy_interval wanted = self->wanted[k];
    dy_interval below = {wanted.low, word < wanted.high ? word : wanted.high};
    dy_interval above = {word > wanted.low ? word : wanted.low, wanted.high};
    int64_t lower = 0, higher = 0;
    bool has_lower = find_extreme(*self, k, below, true, &lower);
    bool has_higher = find_extreme(*self, k, above, false, &higher);
    if (has_lower && (!has_higher || lower_is_nearer(&self->search->keys[k], lower, word, higher)))
        higher = lower;
    want(self, k, (dy_interval){higher, higher});
    return has_lower || has_higher;
}

static void search_row(query *self, const int64_t *const *words, size_t i) {
    const dy_join_search *search = self->search;
    for (size_t k = 0; k < search->count; k++) {
        want(self, k, accepted(search, k, words[k][i]));
        if (self->wanted[k].low > self->wanted[k].high)
            return;
    }
    for (size_t k = 0; k < search->count && search->keys[k].relation.closest; k++)
        if (!narrow(self, k, words[k][i]))
            return;
    walk(self);
}

/* For each row, the first place of its group whose leading word is above its limit. */
static void bisect_together(const int64_t *sorted, const dy_places *groups, const int64_t *limits,
                            size_t count, int32_t *splits) {
    int32_t sizes[BATCH], longest = 0;
    for (size_t i = 0; i < count; i++) {
        splits[i] = groups[i].from;
        sizes[i] = groups[i].to - groups[i].from;
        longest = sizes[i] > longest ? sizes[i] : longest;
    }
    for (; longest > 1; longest -= longest / 2)
        for (size_t i = 0; i < count; i++) {
            int32_t half = sizes[i] / 2;
            splits[i] += half & -(int32_t)(sorted[splits[i] + half] <= limits[i]);
            sizes[i] -= half;
        }
    for (size_t i = 0; i < count; i++)
        splits[i] += sizes[i] > 0 && sorted[splits[i]] <= limits[i];
}

static inline int32_t leaves_before(int32_t place) {
    return place / DY_SEARCH_LEAF + (place % DY_SEARCH_LEAF > 0);
}

/* The same in two steps, of which only the second, within one leaf, waits for memory. */
static void bisect_by_leaves(const dy_join_search *search, const dy_places *groups,
                             const int64_t *limits, size_t count, int32_t *splits) {
    const int64_t *sorted = search->keys[0].words;
    dy_places runs[BATCH] = {0};
    for (size_t i = 0; i < count; i++)
        runs[i] = (dy_places){leaves_before(groups[i].from), leaves_before(groups[i].to)};
    bisect_together(search->firsts, runs, limits, count, splits);
    for (size_t i = 0; i < count; i++) {
        int64_t to = (int64_t)splits[i] * DY_SEARCH_LEAF, from = to - DY_SEARCH_LEAF;
        runs[i] = (dy_places){from > groups[i].from ? (int32_t)from : groups[i].from,
                              to < groups[i].to ? (int32_t)to : groups[i].to};
        __builtin_prefetch(&sorted[runs[i].from]);
        __builtin_prefetch(&sorted[runs[i].from + (runs[i].to - runs[i].from) / 2]);
        __builtin_prefetch(&sorted[runs[i].to]);
    }
    bisect_together(sorted, runs, limits, count, splits);
}

/* The places of the group that have the closest word, which is on one side of `split`. */
static inline dy_places closest_places(const dy_join_search *search, dy_places group, int32_t split,
                                       int64_t word) {
    const dy_search_key *key = &search->keys[0];
    const int64_t *sorted = key->words;
    dy_interval wanted = accepted(search, 0, word);
    bool lower = split > group.from && holds(wanted, sorted[split - 1]);
    bool higher = split < group.to && holds(wanted, sorted[split]);
    if (!lower && !higher)
        return (dy_places){0};
    int32_t place =
        split -
        (lower && (!higher || lower_is_nearer(key, sorted[split - 1], word, sorted[split])));
    int64_t closest = sorted[place];
    bool tied = (place > group.from && sorted[place - 1] == closest) ||
                (place + 1 < group.to && sorted[place + 1] == closest);
    return tied ? clip(sorted, group, (dy_interval){closest, closest})
                : (dy_places){place, place + 1};
}

/* The usual as-of join, with one closest key and no other inequality. Each step is a loop of its
 * own, so that many rows wait for memory at once. */
static void search_neighbours(query *self, const dy_places *groups, const int64_t *words,
                              size_t count) {
    const dy_join_search *search = self->search;
    bool above = search->keys[0].relation.comparison == DY_KEY_ABOVE;
    int64_t limits[BATCH];
    int32_t splits[BATCH], firsts[BATCH];
    dy_places found[BATCH];
    for (size_t i = 0; i < count; i++)
        limits[i] = words[i] - (above && words[i] != DY_MISSING);
    bisect_by_leaves(search, groups, limits, count, splits);
    for (size_t i = 0; i < count; i++)
        found[i] = closest_places(search, groups[i], splits[i], words[i]);
    for (size_t i = 0; search->places > 0 && i < count; i++)
        firsts[i] = search->rows[found[i].from];
    for (size_t i = 0; i < count; i++, self->row++) {
        self->places = found[i];
        if (search->places > 0 && found[i].to - found[i].from == 1)
            self->visit(self->job, self->row, found[i], 0, firsts[i]);
        else
            walk(self);
    }
}

static void find_groups(const dy_join_search *search, size_t start, size_t count,
                        dy_places *groups) {
    int32_t leaders[BATCH] = {0};
    uint8_t present[BATCH];
    if (search->matcher)
        dy_matcher_find(search->matcher, start, count, leaders);
    for (size_t k = 0; search->join->missing_differs && k < search->equal->count; k++) {
        dy_read_presence(search->equal->columns[k], start, count, present);
        for (size_t i = 0; i < count; i++)
            leaders[i] = present[i] ? leaders[i] : -1;
    }
    for (size_t i = 0; i < count; i++)
        groups[i] = leaders[i] < 0 ? (dy_places){0} : search->groups[leaders[i]];
}

bool dy_search_rows(dy_context *cx, const dy_join_search *search, size_t start, size_t count,
                    dy_match_visitor visit, void *job) {
    query self = {.search = search, .row = start, .take = take_matches, .visit = visit, .job = job};
    for (size_t end = start + count; self.row < end;) {
        size_t size = dy_min_size(BATCH, end - self.row);
        int64_t buffers[DY_MOST_INEQUALITIES][BATCH];
        const int64_t *words[DY_MOST_INEQUALITIES];
        dy_places groups[BATCH];
        find_groups(search, self.row, size, groups);
        for (size_t k = 0; k < search->count; k++)
            words[k] = dy_read_key_words(search->keys[k].left, self.row, size, buffers[k]);
        if (search->count == 1 && search->keys[0].relation.closest) {
            search_neighbours(&self, groups, words[0], size);
            continue;
        }
        for (size_t i = 0; i < size; i++, self.row++) {
            self.places = groups[i];
            search_row(&self, words, i);
        }
        if (!dy_proceed(cx))
            return false;
    }
    return dy_proceed(cx);
}
