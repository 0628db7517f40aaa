/* Strings get their codes from the dictionary that reads CSV. So a batch of them is first packed as
 * it expects fields to be: each after a quote, which tells an empty string from a missing one, and
 * with padding at the end. */
#include "core/io/parquet/read/strings.h"

#include "core/base/limits.h"
#include "core/base/number.h"

#include <inttypes.h>

enum { SHORT_BYTES = 16, USUAL_BATCH_BYTES = 1 << 24 };

static bool append_hex(dy_context *cx, dy_buffer *out, const char *prefix, dy_text bytes) {
    char *at = dy_buffer_append(cx, out, prefix, strlen(prefix))
                   ? dy_buffer_extend(cx, out, 2 * bytes.size)
                   : NULL;
    for (size_t i = 0; at && i < 2 * bytes.size; i++)
        at[i] = "0123456789abcdef"[(uint8_t)bytes.data[i / 2] >> (i % 2 ? 0 : 4) & 15];
    return at != NULL;
}

static bool append_uuid(dy_context *cx, dy_buffer *out, dy_text bytes) {
    static const size_t sizes[] = {4, 2, 2, 2, 6};
    dy_text part;
    for (size_t i = 0; i < DY_COUNT(sizes) && pq_take(&bytes, sizes[i], &part); i++)
        if (!append_hex(cx, out, i ? "-" : "", part))
            return false;
    return true;
}

/* Months, days and milliseconds, as ISO 8601 writes a duration. */
static bool append_interval(dy_context *cx, dy_buffer *out, const char *bytes) {
    char seconds[DY_NUMBER_SIZE];
    dy_format_double((double)pq_load(bytes + 8, 4) / 1000, seconds);
    return dy_buffer_printf(cx, out, "P%" PRIu64 "M%" PRIu64 "DT%sS", pq_load(bytes, 4),
                            pq_load(bytes + 4, 4), seconds);
}

bool pq_is_text(dy_text bytes) {
    return dy_utf8_valid(bytes) == bytes.size && !memchr(bytes.data, 0, bytes.size);
}

static bool append_escaped(dy_context *cx, dy_buffer *out, dy_text bytes) {
    for (size_t at = 0; at < bytes.size;) {
        size_t start = at;
        bool ok = dy_utf8_next(bytes, &at) > 0
                      ? dy_buffer_append(cx, out, bytes.data + start, at - start)
                      : append_hex(cx, out, "\\x", (dy_text){bytes.data + start, at - start});
        if (!ok)
            return false;
    }
    return true;
}

static bool is_stored_as_text(const pq_node *leaf) {
    return leaf->meaning == PQ_AS_STRING || leaf->meaning == PQ_AS_BINARY;
}

static bool spell(dy_context *cx, pq_converter *to, const pq_values *values, size_t i) {
    char digits[PQ_SPELLING_SIZE];
    size_t size;
    if (is_stored_as_text(to->leaf) && pq_is_text(values->slices[i]))
        return dy_buffer_append(cx, to->packed, values->slices[i].data, values->slices[i].size);
    switch (to->leaf->meaning) {
    case PQ_AS_STRING:
        to->changes |= PQ_ESCAPED;
        return append_escaped(cx, to->packed, values->slices[i]);
    case PQ_AS_BINARY:
        to->changes |= PQ_MADE_HEX;
        return append_hex(cx, to->packed, "\\x", values->slices[i]);
    case PQ_AS_UUID:
        return append_uuid(cx, to->packed, values->slices[i]);
    case PQ_AS_INTERVAL:
        return append_interval(cx, to->packed, values->slices[i].data);
    default:
        size = pq_spell_whole(cx, to->leaf, values, i, digits);
        return size > 0 && dy_buffer_append(cx, to->packed, digits, size);
    }
}

/* The usual case, at once: false, with nothing packed, unless all are text of a modest size. */
static bool pack_as_they_are(dy_context *cx, dy_buffer *packed, const pq_values *values,
                             dy_cell *cells) {
    size_t count = values->count, total = count;
    for (size_t i = 0; i < count; i++)
        total += values->slices[i].size;
    if (total > USUAL_BATCH_BYTES || !dy_buffer_reserve(cx, packed, total + DY_SCAN_PADDING))
        return false;
    char *start = packed->data, *at = start;
    const char *end = values->slices[count - 1].data + values->slices[count - 1].size;
    for (size_t i = 0; i < count; i++) {
        dy_text text = values->slices[i];
        *at++ = '"';
        cells[i] = (dy_cell){(uint32_t)(at - start), (uint32_t)text.size};
        /* A copy of a fixed size is two instructions, where any other is a call. */
        if (text.size <= SHORT_BYTES && end - text.data >= SHORT_BYTES)
            memcpy(at, text.data, SHORT_BYTES);
        else
            memcpy(at, text.data, text.size);
        at += text.size;
    }
    packed->size = pq_is_text((dy_text){start, total}) ? total : 0;
    return packed->size > 0;
}

/* Packs values from `first` on until they are many bytes, and gives their number; 0 on failure. */
static size_t pack_spellings(dy_context *cx, pq_converter *to, const pq_values *values,
                             size_t first, dy_cell *cells) {
    size_t count = 0;
    for (; first + count < values->count && to->packed->size < USUAL_BATCH_BYTES; count++) {
        size_t start = to->packed->size + 1;
        if (!dy_buffer_append(cx, to->packed, "\"", 1) || !spell(cx, to, values, first + count))
            return 0;
        if (to->packed->size - start > DY_MAX_FIELD_BYTES)
            return dy_fail(cx, "a value passes the limit of %zu bytes", DY_MAX_FIELD_BYTES);
        cells[count] = (dy_cell){(uint32_t)start, (uint32_t)(to->packed->size - start)};
    }
    return dy_buffer_reserve(cx, to->packed, DY_SCAN_PADDING) ? count : 0;
}

static bool find_codes(dy_context *cx, const pq_converter *to, const dy_cell *cells, size_t count,
                       uint64_t *words) {
    dy_dictionary *strings = to->strings;
    int32_t codes[PQ_BATCH];
    uint32_t fresh_count;
    size_t known = strings->pool->count;
    to->fresh->size = 0;
    if (!dy_dictionary_look_up(cx, strings, to->packed->data, cells, count, codes, to->fresh,
                               &fresh_count) ||
        (fresh_count > 0 && !dy_dictionary_add(cx, strings, to->fresh->data, fresh_count, codes)))
        return false;
    strings->mostly_new = 2 * (strings->pool->count - known) > fresh_count;
    for (size_t i = 0; i < count; i++)
        words[i] = (uint64_t)codes[i];
    return true;
}

bool pq_make_codes(dy_context *cx, pq_converter *to, pq_values *values) {
    dy_cell cells[PQ_BATCH];
    for (size_t done = 0, count; done < values->count; done += count) {
        to->packed->size = 0;
        bool whole = done == 0 && is_stored_as_text(to->leaf) &&
                     pack_as_they_are(cx, to->packed, values, cells);
        count = whole ? values->count : pack_spellings(cx, to, values, done, cells);
        if (dy_failed(cx) || !find_codes(cx, to, cells, count, values->words + done))
            return false;
    }
    return true;
}
