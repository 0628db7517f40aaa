#include "core/io/text/digest.h"

#include "core/base/parallel.h"
#include "core/io/text/codes.h"
#include "core/io/text/spelling.h"
#include "core/table/block.h"

enum {
    /* Always kept: more than there are codes of two letters, and than a warning judges by. */
    FIRST_STRINGS = 2048,
    THINNED_FROM = 8 * FIRST_STRINGS,
    OF_EACH_KIND = 9,   /* one more than a warning lists */
    OF_MANY_LINES = 64, /* for the warning of a stray quote */
};

bool dy_count_rows_by_string(dy_context *cx, const dy_column *text, dy_buffer *rows) {
    size_t lacking = text->pool->count * sizeof(size_t) - rows->size;
    char *fresh = lacking > 0 ? dy_buffer_extend(cx, rows, lacking) : NULL;
    if (lacking > 0 && !fresh)
        return false;
    if (fresh)
        memset(fresh, 0, lacking);
    int32_t buffer[DY_BLOCK];
    for (size_t start = 0; start < text->length; start += DY_BLOCK) {
        size_t count = dy_block_size(start, text->length);
        const int32_t *codes = dy_read_codes(text, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            if (codes[i] >= 0)
                ((size_t *)(void *)rows->data)[codes[i]]++;
    }
    return true;
}

bool dy_is_worth_thinning(const dy_pool *pool) {
    return pool->count >= THINNED_FROM;
}

bool dy_start_telling(dy_context *cx, dy_teller *teller) {
    *teller = (dy_teller){dy_all_candidates(), dy_pool_new(cx), dy_buffer_new(cx),
                          .all_dotted_codes = true};
    return teller->kinds && teller->met;
}

/* No further string can change the type, nor what is said of it. */
static bool is_text_for_sure(const dy_teller *so_far) {
    return !so_far->left.dot && !so_far->left.comma && !so_far->left.date_styles &&
           so_far->words >= OF_EACH_KIND;
}

bool dy_is_telling(dy_context *cx, dy_teller *so_far, dy_text string) {
    bool many_lines =
        memchr(string.data, '\n', string.size) && so_far->of_many_lines++ < OF_MANY_LINES;
    if (is_text_for_sure(so_far))
        return many_lines;
    dy_text value = dy_trim_value(string);
    if (dy_spells_missing(value))
        return true;
    uint64_t kind = dy_kind_of_value(value, &so_far->left);
    so_far->words += dy_spelling_of(value) >= DY_SPELLS_CODE;
    int32_t code = dy_pool_add(cx, so_far->kinds, (dy_text){(const char *)&kind, sizeof kind});
    if (code < 0 ||
        ((size_t)code == so_far->met->size && !dy_buffer_append(cx, so_far->met, "", 1)))
        return false;
    bool rare = so_far->met->data[code] < OF_EACH_KIND;
    so_far->met->data[code] = (char)(so_far->met->data[code] + rare);
    /* Any two of these may be twins, such as 250.1 and 250.10. There are at most 111,000. */
    so_far->all_dotted_codes &= dy_is_dotted_code(value) && dy_has_three_whole_digits(value);
    return rare || many_lines || so_far->all_dotted_codes;
}

bool dy_thin_strings(dy_context *cx, const dy_pool *pool, dy_pool *telling, dy_buffer *rows,
                     size_t *other_rows) {
    dy_teller so_far;
    dy_start_telling(cx, &so_far);
    size_t *counts = (size_t *)(void *)rows->data;
    for (size_t code = 0; !dy_failed(cx) && code < pool->count; code++) {
        dy_text string = dy_pool_text(pool, code);
        if (dy_is_telling(cx, &so_far, string) || code < FIRST_STRINGS) {
            counts[telling->count] = counts[code];
            dy_pool_add(cx, telling, string);
        } else {
            *other_rows += counts[code];
        }
        if (code % DY_PIECE == 0)
            dy_proceed(cx);
    }
    rows->size = telling->count * sizeof *counts;
    return !dy_failed(cx);
}
