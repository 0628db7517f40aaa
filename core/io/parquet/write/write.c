/* Row groups, whose chunks are made on all cores, and the footer that lists them. */
#include "core/base/number.h"
#include "core/base/parallel.h"
#include "core/io/parquet/arrow.h"
#include "core/io/parquet/labels.h"
#include "core/io/parquet/parquet.h"
#include "core/io/parquet/write/chunk.h"
#include "core/io/stream/libraries.h"

enum { GROUP_ROWS = 1 << 19, LONGEST_BOUND = 256, FORMAT_VERSION = 2 };

/* The pointers but `output` are retained. */
typedef struct {
    dy_output *output;
    dy_buffer *schema, *groups, *pairs; /* the items of the footer's lists */
    dy_type *types;
    size_t column_count, group_count, pair_count;
    size_t rows, offset;
} file_writer;

static void destroy_writer(void *object) {
    file_writer *writer = object;
    dy_release(writer->schema);
    dy_release(writer->groups);
    dy_release(writer->pairs);
    dy_release(writer->types);
}

static void put_timestamp_type(pq_composer *choice, bool utc) {
    pq_composer timestamp = pq_begin(choice, PQ_IS_TIMESTAMP);
    pq_put_flag(&timestamp, PQ_TIME_UTC, utc);
    pq_composer unit = pq_begin(&timestamp, PQ_TIME_UNIT);
    pq_put_empty(&unit, PQ_UNIT_MICROS);
    pq_end(&unit);
    pq_end(&timestamp);
}

/* In both ways, for readers old and new. */
static void put_meaning(pq_composer *node, const dy_column *column) {
    if (!column->pool && !dy_type_is_temporal(column->type))
        return;
    pq_put_i32(node, PQ_NODE_OLD_TYPE,
               column->pool              ? PQ_OLD_UTF8
               : column->type == DY_DATE ? PQ_OLD_DATE
                                         : PQ_OLD_TIMESTAMP_MICROS);
    pq_composer choice = pq_begin(node, PQ_NODE_TYPE);
    if (column->type == DY_DATETIME)
        put_timestamp_type(&choice, column->utc);
    else
        pq_put_empty(&choice, column->pool ? PQ_IS_STRING : PQ_IS_DATE);
    pq_end(&choice);
}

static void put_schema(pq_composer *to, const dy_table *table) {
    pq_composer root = pq_begin(to, PQ_ITEM);
    pq_put_string(&root, PQ_NODE_NAME, dy_text_of("schema"));
    pq_put_i32(&root, PQ_NODE_CHILDREN, (int64_t)table->count);
    pq_end(&root);
    for (size_t i = 0; i < table->count; i++) {
        pq_composer node = pq_begin(to, PQ_ITEM);
        pq_put_i32(&node, PQ_NODE_PHYSICAL, pq_physical_for(table->columns[i]->type));
        pq_put_i32(&node, PQ_NODE_REPETITION, PQ_OPTIONAL);
        pq_put_string(&node, PQ_NODE_NAME, dy_pool_text(table->names, i));
        put_meaning(&node, table->columns[i]);
        pq_end(&node);
    }
}

static bool describe_model(dy_context *cx, file_writer *writer, const dy_table *model) {
    writer->schema = dy_retain(dy_buffer_new(cx));
    writer->groups = dy_retain(dy_buffer_new(cx));
    writer->pairs = dy_retain(dy_buffer_new(cx));
    writer->types = dy_retain(dy_alloc(cx, model->count, sizeof *writer->types));
    if (!writer->schema || !writer->groups || !writer->pairs || !writer->types)
        return false;
    writer->column_count = model->count;
    for (size_t i = 0; i < model->count; i++)
        writer->types[i] = model->columns[i]->type;
    put_schema(&(pq_composer){.cx = cx, .out = writer->schema}, model);
    pq_composer pairs = {.cx = cx, .out = writer->pairs};
    pq_put_arrow_schema(&pairs, model);
    writer->pair_count = 1 + pq_put_labels(&pairs, model);
    return !dy_failed(cx);
}

static void *begin_file(dy_context *cx, const dy_table *model, dy_output *output) {
    if (model->count == 0)
        return dy_fail_null(cx, "Parquet cannot hold a table without columns");
    dy_scope scope = dy_scope_open(cx);
    file_writer *writer = dy_object(cx, sizeof *writer, destroy_writer);
    if (writer)
        *writer = (file_writer){.output = output, .offset = PQ_MAGIC_BYTES};
    bool ok = writer && dy_load_libsnappy(cx) && describe_model(cx, writer, model) &&
              dy_output_write(cx, output, PQ_MAGIC, PQ_MAGIC_BYTES);
    return dy_scope_return(cx, scope, ok ? writer : NULL);
}

typedef struct {
    pq_written values, reasons;
} chunk_record;

typedef struct {
    const dy_table *table;
    chunk_record *records; /* for each column of each row group */
} appending;

static bool format_chunks(dy_context *cx, const void *job, size_t first, size_t last,
                          dy_buffer *out) {
    const appending *work = job;
    const dy_table *table = work->table;
    for (size_t i = first; i < last; i++) {
        const dy_column *column = table->columns[i % table->count];
        size_t start = i / table->count * GROUP_ROWS;
        size_t end = dy_min_size(start + GROUP_ROWS, table->rows);
        chunk_record *record = &work->records[i];
        if (!pq_write_chunk(cx, column, start, end, out, &record->values) ||
            (column->reasons &&
             !pq_write_chunk(cx, column->reasons, start, end, out, &record->reasons))) {
            if (cx->error.status == DY_INVALID)
                dy_prefix_error(cx, "column `%s`", dy_table_name(table, i % table->count));
            return false;
        }
    }
    return true;
}

static dy_text bound_of(const dy_column *column, uint64_t value, char *buffer) {
    if (column->pool)
        return dy_pool_text(column->pool, value);
    dy_store_word(buffer, value);
    return (dy_text){buffer, column->type == DY_LOGICAL ? 1 : column->type == DY_DATE ? 4 : 8};
}

static void put_statistics(pq_composer *chunk, const dy_column *column, const pq_written *written,
                           size_t rows) {
    pq_composer statistics = pq_begin(chunk, PQ_CHUNK_STATISTICS);
    pq_put_i64(&statistics, PQ_NULLS, (int64_t)written->nulls);
    if (written->nulls < rows) {
        char buffers[2][sizeof(uint64_t)];
        dy_text low = bound_of(column, written->low, buffers[0]);
        dy_text high = bound_of(column, written->high, buffers[1]);
        if (low.size <= LONGEST_BOUND && high.size <= LONGEST_BOUND) {
            pq_put_string(&statistics, PQ_MAX, high);
            pq_put_string(&statistics, PQ_MIN, low);
        }
        /* A factor's bounds are those of its levels, which these rows need not have. */
        pq_put_flag(&statistics, PQ_MAX_IS_EXACT, column->type != DY_FACTOR);
        pq_put_flag(&statistics, PQ_MIN_IS_EXACT, column->type != DY_FACTOR);
    }
    pq_end(&statistics);
}

static void put_page_kind(pq_composer *chunk, int type, int encoding, size_t pages) {
    pq_composer kind = pq_begin(chunk, PQ_ITEM);
    pq_put_i32(&kind, PQ_KIND_TYPE, type);
    pq_put_i32(&kind, PQ_KIND_ENCODING, encoding);
    pq_put_i32(&kind, PQ_KIND_PAGES, (int64_t)pages);
    pq_end(&kind);
}

/* By these a reader knows that a dictionary has every value. */
static void put_page_kinds(pq_composer *chunk, const pq_written *written) {
    bool indexed = written->dictionary_bytes > 0;
    pq_put_list(chunk, PQ_CHUNK_PAGE_KINDS, PQ_THRIFT_STRUCT, indexed ? 2 : 1);
    if (indexed)
        put_page_kind(chunk, PQ_DICTIONARY_PAGE, PQ_PLAIN, 1);
    put_page_kind(chunk, PQ_DATA_PAGE, indexed ? PQ_RLE_DICTIONARY : PQ_PLAIN, written->data_pages);
}

static void put_chunk(pq_composer *place, const dy_table *table, size_t position,
                      const chunk_record *record, size_t rows, size_t offset) {
    static const int encodings[] = {PQ_PLAIN, PQ_RLE, PQ_RLE_DICTIONARY};
    const dy_column *column = table->columns[position];
    const pq_written *values = &record->values;
    size_t encoding_count = DY_COUNT(encodings) - (values->dictionary_bytes == 0);
    pq_composer chunk = pq_begin(place, PQ_PLACE_CHUNK);
    pq_put_i32(&chunk, PQ_CHUNK_PHYSICAL, pq_physical_for(column->type));
    pq_put_list(&chunk, PQ_CHUNK_ENCODINGS, PQ_THRIFT_I32, encoding_count);
    for (size_t i = 0; i < encoding_count; i++)
        pq_put_i32(&chunk, PQ_ITEM, encodings[i]);
    pq_put_list(&chunk, PQ_CHUNK_PATH, PQ_THRIFT_STRING, 1);
    pq_put_string(&chunk, PQ_ITEM, dy_pool_text(table->names, position));
    pq_put_i32(&chunk, PQ_CHUNK_CODEC, PQ_SNAPPY);
    pq_put_i64(&chunk, PQ_CHUNK_VALUES, (int64_t)rows);
    pq_put_i64(&chunk, PQ_CHUNK_FULL_BYTES, (int64_t)values->full_bytes);
    pq_put_i64(&chunk, PQ_CHUNK_STORED_BYTES, (int64_t)values->stored_bytes);
    if (column->reasons) {
        char size[DY_NUMBER_SIZE];
        dy_format_integer((int64_t)record->reasons.stored_bytes, size);
        pq_put_list(&chunk, PQ_CHUNK_PAIRS, PQ_THRIFT_STRUCT, 1);
        pq_put_pair(&chunk, PQ_REASONS_KEY, size);
    }
    pq_put_i64(&chunk, PQ_CHUNK_DATA_OFFSET, (int64_t)(offset + values->dictionary_bytes));
    if (values->dictionary_bytes > 0)
        pq_put_i64(&chunk, PQ_CHUNK_DICTIONARY_OFFSET, (int64_t)offset);
    put_statistics(&chunk, column, values, rows);
    put_page_kinds(&chunk, values);
    pq_end(&chunk);
}

static bool put_group(dy_context *cx, file_writer *writer, const dy_table *table,
                      const chunk_record *records, size_t rows) {
    pq_composer group = {.cx = cx, .out = writer->groups};
    size_t full_bytes = 0;
    pq_put_list(&group, PQ_GROUP_CHUNKS, PQ_THRIFT_STRUCT, table->count);
    for (size_t i = 0; i < table->count; i++) {
        pq_composer place = pq_begin(&group, PQ_ITEM);
        pq_put_i64(&place, PQ_PLACE_OFFSET, 0); /* required, but no longer used */
        put_chunk(&place, table, i, &records[i], rows, writer->offset);
        pq_end(&place);
        writer->offset += records[i].values.stored_bytes + records[i].reasons.stored_bytes;
        full_bytes += records[i].values.full_bytes;
    }
    pq_put_i64(&group, PQ_GROUP_BYTES, (int64_t)full_bytes);
    pq_put_i64(&group, PQ_GROUP_ROWS, (int64_t)rows);
    writer->group_count++;
    writer->rows += rows;
    return pq_end(&group);
}

static bool append_groups(dy_context *cx, file_writer *writer, const dy_table *table) {
    size_t groups = dy_piece_count(table->rows, GROUP_ROWS), chunks = groups * table->count;
    appending work = {table, dy_alloc_zero(cx, chunks, sizeof *work.records)};
    /* To the output, a chunk is one row of many cells. */
    if (!work.records ||
        !dy_output_rows(cx, writer->output, chunks, dy_min_size(table->rows, GROUP_ROWS),
                        format_chunks, &work))
        return false;
    for (size_t i = 0; i < groups; i++)
        if (!put_group(cx, writer, table, work.records + i * table->count,
                       dy_min_size(GROUP_ROWS, table->rows - i * GROUP_ROWS)))
            return false;
    return true;
}

static bool add_rows(dy_context *cx, void *state, const dy_table *rows) {
    file_writer *writer = state;
    bool fits = rows->count == writer->column_count;
    for (size_t i = 0; fits && i < rows->count; i++)
        fits = rows->columns[i]->type == writer->types[i];
    if (!fits)
        return dy_fail(cx, "the columns of later rows are not those of the first");
    dy_scope scope = dy_scope_open(cx);
    bool ok = rows->rows == 0 || append_groups(cx, writer, rows);
    dy_scope_close(cx, scope);
    return ok;
}

static void put_items(pq_composer *footer, int field, const dy_buffer *items, size_t count) {
    pq_put_list(footer, field, PQ_THRIFT_STRUCT, count);
    dy_buffer_append(footer->cx, footer->out, items->data, items->size);
}

static bool end_file(dy_context *cx, void *state) {
    const file_writer *writer = state;
    pq_composer footer = {.cx = cx, .out = dy_buffer_new(cx)};
    if (!footer.out)
        return false;
    pq_put_i32(&footer, PQ_FILE_VERSION, FORMAT_VERSION);
    put_items(&footer, PQ_FILE_SCHEMA, writer->schema, 1 + writer->column_count);
    pq_put_i64(&footer, PQ_FILE_ROWS, (int64_t)writer->rows);
    put_items(&footer, PQ_FILE_GROUPS, writer->groups, writer->group_count);
    put_items(&footer, PQ_FILE_PAIRS, writer->pairs, writer->pair_count);
    pq_put_string(&footer, PQ_FILE_WRITER, dy_text_of("descry version " DESCRY_VERSION));
    pq_put_list(&footer, PQ_FILE_ORDERS, PQ_THRIFT_STRUCT, writer->column_count);
    for (size_t i = 0; i < writer->column_count; i++) {
        pq_composer order = pq_begin(&footer, PQ_ITEM);
        pq_put_empty(&order, PQ_ORDER_OF_TYPE);
        pq_end(&order);
    }
    if (!pq_end(&footer))
        return false;
    if (footer.out->size > INT32_MAX)
        return dy_fail(cx, "its labels and row groups are too many for Parquet's footer");
    return pq_put_number(cx, footer.out, footer.out->size, PQ_LENGTH_BYTES) &&
           dy_buffer_append(cx, footer.out, PQ_MAGIC, PQ_MAGIC_BYTES) &&
           dy_output_write(cx, writer->output, footer.out->data, footer.out->size);
}

const dy_batch_writer dy_parquet_batches = {begin_file, add_rows, end_file};

bool dy_write_parquet(dy_context *cx, const dy_table *table, dy_output *output) {
    file_writer *writer = begin_file(cx, table, output);
    return writer && add_rows(cx, writer, table) && end_file(cx, writer);
}
