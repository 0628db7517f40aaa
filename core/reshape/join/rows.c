#include "core/reshape/join/rows.h"

#include "core/group/order.h"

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

static bool list_piece(dy_context *cx, void *data, dy_piece piece) {
    const list_job *job = data;
    size_t at = job->starts[piece.index], end = at + job->match->piece_rows[piece.index];
    for (size_t row = piece.start; row < piece.end; row++) {
        at = list_row(job, row, at, end);
        if (row % DY_BLOCK == 0 && job->match->members.starts && !dy_proceed(cx))
            return false;
    }
    return true;
}

/* Adds the rows of the right side that a full join has not used, up to `limit` of them. */
static void append_unused(const list_job *job, const int32_t *order, size_t limit,
                          dy_join_rows *rows) {
    const dy_join_match *match = job->match;
    for (size_t i = 0; i < match->keys[DY_RIGHT]->rows && rows->appended < limit; i++) {
        size_t row = order ? (size_t)order[i] : i;
        if (job->join->multiple ? dy_join_reaches(match, row) : match->reached[row])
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
    if ((join->sort && !order) || !start_rows(cx, &job, 2 * limit, rows))
        return false;
    for (size_t i = 0; i < keys->rows && rows->count < dy_min_size(limit, match->counts.rows); i++)
        rows->count = list_row(&job, order ? (size_t)order[i] : i, rows->count, limit);
    if (join->kind != DY_JOIN_FULL)
        return true;
    order = join->sort ? dy_order_table(cx, match->keys[DY_RIGHT], (dy_sort_key){0}) : NULL;
    if (join->sort && !order)
        return false;
    append_unused(&job, order, limit, rows);
    return true;
}
