#include "core/reshape/nested/nested.h"

#include "core/base/headroom.h"
#include "core/reshape/nested/items.h"
#include "core/table/concat.h"

/* What the search goes on in; NULL for a leaf. */
static const dy_value *branch_of(dy_context *cx, const dy_value *item,
                                 const dy_list_search *search) {
    if (search->top_only)
        return NULL;
    const dy_value *parts = search->parts(cx, item);
    bool enters =
        item->kind == DY_VALUE_LIST || (search->enter_tables && item->kind == DY_VALUE_TABLE);
    return parts || !enters ? parts : item;
}

/* NULL, without an error, when nothing is left. */
static const dy_value *extract(dy_context *cx, const dy_value *value,
                               const dy_list_search *search) {
    dy_scope scope = dy_scope_open(cx);
    const dy_value *list = dy_as_list(cx, value), *last = NULL;
    dy_list_builder kept;
    if (!list || !dy_proceed(cx) || !dy_list_start(cx, &kept, list->names != NULL))
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        const char *name = dy_value_name(list, i);
        const dy_value *item = list->items[i];
        bool matches = search->matches(cx, search->test, name, item);
        const dy_value *branch = matches ? NULL : branch_of(cx, item, search);
        if (branch)
            item = extract(cx, branch, search);
        else if (matches == search->invert)
            item = NULL;
        if (dy_failed(cx) || (item && !dy_list_append(cx, &kept, name, item)))
            return NULL;
        count += item != NULL;
        last = item ? item : last;
    }
    bool bare = count == 0 || (count == 1 && !search->keep_tree);
    return dy_scope_return(cx, scope, bare ? last : dy_list_finish(cx, &kept));
}

const dy_value *dy_list_extract(dy_context *cx, const dy_value *list,
                                const dy_list_search *search) {
    const dy_value *found = extract(cx, list, search);
    return found ? found : dy_value_of_list(cx, NULL, 0, NULL);
}

bool dy_list_contains(dy_context *cx, const dy_value *list, const dy_list_search *search) {
    dy_scope scope = dy_scope_open(cx);
    const dy_value *items = dy_as_list(cx, list);
    bool found = false;
    for (size_t i = 0; items && i < items->count && !found && !dy_failed(cx); i++) {
        const dy_value *item = items->items[i];
        found = search->matches(cx, search->test, dy_value_name(items, i), item);
        const dy_value *branch = found ? NULL : branch_of(cx, item, search);
        if (branch && dy_proceed(cx))
            found = dy_list_contains(cx, branch, search);
    }
    dy_scope_close(cx, scope);
    return found && !dy_failed(cx);
}

const dy_value *dy_list_map(dy_context *cx, const dy_value *value, dy_leaf_function replace,
                            void *job) {
    dy_scope scope = dy_scope_open(cx);
    if (value->kind != DY_VALUE_LIST)
        return dy_scope_return(cx, scope, dy_proceed(cx) ? replace(cx, job, value) : NULL);
    const dy_value **items = dy_alloc(cx, value->count, sizeof *items);
    for (size_t i = 0; items && i < value->count; i++) {
        items[i] = dy_list_map(cx, value->items[i], replace, job);
        if (!items[i])
            return NULL;
    }
    return dy_scope_return(cx, scope, dy_value_of_list(cx, items, value->count, value->names));
}

size_t dy_list_depth(const dy_value *value, bool enter_tables) {
    if (value->kind != DY_VALUE_LIST)
        return enter_tables && value->kind == DY_VALUE_TABLE;
    size_t deepest = 0;
    for (size_t i = 0; i < value->count; i++)
        deepest = dy_max_size(deepest, dy_list_depth(value->items[i], enter_tables));
    return deepest + 1;
}

bool dy_list_is_data(const dy_value *value) {
    bool data = value->kind != DY_VALUE_FORMULA && value->kind != DY_VALUE_FUNCTION;
    for (size_t i = 0; data && i < value->count; i++)
        data = dy_list_is_data(value->items[i]);
    return data;
}

/* Transposing */

/* Numbers the inner names. *usable says whether every item has a name that is its own in its row.
 */
static dy_pool *unite_names(dy_context *cx, const dy_value *const *rows, size_t count,
                            bool *usable) {
    dy_pool *names = dy_pool_new(cx);
    dy_buffer *last_rows = dy_buffer_new(cx); /* of size_t: in which each name was last seen */
    *usable = false;
    if (!names || !last_rows)
        return NULL;
    for (size_t row = 0; row < count; row++)
        for (size_t i = 0; i < rows[row]->count; i++) {
            const char *name = dy_value_name(rows[row], i);
            if (!name)
                return names;
            size_t known = names->count;
            int32_t code = dy_pool_add(cx, names, dy_text_of(name));
            bool is_new = names->count > known;
            if (code < 0 || (is_new && !dy_buffer_extend(cx, last_rows, sizeof row)))
                return NULL;
            size_t *last_row = (size_t *)(void *)last_rows->data + code;
            if (!is_new && *last_row == row)
                return names;
            *last_row = row;
        }
    *usable = true;
    return names;
}

static const dy_value *join_values(dy_context *cx, const dy_value *const *values,
                                   const dy_value *list) {
    const dy_column **parts = dy_alloc(cx, list->count, sizeof *parts);
    for (size_t i = 0; parts && i < list->count; i++) {
        parts[i] = values[i]->column ? values[i]->column : dy_column_of_missing(cx, NULL, 1);
        if (!parts[i])
            return NULL;
    }
    return parts ? dy_value_of_named(cx, dy_column_concat(cx, parts, list->count), list->names)
                 : NULL;
}

/* The items of the rows, place by place. `names` is NULL when they pair up by position. */
static const dy_value **cross(dy_context *cx, const dy_value *const *rows, size_t count,
                              const dy_pool *names, size_t width) {
    if (!dy_memory_admits(cx, 2.0 * (double)width * (double)count * sizeof(void *), "the list"))
        return NULL;
    const dy_value **cells = dy_alloc(cx, width * count, sizeof *cells);
    const dy_value *absent = dy_value_new(cx, DY_VALUE_NULL);
    if (!cells || !absent)
        return NULL;
    for (size_t i = 0; i < width * count; i++)
        cells[i] = absent;
    for (size_t row = 0; row < count; row++)
        for (size_t i = 0; i < rows[row]->count; i++) {
            size_t place =
                names ? (size_t)dy_pool_find(names, dy_text_of(dy_value_name(rows[row], i))) : i;
            cells[place * count + row] = rows[row]->items[i];
        }
    return cells;
}

const dy_value *dy_list_transpose(dy_context *cx, const dy_value *list) {
    size_t count = list->count, longest = 0;
    const dy_value **rows = dy_alloc(cx, count, sizeof *rows);
    if (!rows || count == 0)
        return rows ? list : NULL;
    bool columns = true, by_name;
    for (size_t row = 0; row < count; row++) {
        rows[row] = dy_as_list(cx, list->items[row]);
        if (!rows[row])
            return NULL;
        columns = columns && list->items[row]->kind == DY_VALUE_COLUMN;
        longest = rows[row]->count > rows[longest]->count ? row : longest;
    }
    const dy_pool *names = unite_names(cx, rows, count, &by_name);
    if (!names)
        return NULL;
    size_t width = by_name ? names->count : rows[longest]->count;
    const dy_value **cells = cross(cx, rows, count, by_name ? names : NULL, width);
    const dy_value **items = cells ? dy_alloc(cx, width, sizeof *items) : NULL;
    for (size_t place = 0; items && place < width && !dy_failed(cx); place++)
        items[place] = columns ? join_values(cx, cells + place * count, list)
                               : dy_value_of_list(cx, cells + place * count, count, list->names);
    return dy_value_of_list(cx, items, width,
                            by_name ? dy_column_of_pool(cx, DY_TEXT, names) : rows[longest]->names);
}
