#include "core/io/parquet/read/values.h"

#include <inttypes.h>

static bool read_plain(pq_decoder *from, pq_values *values) {
    const pq_node *leaf = from->leaf;
    size_t count = values->count, width = leaf->width;
    if (leaf->physical == PQ_BOOLEAN)
        return pq_read_bits(&(pq_bits){from->rest, 1, from->used}, count, values->words);
    dy_text rest = from->rest, bytes;
    if (leaf->physical == PQ_BYTES) {
        for (size_t i = 0; i < count; i++)
            if (!pq_take_sized(&rest, &values->slices[i]))
                return false;
        from->rest = rest;
        return true;
    }
    if (!pq_take(&from->rest, count * width, &bytes))
        return false;
    if (pq_has_slices(leaf))
        for (size_t i = 0; i < count; i++)
            values->slices[i] = (dy_text){bytes.data + i * width, width};
    else if (width == sizeof(uint32_t))
        for (size_t i = 0; i < count; i++)
            values->words[i] = pq_load(bytes.data + i * sizeof(uint32_t), sizeof(uint32_t));
    else
        for (size_t i = 0; i < count; i++)
            values->words[i] = dy_load_word(bytes.data + i * sizeof(uint64_t));
    return true;
}

/* The page holds the first byte of every value, then the second of each, and so on. */
static bool read_split(dy_context *cx, pq_decoder *from, pq_values *values) {
    size_t width = from->leaf->width, total = from->rest.size / width, count = values->count;
    from->built->size = 0;
    if (from->rest.size % width != 0 || from->used + count > total)
        return false;
    char *joined = dy_buffer_extend(cx, from->built, count * width);
    for (size_t byte = 0; joined && byte < width; byte++) {
        const char *stream = from->rest.data + byte * total + from->used;
        for (size_t i = 0; i < count; i++)
            joined[i * width + byte] = stream[i];
    }
    return joined &&
           read_plain(&(pq_decoder){.leaf = from->leaf, .rest = {joined, count * width}}, values);
}

static bool read_by_lengths(pq_decoder *from, pq_values *values) {
    if (!pq_read_deltas(&from->numbers, values->count, values->words))
        return false;
    for (size_t i = 0; i < values->count; i++)
        if (!pq_take(&from->rest, (uint32_t)values->words[i], &values->slices[i]))
            return false;
    return true;
}

/* Each slice is only the end of a value, which starts as the one before it does. */
static bool add_prefixes(dy_context *cx, pq_decoder *from, pq_values *values) {
    if (!pq_read_deltas(&from->prefixes, values->count, values->words))
        return false;
    dy_text last = {dy_buffer_text(from->previous), from->previous->size};
    size_t total = 0;
    for (size_t i = 0, size = last.size; i < values->count; i++, total += size) {
        if ((uint32_t)values->words[i] > size)
            return false;
        size = (uint32_t)values->words[i] + values->slices[i].size;
    }
    from->built->size = 0;
    char *at = dy_buffer_extend(cx, from->built, total);
    for (size_t i = 0; at && i < values->count; i++, at += last.size) {
        size_t shared = (uint32_t)values->words[i];
        memcpy(at, last.data, shared);
        memcpy(at + shared, values->slices[i].data, values->slices[i].size);
        values->slices[i] = last = (dy_text){at, shared + values->slices[i].size};
    }
    from->previous->size = 0;
    return at && dy_buffer_append(cx, from->previous, last.data, last.size);
}

static bool have_their_width(const pq_node *leaf, const pq_values *values) {
    for (size_t i = 0; leaf->width > 0 && i < values->count; i++)
        if (values->slices[i].size != leaf->width)
            return false;
    return true;
}

/* What comes before the values. A page of nothing but nulls may lack it. */
static bool read_preamble(pq_decoder *from) {
    uint64_t width;
    pq_physical physical = from->leaf->physical;
    switch (from->encoding) {
    case PQ_RLE_DICTIONARY:
        if (!pq_take_number(&from->rest, 1, &width) || width > 32)
            return false;
        from->runs = (pq_runs){.rest = from->rest, .width = (unsigned)width};
        return true;
    case PQ_RLE:
        from->runs = (pq_runs){.width = 1};
        return physical == PQ_BOOLEAN && pq_take_sized(&from->rest, &from->runs.rest);
    case PQ_DELTA:
        return (physical == PQ_INT32 || physical == PQ_INT64) &&
               pq_take_deltas(&from->rest, &from->numbers);
    case PQ_DELTA_LENGTHS:
        return physical >= PQ_BYTES && pq_take_deltas(&from->rest, &from->numbers);
    case PQ_DELTA_BYTES:
        return physical >= PQ_BYTES && pq_take_deltas(&from->rest, &from->prefixes) &&
               pq_take_deltas(&from->rest, &from->numbers);
    case PQ_SPLIT:
        return from->leaf->width > 0;
    default:
        return true;
    }
}

static bool decode(dy_context *cx, pq_decoder *from, pq_values *values) {
    switch (from->encoding) {
    case PQ_RLE_DICTIONARY:
    case PQ_RLE:
        return pq_read_runs(&from->runs, values->count, values->words);
    case PQ_DELTA:
        return pq_read_deltas(&from->numbers, values->count, values->words);
    case PQ_DELTA_LENGTHS:
        return read_by_lengths(from, values) && have_their_width(from->leaf, values);
    case PQ_DELTA_BYTES:
        return read_by_lengths(from, values) && add_prefixes(cx, from, values) &&
               have_their_width(from->leaf, values);
    case PQ_SPLIT:
        return read_split(cx, from, values);
    default:
        return read_plain(from, values);
    }
}

bool pq_start_values(dy_context *cx, pq_decoder *decoder, int64_t encoding, dy_text bytes) {
    if (encoding == PQ_ALP)
        return dy_fail(cx, "it has the encoding ALP, which descry cannot read");
    if (encoding != PQ_PLAIN &&
        (encoding < PQ_PLAIN_DICTIONARY || encoding > PQ_SPLIT || encoding == PQ_BIT_PACKED))
        return dy_fail(cx, "it has encoding %" PRId64 ", which descry does not know", encoding);
    decoder->encoding = encoding == PQ_PLAIN_DICTIONARY ? PQ_RLE_DICTIONARY : encoding;
    decoder->rest = bytes;
    decoder->started = false;
    decoder->used = 0;
    return true;
}

bool pq_read_values(dy_context *cx, pq_decoder *decoder, pq_values *values) {
    values->indexed = decoder->encoding == PQ_RLE_DICTIONARY;
    if (values->count == 0)
        return true;
    if ((!decoder->started && !read_preamble(decoder)) || !decode(cx, decoder, values))
        return dy_fail(cx, "it is damaged: the values of a page cannot be decoded");
    decoder->started = true;
    decoder->used += values->count;
    return true;
}
