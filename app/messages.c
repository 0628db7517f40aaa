#include "app/messages.h"

#include "core/report/printable.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { QUOTED_BYTES = 70, PROGRESS_NANOSECONDS = 250000000 };

/* The lock also keeps messages and the progress line from mixing. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    pthread_t thread;
    dy_monitor *monitor; /* NULL when the thread is not running */
    bool drawn;
} progress = {.lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER};

static void erase_progress(void) {
    if (progress.drawn)
        fputs("\r            \r", stderr);
    progress.drawn = false;
}

static void print_line(const char *prefix, dy_text text) {
    dy_context cx = {0};
    const char *printable = dy_printable(&cx, text, false);
    pthread_mutex_lock(&progress.lock);
    erase_progress();
    fprintf(stderr, "%s%s\n", prefix, printable ? printable : "out of memory");
    pthread_mutex_unlock(&progress.lock);
    dy_context_close(&cx);
}

void app_notify(void *listener, dy_notice kind, const char *text) {
    (void)listener;
    print_line(kind == DY_WARNING ? "warning: " : "", dy_text_of(text));
}

/* The part of the line round the error, and a mark under it. */
static void print_place(const dy_error *error, const char *code) {
    for (int line = 1; line < error->line && strchr(code, '\n'); line++)
        code = strchr(code, '\n') + 1;
    dy_text line = {code, strcspn(code, "\r\n")};
    size_t at = 0;
    for (int column = 1; column < error->column && at < line.size; column++)
        dy_utf8_next(line, &at);
    size_t start = at > QUOTED_BYTES - 20 ? dy_utf8_prefix(line, at - QUOTED_BYTES / 2) : 0;
    print_line("  ", (dy_text){code + start, dy_utf8_prefix(line, start + QUOTED_BYTES) - start});
    dy_context cx = {0};
    const char *before = dy_printable(&cx, (dy_text){code + start, at - start}, false);
    if (before)
        fprintf(stderr, "  %*s^\n", (int)dy_text_width(dy_text_of(before)), "");
    dy_context_close(&cx);
}

void app_print_error(const dy_error *error, const char *path, const char *code) {
    char text[2 * DY_MESSAGE_SIZE];
    bool placed = code && error->line > 0;
    if (placed)
        snprintf(text, sizeof text, "%.500s%sline %d, column %d: %s", path ? path : "",
                 path ? ", " : "", error->line, error->column, error->message);
    print_line("descry: ", dy_text_of(placed ? text : error->message));
    if (placed)
        print_place(error, code);
}

void app_print_time(double milliseconds, const char *what) {
    char prefix[64];
    snprintf(prefix, sizeof prefix, "time: %.1f ms: ", milliseconds);
    print_line(prefix, dy_text_of(what));
}

static void *draw_progress(void *unused) {
    pthread_mutex_lock(&progress.lock);
    while (progress.monitor) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + PROGRESS_NANOSECONDS) / 1000000000;
        until.tv_nsec = (until.tv_nsec + PROGRESS_NANOSECONDS) % 1000000000;
        if (pthread_cond_timedwait(&progress.stopped, &progress.lock, &until) == 0 ||
            !progress.monitor)
            continue;
        size_t done = progress.monitor->done, total = progress.monitor->total;
        if (done < total) {
            fprintf(stderr, "\rworking %2.0f%%", 99.0 * (double)done / (double)total);
            progress.drawn = true;
        }
    }
    erase_progress();
    pthread_mutex_unlock(&progress.lock);
    return unused;
}

void app_show_progress(dy_monitor *monitor) {
    if (!isatty(STDERR_FILENO))
        return;
    progress.monitor = monitor;
    if (pthread_create(&progress.thread, NULL, draw_progress, NULL) != 0)
        progress.monitor = NULL;
}

void app_hide_progress(void) {
    pthread_mutex_lock(&progress.lock);
    bool running = progress.monitor != NULL;
    progress.monitor = NULL;
    pthread_cond_signal(&progress.stopped);
    pthread_mutex_unlock(&progress.lock);
    if (running)
        pthread_join(progress.thread, NULL);
}
