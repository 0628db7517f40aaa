/* Codes and whole numbers of a narrow range are written as places in a dictionary, which an array
 * finds without hashing. All else is written plain. */
#include "core/io/parquet/write/chunk.h"

#include "core/base/system.h"
#include "core/io/parquet/thrift.h"
#include "core/io/parquet/write/runs.h"
#include "core/io/stream/libraries.h"
#include "core/table/block.h"

#include <math.h>
#include <zlib.h>

enum {
    PAGE_ROWS = 16 * DY_BLOCK,
    PAGE_BYTES = 1 << 20,         /* of plain text, after which a page ends early */
    DICTIONARY_BYTES = 1 << 24,   /* past which text is written plain */
    LARGEST_PAGE = INT32_MAX / 2, /* which still fits if compression makes it grow */
    ALWAYS_NARROW = 1 << 12,      /* a range that is, however few the rows */
};

typedef struct {
    const dy_column *column;
    size_t start, end;
    dy_buffer *out;
    pq_written *written;
    dy_integer_range range; /* of whole-number storage */

    /* With a dictionary: the place of each value from range.low on, and each entry's value. */
    uint32_t *places;
    int64_t *entries;
    size_t entry_count;

    /* Of the page that is being made. `numbers` are flags or places. */
    uint32_t *levels, *numbers;
    size_t rows, present;
    dy_buffer *plain, *body, *packed;
} encoder;

pq_physical pq_physical_for(dy_type type) {
    static const pq_physical physical[] = {
        [DY_LOGICAL] = PQ_BOOLEAN, [DY_INTEGER] = PQ_INT64, [DY_DOUBLE] = PQ_DOUBLE,
        [DY_TEXT] = PQ_BYTES,      [DY_FACTOR] = PQ_BYTES,  [DY_DATE] = PQ_INT32,
        [DY_DATETIME] = PQ_INT64};
    return physical[type];
}

/* `count` is that of a dictionary's entries, or of a data page's rows. */
static bool put_page(dy_context *cx, const encoder *with, int type, const dy_buffer *body,
                     size_t count) {
    if (body->size > LARGEST_PAGE)
        return dy_fail(cx, "its levels are too long for Parquet");
    size_t size = dy_libsnappy.snappy_max_compressed_length(body->size);
    if (!dy_buffer_reserve(cx, with->packed, size))
        return false;
    dy_libsnappy.snappy_compress(dy_buffer_text(body), body->size, with->packed->data, &size);
    size_t start = with->out->size;
    pq_composer header = {.cx = cx, .out = with->out};
    pq_put_i32(&header, PQ_PAGE_TYPE, type);
    pq_put_i32(&header, PQ_PAGE_FULL_BYTES, (int64_t)body->size);
    pq_put_i32(&header, PQ_PAGE_STORED_BYTES, (int64_t)size);
    pq_put_i32(&header, PQ_PAGE_CRC,
               (int32_t)crc32(0, (const Bytef *)with->packed->data, (uInt)size));
    bool is_data = type == PQ_DATA_PAGE;
    pq_composer details = pq_begin(&header, is_data ? PQ_PAGE_DATA : PQ_PAGE_DICTIONARY);
    pq_put_i32(&details, PQ_DATA_VALUES, (int64_t)count);
    pq_put_i32(&details, PQ_DATA_ENCODING, is_data && with->places ? PQ_RLE_DICTIONARY : PQ_PLAIN);
    if (is_data) {
        pq_put_i32(&details, PQ_DATA_DEFINITIONS, PQ_RLE);
        pq_put_i32(&details, PQ_DATA_REPETITIONS, PQ_RLE);
    }
    if (!pq_end(&details) || !pq_end(&header))
        return false;
    with->written->full_bytes += with->out->size - start + body->size;
    return dy_buffer_append(cx, with->out, with->packed->data, size) && dy_proceed(cx);
}

static void note_text(const encoder *with, uint64_t code) {
    const dy_pool *pool = with->column->pool;
    dy_text text = dy_pool_text(pool, code);
    if (dy_text_compare(text, dy_pool_text(pool, with->written->low)) < 0)
        with->written->low = code;
    else if (dy_text_compare(text, dy_pool_text(pool, with->written->high)) > 0)
        with->written->high = code;
}

static bool put_texts(dy_context *cx, const encoder *with, const int64_t *codes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        dy_text text = dy_pool_text(with->column->pool, (size_t)codes[i]);
        char *at = dy_buffer_extend(cx, with->plain, sizeof(uint32_t) + text.size);
        if (!at)
            return false;
        pq_store(at, text.size, sizeof(uint32_t));
        memcpy(at + sizeof(uint32_t), text.data, text.size);
        note_text(with, (uint64_t)codes[i]);
    }
    return true;
}

/* Whole numbers, codes or the bits of doubles, none of them missing. */
static bool put_plain(dy_context *cx, const encoder *with, const int64_t *values, size_t count) {
    if (with->column->pool)
        return put_texts(cx, with, values, count);
    bool narrow = with->column->type == DY_DATE;
    char *at = dy_buffer_extend(cx, with->plain, count * (narrow ? 4 : 8));
    for (size_t i = 0; at && narrow && i < count; i++)
        pq_store(at + 4 * i, (uint64_t)values[i], 4);
    for (size_t i = 0; at && !narrow && i < count; i++)
        dy_store_word(at + 8 * i, (uint64_t)values[i]);
    return at != NULL;
}

/* Infinite times are the extremes, as DuckDB has them. False for others that are out of range. */
static bool to_microseconds(double seconds, int64_t *ticks) {
    const int64_t per_second = 1000000, furthest = INT64_MAX / per_second - 1;
    if (!(fabs(seconds) < (double)furthest)) {
        *ticks = seconds > 0 ? INT64_MAX : -INT64_MAX;
        return isinf(seconds);
    }
    double whole = floor(seconds);
    *ticks = (int64_t)whole * per_second + llround((seconds - whole) * (double)per_second);
    return true;
}

static bool store_real(const dy_column *column, double value, int64_t *stored) {
    if (column->type == DY_DATETIME)
        return to_microseconds(value, stored);
    memcpy(stored, &value, sizeof value);
    return true;
}

static bool fail_far(dy_context *cx) {
    return dy_fail(cx, "it has a date that is too far from 1970 for Parquet");
}

/* Adds the rows' levels to the page, and gives the stored values of those that are present. */
static const int64_t *gather(encoder *with, size_t start, size_t count, int64_t *buffer) {
    uint32_t *restrict levels = with->levels + with->rows;
    const int64_t *values = buffer;
    size_t present = 0;
    if (with->column->storage == DY_FLOAT64) {
        const double *reals = (const double *)with->column->data + start;
        for (size_t i = 0; i < count; i++) {
            store_real(with->column, reals[i], &buffer[present]);
            levels[i] = (uint32_t)(isnan(reals[i]) == 0);
            present += levels[i];
        }
    } else {
        values = dy_read_integers(with->column, start, count, buffer);
        present = with->written->nulls == 0 ? count : 0;
        for (size_t i = 0; with->written->nulls > 0 && i < count; i++) {
            int64_t value = buffer[present] = values[i];
            present += levels[i] = value != DY_MISSING;
        }
        values = with->written->nulls == 0 ? values : buffer;
    }
    with->rows += count;
    with->present += present;
    return values;
}

static bool add_rows(dy_context *cx, encoder *with, size_t start, size_t count) {
    int64_t buffer[DY_BLOCK];
    size_t before = with->present;
    const int64_t *values = gather(with, start, count, buffer);
    size_t present = with->present - before;
    uint32_t *restrict numbers = with->numbers + before;
    if (with->places)
        for (size_t i = 0; i < present; i++)
            numbers[i] = with->places[values[i] - with->range.low];
    else if (with->column->type == DY_LOGICAL)
        for (size_t i = 0; i < present; i++)
            numbers[i] = values[i] != 0;
    else
        return put_plain(cx, with, values, present);
    return true;
}

static bool put_data_page(dy_context *cx, const encoder *with) {
    dy_buffer *body = with->body;
    body->size = 0;
    if (!pq_put_number(cx, body, 0, PQ_LENGTH_BYTES) ||
        !(with->present == with->rows ? pq_put_repeats(cx, body, 1, with->rows, 1)
                                      : pq_put_runs(cx, body, with->levels, with->rows, 1)))
        return false;
    pq_store(body->data, body->size - PQ_LENGTH_BYTES, PQ_LENGTH_BYTES);
    unsigned width = pq_bit_width((with->entry_count - 1) | 1);
    bool ok = with->places ? pq_put_number(cx, body, width, 1) &&
                                 pq_put_runs(cx, body, with->numbers, with->present, width)
              : with->column->type == DY_LOGICAL
                  ? pq_put_bits(cx, body, with->numbers, with->present, 1)
                  : dy_buffer_append(cx, body, with->plain->data, with->plain->size);
    return ok && put_page(cx, with, PQ_DATA_PAGE, body, with->rows);
}

/* A block, or of plain text as much of one as a page has room for. */
static size_t next_rows(const encoder *with, size_t start) {
    size_t count = dy_min_size(dy_block_size(start, with->end), PAGE_ROWS - with->rows);
    if (!with->column->pool || with->places)
        return count;
    size_t rows = 0;
    for (size_t bytes = with->plain->size; rows < count && bytes < PAGE_BYTES; rows++)
        bytes += dy_get_text(with->column, start + rows, NULL).size;
    return rows;
}

static bool put_data_pages(dy_context *cx, encoder *with) {
    for (size_t start = with->start; start < with->end;) {
        with->rows = with->present = with->plain->size = 0;
        for (size_t count; (count = next_rows(with, start)) > 0; start += count)
            if (!add_rows(cx, with, start, count))
                return false;
        if (!put_data_page(cx, with))
            return false;
        with->written->data_pages++;
    }
    return true;
}

DY_VECTORISED static void widen_range(dy_integer_range *range, const int64_t *values,
                                      size_t count) {
    int64_t low = range->low, high = range->high;
    size_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t candidate = values[i] == DY_MISSING ? INT64_MAX : values[i];
        low = candidate < low ? candidate : low;
        high = values[i] > high ? values[i] : high;
        missing += values[i] == DY_MISSING;
    }
    *range = (dy_integer_range){low, high, range->missing + missing};
}

static bool survey_wholes(dy_context *cx, encoder *with) {
    int64_t buffer[DY_BLOCK];
    with->range = (dy_integer_range){INT64_MAX, INT64_MIN, 0};
    for (size_t start = with->start; start < with->end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, with->end);
        widen_range(&with->range, dy_read_integers(with->column, start, count, buffer), count);
    }
    *with->written = (pq_written){.nulls = with->range.missing};
    if (with->range.low > with->range.high)
        return true;
    /* Text only starts from these codes: note_text() orders it. */
    with->written->low = (uint64_t)with->range.low;
    with->written->high = (uint64_t)(with->column->pool ? with->range.low : with->range.high);
    return with->column->type != DY_DATE ||
           (with->range.low >= INT32_MIN && with->range.high <= INT32_MAX) || fail_far(cx);
}

static bool survey_reals(dy_context *cx, const encoder *with) {
    const double *values = with->column->data;
    double low = INFINITY, high = -INFINITY;
    size_t nulls = 0;
    int64_t bounds[2];
    for (size_t row = with->start; row < with->end; row++) {
        low = values[row] < low ? values[row] : low;
        high = values[row] > high ? values[row] : high;
        nulls += isnan(values[row]) != 0;
    }
    for (size_t row = with->start; with->column->type == DY_DATETIME && row < with->end; row++)
        if (!isnan(values[row]) && !to_microseconds(values[row], bounds))
            return fail_far(cx);
    /* The specification asks that a bound of zero cover both of its signs. */
    store_real(with->column, low == 0 ? -0.0 : low, &bounds[0]);
    store_real(with->column, high == 0 ? 0.0 : high, &bounds[1]);
    *with->written =
        (pq_written){.nulls = nulls, .low = (uint64_t)bounds[0], .high = (uint64_t)bounds[1]};
    return true;
}

static void mark_used(const encoder *with, uint32_t *used) {
    int64_t buffer[DY_BLOCK];
    for (size_t start = with->start; start < with->end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, with->end);
        const int64_t *values = dy_read_integers(with->column, start, count, buffer);
        int64_t low = with->range.low;
        for (size_t i = 0; i < count; i++)
            used[values[i] == DY_MISSING ? 0 : values[i] - low] = 1;
    }
}

/* A factor's dictionary is its levels, in order. That of text must hold only what these rows use:
 * the pool may have strings of rows that were left out on purpose. */
static bool choose_dictionary(dy_context *cx, encoder *with) {
    const dy_column *column = with->column;
    size_t present = with->end - with->start - with->written->nulls;
    bool whole_pool = column->type == DY_FACTOR;
    if (whole_pool)
        with->range = (dy_integer_range){0, (int64_t)column->pool->count - 1, 0};
    if (column->type == DY_LOGICAL || with->range.low > with->range.high)
        return true;
    size_t span = (uint64_t)with->range.high - (uint64_t)with->range.low + 1, bytes = 0;
    if (!whole_pool && span > dy_max_size(ALWAYS_NARROW, 4 * present))
        return true;
    uint32_t *places = dy_alloc_zero(cx, span, sizeof *places);
    with->entries = dy_alloc(cx, whole_pool ? span : dy_min_size(span, present), sizeof(int64_t));
    if (!places || !with->entries)
        return false;
    if (!whole_pool)
        mark_used(with, places);
    for (size_t i = 0; i < span; i++)
        if (whole_pool || places[i]) {
            int64_t value = with->entries[with->entry_count] = with->range.low + (int64_t)i;
            places[i] = (uint32_t)with->entry_count++;
            bytes += column->pool ? dy_pool_text(column->pool, (size_t)value).size : 0;
        }
    if (whole_pool || (3 * with->entry_count <= 2 * present && bytes <= DICTIONARY_BYTES))
        with->places = places;
    return true;
}

static bool put_dictionary(dy_context *cx, encoder *with) {
    size_t start = with->out->size;
    if (!put_plain(cx, with, with->entries, with->entry_count) ||
        !put_page(cx, with, PQ_DICTIONARY_PAGE, with->plain, with->entry_count))
        return false;
    with->written->dictionary_bytes = with->out->size - start;
    return true;
}

bool pq_write_chunk(dy_context *cx, const dy_column *column, size_t start, size_t end,
                    dy_buffer *out, pq_written *written) {
    dy_scope scope = dy_scope_open(cx);
    size_t before = out->size, page_rows = dy_min_size(PAGE_ROWS, end - start);
    encoder with = {.column = column,
                    .start = start,
                    .end = end,
                    .out = out,
                    .written = written,
                    .levels = dy_alloc(cx, page_rows, sizeof *with.levels),
                    .numbers = dy_alloc(cx, page_rows, sizeof *with.numbers),
                    .plain = dy_buffer_new(cx),
                    .body = dy_buffer_new(cx),
                    .packed = dy_buffer_new(cx)};
    bool ok = !dy_failed(cx) &&
              (column->storage == DY_FLOAT64
                   ? survey_reals(cx, &with)
                   : survey_wholes(cx, &with) && choose_dictionary(cx, &with)) &&
              (!with.places || put_dictionary(cx, &with)) && put_data_pages(cx, &with);
    written->stored_bytes = out->size - before;
    dy_scope_close(cx, scope);
    return ok;
}
