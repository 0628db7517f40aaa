/* The context that every operation takes first: its error, threads, progress and memory scope.
 *
 * A function that can fail returns false or NULL and leaves the reason in cx->error. The first
 * error stays until dy_clear_error, so a run of steps may be checked once, with dy_failed.
 * A context belongs to one thread; only its monitor is shared. */
#ifndef DY_BASE_CONTEXT_H
#define DY_BASE_CONTEXT_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DY_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define DY_COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef enum {
    DY_OK,
    DY_INVALID, /* bad data or code, or a limit passed */
    DY_NO_MEMORY,
    DY_CANCELLED,
} dy_status;

enum { DY_MESSAGE_SIZE = 1024 };

typedef struct {
    dy_status status;
    char message[DY_MESSAGE_SIZE]; /* may quote users' text: make it printable before showing it */
    int line, column;              /* the place in the code, from 1; 0 when there is none */
} dy_error;

typedef enum {
    DY_NOTE,    /* a report, such as a join's, shown as it is */
    DY_WARNING, /* a guess or a loss */
} dy_notice;

/* What another thread may watch and set while an operation runs. */
typedef struct {
    atomic_bool cancel;
    atomic_size_t done, total; /* of the current pass */
    /* For fault tests: when positive, counts allocations and cancel checks down, and the one that
     * reaches zero fails. */
    atomic_long allocations_until_fault, checks_until_cancel;
} dy_monitor;

static inline bool dy_countdown_ends(atomic_long *count) {
    return atomic_load_explicit(count, memory_order_relaxed) > 0 && atomic_fetch_sub(count, 1) == 1;
}

typedef struct dy_context {
    int threads;                                                      /* 0 means 1 */
    dy_monitor *monitor;                                              /* optional */
    void (*notify)(void *listener, dy_notice kind, const char *text); /* optional */
    void *listener;
    struct dy_file_log *files; /* optional: see file_log.h */
    dy_error error;
    bool owns_progress; /* set by a caller of dy_progress, so that its inner passes stay silent */
    void **held;        /* the scope: see memory.h */
    size_t held_count, held_capacity;
} dy_context;

/* A context starts as an initialiser, such as {.threads = 2}. This releases all that it holds. */
void dy_context_close(dy_context *cx);

void dy_set_error(dy_context *cx, dy_status status, const char *format, ...) DY_PRINTF(3, 4);
/* Puts the text and ": " before the current message, to say where it happened. */
void dy_prefix_error(dy_context *cx, const char *format, ...) DY_PRINTF(2, 3);
void dy_clear_error(dy_context *cx);

/* For `return dy_fail(cx, ...)`. Macros, so that static analysis sees the result. */
#define dy_fail(cx, ...) (dy_set_error(cx, DY_INVALID, __VA_ARGS__), false)
#define dy_fail_null(cx, ...) (dy_set_error(cx, DY_INVALID, __VA_ARGS__), NULL)

static inline bool dy_failed(const dy_context *cx) {
    return cx->error.status != DY_OK;
}

void dy_notify(dy_context *cx, dy_notice kind, const char *format, ...) DY_PRINTF(3, 4);
#define dy_warn(cx, ...) dy_notify(cx, DY_WARNING, __VA_ARGS__)

/* False, with the error set, once the work is cancelled or has used up the memory. Long serial
 * loops ask now and then. */
bool dy_proceed(dy_context *cx);
void dy_progress(dy_context *cx, size_t done, size_t total);

static inline size_t dy_min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t dy_max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

#endif
