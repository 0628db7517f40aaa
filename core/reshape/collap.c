#include "core/reshape/collap.h"

#include "core/base/limits.h"
#include "core/group/factor.h"
#include "core/group/match.h"
#include "core/group/order.h"
#include "core/reshape/bind.h"
#include "core/reshape/size_check.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <stdlib.h>

/* The same rows under other group numbers: those of their keys' rows in `keys`. */
static dy_groups *renumber(dy_context *cx, const dy_groups *groups, const dy_table *keys) {
    int32_t *numbers = keys ? dy_match(cx, groups->keys, keys) : NULL;
    const dy_column *table =
        numbers ? dy_column_wrap(cx, DY_INTEGER, DY_INT32, groups->count, numbers) : NULL;
    table = table ? dy_column_narrow(cx, table) : NULL;
    const dy_column *ids = table ? dy_column_lookup(cx, table, groups->ids) : NULL;
    return dy_groups_of(cx, ids, keys, DY_GROUPS_SORTED);
}

static const dy_table *all_combinations(dy_context *cx, const dy_table *keys) {
    const dy_column **levels = dy_alloc(cx, keys->count, sizeof *levels);
    if (!levels)
        return NULL;
    /* Besides its keys, a combination needs room to be matched, sorted and counted. */
    double rows = 1, row_bytes = 24;
    for (size_t i = 0; i < keys->count; i++) {
        const dy_column *places;
        levels[i] = dy_list_levels(cx, keys->columns[i], DY_GROUPS_FIRST_SEEN, &places);
        if (!levels[i])
            return NULL;
        rows *= (double)levels[i]->length;
        row_bytes += (double)dy_storage_size(levels[i]->storage);
    }
    if (rows > (double)DY_MAX_ROWS)
        return dy_fail_null(cx, "the keys have %.0f combinations, more than the limit of %zu rows",
                            rows, DY_MAX_ROWS);
    if (!dy_table_fits(cx, "list of combinations", (size_t)rows, keys->count, rows * row_bytes))
        return NULL;
    return dy_cross_levels(cx, keys, levels, (size_t)rows);
}

static const dy_table *sorted(dy_context *cx, const dy_table *keys, dy_collap_grouping how) {
    dy_sort_key direction = {.descending = how.decreasing, .missing_first = how.missing_first};
    const int32_t *rows = dy_order_table(cx, keys, direction);
    return rows ? dy_table_take(cx, keys, rows, keys->rows) : NULL;
}

dy_groups *dy_collap_groups(dy_context *cx, const dy_table *keys, dy_collap_grouping how) {
    dy_groups *groups = dy_group(cx, keys, how.sort ? DY_GROUPS_SORTED : DY_GROUPS_FIRST_SEEN);
    if (groups && how.all_levels && dy_has_factor(keys))
        return renumber(cx, groups, all_combinations(cx, keys));
    bool resort = how.sort && (how.decreasing || how.missing_first);
    return groups && resort ? renumber(cx, groups, sorted(cx, groups->keys, how)) : groups;
}

const dy_groups *dy_with_empty_groups(dy_context *cx, const dy_groups *groups) {
    if (!groups || !groups->lists_empty || !dy_has_factor(groups->keys))
        return groups;
    const dy_table *all = all_combinations(cx, groups->keys);
    return all ? renumber(cx, groups, sorted(cx, all, (dy_collap_grouping){0})) : NULL;
}

typedef struct {
    const dy_aggregate *part;
    size_t position, place, sequence;
} entry;

static int compare_entries(const void *left, const void *right) {
    const entry *a = left, *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

static size_t add_entries(const dy_aggregate *part, entry *entries, size_t next) {
    for (size_t position = 0; position < part->values->count; position++, next++)
        entries[next] = (entry){part, position, part->places[position], next};
    return next;
}

/* Every column of the ids and the parts, in the order of the result. */
static const entry *list_entries(dy_context *cx, const dy_collation *collation, size_t *count) {
    size_t total = collation->ids.values->count;
    for (size_t i = 0; i < collation->count; i++)
        total += collation->parts[i].values->count;
    entry *entries = dy_alloc(cx, total, sizeof *entries);
    if (!entries)
        return NULL;
    size_t next = add_entries(&collation->ids, entries, 0);
    for (size_t i = 0; i < collation->count; i++)
        next = add_entries(&collation->parts[i], entries, next);
    *count = next;
    if (collation->keep_order)
        qsort(entries, *count, sizeof *entries, compare_entries);
    return entries;
}

dy_table *dy_collate_wide(dy_context *cx, const dy_collation *collation) {
    size_t count;
    const entry *entries = list_entries(cx, collation, &count);
    dy_table *table = entries ? dy_table_new(cx, collation->ids.values->rows) : NULL;
    for (size_t i = 0; table && i < count; i++) {
        const dy_aggregate *part = entries[i].part;
        const char *name = dy_table_name(part->values, entries[i].position);
        if (collation->prefix && part != &collation->ids)
            name = dy_format(cx, "%s.%s", part->function, name);
        if (!name ||
            !dy_table_add_unique(cx, table, name, part->values->columns[entries[i].position]))
            return NULL;
    }
    return table;
}

/* The part that is the only one of its kind, if the other kind has any; numbers first. */
static const dy_aggregate *lone_part(const dy_collation *collation) {
    size_t counts[2] = {0}; /* by `categorical` */
    const dy_aggregate *last[2] = {0};
    for (const dy_aggregate *part = collation->parts; part < collation->parts + collation->count;
         part++) {
        counts[part->categorical]++;
        last[part->categorical] = part;
    }
    if (counts[false] == 0 || counts[true] == 0)
        return NULL;
    if (counts[false] == 1)
        return last[false];
    return counts[true] == 1 ? last[true] : NULL;
}

/* The column of functions, and then those of `bound` in the order of the entries. */
static dy_table *arrange_long(dy_context *cx, const dy_collation *collation,
                              const dy_column *functions, const dy_table *bound) {
    size_t count;
    const entry *entries = list_entries(cx, collation, &count);
    dy_table *arranged = dy_table_new(cx, bound->rows), *result = dy_table_new(cx, bound->rows);
    if (!entries || !arranged || !result)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        const char *name = dy_table_name(entries[i].part->values, entries[i].position);
        dy_table_set(cx, arranged, name, dy_table_column(bound, name));
    }
    /* Those that were renamed because a key has their name. */
    for (size_t i = 0; i < bound->count; i++)
        dy_table_set(cx, arranged, dy_table_name(bound, i), bound->columns[i]);
    bool ok = !dy_failed(cx) && dy_table_add(cx, result, "Function", functions) &&
              dy_table_add_all(cx, result, arranged);
    return ok ? result : NULL;
}

static const dy_column *list_functions(dy_context *cx, const char **names, size_t count,
                                       bool numbered) {
    if (numbered)
        return dy_column_counting(cx, count);
    const dy_column *text = dy_column_of_strings(cx, names, count);
    return text ? dy_column_cast(cx, text, DY_FACTOR) : NULL;
}

dy_table *dy_collate_long(dy_context *cx, const dy_collation *collation, bool repeat) {
    const dy_aggregate *lone = repeat ? lone_part(collation) : NULL;
    const dy_table **tables = dy_alloc(cx, collation->count, sizeof *tables);
    const char **names = dy_alloc(cx, collation->count, sizeof *names);
    if (!tables || !names)
        return NULL;
    size_t count = 0;
    for (size_t i = 0; i < collation->count; i++) {
        const dy_aggregate *part = &collation->parts[i];
        if (lone && part == lone)
            continue;
        dy_table *table = dy_table_copy(cx, collation->ids.values);
        if (!table || !dy_table_add_all(cx, table, part->values) ||
            (lone && !dy_table_add_all(cx, table, lone->values)))
            return NULL;
        names[count] = part->function;
        tables[count++] = table;
    }
    if (count == 0)
        return dy_collate_wide(cx, collation);
    const dy_table *bound = dy_bind_rows(cx, tables, count, (dy_bind_options){.fill = true});
    const dy_column *functions =
        bound ? list_functions(cx, names, count, collation->numbered) : NULL;
    functions = functions ? dy_bind_ids(cx, tables, functions) : NULL;
    return functions ? arrange_long(cx, collation, functions, bound) : NULL;
}
