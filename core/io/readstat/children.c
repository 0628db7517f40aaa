/* The parent's side: starting the children that parse, and collecting their messages. */
#include "core/base/limits.h"
#include "core/io/readstat/message.h"
#include "core/io/stream/child.h"
#include "core/io/stream/descriptor.h"

#include <poll.h>

enum {
    INBOX_BYTES = 1 << 17,
    /* A child that runs longer is going round in circles. */
    BASE_CPU_SECONDS = 20,
    BYTES_PER_CPU_SECOND = 1 << 15,
};

typedef struct {
    dy_child *child;
    dy_buffer *inbox;
} sender;

typedef struct {
    const dy_source *source;
    dy_message_handler handle;
    void *receiver;
    dy_buffer *aligned;
} exchange;

static bool take_end(dy_context *cx, dy_message message, const char *error) {
    if (message.subject == DY_OK)
        return true;
    bool known = message.subject == DY_NO_MEMORY || message.subject == DY_CANCELLED;
    dy_set_error(cx, known ? (dy_status)message.subject : DY_INVALID, "%s", error);
    return false;
}

/* Hands on the whole messages of the inbox, and keeps the rest. */
static bool deliver(dy_context *cx, const exchange *x, const sender *from) {
    dy_buffer *inbox = from->inbox;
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
            dy_child_stop(from->child);
            return take_end(cx, message, x->aligned->data);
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

static bool receive(dy_context *cx, const exchange *x, const sender *from) {
    dy_buffer *inbox = from->inbox;
    size_t size = 0;
    if (!dy_buffer_reserve(cx, inbox, INBOX_BYTES) ||
        !dy_read_some(cx, from->child->pipe, inbox->data + inbox->size, INBOX_BYTES, &size))
        return false;
    if (size == 0)
        return dy_fail(cx, "it is damaged: the process that was reading it crashed or was stopped");
    inbox->size += size;
    return deliver(cx, x, from);
}

static bool collect(dy_context *cx, const exchange *x, const sender *senders,
                    struct pollfd *watched, size_t count) {
    while (dy_proceed(cx)) {
        size_t running = 0;
        for (size_t i = 0; i < count; i++) {
            watched[i] = (struct pollfd){.fd = senders[i].child->pipe, .events = POLLIN};
            running += watched[i].fd >= 0;
        }
        if (running == 0)
            return true;
        poll(watched, count, DY_POLL_MILLISECONDS);
        for (size_t i = 0; i < count; i++)
            if (watched[i].revents && !receive(cx, x, &senders[i]))
                return false;
    }
    return false;
}

bool dy_parse_in_children(dy_context *cx, dy_parse_job job, dy_message_handler handle,
                          void *receiver) {
    exchange x = {job.source, handle, receiver, dy_buffer_new(cx)};
    sender *senders = dy_alloc_zero(cx, job.shares, sizeof *senders);
    struct pollfd *watched = dy_alloc(cx, job.shares, sizeof *watched);
    if (!x.aligned || !senders || !watched)
        return false;
    size_t cpu_seconds = BASE_CPU_SECONDS + job.source->size / BYTES_PER_CPU_SECOND;
    bool ok = true;
    for (job.share = 0; ok && job.share < job.shares; job.share++) {
        sender *next = &senders[job.share];
        next->inbox = dy_buffer_new(cx);
        next->child = next->inbox ? dy_child_start(cx, dy_relay_file, &job, cpu_seconds) : NULL;
        ok = next->child != NULL;
    }
    ok = ok && collect(cx, &x, senders, watched, job.shares);
    for (size_t i = 0; i < job.shares && senders[i].child; i++)
        dy_child_stop(senders[i].child);
    return ok;
}
