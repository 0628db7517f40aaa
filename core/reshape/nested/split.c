#include "core/reshape/nested/split.h"

#include "core/base/headroom.h"
#include "core/base/limits.h"
#include "core/group/design.h"
#include "core/group/factor.h"
#include "core/group/order.h"
#include "core/reshape/nested/items.h"
#include "core/table/take.h"

/* One key: the branches that it can make, in order, and each row's branch. */
typedef struct {
    const dy_column *names, *branches;
    size_t current;
    bool complete; /* its branches are all made, also where they have no rows */
} level;

typedef struct {
    const dy_value *data;
    dy_split_options options;
    level *levels;
    size_t depth;
    bool reversed;        /* the last key is the outermost level */
    const int32_t *order; /* the rows, sorted by their branches */
} splitter;

/* A branch for every level of the factor, and one more if it has missing values. */
static bool level_of_factor(dy_context *cx, const dy_column *factor, level *result) {
    *result = (level){.complete = true};
    const dy_table *levels =
        dy_table_of(cx, "level", dy_list_levels(cx, factor, DY_GROUPS_SORTED, &result->branches));
    result->names = levels ? dy_row_names(cx, levels) : NULL;
    return result->names != NULL;
}

static bool make_level(dy_context *cx, const dy_column *key, dy_split_options options,
                       level *result) {
    bool factor = key->type == DY_FACTOR;
    if (factor && options.keep_empty)
        return level_of_factor(cx, key, result);
    const dy_groups *groups = dy_group_column(cx, key, factor ? DY_GROUPS_SORTED : options.order);
    if (!groups)
        return false;
    *result = (level){.names = dy_group_names(cx, groups),
                      .branches = groups->ids,
                      .complete = options.keep_empty && options.flatten};
    return result->names != NULL;
}

static const char *current_name(const level *key) {
    return dy_get_text(key->names, key->current, NULL).data;
}

static const char *joint_name(dy_context *cx, const splitter *split) {
    dy_buffer *name = dy_buffer_new(cx);
    for (size_t i = 0; name && i < split->depth; i++) {
        const level *key = &split->levels[split->reversed ? split->depth - 1 - i : i];
        if (!dy_buffer_printf(cx, name, "%s%s", i ? "." : "", current_name(key)))
            return NULL;
    }
    return name ? dy_buffer_text(name) : NULL;
}

/* It is a domain of the table's survey design, if that has one. */
static const dy_table *take_table_part(dy_context *cx, const dy_table *table, const int32_t *rows,
                                       size_t count) {
    dy_table *part = dy_table_take(cx, table, rows, count);
    if (part && table->roles.design)
        dy_table_set_design(part, dy_design_take(cx, table->roles.design, rows, count));
    return dy_failed(cx) ? NULL : part;
}

static const dy_value *take_part(dy_context *cx, const dy_value *data, const int32_t *rows,
                                 size_t count) {
    dy_scope scope = dy_scope_open(cx);
    const dy_value *part =
        data->kind == DY_VALUE_TABLE
            ? dy_value_of_table(cx, take_table_part(cx, data->table, rows, count))
            : dy_value_of_named(cx, dy_column_take(cx, data->column, rows, count),
                                data->names ? dy_column_take(cx, data->names, rows, count) : NULL);
    return dy_scope_return(cx, scope, part);
}

static bool add_branches(dy_context *cx, splitter *split, size_t depth, size_t start, size_t end,
                         dy_list_builder *list);

/* The rows from `start` to `end` of the order are those of the current branch at `depth`. */
static bool add_branch(dy_context *cx, splitter *split, size_t depth, size_t start, size_t end,
                       dy_list_builder *list) {
    const char *name = current_name(&split->levels[depth]);
    if (depth + 1 == split->depth) {
        name = split->options.flatten ? joint_name(cx, split) : name;
        return name && dy_proceed(cx) &&
               dy_list_append(cx, list, name,
                              take_part(cx, split->data, split->order + start, end - start));
    }
    if (split->options.flatten)
        return add_branches(cx, split, depth + 1, start, end, list);
    dy_list_builder inner;
    return dy_list_start(cx, &inner, !split->options.unnamed) &&
           add_branches(cx, split, depth + 1, start, end, &inner) &&
           dy_list_append(cx, list, name, dy_list_finish(cx, &inner));
}

static size_t branch_at(const splitter *split, const level *key, size_t at) {
    return (size_t)dy_get_integer(key->branches, (size_t)split->order[at]);
}

static bool add_branches(dy_context *cx, splitter *split, size_t depth, size_t start, size_t end,
                         dy_list_builder *list) {
    level *key = &split->levels[depth];
    size_t count = key->names->length;
    for (size_t turn = 0; key->complete ? turn < count : start < end; turn++) {
        if (key->complete)
            key->current = split->options.descending ? count - 1 - turn : turn;
        else
            key->current = branch_at(split, key, start);
        size_t stop = start;
        while (stop < end && branch_at(split, key, stop) == key->current)
            stop++;
        if (!add_branch(cx, split, depth, start, stop, list))
            return false;
        start = stop;
    }
    return true;
}

dy_value *dy_split(dy_context *cx, const dy_value *data, const dy_table *keys,
                   dy_split_options options) {
    enum { PART_BYTES = 512 }; /* about the least that an empty part takes */
    splitter split = {.data = data,
                      .options = options,
                      .levels = dy_alloc(cx, keys->count, sizeof(level)),
                      .depth = keys->count,
                      /* In a full cross of the keys, the first varies fastest, as in R. */
                      .reversed = options.flatten && options.keep_empty};
    dy_sort_key *sort_keys = dy_alloc(cx, keys->count, sizeof *sort_keys);
    if (!split.levels || !sort_keys)
        return NULL;
    if (keys->count == 0 || keys->count > DY_MAX_NESTING)
        return dy_fail_null(cx, "a split takes from 1 to %d keys", DY_MAX_NESTING);
    double parts = 1;
    for (size_t i = 0; i < keys->count; i++) {
        level *key = &split.levels[i];
        if (!make_level(cx, keys->columns[split.reversed ? keys->count - 1 - i : i], options, key))
            return NULL;
        sort_keys[i] = (dy_sort_key){.column = key->branches, .descending = options.descending};
        parts *= key->complete ? (double)key->names->length : 1;
    }
    if (options.keep_empty && !dy_memory_admits(cx, parts * PART_BYTES, "a part for every key"))
        return NULL;
    split.order = dy_order(cx, sort_keys, keys->count);
    dy_list_builder list;
    bool made = split.order && dy_list_start(cx, &list, !options.unnamed) &&
                add_branches(cx, &split, 0, 0, keys->rows, &list);
    return made ? dy_list_finish(cx, &list) : NULL;
}
