#include "core/reshape/join/rows.h"

#include "core/group/order.h"
#include "core/reshape/join/search.h"

#include <stdlib.h>

typedef struct {
    const dy_join *join;
    const dy_join_match *match;
    int32_t *seeker, *sought;
    size_t *starts; /* by piece */
} list_job;

static bool start_rows(dy_context *cx, list_job *job, size_t capacity, dy_join_rows *rows) {
    dy_side seeker = dy_join_seeker(job->join);
    *rows = (dy_join_rows){0};
    rows->of[seeker] = job->seeker = dy_alloc(cx, capacity, sizeof *job->seeker);
    rows->of[!seeker] = job->sought = dy_alloc(cx, capacity, sizeof *job->sought);
    return job->seeker && job->sought;
}

/* Writes the rows that one of the seeker's gives, from `at` but not past `end`. */
static inline size_t list_row(const list_job *job, size_t row, size_t at, size_t end) {
    const dy_group_members *members = &job->match->members;
    int32_t first = job->match->matches[row];
    size_t count = dy_min_size(dy_join_yield(job->join, job->match, first), end - at);
    for (size_t i = 0; i < count; i++) {
        job->seeker[at + i] = (int32_t)row;
        job->sought[at + i] = i == 0 ? first : members->rows[(size_t)members->starts[first] + i];
    }
    return at + count;
}

/* Whether a row's matches must be searched for again, as the match has only the first. */
static bool searches_again(const dy_join *join, const dy_join_match *match) {
    return match->search && join->kind != DY_JOIN_ANTI && dy_join_repeats(&match->counts, DY_LEFT);
}

/* The rows that are being written from a search. */
typedef struct {
    const list_job *job;
    size_t next;      /* the left row after the one that is being written */
    size_t first, at; /* where that one's matches begin and end */
} listing;

static int compare_rows(const void *a, const void *b) {
    return *(const int32_t *)a - *(const int32_t *)b;
}

/* Puts the last row's matches in order, and writes the rows before `row`, which have none. */
static void advance(listing *self, size_t row) {
    int32_t *matches = self->job->sought + self->first;
    size_t count = self->at - self->first, sorted = 1;
    while (sorted < count && matches[sorted - 1] < matches[sorted])
        sorted++;
    if (sorted < count)
        qsort(matches, count, sizeof *matches, compare_rows);
    for (; self->next < row; self->next++)
        self->at = list_row(self->job, self->next, self->at, SIZE_MAX);
    self->first = self->at;
    self->next = row + 1;
}

static void list_matches(void *data, size_t row, dy_places places, size_t node, int32_t first) {
    (void)node, (void)first;
    listing *self = data;
    if (row >= self->next)
        advance(self, row);
    for (int32_t place = places.from; place < places.to; place++, self->at++) {
        self->job->seeker[self->at] = (int32_t)row;
        self->job->sought[self->at] = self->job->match->search->rows[place];
    }
}

/* Writes all that the left rows from `start` to `end` give, and moves *at past it. */
static bool list_by_search(dy_context *cx, const list_job *job, size_t start, size_t end,
                           size_t *at) {
    listing self = {.job = job, .next = start, .first = *at, .at = *at};
    if (!dy_search_rows(cx, job->match->search, start, end - start, list_matches, &self))
        return false;
    advance(&self, end);
    *at = self.at;
    return true;
}

static bool list_piece(dy_context *cx, void *data, dy_piece piece) {
    const list_job *job = data;
    size_t at = job->starts[piece.index], end = at + job->match->piece_rows[piece.index];
    if (searches_again(job->join, job->match))
        return list_by_search(cx, job, piece.start, piece.end, &at);
    for (size_t row = piece.start; row < piece.end; row++) {
        at = list_row(job, row, at, end);
        if (row % DY_BLOCK == 0 && job->match->members.starts && !dy_proceed(cx))
            return false;
    }
    return true;
}

/* Adds the rows of the right side that the join has not used, up to `limit` of them. */
static void append_unused(const list_job *job, const int32_t *order, size_t limit,
                          dy_join_rows *rows) {
    const dy_join_match *match = job->match;
    for (size_t i = 0; i < match->keys[DY_RIGHT]->rows && rows->appended < limit; i++) {
        size_t row = order ? (size_t)order[i] : i;
        if (dy_join_uses(job->join, match, row))
            continue;
        job->seeker[rows->count] = -1;
        job->sought[rows->count++] = (int32_t)row;
        rows->appended++;
    }
}

bool dy_list_join_rows(dy_context *cx, const dy_join *join, const dy_join_match *match,
                       dy_join_rows *rows) {
    dy_side seeker = dy_join_seeker(join);
    size_t length = match->keys[seeker]->rows, pieces = dy_piece_count(length, DY_PIECE);
    bool keeps_all = dy_join_yield(join, match, -1) || match->counts.matched[seeker] == length;
    if (keeps_all && match->counts.rows == length && !join->sort) {
        *rows = (dy_join_rows){.count = length};
        rows->of[!seeker] = match->matches;
        return true;
    }
    list_job job = {.join = join, .match = match, .starts = dy_alloc(cx, pieces, sizeof(size_t))};
    if (!job.starts || !start_rows(cx, &job, match->counts.rows, rows))
        return false;
    for (size_t piece = 0; piece < pieces; piece++) {
        job.starts[piece] = rows->count;
        rows->count += match->piece_rows[piece];
    }
    if (!dy_parallel(cx, length, DY_PIECE, list_piece, &job))
        return false;
    append_unused(&job, NULL, match->counts.rows - rows->count, rows);
    return true;
}

bool dy_list_leading_join_rows(dy_context *cx, const dy_join *join, const dy_join_match *match,
                               size_t limit, dy_join_rows *rows) {
    const dy_table *keys = match->keys[dy_join_seeker(join)];
    list_job job = {.join = join, .match = match};
    const int32_t *order = join->sort ? dy_order_table(cx, keys, (dy_sort_key){0}) : NULL;
    bool again = searches_again(join, match);
    size_t capacity = 2 * limit + (again ? match->search->places : 0);
    if ((join->sort && !order) || !start_rows(cx, &job, capacity, rows))
        return false;
    for (size_t i = 0; i < keys->rows && rows->count < dy_min_size(limit, match->counts.rows);
         i++) {
        size_t row = order ? (size_t)order[i] : i;
        if (!again || match->matches[row] < 0)
            rows->count = list_row(&job, row, rows->count, limit);
        else if (!list_by_search(cx, &job, row, row + 1, &rows->count))
            return false;
    }
    rows->count = dy_min_size(rows->count, limit);
    if (!dy_join_keeps_unmatched(join, !dy_join_seeker(join)))
        return true;
    order = join->sort ? dy_order_table(cx, match->keys[DY_RIGHT], (dy_sort_key){0}) : NULL;
    if (join->sort && !order)
        return false;
    append_unused(&job, order, limit, rows);
    return true;
}
