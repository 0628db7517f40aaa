/* Each likely column is sketched, every pair of sketches is rated, and the best pairs are tried as
 * real joins, one more at a time, until they identify the rows of a side. */
#include "core/reshape/join/keys.h"

#include "core/group/match.h"
#include "core/reshape/join/match.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum {
    SKETCH_SIZE = 1024,
    FOLDED_SIZE = 96,
    FEWEST_COLUMNS = 12, /* of each table are looked at, and more as the budget of cells allows */
    MOST_COLUMNS = 150,
    CELL_BUDGET = 20000000,
    MOST_TRIES = 12,
    TESTED_ROWS = 256, /* of a column of doubles, for fractions */
    FEWEST_SHARED = 3, /* values that are no coincidence */
};

/* A column's distinct values whose hashes lie below a threshold. Two columns then sample the same
 * values, so that their overlap shows however long they are. */
typedef struct {
    size_t position, distinct;
    char name[FOLDED_SIZE];
    bool text, unique;
    uint64_t threshold;
    size_t count;
    uint64_t hashes[2 * SKETCH_SIZE];
} sketch;

typedef struct {
    const sketch *sides[2];
    double score;
    bool last_resort; /* it is a second key only if the rows are then identified */
} candidate;

/* In lower case, without spaces, and for names without punctuation either. */
static dy_text fold(dy_text text, bool name, char *out) {
    size_t size = 0;
    for (size_t i = 0; i < text.size && size + 1 < FOLDED_SIZE; i++) {
        unsigned char byte = (unsigned char)text.data[i];
        if (byte >= 0x80 || (name ? isalnum(byte) : !isspace(byte)))
            out[size++] = (char)(byte < 0x80 ? tolower(byte) : byte);
    }
    out[size] = '\0';
    return (dy_text){out, size};
}

static uint64_t hash_value(const dy_column *column, size_t row) {
    char buffer[DY_NUMBER_SIZE], folded[FOLDED_SIZE];
    int64_t number;
    if (column->type == DY_INTEGER) {
        number = dy_get_integer(column, row);
    } else {
        dy_text text = fold(dy_get_text(column, row, buffer), false, folded);
        if (!dy_parse_integer(text, &number))
            return dy_hash_text(text);
    }
    return dy_hash_word((uint64_t)number);
}

bool dy_could_be_key(const dy_column *column) {
    size_t step = column->length / TESTED_ROWS + 1;
    for (size_t row = 0; column->type == DY_DOUBLE && row < column->length; row += step)
        if (fabs(fmod(dy_get_double(column, row), 1)) > 0)
            return false;
    return column->type != DY_LOGICAL;
}

static int compare_hashes(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

static bool draw_sketch(dy_context *cx, const dy_column *column, sketch *out) {
    dy_scope scope = dy_scope_open(cx);
    const int32_t *rows = dy_distinct_rows(cx, &column, 1, &out->distinct);
    if (!rows)
        return false;
    out->text = dy_type_is_coded(column->type);
    out->unique = out->distinct == column->length;
    out->threshold =
        out->distinct <= SKETCH_SIZE ? UINT64_MAX : UINT64_MAX / out->distinct * SKETCH_SIZE;
    out->count = 0;
    for (size_t i = 0; i < out->distinct && out->count < DY_COUNT(out->hashes); i++) {
        if (i % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
        if (dy_is_missing(column, (size_t)rows[i]))
            continue;
        out->hashes[out->count] = hash_value(column, (size_t)rows[i]);
        out->count += out->hashes[out->count] <= out->threshold;
    }
    qsort(out->hashes, out->count, sizeof *out->hashes, compare_hashes);
    dy_scope_close(cx, scope);
    return true;
}

/* Of the leading columns, and of later ones whose names the other table has too. */
static sketch *draw_sketches(dy_context *cx, const dy_table *table, const dy_table *other,
                             size_t *count) {
    size_t leading =
        dy_max_size(FEWEST_COLUMNS, dy_min_size(MOST_COLUMNS, CELL_BUDGET / (table->rows + 1)));
    size_t most = dy_min_size(table->count, 2 * leading);
    sketch *sketches = dy_alloc(cx, most, sizeof *sketches);
    *count = 0;
    for (size_t position = 0; sketches && position < table->count && *count < most; position++) {
        const char *name = dy_table_name(table, position);
        if ((*count >= leading && !dy_table_column(other, name)) ||
            !dy_could_be_key(table->columns[position]))
            continue;
        sketch *next = &sketches[(*count)++];
        next->position = position;
        fold(dy_text_of(name), true, next->name);
        if (!draw_sketch(cx, table->columns[position], next))
            return NULL;
    }
    return sketches;
}

/* The share of the smaller set of values that the larger has; NaN when the samples cannot tell. */
static double overlap(const sketch *a, const sketch *b, size_t *common) {
    uint64_t threshold = a->threshold < b->threshold ? a->threshold : b->threshold;
    const sketch *small = a->distinct <= b->distinct ? a : b, *large = small == a ? b : a;
    size_t seen = 0, at = 0;
    for (*common = 0; seen < small->count && small->hashes[seen] <= threshold; seen++) {
        while (at < large->count && large->hashes[at] < small->hashes[seen])
            at++;
        *common += at < large->count && large->hashes[at] == small->hashes[seen];
    }
    return seen ? (double)*common / (double)seen : NAN;
}

/* Small numbers overlap by chance, so they need names that agree; text need not. A score ranks the
 * same name above a related one, and that above values alone; a score of 0 rules the pair out. */
static candidate rate(const sketch *a, const sketch *b) {
    size_t common;
    double share = overlap(a, b, &common);
    bool named = strlen(a->name) > 1 && strlen(b->name) > 1;
    bool same = a->name[0] && strcmp(a->name, b->name) == 0;
    bool related = named && (strstr(a->name, b->name) || strstr(b->name, a->name));
    bool unique = a->unique || b->unique;
    double score = (isnan(share) ? 0.5 : share) + 0.5 * unique +
                   0.02 * log2((double)dy_min_size(a->distinct, b->distinct) + 1);
    bool text = a->text && b->text, convincing = common >= FEWEST_SHARED;
    candidate pair = {.sides = {a, b}};
    if (same && !(share < 0.1))
        pair.score = score + 2;
    else if (share >= 0.5 && (related || (text && convincing)))
        pair.score = score + 1 + 0.5 * related;
    else if (same || (share >= 0.8 && unique && (text || convincing)) ||
             (text && common > 0 && (related || share >= 0.3)))
        pair = (candidate){.sides = {a, b}, .score = score / 10, .last_resort = true};
    return pair;
}

static int compare_candidates(const void *a, const void *b) {
    const candidate *x = a, *y = b;
    if (x->score != y->score)
        return x->score > y->score ? -1 : 1;
    dy_side side = x->sides[DY_LEFT] == y->sides[DY_LEFT] ? DY_RIGHT : DY_LEFT;
    return x->sides[side]->position < y->sides[side]->position ? -1 : 1;
}

static bool is_taken(const dy_key_proposal *proposal, const candidate *pair) {
    for (size_t k = 0; k < proposal->count; k++)
        for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
            if (proposal->keys[side][k] == pair->sides[side]->position)
                return true;
    return false;
}

static void insert_key(dy_key_proposal *proposal, const candidate *pair) {
    size_t at = proposal->count++;
    for (; at > 0 && proposal->keys[DY_LEFT][at - 1] > pair->sides[DY_LEFT]->position; at--)
        for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
            proposal->keys[side][at] = proposal->keys[side][at - 1];
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++)
        proposal->keys[side][at] = pair->sides[side]->position;
}

typedef struct {
    size_t matches;  /* distinct keys; 0 too for keys that need mending first */
    bool identifies; /* the rows of either side */
} trial;

static bool try_keys(dy_context *cx, const dy_table *x, const dy_table *y,
                     const dy_key_proposal *proposal, trial *outcome) {
    *outcome = (trial){0};
    for (size_t k = 0; k < proposal->count; k++)
        if (!dy_columns_comparable(x->columns[proposal->keys[DY_LEFT][k]],
                                   y->columns[proposal->keys[DY_RIGHT][k]]))
            return true;
    dy_scope scope = dy_scope_open(cx);
    dy_join join = {.sides = {{.table = x, .keys = proposal->keys[DY_LEFT]},
                              {.table = y, .keys = proposal->keys[DY_RIGHT]}},
                    .key_count = proposal->count};
    dy_join_match match;
    if (!dy_match_join(cx, &join, &match))
        return false;
    outcome->matches = match.counts.keys;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT && !outcome->identifies; side++)
        if (!dy_join_keys_unique(cx, &join, &match, side, &outcome->identifies))
            return false;
    dy_scope_close(cx, scope);
    return true;
}

/* Takes the best pair, and further ones that tell more rows apart, until one side is identified.
 * A pair that brings that about is taken unless it loses most matches. */
static bool choose(dy_context *cx, const dy_table *x, const dy_table *y, const candidate *pairs,
                   size_t count, dy_key_proposal *proposal) {
    trial best = {0}, next;
    for (size_t i = 0, tries = 0; i < count && tries < MOST_TRIES && !best.identifies; i++) {
        if (proposal->count == DY_MOST_PROPOSED_KEYS)
            break;
        if (is_taken(proposal, &pairs[i]))
            continue;
        dy_key_proposal longer = *proposal;
        insert_key(&longer, &pairs[i]);
        if (!try_keys(cx, x, y, &longer, &next))
            return false;
        next.identifies |= pairs[i].sides[DY_LEFT]->unique || pairs[i].sides[DY_RIGHT]->unique;
        bool needs_mending = next.matches == 0 && (best.matches == 0 || tries == 1);
        bool helps = !pairs[i].last_resort && (next.matches > best.matches || needs_mending);
        bool completes = next.identifies && next.matches > 0 && 2 * next.matches >= best.matches;
        if (tries++ == 0 || helps || completes) {
            *proposal = longer;
            best = next;
        }
    }
    return true;
}

dy_key_proposal *dy_propose_keys(dy_context *cx, const dy_table *x, const dy_table *y) {
    dy_scope scope = dy_scope_open(cx);
    size_t left_count = 0, right_count = 0, count = 0;
    const sketch *left = draw_sketches(cx, x, y, &left_count);
    const sketch *right = left ? draw_sketches(cx, y, x, &right_count) : NULL;
    candidate *pairs = right ? dy_alloc(cx, left_count * right_count, sizeof *pairs) : NULL;
    dy_key_proposal *proposal = pairs ? dy_alloc_zero(cx, 1, sizeof *proposal) : NULL;
    if (!proposal)
        return NULL;
    for (size_t i = 0; i < left_count * right_count; i++) {
        pairs[count] = rate(&left[i / right_count], &right[i % right_count]);
        count += pairs[count].score > 0;
    }
    qsort(pairs, count, sizeof *pairs, compare_candidates);
    return dy_scope_return(cx, scope, choose(cx, x, y, pairs, count, proposal) ? proposal : NULL);
}
