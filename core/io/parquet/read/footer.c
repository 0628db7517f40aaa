#include "core/io/parquet/read/footer.h"

#include "core/base/limits.h"
#include "core/io/parquet/arrow.h"
#include "core/io/parquet/labels.h"
#include "core/io/text/decoder.h"
#include "core/table/names.h"

enum { TAIL_BYTES = PQ_LENGTH_BYTES + PQ_MAGIC_BYTES };

static void destroy_file(void *object) {
    pq_file *file = object;
    for (size_t i = 0; file->names && i < file->names->count; i++)
        dy_release(file->columns[i].model);
    dy_release(file->source);
    dy_release(file->footer);
    dy_release(file->arrow_schema);
    dy_release(file->root);
    dy_release(file->columns);
    dy_release(file->names);
    dy_release(file->group_rows);
    dy_release(file->places);
    dy_release(file->sidecar);
}

static bool has_magic(const char *bytes, const char *magic) {
    return memcmp(bytes, magic, PQ_MAGIC_BYTES) == 0;
}

static bool read_footer(dy_context *cx, pq_file *file, pq_struct *fields) {
    size_t size = file->source->size;
    char head[PQ_MAGIC_BYTES] = {0}, tail[TAIL_BYTES] = {0};
    if (!dy_source_read(cx, file->source, 0, head, dy_min_size(size, sizeof head)) ||
        (size >= sizeof head + sizeof tail &&
         !dy_source_read(cx, file->source, size - sizeof tail, tail, sizeof tail)))
        return false;
    if (has_magic(head, PQ_ENCRYPTED_MAGIC))
        return dy_fail(cx, "it is an encrypted Parquet file, which descry cannot read");
    if (!has_magic(head, PQ_MAGIC))
        return dy_fail(cx, "it is not a Parquet file");
    if (!has_magic(tail + PQ_LENGTH_BYTES, PQ_MAGIC))
        return dy_fail(cx, "it was cut short, or is still being written: it lacks the footer that "
                           "ends a Parquet file");
    size_t length = pq_load(tail, PQ_LENGTH_BYTES);
    if (length > size - sizeof head - sizeof tail)
        return dy_fail(cx, "it is damaged: its footer claims %zu bytes of the file's %zu", length,
                       size);
    file->data_end = size - sizeof tail - length;
    file->footer = dy_retain(dy_alloc(cx, length, 1));
    if (!file->footer || !dy_source_read(cx, file->source, file->data_end, file->footer, length))
        return false;
    return pq_take_struct(&(dy_text){file->footer, length}, fields) ||
           dy_fail(cx, "it is damaged: its footer cannot be read");
}

typedef struct {
    pq_column *columns;
    dy_text *names;
    size_t count;
    dy_decoder *decoder;
} listing;

/* The fields of a struct become columns with dotted names, as those of an object in JSON do. */
static bool list_columns(dy_context *cx, listing *list, pq_node *group, const char *prefix) {
    for (pq_node *node = group + 1; node < group + group->size; node += node->size) {
        const char *own = dy_decode_copy(cx, list->decoder, node->name);
        bool is_struct = node->meaning == PQ_AS_STRUCT && !node->repeated;
        const char *name = own ? dy_format(cx, "%s%s%s", prefix, own, is_struct ? "." : "") : NULL;
        if (!name || (is_struct && !list_columns(cx, list, node, name)))
            return false;
        if (is_struct)
            continue;
        list->names[list->count] = dy_text_of(name);
        list->columns[list->count++] = (pq_column){.node = node};
    }
    return true;
}

static bool name_columns(dy_context *cx, pq_file *file) {
    size_t most = file->root->leaves;
    if (most > DY_MAX_COLUMNS)
        return dy_fail(cx, "it passes the limit of %zu columns", DY_MAX_COLUMNS);
    file->columns = dy_retain(dy_alloc(cx, most, sizeof *file->columns));
    listing list = {.columns = file->columns,
                    .names = dy_alloc(cx, most, sizeof *list.names),
                    .decoder = dy_decoder_new(cx, NULL, DY_FREE_WIDTHS)};
    if (dy_failed(cx) || !list_columns(cx, &list, file->root, ""))
        return false;
    dy_decoder_report(cx, list.decoder);
    file->names = dy_retain(dy_distinct_names(cx, list.names, list.count));
    return file->names != NULL;
}

static bool list_groups(dy_context *cx, pq_file *file, pq_field groups, pq_field claimed_rows) {
    size_t leaves = file->root->leaves, rows = 0;
    if (leaves > 0 && groups.count > groups.bytes.size / leaves)
        return dy_fail(cx, "it is damaged: its row groups lack columns");
    file->group_count = groups.count;
    file->group_rows = dy_retain(dy_alloc(cx, groups.count, sizeof *file->group_rows));
    file->places = dy_retain(dy_alloc(cx, groups.count * leaves, sizeof *file->places));
    for (size_t i = 0; i < file->group_count; i++) {
        if (dy_failed(cx) || !dy_proceed(cx))
            return false;
        pq_struct group = pq_inner(pq_next_item(&groups));
        pq_field places = group.at[PQ_GROUP_CHUNKS];
        file->group_rows[i] = (size_t)group.at[PQ_GROUP_ROWS].number;
        if (places.count != leaves || file->group_rows[i] > INT64_MAX - rows)
            return dy_fail(cx, "it is damaged: row group %zu does not fit its schema", i + 1);
        rows += file->group_rows[i];
        for (size_t leaf = 0; leaf < leaves; leaf++)
            file->places[i * leaves + leaf] = pq_next_item(&places).bytes;
    }
    file->rows = rows;
    /* Some early writers left the total at zero. */
    if (!claimed_rows.type || (claimed_rows.number != 0 && (size_t)claimed_rows.number != rows))
        return dy_fail(cx, "it is damaged: its row groups do not add up to its number of rows");
    return !dy_failed(cx);
}

static bool describe_file(dy_context *cx, pq_file *file) {
    pq_struct footer;
    if (!read_footer(cx, file, &footer))
        return false;
    file->pairs = footer.at[PQ_FILE_PAIRS];
    file->has_orders = footer.at[PQ_FILE_ORDERS].count > 0;
    file->root = dy_retain(pq_read_schema(cx, footer.at[PQ_FILE_SCHEMA]));
    if (!file->root || !name_columns(cx, file) ||
        !list_groups(cx, file, footer.at[PQ_FILE_GROUPS], footer.at[PQ_FILE_ROWS]))
        return false;
    file->arrow_schema = dy_retain(pq_apply_arrow_schema(cx, file->pairs, file->root));
    file->sidecar = dy_retain(pq_read_labels(cx, file->pairs));
    return !dy_failed(cx);
}

pq_file *pq_open(dy_context *cx, const dy_source *source) {
    dy_scope scope = dy_scope_open(cx);
    pq_file *file = dy_object(cx, sizeof *file, destroy_file);
    if (file)
        file->source = dy_retain(source);
    return dy_scope_return(cx, scope, file && describe_file(cx, file) ? file : NULL);
}

bool pq_find_chunk(dy_context *cx, const pq_file *file, const pq_node *leaf, size_t group,
                   pq_chunk *chunk) {
    pq_struct place;
    dy_text bytes = file->places[group * file->root->leaves + leaf->first_leaf];
    pq_take_struct(&bytes, &place);
    if (place.at[PQ_PLACE_ENCRYPTION].type)
        return dy_fail(cx, "it is encrypted, which descry cannot read");
    if (place.at[PQ_PLACE_FILE].bytes.size > 0)
        return dy_fail(cx, "its values are in other files; open the folder that holds them");
    pq_struct fields = pq_inner(place.at[PQ_PLACE_CHUNK]);
    size_t data = (size_t)fields.at[PQ_CHUNK_DATA_OFFSET].number;
    size_t dictionary = (size_t)fields.at[PQ_CHUNK_DICTIONARY_OFFSET].number;
    /* Writers give an offset of zero to pages that are not there. */
    *chunk =
        (pq_chunk){.offset = dictionary > 0 && (dictionary < data || !data) ? dictionary : data,
                   .stored_bytes = (size_t)fields.at[PQ_CHUNK_STORED_BYTES].number,
                   .full_bytes = (size_t)fields.at[PQ_CHUNK_FULL_BYTES].number,
                   .count = (size_t)fields.at[PQ_CHUNK_VALUES].number,
                   .codec = fields.at[PQ_CHUNK_CODEC].number,
                   .statistics = fields.at[PQ_CHUNK_STATISTICS],
                   .page_kinds = fields.at[PQ_CHUNK_PAGE_KINDS],
                   .pairs = fields.at[PQ_CHUNK_PAIRS]};
    size_t rows = file->group_rows[group];
    if (fields.at[PQ_CHUNK_PHYSICAL].number != leaf->physical ||
        (leaf->repetition == 0 ? chunk->count != rows : chunk->count < rows))
        return dy_fail(cx, "it is damaged: its type or length is not that of its row group");
    if (chunk->offset > file->data_end || chunk->stored_bytes > file->data_end - chunk->offset)
        return dy_fail(cx, "it is damaged, or a part was cut out: its pages lie past the data");
    return true;
}

bool pq_name_column(dy_context *cx, const pq_file *file, size_t position) {
    if (cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "column `%s`", dy_pool_text(file->names, position).data);
    return !dy_failed(cx);
}
