#include "core/io/notices.h"

#include <string.h>

enum { MOST_COLUMN_NOTICES = 20 }; /* as a thousand columns may each have one */

static bool is_about_a_column(const char *text) {
    static const char opening[] = "column `";
    return strncmp(text, opening, sizeof opening - 1) == 0;
}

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
    size_t about_columns = 0;
    for (size_t at = 0; notices->held && at < notices->held->size;) {
        const char *entry = notices->held->data + at;
        if (!is_about_a_column(entry + 1) || about_columns++ < MOST_COLUMN_NOTICES)
            dy_notify(cx, (dy_notice)entry[0], "%s: %s", name, entry + 1);
        at += strlen(entry + 1) + 2;
    }
    if (about_columns > MOST_COLUMN_NOTICES)
        dy_warn(cx, "%s: and %zu more warnings about its columns", name,
                about_columns - MOST_COLUMN_NOTICES);
    dy_context_close(&notices->store);
    dy_prefix_error(cx, "%s", name);
    return !dy_failed(cx);
}
