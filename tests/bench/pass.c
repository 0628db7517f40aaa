/* The milliseconds of one plain pass over memory, the floor for any work: pass BYTES THREADS */
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/base/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    uint64_t *words;
    atomic_ullong total;
} pass_job;

DY_VECTORISED static bool add_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    pass_job *job = data;
    uint64_t sum = 0;
    for (size_t i = piece.start; i < piece.end; i++)
        sum += job->words[i];
    job->total += sum;
    return true;
}

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    size_t length = strtoull(arguments[1], NULL, 10) / sizeof(uint64_t);
    dy_context cx = {.threads = (int)strtol(arguments[2], NULL, 10)};
    pass_job job = {.words = dy_alloc(&cx, length, sizeof(uint64_t))};
    if (!job.words)
        return 1;
    memset(job.words, 1, length * sizeof(uint64_t));
    double best = INFINITY;
    for (int i = 0; i < 5; i++) {
        double started = dy_milliseconds();
        dy_parallel(&cx, length, DY_PIECE, add_piece, &job);
        best = fmin(best, dy_milliseconds() - started);
    }
    printf("%.2f\n", best);
    dy_context_close(&cx);
    return 0;
}
