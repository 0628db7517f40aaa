/* Every leaf has at least one pair of levels in every row, even where its list is empty or null.
 * So a row is printed by walking the schema, and asking the first leaf under each node whether the
 * node is there, and whether it goes on. */
#include "core/io/parquet/read/nested.h"

#include "core/io/json/json.h"
#include "core/io/parquet/read/leaf.h"
#include "core/table/block.h"

typedef struct {
    const dy_column *values;
    const pq_levels *levels;
    size_t at;
} leaf_cursor;

typedef struct {
    dy_context *cx;
    leaf_cursor *leaves;
    size_t first_leaf;
    dy_buffer *out;
} printer;

typedef bool item_printer(printer *to, const pq_node *node);

static leaf_cursor *cursor_of(const printer *to, const pq_node *node) {
    return &to->leaves[node->first_leaf - to->first_leaf];
}

/* Past the end, nothing is there and nothing goes on. */
static pq_levels levels_of(const printer *to, const pq_node *node) {
    const leaf_cursor *leaf = cursor_of(to, node);
    return leaf->at < leaf->values->length ? leaf->levels[leaf->at] : (pq_levels){0};
}

static bool fail_levels(dy_context *cx) {
    return dy_fail(cx, "it is damaged: the parts of a list do not fit together");
}

static bool put(const printer *to, const char *word) {
    return dy_buffer_append(to->cx, to->out, word, strlen(word));
}

/* Moves on every leaf under the node. */
static bool pass(const printer *to, const pq_node *node) {
    leaf_cursor *leaves = cursor_of(to, node);
    for (size_t i = 0; i < node->leaves; i++)
        if (leaves[i].at++ >= leaves[i].values->length)
            return fail_levels(to->cx);
    return true;
}

static bool is_there(const printer *to, const pq_node *node) {
    return levels_of(to, node).definition >= node->definition;
}

static bool print_items(printer *to, const pq_node *repeated, item_printer *print_item) {
    if (!is_there(to, repeated))
        return pass(to, repeated);
    do {
        if (!print_item(to, repeated))
            return false;
    } while (levels_of(to, repeated).repetition == repeated->repetition && put(to, ","));
    return true;
}

static bool print_array(printer *to, const pq_node *repeated, item_printer *print_item) {
    return put(to, "[") && print_items(to, repeated, print_item) && put(to, "]");
}

static item_printer print_content;

static bool print_field(printer *to, const pq_node *node) {
    if (node->repeated)
        return print_array(to, node, print_content);
    return is_there(to, node) ? print_content(to, node) : pass(to, node) && put(to, "null");
}

static bool print_only_child(printer *to, const pq_node *node) {
    return print_field(to, node + 1);
}

/* JSON's keys are strings, so any other key is quoted. */
static bool print_pair(printer *to, const pq_node *pair) {
    const pq_node *key = pair + 1;
    size_t start = to->out->size;
    if (!print_field(to, key))
        return false;
    if (to->out->data[start] != '"') {
        dy_scope scope = dy_scope_open(to->cx);
        const char *bare = dy_copy_text(to->cx, to->out->data + start, to->out->size - start);
        to->out->size = start;
        bool ok = bare && dy_append_json_string(to->cx, to->out, dy_text_of(bare));
        dy_scope_close(to->cx, scope);
        if (!ok)
            return false;
    }
    return put(to, ":") && print_field(to, key + key->size);
}

static bool print_struct(printer *to, const pq_node *node) {
    for (const pq_node *child = node + 1; child < node + node->size; child += child->size) {
        dy_text name = {child->name.data, dy_utf8_valid(child->name)};
        if (!put(to, child == node + 1 ? "{" : ",") ||
            !dy_append_json_string(to->cx, to->out, name) || !put(to, ":") ||
            !print_field(to, child))
            return false;
    }
    return put(to, "}");
}

/* Today the repeated node only wraps the item. In older files it is the item, which the
 * specification tells by these signs. */
static bool wraps_item(const pq_node *list) {
    const pq_node *repeated = list + 1;
    dy_text name = repeated->name, start;
    bool is_tuple = pq_take(&name, list->name.size, &start) && dy_text_equal(start, list->name) &&
                    dy_text_equal(name, dy_text_of("_tuple"));
    return repeated->children == 1 && !repeated[1].repeated && !is_tuple &&
           !dy_text_equal(repeated->name, dy_text_of("array"));
}

static bool print_content(printer *to, const pq_node *node) {
    if (pq_is_leaf(node)) {
        const leaf_cursor *leaf = cursor_of(to, node);
        return pass(to, node) && dy_append_json_cell(to->cx, to->out, leaf->values, leaf->at - 1);
    }
    if (node->meaning == PQ_AS_STRUCT)
        return print_struct(to, node);
    if (node->meaning == PQ_AS_MAP && node[1].children == 2)
        return put(to, "{") && print_items(to, node + 1, print_pair) && put(to, "}");
    return print_array(to, node + 1, wraps_item(node) ? print_only_child : print_content);
}

static bool print_row(printer *to, const pq_node *node, dy_builder *text) {
    for (size_t i = 0; i < node->leaves; i++) {
        const leaf_cursor *leaf = &to->leaves[i];
        if (leaf->at == leaf->values->length || leaf->levels[leaf->at].repetition != 0)
            return fail_levels(to->cx);
    }
    /* A repeated node that is not there is an empty list, unless what holds it is missing too. */
    if (levels_of(to, node).definition < node->definition - node->repeated)
        return pass(to, node) && dy_append_missing(to->cx, text);
    to->out->size = 0;
    return print_field(to, node) && !dy_failed(to->cx) &&
           dy_append_text(to->cx, text, (dy_text){to->out->data, to->out->size});
}

static bool load_leaf(const printer *to, const pq_file *file, const pq_node *leaf, size_t group,
                      unsigned *changes) {
    dy_context *cx = to->cx;
    pq_chunk chunk;
    pq_leaf_reader reader;
    if (!pq_find_chunk(cx, file, leaf, group, &chunk) ||
        !pq_start_leaf(cx, &reader, file, leaf, chunk.count) ||
        !(reader.levels = dy_buffer_new(cx)) || !pq_read_chunk(cx, &reader, &chunk, chunk.count))
        return false;
    *changes |= reader.converter.changes;
    *cursor_of(to, leaf) = (leaf_cursor){.values = reader.column,
                                         .levels = (const pq_levels *)(void *)reader.levels->data};
    return true;
}

static bool print_group(printer *to, const pq_file *file, const pq_node *node, size_t group,
                        size_t rows, dy_builder *text, unsigned *changes) {
    for (const pq_node *leaf = node; leaf < node + node->size; leaf++)
        if (pq_is_leaf(leaf) && !load_leaf(to, file, leaf, group, changes))
            return false;
    for (size_t row = 0; row < rows; row++)
        if ((row % DY_BLOCK == 0 && !dy_proceed(to->cx)) || !print_row(to, node, text))
            return false;
    for (size_t i = 0; rows == file->group_rows[group] && i < node->leaves; i++)
        if (to->leaves[i].at < to->leaves[i].values->length)
            return fail_levels(to->cx);
    return true;
}

bool pq_read_nested(dy_context *cx, const pq_file *file, const pq_node *node, size_t group,
                    size_t rows, dy_builder *text, unsigned *changes) {
    dy_scope scope = dy_scope_open(cx);
    printer to = {.cx = cx,
                  .leaves = dy_alloc_zero(cx, node->leaves, sizeof *to.leaves),
                  .first_leaf = node->first_leaf,
                  .out = dy_buffer_new(cx)};
    bool ok = to.leaves && to.out && print_group(&to, file, node, group, rows, text, changes);
    dy_scope_close(cx, scope);
    return ok;
}
