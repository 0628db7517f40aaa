#include "core/group/order.h"

#include "core/group/pack.h"
#include "core/group/radix.h"

int32_t *dy_order(dy_context *cx, const dy_sort_key *keys, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    dy_words words;
    if (!dy_pack_keys(cx, keys, count, true, &words))
        return NULL;
    return dy_scope_return(cx, scope, dy_sort_rows(cx, &words, NULL));
}

int32_t *dy_order_table(dy_context *cx, const dy_table *keys, dy_sort_key how) {
    dy_sort_key *each = dy_alloc(cx, keys->count, sizeof *each);
    for (size_t k = 0; each && k < keys->count; k++)
        each[k] = (dy_sort_key){keys->columns[k], how.descending, how.missing_first};
    return each ? dy_order(cx, each, keys->count) : NULL;
}
