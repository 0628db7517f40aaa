/* Fields that hold a retained reference. */
#ifndef UI_WIDGETS_KEEP_H
#define UI_WIDGETS_KEEP_H

#include "core/base/memory.h"

#include <string.h>

/* Replaces one: ui_keep(&self->layout, layout). The old and the new may be NULL. */
static inline void ui_keep(void *field, const void *block) {
    const void *held;
    memcpy(&held, field, sizeof held);
    held = dy_exchange(held, block);
    memcpy(field, &held, sizeof held);
}

/* The same with a copy of a string, or NULL. */
static inline bool ui_keep_text(dy_context *cx, const char **field, const char *text) {
    const char *copy = text ? dy_copy_text(cx, text, strlen(text)) : NULL;
    ui_keep(field, copy);
    return copy || !text;
}

#endif
