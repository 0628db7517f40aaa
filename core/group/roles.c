#include "core/group/roles.h"

#include "core/base/number.h"
#include "core/group/design.h"
#include "core/group/index.h"

bool dy_same_values(const dy_column *a, const dy_column *b) {
    if (a->storage == b->storage && a->pool == b->pool &&
        (a->data == b->data ||
         memcmp(a->data, b->data, a->length * dy_storage_size(a->storage)) == 0))
        return true;
    for (size_t row = 0; row < a->length; row++) {
        char a_buffer[DY_NUMBER_SIZE], b_buffer[DY_NUMBER_SIZE];
        if (!dy_text_equal(dy_get_text(a, row, a_buffer), dy_get_text(b, row, b_buffer)))
            return false;
    }
    return true;
}

void dy_warn_of_changed_index(dy_context *cx, const dy_table *before, const dy_table *after) {
    const dy_index *index = before && after ? after->roles.index : NULL;
    for (size_t i = 0; index && index == before->roles.index && i < index->keys->count; i++) {
        const char *name = dy_table_name(index->keys, i);
        const dy_column *old = dy_table_column(before, name), *now = dy_table_column(after, name);
        if (old && now && old->length == now->length && !dy_same_values(old, now))
            dy_warn(cx,
                    "`%s` has changed, and the panel index still has its old values; set the "
                    "index again to use the new ones",
                    name);
    }
}

dy_roles dy_roles_take(dy_context *cx, const dy_roles *roles, const int32_t *rows, size_t count) {
    dy_roles taken = *roles;
    if (roles->groups)
        taken.groups = dy_groups_take(cx, roles->groups, rows, count);
    if (roles->index)
        taken.index = dy_index_take(cx, roles->index, rows, count);
    if (roles->design)
        taken.design = dy_design_take(cx, roles->design, rows, count);
    return taken;
}

dy_table *dy_with_filter(dy_context *cx, const dy_table *table, const char *condition) {
    enum { LONGEST = 600 }; /* as a loop may filter without end */
    dy_roles roles = table->roles;
    const char *all = roles.filter ? dy_format(cx, "%s; %s", roles.filter, condition) : condition;
    size_t size = dy_utf8_prefix(dy_text_of(all), LONGEST);
    roles.filter = all ? dy_format(cx, "%.*s%s", (int)size, all, all[size] ? "..." : "") : NULL;
    dy_table *copy = roles.filter ? dy_table_copy(cx, table) : NULL;
    if (copy)
        dy_table_set_roles(copy, roles);
    return copy;
}

/* A loop may rename without end, so the record starts afresh after so many. */
enum { MOST_RENAMINGS = 1000 };

/* One renaming of some columns. A name's code in one pool is that of its partner in the other. */
struct dy_renaming {
    const dy_renaming *earlier;
    size_t depth;
    dy_pool *before, *after;
};

static void destroy_renaming(void *object) {
    dy_renaming *renaming = object;
    dy_release(renaming->earlier);
    dy_release(renaming->before);
    dy_release(renaming->after);
}

static const dy_renaming *record_renaming(dy_context *cx, const dy_table *from,
                                          const dy_table *to) {
    dy_renaming *renaming = dy_object(cx, sizeof *renaming, destroy_renaming);
    if (!renaming)
        return NULL;
    const dy_renaming *earlier = from->roles.renaming;
    if (earlier && earlier->depth < MOST_RENAMINGS) {
        renaming->earlier = dy_retain(earlier);
        renaming->depth = earlier->depth + 1;
    }
    renaming->before = dy_retain(dy_pool_new(cx));
    renaming->after = dy_retain(dy_pool_new(cx));
    for (size_t i = 0; i < from->count && !dy_failed(cx); i++)
        if (strcmp(dy_table_name(from, i), dy_table_name(to, i)) != 0) {
            dy_pool_add(cx, renaming->before, dy_pool_text(from->names, i));
            dy_pool_add(cx, renaming->after, dy_pool_text(to->names, i));
        }
    return dy_failed(cx) ? NULL : renaming;
}

static const char *translate(const dy_pool *from, const dy_pool *to, const char *name) {
    int32_t code = dy_pool_find(from, dy_text_of(name));
    return code < 0 ? name : dy_pool_text(to, (size_t)code).data;
}

static const char *new_name(const dy_renaming *renaming, const char *name) {
    return translate(renaming->before, renaming->after, name);
}

static bool comes_from(const dy_renaming *last, const dy_renaming *earlier) {
    while (last && last != earlier)
        last = last->earlier;
    return last == earlier;
}

static const char *name_after(const dy_renaming *last, const dy_renaming *since, const char *name) {
    return last == since ? name : new_name(last, name_after(last->earlier, since, name));
}

const char *dy_follow_name(const dy_table *from, const dy_table *to, const char *name) {
    const dy_renaming *start = from->roles.renaming, *end = to->roles.renaming;
    if (comes_from(end, start))
        name = name_after(end, start, name);
    else if (comes_from(start, end))
        for (; start != end; start = start->earlier)
            name = translate(start->after, start->before, name);
    size_t position = dy_table_find(to, name);
    return position == DY_NO_COLUMN ? NULL : dy_table_name(to, position);
}

static const dy_table *renamed_keys(dy_context *cx, const dy_table *keys,
                                    const dy_renaming *renaming) {
    dy_table *result = dy_table_new(cx, keys->rows);
    for (size_t i = 0; result && i < keys->count; i++)
        if (!dy_table_add_unique(cx, result, new_name(renaming, dy_table_name(keys, i)),
                                 keys->columns[i]))
            return NULL;
    return result;
}

static const dy_groups *renamed_groups(dy_context *cx, const dy_groups *groups,
                                       const dy_renaming *renaming) {
    const dy_table *keys = groups ? renamed_keys(cx, groups->keys, renaming) : NULL;
    return keys ? dy_groups_of(cx, groups->ids, keys, groups->order) : NULL;
}

static const dy_index *renamed_index(dy_context *cx, const dy_index *index,
                                     const dy_renaming *renaming) {
    const dy_table *keys = index ? renamed_keys(cx, index->keys, renaming) : NULL;
    const dy_groups *units = keys ? renamed_groups(cx, index->units, renaming) : NULL;
    return keys && !dy_failed(cx) ? dy_index_renamed(cx, index, keys, units) : NULL;
}

static const dy_design *renamed_design(dy_context *cx, const dy_design *design,
                                       const dy_renaming *renaming) {
    if (!design)
        return NULL;
    dy_design renamed = *design;
    for (size_t part = 0; part < DY_DESIGN_PARTS; part++)
        if (design->parts[part])
            renamed.parts[part] = renamed_keys(cx, design->parts[part], renaming);
    return dy_design_copy(cx, &renamed);
}

static const char *renamed_name(dy_context *cx, const char *name, const dy_renaming *renaming) {
    return name ? dy_format(cx, "%s", new_name(renaming, name)) : NULL;
}

dy_table *dy_renamed(dy_context *cx, const dy_table *table, const char *const *names) {
    dy_table *result = dy_table_new(cx, table->rows);
    if (!result)
        return NULL;
    for (size_t i = 0; i < table->count; i++) {
        const char *name = names[i] ? names[i] : dy_table_name(table, i);
        if (names[i] && !*name)
            return dy_fail_null(cx, "a column's name cannot be empty");
        if (!dy_table_add(cx, result, name, table->columns[i]))
            return NULL;
    }
    const dy_roles *roles = &table->roles;
    const dy_renaming *renaming = record_renaming(cx, table, result);
    if (!renaming)
        return NULL;
    dy_table_set_roles(result, (dy_roles){.groups = renamed_groups(cx, roles->groups, renaming),
                                          .index = renamed_index(cx, roles->index, renaming),
                                          .design = renamed_design(cx, roles->design, renaming),
                                          .weight = renamed_name(cx, roles->weight, renaming),
                                          .unit = renamed_name(cx, roles->unit, renaming),
                                          .time = renamed_name(cx, roles->time, renaming),
                                          .renaming = renaming});
    return dy_failed(cx) ? NULL : result;
}
