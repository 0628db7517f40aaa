#include "core/table/route.h"

#include "core/base/parallel.h"
#include "core/table/take.h"

#include <stdlib.h>

enum {
    STRETCH_BITS = 16,
    STRETCH = 1 << STRETCH_BITS,
    CACHED_ROWS = 1 << 22, /* columns up to this length are as quick to take directly */
    SAMPLES = 256,
};

bool dy_rows_are_scattered(const int32_t *rows, size_t count) {
    size_t leaps = 0;
    for (size_t i = 0; count > 1 && i < SAMPLES; i++) {
        const int32_t *pair = rows + dy_hash_word(i) % (count - 1);
        leaps += pair[0] >= 0 && pair[1] >= 0 && abs(pair[1] - pair[0]) > STRETCH;
    }
    return leaps > SAMPLES / 2;
}

bool dy_route_pays(size_t count, size_t length, size_t columns) {
    return columns > 1 && length > CACHED_ROWS && count >= length / 2;
}

typedef struct {
    const int32_t *rows;
    size_t stretches;
    int32_t *next; /* by piece, then by stretch: first a count, then where the next visit goes */
    dy_route *route;
} plan_job;

static bool count_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const plan_job *job = data;
    int32_t *counts = job->next + piece.index * job->stretches;
    for (size_t i = piece.start; i < piece.end; i++)
        if (job->rows[i] >= 0)
            counts[job->rows[i] >> STRETCH_BITS]++;
    return true;
}

static bool place_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const plan_job *job = data;
    int32_t *next = job->next + piece.index * job->stretches;
    int32_t *visits = job->route->visits, *places = job->route->places;
    for (size_t i = piece.start; i < piece.end; i++) {
        int32_t row = job->rows[i], place = row < 0 ? -1 : next[row >> STRETCH_BITS]++;
        places[i] = place;
        if (place >= 0) {
            __builtin_prefetch(visits + place + 16, 1);
            visits[place] = row;
        }
    }
    return true;
}

bool dy_plan_route(dy_context *cx, const int32_t *rows, size_t count, size_t length,
                   dy_route *route) {
    /* Padded, so that no two pieces share a cache line. */
    plan_job job = {.rows = rows, .stretches = length / STRETCH + 32, .route = route};
    size_t piece_size = dy_max_size(DY_PIECE, 256 * job.stretches);
    size_t pieces = dy_piece_count(count, piece_size);
    job.next = dy_alloc_zero(cx, pieces * job.stretches, sizeof *job.next);
    if (!job.next || !dy_parallel(cx, count, piece_size, count_piece, &job))
        return false;
    *route = (dy_route){.count = count,
                        .visit_count = dy_counts_to_places(job.next, pieces, job.stretches, NULL)};
    route->visits = dy_alloc(cx, route->visit_count, sizeof *route->visits);
    route->places = dy_alloc(cx, count, sizeof *route->places);
    return route->visits && route->places && dy_parallel(cx, count, piece_size, place_piece, &job);
}

dy_column *dy_take_by_route(dy_context *cx, const dy_column *column, const dy_route *route) {
    dy_scope scope = dy_scope_open(cx);
    const dy_column *visited = dy_column_take(cx, column, route->visits, route->visit_count);
    return dy_scope_return(cx, scope, dy_column_take(cx, visited, route->places, route->count));
}

size_t dy_counts_to_places(int32_t *counts, size_t pieces, size_t buckets, int32_t *starts) {
    int32_t total = 0;
    for (size_t bucket = 0; bucket < buckets; bucket++) {
        if (starts)
            starts[bucket] = total;
        for (size_t piece = 0; piece < pieces; piece++) {
            int32_t *place = &counts[piece * buckets + bucket], size = *place;
            *place = total;
            total += size;
        }
    }
    if (starts)
        starts[buckets] = total;
    return (size_t)total;
}
