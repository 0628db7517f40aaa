#include "core/io/parquet/read/leaf.h"

#include "core/base/system.h"
#include "core/table/block.h"

#define NAN_CELL UINT64_C(0x7FF8000000000000)

static dy_column *new_column(dy_context *cx, const pq_leaf_reader *reader, dy_storage storage,
                             size_t length) {
    const pq_node *leaf = reader->converter.leaf;
    dy_column *column = dy_column_new(cx, leaf->type, storage, length);
    if (column) {
        dy_column_set_pool(column, pq_pool_of(&reader->converter));
        column->utc = leaf->utc;
    }
    return column;
}

bool pq_start_leaf(dy_context *cx, pq_leaf_reader *reader, const pq_file *file, const pq_node *leaf,
                   size_t length) {
    *reader = (pq_leaf_reader){.pages = pq_pages_new(cx, file, leaf),
                               .dictionary = dy_buffer_new(cx),
                               .cells = dy_alloc(cx, PQ_BATCH, sizeof *reader->cells)};
    if (dy_failed(cx) || !pq_start_converter(cx, &reader->converter, leaf))
        return false;
    reader->column =
        new_column(cx, reader, dy_type_is_real(leaf->type) ? DY_FLOAT64 : DY_INT8, length);
    return reader->column != NULL;
}

static bool widen(dy_context *cx, pq_leaf_reader *reader, dy_storage storage) {
    if (storage <= reader->column->storage)
        return true;
    dy_column *wider = new_column(cx, reader, storage, reader->column->length);
    if (!wider)
        return false;
    int64_t buffer[DY_BLOCK];
    for (size_t start = 0; start < reader->filled; start += DY_BLOCK) {
        size_t count = dy_block_size(start, reader->filled);
        dy_write_integers(wider, start, count,
                          dy_read_integers(reader->column, start, count, buffer));
    }
    dy_drop(cx, reader->column);
    reader->column = wider;
    return true;
}

bool pq_use_pool(dy_context *cx, pq_leaf_reader *reader, dy_pool *pool) {
    dy_dictionary *strings = reader->converter.strings;
    strings->pool = dy_exchange(strings->pool, pool);
    dy_column_set_pool(reader->column, pool);
    return pool && widen(cx, reader, dy_storage_for(0, (int64_t)pool->count - 1));
}

/* Each storage holds magnitudes below a power of two, so the bits of them all decide. */
DY_VECTORISED static dy_storage storage_for_cells(const uint64_t *cells, size_t count) {
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= (int64_t)cells[i] < 0 ? -cells[i] : cells[i];
    return dy_storage_for(0, (int64_t)(bits & INT64_MAX)); /* without the one bit of DY_MISSING */
}

/* Makes the values cells, and the column wide enough for them. */
static bool convert(dy_context *cx, pq_leaf_reader *reader, pq_values *values) {
    if (!pq_make_cells(cx, &reader->converter, values))
        return false;
    return reader->column->storage >= DY_INT64 ||
           widen(cx, reader, storage_for_cells(values->words, values->count));
}

DY_VECTORISED static bool are_below(const uint64_t *indices, size_t count, size_t limit) {
    uint64_t signs = 0;
    for (size_t i = 0; i < count; i++)
        signs |= limit - 1 - indices[i];
    return signs <= INT64_MAX;
}

static bool look_up(dy_context *cx, const dy_buffer *dictionary, pq_values *values) {
    const uint64_t *restrict entries = (const uint64_t *)(const void *)dictionary->data;
    uint64_t *restrict words = values->words;
    size_t count = values->count;
    if (!are_below(words, count, dictionary->size / sizeof *entries))
        return dy_fail(cx, "it is damaged: a value is not in its dictionary");
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        words[i] = entries[words[i]];
    return true;
}

/* A cell for each level, missing where it has no value. */
static const uint64_t *spread(const pq_leaf_reader *reader, const pq_batch *batch) {
    size_t count = batch->count;
    const uint64_t *next = batch->values.words;
    if (batch->values.count == count)
        return next;
    uint64_t own = reader->converter.leaf->definition, *restrict cells = reader->cells;
    uint64_t missing = reader->column->storage == DY_FLOAT64 ? NAN_CELL : (uint64_t)DY_MISSING;
    /* Masks, as a branch would often be guessed wrong. */
    for (size_t i = 0; i < count; i++) {
        uint64_t present = batch->definitions[i] == own;
        cells[i] = (*next & -present) | (missing & (present - 1));
        next += present;
    }
    return cells;
}

static bool keep_levels(dy_context *cx, const pq_leaf_reader *reader, const pq_batch *batch) {
    const pq_node *leaf = reader->converter.leaf;
    bool all_present = batch->values.count == batch->count;
    pq_levels *levels = dy_buffer_extend(cx, reader->levels, batch->count * sizeof *levels);
    for (size_t i = 0; levels && i < batch->count; i++)
        levels[i] = (pq_levels){(uint16_t)(all_present ? leaf->definition : batch->definitions[i]),
                                (uint16_t)(leaf->repetition ? batch->repetitions[i] : 0)};
    return levels != NULL;
}

static bool add_batch(dy_context *cx, pq_leaf_reader *reader, pq_batch *batch) {
    pq_values *values = &batch->values;
    pq_converter *converter = &reader->converter;
    size_t levels = converter->leaf->ordered ? pq_pool_of(converter)->count : 0;
    if (values->indexed ? !look_up(cx, reader->dictionary, values) : !convert(cx, reader, values))
        return false;
    /* Arrow keeps the order of categories only as the order of a dictionary. */
    if (converter->leaf->ordered && pq_pool_of(converter)->count > levels)
        converter->changes |= PQ_ORDER_LOST;
    const uint64_t *cells = spread(reader, batch);
    dy_column *column = reader->column;
    if (column->storage == DY_FLOAT64)
        memcpy((double *)column->data + reader->filled, cells, batch->count * sizeof *cells);
    else
        dy_write_integers(column, reader->filled, batch->count, (const int64_t *)cells);
    reader->filled += batch->count;
    return !reader->levels || keep_levels(cx, reader, batch);
}

bool pq_read_chunk(dy_context *cx, pq_leaf_reader *reader, const pq_chunk *chunk, size_t count) {
    pq_pages_start(reader->pages, chunk);
    reader->dictionary->size = 0;
    for (pq_values *entries; (entries = pq_next_entries(cx, reader->pages));)
        if (!convert(cx, reader, entries) ||
            !dy_buffer_append(cx, reader->dictionary, entries->words,
                              entries->count * sizeof *entries->words))
            return false;
    for (size_t end = reader->filled + count; reader->filled < end && !dy_failed(cx);) {
        pq_batch *batch = pq_next_batch(cx, reader->pages, end - reader->filled);
        if (!batch || !add_batch(cx, reader, batch))
            return false;
    }
    return !dy_failed(cx);
}
