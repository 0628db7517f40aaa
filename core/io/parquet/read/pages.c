#include "core/io/parquet/read/pages.h"

#include "core/io/parquet/read/codec.h"

#include <zlib.h>

enum { USUAL_HEADER_BYTES = 256, READ_AHEAD_BYTES = 1 << 16 };

struct pq_pages {
    const pq_file *file;
    const pq_node *leaf;
    pq_chunk chunk;
    size_t offset;    /* of the next page */
    size_t unclaimed; /* levels of the chunk that no page has had yet */
    dy_buffer *stored, *expanded;
    size_t stored_offset;

    size_t left; /* in the current page */
    pq_runs definitions, repetitions;
    pq_decoder decoder;
    pq_batch batch;
};

static bool fail_damaged(dy_context *cx, const char *problem) {
    return dy_fail(cx, "it is damaged: %s", problem);
}

pq_pages *pq_pages_new(dy_context *cx, const pq_file *file, const pq_node *leaf) {
    pq_pages *pages = dy_alloc(cx, 1, sizeof *pages);
    if (!pages)
        return NULL;
    pages->file = file;
    pages->leaf = leaf;
    pages->stored = dy_buffer_new(cx);
    pages->stored_offset = 0;
    pages->expanded = dy_buffer_new(cx);
    pages->decoder =
        (pq_decoder){.leaf = leaf, .built = dy_buffer_new(cx), .previous = dy_buffer_new(cx)};
    return dy_failed(cx) ? NULL : pages;
}

void pq_pages_start(pq_pages *pages, const pq_chunk *chunk) {
    pages->chunk = *chunk;
    pages->offset = chunk->offset;
    pages->unclaimed = chunk->count;
    pages->left = 0;
}

/* The bytes from pages->offset on: `size` at least, or all that come before the footer. Early
 * writers understated a chunk's size, so that only limits reading ahead. */
static bool fetch(dy_context *cx, pq_pages *pages, size_t size, dy_text *bytes) {
    dy_buffer *stored = pages->stored;
    size_t offset = pages->offset, end = pages->chunk.offset + pages->chunk.stored_bytes;
    size = dy_min_size(size, pages->file->data_end - offset);
    if (!stored->data || offset < pages->stored_offset ||
        offset + size > pages->stored_offset + stored->size) {
        size = dy_max_size(size, offset < end ? dy_min_size(end - offset, READ_AHEAD_BYTES) : 0);
        stored->size = 0;
        pages->stored_offset = offset;
        if (!dy_buffer_extend(cx, stored, size) ||
            !dy_source_read(cx, pages->file->source, offset, stored->data, size))
            return false;
    }
    size_t skipped = offset - pages->stored_offset;
    *bytes = (dy_text){stored->data + skipped, stored->size - skipped};
    return true;
}

typedef struct {
    int64_t type;
    size_t stored_bytes, full_bytes;
    pq_field crc;
    pq_struct details; /* the header of its type. Only its numbers last. */
} page_header;

/* A header does not give its own size, so more is fetched until it is whole. */
static bool read_header(dy_context *cx, pq_pages *pages, page_header *header) {
    enum { LONGEST_HEADER = 1 << 26 };
    pq_struct fields;
    dy_text bytes, rest;
    for (size_t size = USUAL_HEADER_BYTES;; size = 4 * bytes.size) {
        if (!fetch(cx, pages, size, &bytes))
            return false;
        rest = bytes;
        if (pq_take_struct(&rest, &fields))
            break;
        if (bytes.size < size || size > LONGEST_HEADER)
            return fail_damaged(cx, "the header of a page cannot be read");
    }
    pages->offset += bytes.size - rest.size;
    int64_t type = fields.at[PQ_PAGE_TYPE].number;
    int details = type == PQ_DICTIONARY_PAGE ? PQ_PAGE_DICTIONARY
                  : type == PQ_DATA_PAGE_2   ? PQ_PAGE_DATA_2
                                             : PQ_PAGE_DATA;
    *header = (page_header){.type = type,
                            .stored_bytes = (size_t)fields.at[PQ_PAGE_STORED_BYTES].number,
                            .full_bytes = (size_t)fields.at[PQ_PAGE_FULL_BYTES].number,
                            .crc = fields.at[PQ_PAGE_CRC],
                            .details = pq_inner(fields.at[details])};
    if (header->stored_bytes > dy_min_size(pages->file->data_end - pages->offset, INT32_MAX) ||
        header->full_bytes > INT32_MAX)
        return fail_damaged(cx, "a page claims more bytes than there are");
    return (type != PQ_INDEX_PAGE && (uint64_t)type <= PQ_DATA_PAGE_2) ==
               !!fields.at[details].type ||
           fail_damaged(cx, "a page is not of the type that it claims");
}

static bool read_body(dy_context *cx, pq_pages *pages, const page_header *header, dy_text *body) {
    if (!fetch(cx, pages, header->stored_bytes, body))
        return false;
    body->size = header->stored_bytes;
    pages->offset += body->size;
    if (header->crc.type &&
        crc32(0, (const Bytef *)body->data, (uInt)body->size) != (uint32_t)header->crc.number)
        return fail_damaged(cx, "a page does not match its checksum");
    return true;
}

static bool expand(dy_context *cx, const pq_pages *pages, dy_text *bytes, size_t size) {
    return pq_decompress(cx, pages->chunk.codec, bytes, size, pages->expanded);
}

/* In the first version of pages, each kind of level follows its length, if the leaf has it. */
static bool take_levels(dy_context *cx, dy_text *body, pq_field encoding, pq_runs *levels) {
    if (levels->width == 0)
        return true;
    if (encoding.number == PQ_BIT_PACKED)
        return dy_fail(cx, "its levels have the retired encoding BIT_PACKED, which descry cannot "
                           "read");
    return (encoding.number == PQ_RLE && pq_take_sized(body, &levels->rest)) ||
           fail_damaged(cx, "the levels of a page cannot be decoded");
}

static bool start_data(dy_context *cx, pq_pages *pages, const page_header *header, dy_text body) {
    const pq_field *fields = header->details.at;
    return expand(cx, pages, &body, header->full_bytes) &&
           take_levels(cx, &body, fields[PQ_DATA_REPETITIONS], &pages->repetitions) &&
           take_levels(cx, &body, fields[PQ_DATA_DEFINITIONS], &pages->definitions) &&
           pq_start_values(cx, &pages->decoder, fields[PQ_DATA_ENCODING].number, body);
}

/* In the second, only the values are compressed. */
static bool start_data_2(dy_context *cx, pq_pages *pages, const page_header *header, dy_text body) {
    const pq_field *fields = header->details.at;
    if (!pq_take(&body, (size_t)fields[PQ_DATA_2_REPETITION_BYTES].number,
                 &pages->repetitions.rest) ||
        !pq_take(&body, (size_t)fields[PQ_DATA_2_DEFINITION_BYTES].number,
                 &pages->definitions.rest) ||
        header->stored_bytes - body.size > header->full_bytes)
        return fail_damaged(cx, "the levels of a page cannot be decoded");
    size_t size = header->full_bytes - (header->stored_bytes - body.size);
    return (fields[PQ_DATA_2_COMPRESSED].type == PQ_THRIFT_FALSE ||
            expand(cx, pages, &body, size)) &&
           pq_start_values(cx, &pages->decoder, fields[PQ_DATA_2_ENCODING].number, body);
}

static bool start_dictionary(dy_context *cx, pq_pages *pages, const page_header *header,
                             dy_text body) {
    int64_t encoding = header->details.at[PQ_DATA_ENCODING].number;
    if (encoding != PQ_PLAIN && encoding != PQ_PLAIN_DICTIONARY)
        return fail_damaged(cx, "its dictionary is not plain");
    pages->left = (size_t)header->details.at[PQ_DATA_VALUES].number;
    return expand(cx, pages, &body, header->full_bytes) &&
           pq_start_values(cx, &pages->decoder, PQ_PLAIN, body);
}

static bool start_page(dy_context *cx, pq_pages *pages) {
    page_header header;
    dy_text body;
    if (!dy_proceed(cx) || !read_header(cx, pages, &header) ||
        !read_body(cx, pages, &header, &body))
        return false;
    if (header.type == PQ_DICTIONARY_PAGE)
        return fail_damaged(cx, "a dictionary is not the first of its pages");
    if (header.type != PQ_DATA_PAGE && header.type != PQ_DATA_PAGE_2)
        return true;
    pages->left = (size_t)header.details.at[PQ_DATA_VALUES].number;
    if (pages->left > pages->unclaimed)
        return fail_damaged(cx, "a page claims more values than its row group has");
    pages->unclaimed -= pages->left;
    pages->definitions = (pq_runs){.width = pq_bit_width(pages->leaf->definition)};
    pages->repetitions = (pq_runs){.width = pq_bit_width(pages->leaf->repetition)};
    return header.type == PQ_DATA_PAGE ? start_data(cx, pages, &header, body)
                                       : start_data_2(cx, pages, &header, body);
}

pq_values *pq_next_entries(dy_context *cx, pq_pages *pages) {
    if (pages->offset == pages->chunk.offset && pages->chunk.stored_bytes > 0) {
        page_header header;
        dy_text body;
        if (!read_header(cx, pages, &header))
            return NULL;
        if (header.type != PQ_DICTIONARY_PAGE)
            pages->offset = pages->chunk.offset;
        else if (!read_body(cx, pages, &header, &body) ||
                 !start_dictionary(cx, pages, &header, body))
            return NULL;
    }
    pq_values *values = &pages->batch.values;
    values->count = dy_min_size(pages->left, PQ_BATCH);
    pages->left -= values->count;
    return values->count > 0 && dy_proceed(cx) && pq_read_values(cx, &pages->decoder, values)
               ? values
               : NULL;
}

static bool read_levels(pq_pages *pages, pq_batch *batch) {
    const pq_node *leaf = pages->leaf;
    size_t count = batch->count, present = 0;
    batch->values.count = count;
    if (leaf->repetition > 0 && !pq_read_runs(&pages->repetitions, count, batch->repetitions))
        return false;
    if (leaf->definition == 0 || pq_skip_repeats(&pages->definitions, count, leaf->definition))
        return true;
    if (!pq_read_runs(&pages->definitions, count, batch->definitions))
        return false;
    uint32_t own = leaf->definition, too_high = 0;
    for (size_t i = 0; i < count; i++) {
        present += (uint32_t)batch->definitions[i] == own;
        too_high |= (uint32_t)batch->definitions[i] > own;
    }
    batch->values.count = present;
    return !too_high;
}

pq_batch *pq_next_batch(dy_context *cx, pq_pages *pages, size_t limit) {
    enum { BATCHES_PER_CHECK = 128 };
    while (pages->left == 0)
        if (!start_page(cx, pages))
            return NULL;
    if (pages->left / PQ_BATCH % BATCHES_PER_CHECK == 1 && !dy_proceed(cx))
        return NULL;
    pq_batch *batch = &pages->batch;
    batch->count = dy_min_size(pages->left, dy_min_size(limit, PQ_BATCH));
    pages->left -= batch->count;
    if (!read_levels(pages, batch))
        return dy_fail_null(cx, "it is damaged: the levels of a page cannot be decoded");
    return pq_read_values(cx, &pages->decoder, &batch->values) ? batch : NULL;
}
