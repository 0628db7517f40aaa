#include "core/reshape/join/join.h"

#include "core/group/order.h"
#include "core/group/roles.h"
#include "core/reshape/join/rows.h"
#include "core/reshape/regroup.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

/* A key is the seeker's, but the rows that are appended have only the right side's. */
static const dy_column *make_key(dy_context *cx, const dy_join *join, const dy_join_match *match,
                                 const dy_join_rows *rows, size_t key) {
    dy_side seeker = dy_join_seeker(join);
    const dy_column *own = match->keys[seeker]->columns[key];
    const dy_column *other = match->keys[DY_RIGHT]->columns[key];
    size_t kept = rows->count - rows->appended;
    const dy_column *parts[2] = {rows->of[seeker] ? dy_column_take(cx, own, rows->of[seeker], kept)
                                                  : own};
    bool widens = join->as_dplyr && (own->type != other->type || own->type == DY_FACTOR);
    if (rows->appended == 0 && !widens)
        return parts[0];
    parts[1] = dy_column_take(cx, other, rows->of[DY_RIGHT] + kept, rows->appended);
    for (size_t i = 0; i < DY_COUNT(parts); i++) {
        if (parts[i] && own->type == DY_FACTOR && !join->as_dplyr)
            parts[i] = dy_column_cast(cx, parts[i], DY_FACTOR);
        if (!parts[i])
            return NULL;
    }
    return dy_column_concat(cx, parts, DY_COUNT(parts));
}

static dy_table *make_keys(dy_context *cx, const dy_join *join, const dy_join_match *match,
                           const dy_join_rows *rows) {
    dy_table *keys = dy_table_new(cx, rows->count);
    for (size_t k = 0; keys && k < join->key_count; k++)
        if (dy_join_merges(join, k) &&
            !dy_table_add(cx, keys, dy_table_name(match->keys[DY_LEFT], k),
                          make_key(cx, join, match, rows, k)))
            return NULL;
    return keys;
}

/* Puts the rows in the order of their keys, if asked to, and keeps at most `limit`. */
static dy_table *arrange(dy_context *cx, const dy_join *join, const dy_join_match *match,
                         size_t limit, dy_join_rows *rows) {
    dy_table *keys = make_keys(cx, join, match, rows);
    if (!keys || (!join->sort && rows->count <= limit))
        return keys;
    size_t length = rows->count;
    rows->count = dy_min_size(length, limit);
    const int32_t *order =
        join->sort ? dy_order_table(cx, keys, (dy_sort_key){0}) : dy_rows_in_turn(cx, limit);
    if (!order)
        return NULL;
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        const dy_column *list = dy_column_wrap(cx, DY_INTEGER, DY_INT32, length, rows->of[side]);
        list = dy_column_take(cx, list, order, rows->count);
        if (!list)
            return NULL;
        rows->of[side] = list->data;
    }
    return dy_table_take(cx, keys, order, rows->count);
}

/* Its levels are those that the kind of join can give, that of both sides first. */
static const dy_column *make_origin(dy_context *cx, const dy_join *join, const dy_join_rows *rows) {
    enum { BOTH = 2 };
    const bool possible[] = {dy_join_keeps_unmatched(join, DY_LEFT),
                             dy_join_keeps_unmatched(join, DY_RIGHT), join->kind != DY_JOIN_ANTI};
    int8_t codes[3] = {0};
    dy_pool *levels = dy_pool_new(cx);
    for (size_t i = 0; levels && i < DY_COUNT(codes); i++) {
        size_t level = (BOTH + i) % DY_COUNT(codes);
        if (possible[level])
            codes[level] = (int8_t)dy_pool_add(cx, levels, dy_text_of(join->origin_levels[level]));
    }
    dy_column *origin =
        dy_failed(cx) ? NULL : dy_column_new_coded(cx, DY_FACTOR, levels, rows->count);
    if (!origin)
        return NULL;
    int8_t *values = origin->data;
    const int32_t *left = rows->of[DY_LEFT], *right = rows->of[DY_RIGHT];
    for (size_t i = 0; i < rows->count; i++) {
        if (left && left[i] < 0)
            values[i] = codes[DY_RIGHT];
        else
            values[i] = codes[right && right[i] < 0 ? DY_LEFT : BOTH];
    }
    return origin;
}

/* The columns that a side gives the result, other than keys. */
static const dy_table *take_side(dy_context *cx, const dy_join *join, const dy_join_layout *layout,
                                 const dy_join_rows *rows, dy_side side) {
    const dy_table *table = join->sides[side].table;
    if (!rows->of[side])
        return table;
    dy_selection *given = dy_selection_new(cx, layout->count);
    for (size_t i = 0; given && i < layout->count; i++) {
        const dy_join_column *each = &layout->columns[i];
        if (each->side == side && each->position != DY_NO_COLUMN && each->key == DY_NO_COLUMN)
            given->positions[given->count++] = each->position;
    }
    table = given ? dy_table_select(cx, table, given) : NULL;
    return table ? dy_table_take(cx, table, rows->of[side], rows->count) : NULL;
}

/* `taken` is what take_side gave for the column's side. */
static bool add_column(dy_context *cx, const dy_join *join, const dy_join_match *match,
                       const dy_join_column *each, const dy_table *keys, const dy_table *taken,
                       dy_table *result) {
    const dy_table *table = join->sides[each->side].table;
    const char *old_name = dy_table_name(table, each->position);
    const dy_column *column =
        each->key != DY_NO_COLUMN
            ? dy_table_column(keys, dy_table_name(match->keys[DY_LEFT], each->key))
            : dy_table_column(taken, old_name);
    if (!dy_table_add_unique(cx, result, each->name, column))
        return false;
    bool weight =
        each->side == DY_LEFT && table->roles.weight && strcmp(table->roles.weight, old_name) == 0;
    return !weight || dy_table_set_weight(cx, result, dy_table_name(result, result->count - 1));
}

static dy_table *assemble(dy_context *cx, const dy_join *join, const dy_join_match *match,
                          const dy_join_layout *layout, size_t limit, dy_join_rows *rows) {
    const dy_table *keys = arrange(cx, join, match, limit, rows);
    if (!keys)
        return NULL;
    const dy_table *taken[2];
    for (dy_side side = DY_LEFT; side <= DY_RIGHT; side++) {
        taken[side] = take_side(cx, join, layout, rows, side);
        if (!taken[side])
            return NULL;
    }
    dy_table *result = dy_table_new(cx, rows->count);
    for (size_t i = 0; result && i < layout->count; i++) {
        const dy_join_column *each = &layout->columns[i];
        /* The origin of an earlier join gives way to this one's. */
        bool added = each->position == DY_NO_COLUMN
                         ? dy_table_set(cx, result, each->name, make_origin(cx, join, rows))
                         : add_column(cx, join, match, each, keys, taken[each->side], result);
        if (!added)
            return NULL;
    }
    return result;
}

static bool carry_structure(dy_context *cx, const dy_join *join, const dy_join_rows *rows,
                            dy_table *result) {
    const dy_table *x = join->sides[DY_LEFT].table;
    const int32_t *from = rows->of[DY_LEFT];
    bool has_row_roles = x->roles.groups || x->roles.index || x->roles.design, adds = false,
         repeats = false;
    bool *seen = from && has_row_roles ? dy_alloc_zero(cx, x->rows, sizeof *seen) : NULL;
    for (size_t i = 0; seen && i < rows->count && !adds; i++) {
        adds = from[i] < 0;
        if (!adds) {
            repeats = repeats || seen[from[i]];
            seen[from[i]] = true;
        }
    }
    dy_roles roles = x->roles;
    roles.weight = result->roles.weight; /* which may have got a suffix */
    if (adds || repeats) {
        roles.index = NULL;
        roles.design = NULL;
    }
    roles.filter = adds ? NULL : roles.filter;
    if (adds)
        roles.groups = roles.groups ? dy_group_like(cx, result, roles.groups) : NULL;
    else if (from)
        roles = dy_roles_take(cx, &roles, from, rows->count);
    dy_table_set_roles(result, roles);
    if (dy_failed(cx))
        return false;
    if ((x->roles.groups && !result->roles.groups) || (x->roles.index && !result->roles.index))
        dy_warn(cx, "the join %s rows of %s, so the result does not keep its %s",
                adds ? "adds to the" : "repeats", join->sides[DY_LEFT].name,
                x->roles.index ? "panel index" : "groups");
    if (x->roles.design && !result->roles.design)
        dy_warn(cx, "the join %s rows of %s, so the result does not keep its survey design",
                adds ? "adds to the" : "repeats", join->sides[DY_LEFT].name);
    const dy_join_input *y = &join->sides[DY_RIGHT];
    if (y->table->roles.design && !x->roles.design)
        dy_warn(cx, "the join does not keep the survey design of %s; put that table first",
                y->name);
    return true;
}

dy_table *dy_make_join(dy_context *cx, const dy_join *join, const dy_join_match *match,
                       const dy_join_layout *layout) {
    dy_join_rows rows;
    if (!dy_join_fits(cx, join, layout, match->counts.rows) ||
        !dy_list_join_rows(cx, join, match, &rows))
        return NULL;
    dy_table *result = assemble(cx, join, match, layout, SIZE_MAX, &rows);
    return result && carry_structure(cx, join, &rows, result) ? result : NULL;
}

dy_table *dy_make_join_head(dy_context *cx, const dy_join *join, const dy_join_match *match,
                            const dy_join_layout *layout, size_t limit) {
    dy_join_rows rows;
    if (!dy_list_leading_join_rows(cx, join, match, limit, &rows))
        return NULL;
    return assemble(cx, join, match, layout, limit, &rows);
}
