#include "core/io/notices.h"

#include <string.h>

static void hold_notice(void *listener, dy_notice kind, const char *text) {
    dy_file_notices *notices = listener;
    if (!notices->held)
        notices->held = dy_buffer_new(&notices->store);
    size_t size = strlen(text) + 1;
    char *entry = notices->held ? dy_buffer_extend(&notices->store, notices->held, 1 + size) : NULL;
    if (!entry) {
        notices->notify(notices->listener, kind, text);
        return;
    }
    entry[0] = (char)kind;
    memcpy(entry + 1, text, size);
}

void dy_notices_hold(dy_context *cx, dy_file_notices *notices) {
    *notices = (dy_file_notices){.notify = cx->notify, .listener = cx->listener};
    cx->notify = cx->notify ? hold_notice : NULL;
    cx->listener = notices;
}

void dy_notices_discard(dy_file_notices *notices) {
    if (notices->held)
        notices->held->size = 0;
}

bool dy_notices_release(dy_context *cx, dy_file_notices *notices, const char *name) {
    cx->notify = notices->notify;
    cx->listener = notices->listener;
    for (size_t at = 0; notices->held && at < notices->held->size;) {
        const char *entry = notices->held->data + at;
        dy_notify(cx, (dy_notice)entry[0], "%s: %s", name, entry + 1);
        at += strlen(entry + 1) + 2;
    }
    dy_context_close(&notices->store);
    dy_prefix_error(cx, "%s", name);
    return !dy_failed(cx);
}
