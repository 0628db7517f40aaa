#include "core/lang/functions/verbs/places.h"

const dy_selection *dy_arrange(dy_context *cx, const dy_selection *moved, size_t total, int place) {
    enum { FRONT, END, EXCHANGE, AFTER };
    const dy_selection *rest = dy_selection_others(cx, moved, total);
    dy_selection *order = rest ? dy_selection_new(cx, total) : NULL;
    if (!order)
        return NULL;
    size_t next_rest = 0, next_moved = 0;
    while (order->count < total) {
        size_t waiting = next_rest < rest->count ? rest->positions[next_rest] : SIZE_MAX;
        bool moves =
            next_moved < moved->count && (place == FRONT || waiting == SIZE_MAX ||
                                          (place == EXCHANGE && waiting != order->count) ||
                                          (place == AFTER && waiting > moved->positions[0]));
        order->positions[order->count++] =
            moves ? moved->positions[next_moved++] : rest->positions[next_rest++];
    }
    return order;
}
