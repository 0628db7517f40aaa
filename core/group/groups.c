#include "core/group/groups.h"

#include "core/group/numbering.h"
#include "core/group/pack.h"
#include "core/group/radix.h"
#include "core/group/slots.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/take.h"

enum {
    ROWS_PER_STRING = 16, /* from this many on, grouping text by its codes and then sorting pays */
    ROWS_PER_COUNTER = 8, /* the fewest in a piece, so that adding up the pieces costs little */
};

static void destroy_groups(void *object) {
    dy_groups *groups = object;
    dy_release(groups->ids);
    dy_release(groups->keys);
}

dy_groups *dy_groups_of(dy_context *cx, const dy_column *ids, const dy_table *keys,
                        dy_group_order order) {
    dy_groups *groups = ids && keys ? dy_object(cx, sizeof *groups, destroy_groups) : NULL;
    if (groups)
        *groups = (dy_groups){.rows = ids->length,
                              .count = keys->rows,
                              .ids = dy_retain(ids),
                              .keys = dy_retain(keys),
                              .order = order};
    return groups;
}

static bool number_columns(dy_context *cx, const dy_column *const *columns, size_t count,
                           dy_numbering *numbering) {
    dy_sort_key *keys = dy_alloc(cx, count, sizeof *keys);
    if (!keys)
        return false;
    for (size_t k = 0; k < count; k++)
        keys[k] = (dy_sort_key){.column = columns[k]};
    dy_words words;
    return dy_pack_keys(cx, keys, count, numbering->order == DY_GROUPS_SORTED, &words) &&
           dy_number_words(cx, &words, numbering);
}

/* Whether each row is its own group, and under its own number. */
static bool keeps_every_row(const dy_numbering *numbering, size_t rows) {
    if (numbering->count != rows)
        return false;
    for (size_t row = 0; numbering->order != DY_GROUPS_FIRST_SEEN && row < rows; row++)
        if (numbering->first_rows[row] != (int32_t)row)
            return false;
    return true;
}

static dy_table *take_keys(dy_context *cx, const dy_table *keys, const dy_numbering *numbering) {
    dy_table *plain = dy_table_new(cx, keys->rows);
    for (size_t k = 0; plain && k < keys->count; k++) {
        dy_column *key = dy_column_copy(cx, keys->columns[k]);
        if (!dy_table_add(cx, plain, dy_table_name(keys, k), key))
            return NULL;
        dy_column_set_reasons(key, NULL);
    }
    if (!plain || keeps_every_row(numbering, keys->rows))
        return plain;
    return dy_table_take(cx, plain, numbering->first_rows, numbering->count);
}

static dy_groups *sort_groups(dy_context *cx, const dy_groups *groups) {
    const int32_t *order = groups ? dy_order_table(cx, groups->keys, (dy_sort_key){0}) : NULL;
    dy_column *places = order ? dy_column_new(cx, DY_INTEGER, DY_INT32, groups->count) : NULL;
    if (!places)
        return NULL;
    bool moved = false;
    for (size_t i = 0; i < groups->count; i++) {
        ((int32_t *)places->data)[order[i]] = (int32_t)i;
        moved = moved || order[i] != (int32_t)i;
    }
    const dy_column *ids =
        moved ? dy_column_lookup(cx, dy_column_narrow(cx, places), groups->ids) : groups->ids;
    return dy_groups_of(cx, ids, dy_table_take(cx, groups->keys, order, groups->count),
                        DY_GROUPS_SORTED);
}

dy_groups *dy_group(dy_context *cx, const dy_table *keys, dy_group_order order) {
    if (keys->count == 0)
        return dy_fail_null(cx, "there are no columns to group by");
    dy_scope scope = dy_scope_open(cx);
    /* A text's codes are as good as ids, and then only the groups need sorting. */
    const dy_column *first = keys->columns[0];
    if (order == DY_GROUPS_SORTED && keys->count == 1 && first->type == DY_TEXT &&
        first->pool->count < keys->rows / ROWS_PER_STRING) {
        const dy_groups *by_code = dy_group(cx, keys, DY_GROUPS_UNSPECIFIED);
        return dy_scope_return(cx, scope, sort_groups(cx, by_code));
    }
    dy_numbering numbering = {.order = order};
    if (!number_columns(cx, keys->columns, keys->count, &numbering))
        return NULL;
    dy_groups *groups = dy_groups_of(cx, numbering.ids, take_keys(cx, keys, &numbering), order);
    return dy_scope_return(cx, scope, groups);
}

dy_groups *dy_group_column(dy_context *cx, const dy_column *key, dy_group_order order) {
    const dy_table *keys = dy_table_of(cx, "group", key);
    return keys ? dy_group(cx, keys, order) : NULL;
}

dy_groups *dy_groups_take(dy_context *cx, const dy_groups *groups, const int32_t *rows,
                          size_t count) {
    dy_scope scope = dy_scope_open(cx);
    const dy_column *old_ids = dy_column_take(cx, groups->ids, rows, count);
    dy_numbering numbering = {.order = groups->order};
    if (!old_ids || !number_columns(cx, &old_ids, 1, &numbering))
        return NULL;
    int32_t *survivors = dy_alloc(cx, numbering.count, sizeof *survivors);
    if (!survivors)
        return NULL;
    for (size_t id = 0; id < numbering.count; id++) {
        int64_t old_id = dy_get_integer(old_ids, (size_t)numbering.first_rows[id]);
        survivors[id] = old_id == DY_MISSING ? -1 : (int32_t)old_id;
    }
    const dy_table *keys = dy_table_take(cx, groups->keys, survivors, numbering.count);
    dy_groups *taken = dy_groups_of(cx, numbering.ids, keys, groups->order);
    if (taken)
        taken->lists_empty = groups->lists_empty;
    return dy_scope_return(cx, scope, taken);
}

int32_t *dy_distinct_rows(dy_context *cx, const dy_column *const *columns, size_t column_count,
                          size_t *count) {
    if (column_count == 0)
        return dy_fail_null(cx, "there are no columns to compare rows by");
    dy_scope scope = dy_scope_open(cx);
    dy_numbering numbering = {.order = DY_GROUPS_FIRST_SEEN, .without_ids = true};
    if (!number_columns(cx, columns, column_count, &numbering))
        return NULL;
    *count = numbering.count;
    return dy_scope_return(cx, scope, numbering.first_rows);
}

typedef struct {
    const dy_groups *groups;
    int32_t *sizes; /* a set for each piece */
    size_t stride;
} size_job;

static bool count_members_piece(dy_context *cx, void *data, dy_piece piece) {
    const size_job *job = data;
    int32_t *sizes = job->sizes + piece.index * job->stride, buffer[DY_BLOCK];
    for (size_t start = piece.start; start < piece.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, piece.end);
        const int32_t *ids = dy_read_ids(job->groups->ids, start, count, buffer);
        for (size_t i = 0; i < count; i++)
            sizes[ids[i]]++;
        if (start % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
    }
    return true;
}

int32_t *dy_group_sizes(dy_context *cx, const dy_groups *groups) {
    size_job job = {.groups = groups, .stride = groups->count + DY_COUNTER_GAP};
    size_t piece_size = DY_PIECE * dy_piece_count(ROWS_PER_COUNTER * job.stride, DY_PIECE);
    size_t pieces = dy_max_size(1, dy_piece_count(groups->rows, piece_size));
    job.sizes = dy_alloc_zero(cx, pieces * job.stride, sizeof *job.sizes);
    if (!job.sizes || !dy_parallel(cx, groups->rows, piece_size, count_members_piece, &job))
        return NULL;
    for (size_t piece = 1; piece < pieces; piece++)
        for (size_t id = 0; id < groups->count; id++)
            job.sizes[id] += job.sizes[piece * job.stride + id];
    return job.sizes;
}

int32_t *dy_group_first_rows(dy_context *cx, const dy_groups *groups) {
    dy_field field = dy_field_of_ids(groups->ids, groups->count);
    dy_words words = dy_words_of_field(&field);
    dy_slots slots;
    int32_t *rows = dy_alloc(cx, groups->count, sizeof *rows);
    if (!rows || !dy_slots_fill_direct(cx, &words, &slots))
        return NULL;
    for (size_t id = 0; id < groups->count; id++)
        rows[id] = dy_slot_number(&slots, id);
    dy_drop(cx, slots.direct);
    return rows;
}

bool dy_append_row_name(dy_context *cx, dy_buffer *name, const dy_table *keys, size_t row,
                        const char *separator) {
    for (size_t k = 0; k < keys->count; k++) {
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_value_label(keys->columns[k], row);
        if (!text.data)
            text = dy_get_text(keys->columns[k], row, buffer);
        if (!text.data)
            text = dy_text_of("NA");
        if ((k > 0 && !dy_buffer_append(cx, name, separator, strlen(separator))) ||
            !dy_buffer_append(cx, name, text.data, text.size))
            return false;
    }
    return true;
}

dy_column *dy_row_names_with(dy_context *cx, const dy_table *keys, const char *separator) {
    dy_builder *names = dy_builder_new(cx, DY_TEXT);
    dy_buffer *name = dy_buffer_new(cx);
    if (!names || !name)
        return NULL;
    for (size_t row = 0; row < keys->rows; row++) {
        name->size = 0;
        if (!dy_append_row_name(cx, name, keys, row, separator) ||
            !dy_append_text(cx, names, (dy_text){dy_buffer_text(name), name->size}) ||
            (row % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return dy_builder_finish(cx, names);
}

const char *dy_joint_name(dy_context *cx, const dy_table *table) {
    dy_buffer *name = dy_buffer_new(cx);
    for (size_t i = 0; name && i < table->count; i++)
        if (!dy_buffer_printf(cx, name, "%s%s", i ? "." : "", dy_table_name(table, i)))
            return NULL;
    return name ? dy_copy_text(cx, dy_buffer_text(name), name->size) : NULL;
}

bool dy_list_members(dy_context *cx, const dy_groups *groups, dy_group_members *members) {
    dy_field field = dy_field_of_ids(groups->ids, groups->count);
    dy_words words = dy_words_of_field(&field);
    members->starts = dy_alloc(cx, words.top + 2, sizeof *members->starts);
    members->rows = members->starts ? dy_sort_rows(cx, &words, members->starts) : NULL;
    return members->rows != NULL;
}
