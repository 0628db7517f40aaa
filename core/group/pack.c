#include "core/group/pack.h"

#include "core/group/numbering.h"

/* Replaces words by one field of their ids. */
static bool condense(dy_context *cx, const dy_words *words, bool ranked, dy_field *field) {
    dy_numbering numbering = {.order = ranked ? DY_GROUPS_SORTED : DY_GROUPS_UNSPECIFIED};
    if (!dy_number_words(cx, words, &numbering))
        return false;
    dy_drop(cx, numbering.first_rows);
    *field = dy_field_of_ids(numbering.ids, numbering.count);
    return true;
}

/* With one field too many the words wrap round, and may collide. But where they all differ, so do
 * the keys, and nothing needs condensing. The first rows show whether that is worth a try. */
static bool try_wrapping(dy_context *cx, dy_words *words, const dy_field *field) {
    enum { FIRST_ROWS = 1 << 16 };
    dy_words wrapped = {.count = words->count + 1, .fields = words->fields, .top = UINT64_MAX};
    wrapped.fields[words->count] = *field;
    while (wrapped.rows < words->rows) {
        wrapped.rows = wrapped.rows ? words->rows : dy_min_size(words->rows, FIRST_ROWS);
        dy_numbering numbering = {.order = DY_GROUPS_UNSPECIFIED, .without_ids = true};
        if (!dy_number_words(cx, &wrapped, &numbering))
            return false;
        dy_drop(cx, numbering.first_rows);
        if (numbering.count < wrapped.rows)
            return true;
    }
    *words = wrapped;
    words->distinct = true;
    return true;
}

bool dy_pack_keys(dy_context *cx, const dy_sort_key *keys, size_t count, bool ranked,
                  dy_words *words) {
    *words = (dy_words){.rows = keys[0].column->length};
    words->fields = dy_alloc(cx, count, sizeof *words->fields);
    if (!words->fields)
        return false;
    const dy_column *earlier_ids = NULL;
    for (size_t k = 0; k < count; k++) {
        dy_field field, packed;
        if (!dy_field_of(cx, keys[k], ranked, &field))
            return false;
        if (!dy_words_have_room(words, &field) && words->top >= words->rows) {
            if (!ranked && !try_wrapping(cx, words, &field))
                return false;
            if (words->distinct)
                break;
            if (!condense(cx, words, ranked, &packed))
                return false;
            if (earlier_ids)
                dy_drop(cx, earlier_ids);
            earlier_ids = packed.key.column;
            words->count = words->top = 0;
            dy_words_append(words, &packed);
            if (words->top + 1 == words->rows)
                break; /* every row differs already */
        }
        if (!dy_words_have_room(words, &field)) {
            dy_words alone = dy_words_of_field(&field);
            if (!condense(cx, &alone, ranked, &field))
                return false;
        }
        if (dy_field_top(&field) > 0)
            dy_words_append(words, &field);
    }
    return true;
}
