#include "core/base/pages.h"

#include "core/base/context.h"

#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)

/* Few enough to search; a run that finds no place goes back to the kernel. */
enum { MOST_RUNS = 1024 };

typedef struct {
    char *start;
    size_t size;
} run;

static struct {
    pthread_mutex_t lock;
    run runs[MOST_RUNS]; /* by address, and never adjacent */
    size_t count, bytes;
} spare = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void lock_only(void) {
    pthread_mutex_lock(&spare.lock);
}

static void unlock(void) {
    pthread_mutex_unlock(&spare.lock);
}

static void guard_forks(void) {
    pthread_atfork(lock_only, unlock, unlock);
}

static void lock(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, guard_forks);
    lock_only();
}

static run remove_run(size_t at) {
    run removed = spare.runs[at];
    memmove(&spare.runs[at], &spare.runs[at + 1], (--spare.count - at) * sizeof(run));
    spare.bytes -= removed.size;
    return removed;
}

static void add_run(run added) {
    if (added.size == 0)
        return;
    size_t at = 0;
    while (at < spare.count && (uintptr_t)spare.runs[at].start < (uintptr_t)added.start)
        at++;
    if (at < spare.count && added.start + added.size == spare.runs[at].start)
        added.size += remove_run(at).size;
    if (at > 0 && spare.runs[at - 1].start + spare.runs[at - 1].size == added.start) {
        run before = remove_run(--at);
        added = (run){before.start, before.size + added.size};
    }
    if (spare.count == MOST_RUNS) {
        munmap(added.start, added.size);
        return;
    }
    memmove(&spare.runs[at + 1], &spare.runs[at], (spare.count++ - at) * sizeof(run));
    spare.runs[at] = added;
    spare.bytes += added.size;
}

/* The start of the smallest run that is large enough, or NULL. */
static char *take_fitting(size_t bytes) {
    size_t best = spare.count;
    for (size_t at = 0; at < spare.count; at++)
        if (spare.runs[at].size >= bytes &&
            (best == spare.count || spare.runs[at].size < spare.runs[best].size))
            best = at;
    if (best == spare.count)
        return NULL;
    run found = remove_run(best);
    add_run((run){found.start + bytes, found.size - bytes});
    return found.start;
}

static size_t to_huge_page(const char *address) {
    return -(uintptr_t)address % HUGE_PAGE;
}

static char *map_huge_pages(size_t size) {
    char *mapped =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    size_t skipped = to_huge_page(mapped);
    if (skipped > 0)
        munmap(mapped, skipped);
    munmap(mapped + skipped + size, HUGE_PAGE - skipped);
    madvise(mapped + skipped, size, MADV_HUGEPAGE);
    return mapped + skipped;
}

/* When no one run is large enough, the kernel can still move the huge pages of several to a new
 * address, without copying. Gives the bytes at the start of `target` that are now old pages. */
static size_t move_spare_into(char *target, size_t size) {
    size_t filled = 0;
    for (size_t at = 0; at < spare.count && filled < size; at++) {
        size_t head = to_huge_page(spare.runs[at].start);
        if (spare.runs[at].size < head + HUGE_PAGE)
            continue;
        run source = remove_run(at);
        size_t used = head;
        bool moves = true;
        /* One at a time, because a run may span several of the kernel's mappings. */
        while (moves && filled < size && used + HUGE_PAGE <= source.size) {
            moves = mremap(source.start + used, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED,
                           target + filled) != MAP_FAILED;
            used += moves ? HUGE_PAGE : 0;
            filled += moves ? HUGE_PAGE : 0;
        }
        add_run((run){source.start, head});
        add_run((run){source.start + used, source.size - used});
        if (!moves)
            break;
        at--; /* what has taken its place is yet to be looked at */
    }
    return filled;
}

void *dy_pages_take(size_t bytes, bool zeroed) {
    lock();
    char *start = take_fitting(bytes);
    size_t old = bytes, size = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (!start && (start = map_huge_pages(size))) {
        old = dy_min_size(bytes, move_spare_into(start, size));
        add_run((run){start + bytes, size - bytes});
    }
    unlock();
    if (start && zeroed)
        memset(start, 0, old);
    return start;
}

void dy_pages_give(void *start, size_t bytes) {
    lock();
    add_run((run){start, bytes});
    unlock();
}

size_t dy_spare_bytes(void) {
    lock();
    size_t bytes = spare.bytes;
    unlock();
    return bytes;
}

void dy_trim_spare(size_t kept) {
    lock();
    while (spare.bytes > kept) {
        size_t excess = (spare.bytes - kept + DY_PAGE_BYTES - 1) / DY_PAGE_BYTES * DY_PAGE_BYTES;
        run last = remove_run(spare.count - 1);
        size_t left = last.size - dy_min_size(last.size, excess);
        munmap(last.start + left, last.size - left);
        add_run((run){last.start, left});
    }
    unlock();
}
