/* The parent's side: starting the children that parse, and collecting their messages. */
#include "core/base/limits.h"
#include "core/io/descriptor.h"
#include "core/io/readstat/message.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    PIPE_BYTES = 1 << 20,
    INBOX_BYTES = 1 << 17,
    /* A child that runs longer is going round in circles. */
    BASE_CPU_SECONDS = 20,
    BYTES_PER_CPU_SECOND = 1 << 15,
};

typedef struct {
    pid_t process; /* 0 when there is none */
    int pipe;      /* -1 once it has ended */
    dy_buffer *inbox;
} child;

/* Nothing of the parent's may act here: its crash handlers would restore the terminal, and the
 * library's last words would land on the screen. */
static void isolate(const dy_parse_job *job) {
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGXCPU};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < DY_COUNT(fatal); i++) {
        signal(fatal[i], SIG_DFL);
        sigdelset(&blocked, fatal[i]);
    }
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    rlim_t seconds = BASE_CPU_SECONDS + job->source->size / BYTES_PER_CPU_SECOND;
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

/* The child has this thread alone, so it starts no others and takes no lock but malloc's, which
 * fork hands over in order. */
static bool start(dy_context *cx, child *c, const dy_parse_job *job) {
    int ends[2];
    if (!(c->inbox = dy_buffer_new(cx)))
        return false;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return dy_fail_system(cx, "start its reader");
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    pid_t process = fork();
    if (process == 0) {
        close(ends[0]);
        isolate(job);
        dy_relay_file(job, ends[1]);
        _exit(0);
    }
    if (process < 0)
        dy_fail_system(cx, "start its reader");
    else
        c->process = process;
    c->pipe = ends[0];
    close(ends[1]);
    return process > 0;
}

static void stop(child *c) {
    if (c->pipe >= 0)
        close(c->pipe);
    if (c->process > 0) {
        kill(c->process, SIGKILL);
        while (waitpid(c->process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    *c = (child){.pipe = -1};
}

typedef struct {
    const dy_source *source;
    dy_message_handler handle;
    void *receiver;
    dy_buffer *aligned;
} exchange;

static bool deliver(dy_context *cx, const exchange *x, child *c) {
    dy_buffer *inbox = c->inbox;
    size_t at = 0;
    for (dy_message message; inbox->size - at >= sizeof message;) {
        memcpy(&message, inbox->data + at, sizeof message);
        if (message.size > 2 * DY_MAX_FIELD_BYTES)
            return dy_fail(cx, "a value passes the limit of %zu MiB", DY_MAX_FIELD_BYTES >> 20);
        if (inbox->size - at - sizeof message < message.size)
            break;
        x->aligned->size = 0;
        if (!dy_buffer_append(cx, x->aligned, inbox->data + at + sizeof message, message.size))
            return false;
        at += sizeof message + message.size;
        if (message.kind == DY_MESSAGE_END) {
            stop(c);
            return message.size == 0 || dy_fail(cx, "%s", x->aligned->data);
        }
        dy_progress(cx, dy_min_size(message.offset, x->source->size), x->source->size);
        if (!x->handle(cx, x->receiver, message, x->aligned->data))
            return false;
    }
    inbox->size -= at;
    if (at > 0)
        memmove(inbox->data, inbox->data + at, inbox->size);
    return true;
}

static bool receive(dy_context *cx, const exchange *x, child *c) {
    size_t size = 0;
    if (!dy_buffer_reserve(cx, c->inbox, INBOX_BYTES) ||
        !dy_read_some(cx, c->pipe, c->inbox->data + c->inbox->size, INBOX_BYTES, &size))
        return false;
    if (size == 0)
        return dy_fail(cx, "it is damaged: the process that was reading it crashed or was stopped");
    c->inbox->size += size;
    return deliver(cx, x, c);
}

static bool collect(dy_context *cx, const exchange *x, child *children, size_t count) {
    struct pollfd *watched = dy_alloc(cx, count, sizeof *watched);
    while (watched && dy_proceed(cx)) {
        size_t running = 0;
        for (size_t i = 0; i < count; i++) {
            watched[i] = (struct pollfd){.fd = children[i].pipe, .events = POLLIN};
            running += children[i].pipe >= 0;
        }
        if (running == 0)
            return true;
        poll(watched, count, DY_POLL_MILLISECONDS);
        for (size_t i = 0; i < count; i++)
            if (watched[i].revents && !receive(cx, x, &children[i]))
                return false;
    }
    return false;
}

bool dy_parse_in_children(dy_context *cx, dy_parse_job job, dy_message_handler handle,
                          void *receiver) {
    exchange x = {job.source, handle, receiver, dy_buffer_new(cx)};
    child *children = dy_alloc(cx, job.shares, sizeof *children);
    if (!x.aligned || !children)
        return false;
    for (size_t i = 0; i < job.shares; i++)
        children[i] = (child){.pipe = -1};
    bool ok = true;
    for (job.share = 0; ok && job.share < job.shares; job.share++)
        ok = start(cx, &children[job.share], &job);
    ok = ok && collect(cx, &x, children, job.shares);
    for (size_t i = 0; i < job.shares; i++)
        stop(&children[i]);
    return ok;
}
