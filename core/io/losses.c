#include "core/io/losses.h"

#include <stdarg.h>
#include <stdio.h>

enum { PLACES_SIZE = 640, PLACE_SIZE = 320 };

typedef struct {
    char places[PLACES_SIZE];
    size_t size, unlisted;
    uint64_t last; /* the hash of the latest place, which is not counted twice */
} loss;

struct dy_losses {
    dy_pool *kinds;
    dy_buffer *entries; /* a loss for each kind */
};

static void destroy_losses(void *object) {
    dy_losses *losses = object;
    dy_release(losses->kinds);
    dy_release(losses->entries);
}

dy_losses *dy_losses_new(dy_context *cx) {
    dy_losses *losses = dy_object(cx, sizeof *losses, destroy_losses);
    if (!losses)
        return NULL;
    losses->kinds = dy_retain(dy_pool_new(cx));
    losses->entries = dy_retain(dy_buffer_new(cx));
    return losses->kinds && losses->entries ? losses : NULL;
}

static loss *loss_at(const dy_losses *losses, size_t kind) {
    return (loss *)(void *)losses->entries->data + kind;
}

bool dy_note_loss(dy_context *cx, dy_losses *losses, const char *what, const char *format, ...) {
    int32_t kind = dy_pool_add(cx, losses->kinds, dy_text_of(what));
    if (kind < 0 || ((size_t)kind == losses->entries->size / sizeof(loss) &&
                     !dy_buffer_append(cx, losses->entries, &(loss){0}, sizeof(loss))))
        return false;
    char place[PLACE_SIZE + 4];
    va_list list;
    va_start(list, format);
    vsnprintf(place, sizeof place, format, list);
    va_end(list);
    size_t size = dy_utf8_prefix(dy_text_of(place), PLACE_SIZE);
    loss *entry = loss_at(losses, (size_t)kind);
    uint64_t hash = dy_hash_text(dy_text_of(place));
    if (entry->size > 0 && entry->last == hash)
        return true;
    entry->last = hash;
    if (entry->unlisted > 0 || entry->size + size + sizeof ", ..." > PLACES_SIZE)
        entry->unlisted++;
    else
        entry->size +=
            (size_t)snprintf(entry->places + entry->size, PLACES_SIZE - entry->size, "%s%.*s%s",
                             entry->size ? ", " : "", (int)size, place, place[size] ? "..." : "");
    return true;
}

void dy_report_losses(dy_context *cx, const dy_losses *losses) {
    for (size_t kind = 0; kind < losses->kinds->count; kind++) {
        const loss *entry = loss_at(losses, kind);
        const char *what = dy_pool_text(losses->kinds, kind).data;
        if (entry->unlisted > 0)
            dy_warn(cx, "%s: %s and %zu more", what, entry->places, entry->unlisted);
        else
            dy_warn(cx, "%s: %s", what, entry->places);
    }
}
