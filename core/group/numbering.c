/* A small range of words indexes an array, few distinct words are hashed, and many are sorted. */
#include "core/group/numbering.h"

#include "core/group/radix.h"
#include "core/group/slots.h"
#include "core/table/convert.h"
#include "core/table/route.h"
#include "core/table/take.h"

typedef struct {
    const dy_words *words;
    dy_numbering *result;
    dy_slots slots;
    dy_pairs sorted;
    size_t *runs_before; /* for each piece of `sorted` */
    /* A bit for each row that is the first of its group, and the bits before each 64 of them. Each
     * thread flips bits in a copy of its own, and these are merged into the first. */
    uint64_t *leaders;
    size_t copies;
    int32_t *leaders_before;
    dy_column *ids;
    dy_column *id_of_word; /* for narrow words in direct slots, unless they are the ids */
} number_job;

/* For a pass over that many items. */
static bool start_leaders(dy_context *cx, number_job *job, size_t items) {
    size_t size = dy_piece_count(job->words->rows, 64);
    job->copies = dy_min_size(dy_threads(cx), dy_piece_count(items, DY_PIECE));
    job->leaders = dy_alloc_zero(cx, job->copies * size, sizeof *job->leaders);
    job->leaders_before = dy_alloc(cx, size, sizeof *job->leaders_before);
    return job->leaders && job->leaders_before;
}

static inline uint64_t *own_leaders(const number_job *job, dy_piece piece) {
    return job->leaders + piece.thread * dy_piece_count(job->words->rows, 64);
}

static inline void flip_bit(uint64_t *bits, int32_t row) {
    bits[row / 64] ^= UINT64_C(1) << row % 64;
}

static inline size_t leader_rank(const number_job *job, int32_t row) {
    uint64_t below = job->leaders[row / 64] & ((UINT64_C(1) << row % 64) - 1);
    return (size_t)job->leaders_before[row / 64] + (size_t)__builtin_popcountll(below);
}

static bool list_leaders_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    int32_t *next = job->result->first_rows + job->leaders_before[piece.start];
    for (size_t at = piece.start; at < piece.end; at++)
        for (uint64_t bits = job->leaders[at]; bits; bits &= bits - 1)
            *next++ = (int32_t)(at * 64) + __builtin_ctzll(bits);
    return true;
}

static bool merge_leaders_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    size_t size = dy_piece_count(job->words->rows, 64);
    for (size_t at = piece.start; at < piece.end; at++) {
        uint64_t bits = 0;
        for (size_t copy = 0; copy < job->copies; copy++)
            bits ^= job->leaders[copy * size + at];
        job->leaders[at] = bits;
        job->leaders_before[at] = bits ? __builtin_popcountll(bits) : 0;
    }
    return true;
}

static bool list_leaders(dy_context *cx, number_job *job) {
    size_t size = dy_piece_count(job->words->rows, 64);
    if (!dy_parallel(cx, size, DY_PIECE / 16, merge_leaders_piece, job))
        return false;
    dy_counts_to_places(job->leaders_before, 1, size, NULL);
    return dy_parallel(cx, size, DY_PIECE / 16, list_leaders_piece, job);
}

static bool start_result(dy_context *cx, number_job *job, size_t count) {
    job->result->count = count;
    job->result->first_rows = dy_alloc(cx, count, sizeof *job->result->first_rows);
    return job->result->first_rows != NULL;
}

static bool start_ids(dy_context *cx, number_job *job) {
    dy_storage storage = dy_storage_for(0, (int64_t)job->result->count - 1);
    job->result->ids = job->ids = dy_column_new(cx, DY_INTEGER, storage, job->words->rows);
    return job->ids != NULL;
}

/* Data that is there already serves as the ids. */
static bool share_ids(dy_context *cx, number_job *job, dy_storage storage, void *data) {
    job->result->ids = dy_column_wrap(cx, DY_INTEGER, storage, job->words->rows, data);
    return job->result->ids != NULL;
}

static bool mark_slots_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    uint64_t *leaders = own_leaders(job, piece);
    for (size_t slot = piece.start; slot < piece.end; slot++)
        if (dy_slot_number(&job->slots, slot) >= 0)
            flip_bit(leaders, dy_slot_number(&job->slots, slot));
    return true;
}

static bool rank_slots_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    for (size_t slot = piece.start; slot < piece.end; slot++)
        if (dy_slot_number(&job->slots, slot) >= 0)
            dy_slot_set(&job->slots, slot, leader_rank(job, dy_slot_number(&job->slots, slot)));
    return true;
}

/* The next three replace each slot's first row by its group's id. */

static bool arrange_by_first_row(dy_context *cx, number_job *job) {
    return start_leaders(cx, job, job->slots.count) &&
           dy_parallel(cx, job->slots.count, DY_PIECE, mark_slots_piece, job) &&
           list_leaders(cx, job) &&
           (job->result->without_ids ||
            dy_parallel(cx, job->slots.count, DY_PIECE, rank_slots_piece, job));
}

/* Without a branch: an empty slot's row is overwritten by the next, and it stays empty. */
static void arrange_by_slot(number_job *job) {
    int32_t *first_rows = job->result->first_rows;
    dy_slots slots = job->slots;
    for (size_t slot = 0, id = 0; id < slots.filled; slot++) {
        int32_t row = first_rows[id] = dy_slot_number(&slots, slot);
        dy_slot_set(&slots, slot, id | -(size_t)(row < 0));
        id += row >= 0;
    }
}

static bool arrange_by_word(dy_context *cx, number_job *job) {
    dy_pairs pairs, spare;
    size_t count = 0;
    if (!dy_pairs_new(cx, job->slots.filled, &pairs) ||
        !dy_pairs_new(cx, job->slots.filled, &spare))
        return false;
    for (size_t slot = 0; slot < job->slots.count; slot++) {
        if (dy_slot_number(&job->slots, slot) >= 0) {
            pairs.words[count] = dy_slot_key(&job->slots, slot) - 1;
            pairs.rows[count++] = (int32_t)slot;
        }
    }
    dy_sort_pairs(pairs, spare, count);
    for (size_t id = 0; id < count; id++) {
        job->result->first_rows[id] = dy_slot_number(&job->slots, (size_t)pairs.rows[id]);
        dy_slot_set(&job->slots, (size_t)pairs.rows[id], id);
    }
    return true;
}

/* Whether the one key holds its own ids, as a dictionary's codes often do. */
static bool key_is_ids(const number_job *job) {
    const dy_field *field = job->words->fields;
    if (job->words->count != 1 || !job->slots.direct || field->low != 0 || field->has_missing ||
        field->key.descending || field->key.column->storage > DY_INT32 ||
        (field->map && field->key.column->pool->count != job->slots.filled))
        return false;
    for (size_t code = 0; code < job->slots.count; code++)
        if (dy_slot_number(&job->slots, field->map ? (size_t)field->map[code] : code) !=
            (int32_t)code)
            return false;
    return true;
}

static bool find_ids_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    uint64_t words[DY_BLOCK];
    int32_t ids[DY_BLOCK];
    bool narrow = job->slots.direct && dy_words_are_narrow(job->words);
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        if (narrow) {
            dy_read_narrow_words(job->words, start, count, ids);
        } else {
            dy_read_words(job->words, start, count, words);
            dy_slots_find(&job->slots, words, count, ids);
        }
        if (job->id_of_word)
            dy_gather(job->id_of_word, ids, count, job->ids, start);
        else
            dy_write_codes(job->ids, start, count, ids);
    }
    return true;
}

static bool copy_slots_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    int32_t ids[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        for (size_t i = 0; i < count; i++)
            ids[i] = dy_slot_number(&job->slots, start + i);
        dy_write_codes(job->id_of_word, start, count, ids);
    }
    return true;
}

static bool find_ids(dy_context *cx, number_job *job) {
    size_t rows = job->words->rows, slots = job->slots.count;
    if (!start_ids(cx, job))
        return false;
    bool words_are_ids = job->slots.filled == slots && job->result->order != DY_GROUPS_FIRST_SEEN;
    if (job->slots.direct && dy_words_are_narrow(job->words) && !words_are_ids &&
        (!(job->id_of_word = dy_column_like(cx, job->ids, slots)) ||
         !dy_parallel(cx, slots, dy_even_piece(slots), copy_slots_piece, job)))
        return false;
    return dy_parallel(cx, rows, dy_even_piece(rows), find_ids_piece, job);
}

static bool number_slots(dy_context *cx, number_job *job) {
    dy_group_order order = job->result->order;
    if (!start_result(cx, job, job->slots.filled))
        return false;
    if (job->slots.direct && order != DY_GROUPS_FIRST_SEEN)
        arrange_by_slot(job);
    else if (!(order == DY_GROUPS_SORTED ? arrange_by_word(cx, job)
                                         : arrange_by_first_row(cx, job)))
        return false;
    if (job->result->without_ids)
        return true;
    if (key_is_ids(job)) {
        const dy_column *key = job->words->fields->key.column;
        return share_ids(cx, job, key->storage, key->data);
    }
    return find_ids(cx, job);
}

static bool write_words_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK)
        dy_read_narrow_words(job->words, start, dy_block_size(start, piece.end),
                             (int32_t *)job->ids->data + start);
    return true;
}

/* Each row's word becomes its id. Whether a word is new defies prediction, so nothing branches. */
static size_t number_in_place(int32_t *restrict ids, size_t rows, uint32_t *restrict numbers,
                              int32_t *restrict first_rows) {
    uint32_t count = 0;
    for (size_t row = 0; row < rows; row++) {
        uint32_t *cell = &numbers[ids[row]], fresh = *cell == 0;
        first_rows[count] = (int32_t)row;
        count += fresh;
        *cell |= count & -fresh;
        ids[row] = (int32_t)*cell - 1;
    }
    return count;
}

static bool number_in_one_pass(dy_context *cx, number_job *job) {
    dy_numbering *result = job->result;
    size_t rows = job->words->rows, slots = job->words->top + 1;
    uint32_t *numbers = dy_alloc_zero(cx, slots, sizeof *numbers);
    job->ids = dy_column_new(cx, DY_INTEGER, DY_INT32, rows);
    if (!numbers || !job->ids || !start_result(cx, job, dy_min_size(rows, slots) + 1) ||
        !dy_parallel(cx, rows, dy_even_piece(rows), write_words_piece, job))
        return false;
    result->count = number_in_place(job->ids->data, rows, numbers, result->first_rows);
    if (result->without_ids)
        return true;
    result->ids = result->count > INT16_MAX + 1 ? job->ids : dy_column_narrow(cx, job->ids);
    return result->ids != NULL;
}

static bool number_dense(dy_context *cx, number_job *job) {
    if (job->result->order == DY_GROUPS_FIRST_SEEN && dy_slots_fill_alone(job->words))
        return number_in_one_pass(cx, job);
    return dy_slots_fill_direct(cx, job->words, &job->slots) && number_slots(cx, job);
}

static inline bool starts_run(const number_job *job, size_t at) {
    return at == 0 || job->sorted.words[at] != job->sorted.words[at - 1];
}

static bool count_runs_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    size_t runs = 0;
    for (size_t at = piece.start; at < piece.end; at++)
        runs += starts_run(job, at);
    job->runs_before[piece.index] = runs;
    return true;
}

/* With more leaders than not, all bits start set, so that fewer need flipping. */
static bool mostly_leaders(const number_job *job) {
    return job->result->count > job->words->rows / 2;
}

static bool mark_runs_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    bool preset = mostly_leaders(job);
    uint64_t *leaders = own_leaders(job, piece);
    for (size_t at = piece.start; at < piece.end; at++)
        if (starts_run(job, at) != preset)
            flip_bit(leaders, job->sorted.rows[at]);
    return true;
}

static bool find_run_leaders(dy_context *cx, number_job *job) {
    size_t rows = job->words->rows;
    if (!start_leaders(cx, job, rows))
        return false;
    for (size_t row = 0; row < rows && mostly_leaders(job); row += 64)
        job->leaders[row / 64] = UINT64_MAX >> (64 - dy_min_size(64, rows - row));
    return dy_parallel(cx, rows, DY_PIECE, mark_runs_piece, job) && list_leaders(cx, job);
}

/* The id of the run that `at` is in, which may have begun in an earlier piece. */
static size_t id_within_run(const number_job *job, size_t at, size_t runs_before) {
    if (!job->leaders)
        return runs_before - 1;
    size_t low = 0, high = at;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (job->sorted.words[middle] < job->sorted.words[at])
            low = middle + 1;
        else
            high = middle;
    }
    return leader_rank(job, job->sorted.rows[low]);
}

static bool scatter_ids_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const number_job *job = data;
    const int32_t *rows = job->sorted.rows;
    int32_t *ids = job->ids ? job->ids->data : NULL;
    size_t id = id_within_run(job, piece.start, job->runs_before[piece.index]);
    for (size_t at = piece.start; at < piece.end; at++) {
        if (starts_run(job, at)) {
            id = job->leaders ? leader_rank(job, rows[at]) : id + 1;
            if (!job->leaders && job->result->first_rows != rows)
                job->result->first_rows[id] = rows[at];
        }
        if (ids) {
            __builtin_prefetch(ids + rows[dy_min_size(at + 24, piece.end - 1)], 1);
            ids[rows[at]] = (int32_t)id;
        }
    }
    return true;
}

/* There are more than DY_CACHED_SLOTS groups here, so ids are four bytes wide. */
static bool number_by_sorting(dy_context *cx, number_job *job) {
    dy_numbering *result = job->result;
    size_t rows = job->words->rows, pieces = dy_piece_count(rows, DY_PIECE), count = 0;
    job->runs_before = dy_alloc(cx, pieces, sizeof *job->runs_before);
    if (!job->runs_before || !dy_sort_words(cx, job->words, &job->sorted) ||
        !dy_parallel(cx, rows, DY_PIECE, count_runs_piece, job))
        return false;
    for (size_t piece = 0; piece < pieces; piece++) {
        size_t runs = job->runs_before[piece];
        job->runs_before[piece] = count;
        count += runs;
    }
    /* With a group for each row, the sorted rows have no other use and can hold the first rows. */
    result->count = count;
    result->first_rows = job->sorted.rows;
    if (count < rows && !start_result(cx, job, count))
        return false;
    if (result->order != DY_GROUPS_SORTED) {
        if (!find_run_leaders(cx, job))
            return false;
        if (result->without_ids)
            return true;
        if (count == rows)
            return share_ids(cx, job, DY_INT32, result->first_rows);
    }
    return (result->without_ids || start_ids(cx, job)) &&
           dy_parallel(cx, rows, DY_PIECE, scatter_ids_piece, job);
}

/* Sorting numbers the groups as hashing does, so the choice does not show in the result. */
static bool number_sparse(dy_context *cx, number_job *job) {
    return dy_slots_fill_hashed(cx, job->words, 2 * (size_t)DY_CACHED_SLOTS, &job->slots) &&
           (job->slots.hashed ? number_slots(cx, job) : number_by_sorting(cx, job));
}

static bool list_rows_piece(dy_context *cx, void *rows, dy_piece piece) {
    (void)cx;
    for (size_t row = piece.start; row < piece.end; row++)
        ((int32_t *)rows)[row] = (int32_t)row;
    return true;
}

static bool number_distinct(dy_context *cx, number_job *job) {
    size_t rows = job->words->rows;
    return start_result(cx, job, rows) &&
           dy_parallel(cx, rows, DY_PIECE, list_rows_piece, job->result->first_rows) &&
           share_ids(cx, job, DY_INT32, job->result->first_rows);
}

bool dy_number_words(dy_context *cx, const dy_words *words, dy_numbering *numbering) {
    dy_scope scope = dy_scope_open(cx);
    number_job job = {.words = words, .result = numbering};
    numbering->ids = NULL;
    bool dense = words->top < 2 * words->rows + 256;
    if (!(words->distinct ? number_distinct : dense ? number_dense : number_sparse)(cx, &job))
        return false;
    const dy_column *ids = dy_retain(numbering->ids);
    bool kept = dy_scope_return(cx, scope, numbering->first_rows) && (!ids || dy_hold(cx, ids));
    dy_release(ids);
    return kept;
}
