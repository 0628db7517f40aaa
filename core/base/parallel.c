#include "core/base/parallel.h"

#include "core/base/memory.h"

#include <locale.h>
#include <omp.h>

typedef struct {
    dy_piece_function run;
    void *job;
    size_t length, piece_size, pieces;
    bool reports;
    atomic_size_t next, done;
    atomic_bool stopped;
    size_t failed_piece;
    dy_error error;
} pass;

static bool run_piece(dy_context *cx, pass *work, size_t index, size_t thread) {
    size_t start = index * work->piece_size;
    dy_piece piece = {index, start, dy_min_size(work->length, start + work->piece_size), thread};
    dy_scope scope = dy_scope_open(cx);
    bool ok = dy_proceed(cx) && work->run(cx, work->job, piece);
    dy_scope_close(cx, scope);
    if (work->reports)
        dy_progress(cx, atomic_fetch_add(&work->done, 1) + 1, work->pieces);
    return ok;
}

/* Pieces are handed out in order, so when one fails every lower one has been started, and the
 * lowest failure is the same as on one thread. */
static void run_thread(const dy_context *parent, pass *work) {
    dy_context cx = {.threads = 1,
                     .monitor = parent->monitor,
                     .notify = parent->notify,
                     .listener = parent->listener,
                     .files = parent->files,
                     .owns_progress = true};
    while (!atomic_load(&work->stopped)) {
        size_t index = atomic_fetch_add(&work->next, 1);
        if (index >= work->pieces)
            break;
        if (run_piece(&cx, work, index, (size_t)omp_get_thread_num()))
            continue;
        atomic_store(&work->stopped, true);
#pragma omp critical(dy_parallel_error)
        if (index < work->failed_piece) {
            work->failed_piece = index;
            work->error = cx.error;
        }
    }
    dy_context_close(&cx);
}

static bool run_in_turn(dy_context *cx, pass *work) {
    bool owned = cx->owns_progress, ok = true;
    cx->owns_progress = owned || work->reports;
    for (size_t index = 0; ok && index < work->pieces; index++)
        ok = run_piece(cx, work, index, 0);
    cx->owns_progress = owned;
    return ok;
}

bool dy_parallel(dy_context *cx, size_t length, size_t piece_size, dy_piece_function run,
                 void *job) {
    piece_size = dy_max_size(piece_size, 1);
    size_t pieces = dy_piece_count(length, piece_size);
    pass work = {.run = run,
                 .job = job,
                 .length = length,
                 .piece_size = piece_size,
                 .pieces = pieces,
                 .reports = !cx->owns_progress && pieces > 1,
                 .failed_piece = SIZE_MAX};
    int threads = (int)dy_min_size(dy_threads(cx), pieces);
    if (threads <= 1)
        return run_in_turn(cx, &work);
    /* Numbers are read and written by the caller's locale, which new threads do not inherit. */
    locale_t locale = uselocale((locale_t)0);
#pragma omp parallel num_threads(threads)
    {
        locale_t own = uselocale(locale);
        run_thread(cx, &work);
        uselocale(own);
    }
    if (work.failed_piece == SIZE_MAX)
        return true;
    if (!dy_failed(cx))
        cx->error = work.error;
    return false;
}
