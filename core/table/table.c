#include "core/table/table.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/table/route.h"
#include "core/table/take.h"

static void destroy_table(void *object) {
    dy_table *table = object;
    for (size_t i = 0; i < table->count; i++)
        dy_release(table->columns[i]);
    dy_release(table->columns);
    dy_release(table->names);
    dy_table_set_roles(table, (dy_roles){0});
}

dy_table *dy_table_new(dy_context *cx, size_t rows) {
    dy_table *table = dy_object(cx, sizeof *table, destroy_table);
    if (!table || !(table->names = dy_retain(dy_pool_new(cx))))
        return NULL;
    table->rows = rows;
    return table;
}

dy_table *dy_table_of(dy_context *cx, const char *name, const dy_column *column) {
    dy_table *table = column ? dy_table_new(cx, column->length) : NULL;
    return table && dy_table_add(cx, table, name, column) ? table : NULL;
}

dy_table *dy_table_like(dy_context *cx, const dy_table *model) {
    dy_table *table = dy_table_new(cx, model->rows);
    if (table)
        dy_table_set_roles(table, model->roles);
    return table;
}

dy_table *dy_table_copy(dy_context *cx, const dy_table *table) {
    dy_table *copy = dy_table_like(cx, table);
    return copy && dy_table_add_all(cx, copy, table) ? copy : NULL;
}

dy_table *dy_table_select(dy_context *cx, const dy_table *table, const dy_selection *selection) {
    dy_table *result = dy_table_like(cx, table);
    for (size_t i = 0; result && i < selection->count; i++) {
        size_t position = selection->positions[i];
        if (!dy_table_set(cx, result, dy_table_name(table, position), table->columns[position]))
            return NULL;
    }
    return result;
}

static bool check_column(dy_context *cx, const dy_table *table, const char *name,
                         const dy_column *column) {
    if (!column || !name)
        return false;
    return column->length == table->rows ||
           dy_fail(cx, "`%s` has %zu values, but the table has %zu rows", name, column->length,
                   table->rows);
}

static bool make_room(dy_context *cx, dy_table *table) {
    if (table->count >= DY_MAX_COLUMNS)
        return dy_fail(cx, "more columns than the limit of %zu", DY_MAX_COLUMNS);
    if (table->count < table->capacity)
        return true;
    size_t capacity = dy_max_size(8, 2 * table->capacity);
    const dy_column **columns = dy_alloc(cx, capacity, sizeof *columns);
    if (!columns)
        return false;
    for (size_t i = 0; i < table->count; i++)
        columns[i] = table->columns[i];
    table->columns = dy_exchange(table->columns, columns);
    table->capacity = capacity;
    return true;
}

bool dy_table_add(dy_context *cx, dy_table *table, const char *name, const dy_column *column) {
    if (!check_column(cx, table, name, column) || !make_room(cx, table))
        return false;
    int32_t position = dy_pool_add(cx, table->names, dy_text_of(name));
    if (position < 0)
        return false;
    if ((size_t)position < table->count)
        return dy_fail(cx, "two columns would be called `%s`", name);
    table->columns[table->count++] = dy_retain(column);
    return true;
}

bool dy_table_set(dy_context *cx, dy_table *table, const char *name, const dy_column *column) {
    if (!check_column(cx, table, name, column))
        return false;
    size_t position = dy_table_find(table, name);
    if (position == DY_NO_COLUMN)
        return dy_table_add(cx, table, name, column);
    table->columns[position] = dy_exchange(table->columns[position], column);
    return true;
}

static const char *suffixed(dy_context *cx, const char *name, size_t number) {
    return dy_format(cx, "%s_%zu", name, number);
}

/* Suffixes are handed out in order, so the first free one is found by doubling and halving: trying
 * each in turn would be quadratic in a file whose columns all have one name. */
static const char *free_name(dy_context *cx, const dy_table *table, const char *name) {
    size_t taken = 1, unused = 2;
    const char *candidate;
    while ((candidate = suffixed(cx, name, unused)) && dy_table_column(table, candidate)) {
        taken = unused;
        unused *= 2;
    }
    while (candidate && taken + 1 < unused) {
        size_t middle = (taken + unused) / 2;
        candidate = suffixed(cx, name, middle);
        if (candidate && dy_table_column(table, candidate))
            taken = middle;
        else
            unused = middle;
    }
    return candidate ? suffixed(cx, name, unused) : NULL;
}

bool dy_table_add_unique(dy_context *cx, dy_table *table, const char *name,
                         const dy_column *column) {
    dy_scope scope = dy_scope_open(cx);
    bool taken = name && dy_table_column(table, name);
    bool ok = dy_table_add(cx, table, taken ? free_name(cx, table, name) : name, column);
    dy_scope_close(cx, scope);
    return ok;
}

bool dy_table_add_all(dy_context *cx, dy_table *table, const dy_table *source) {
    for (size_t i = 0; i < source->count; i++)
        if (!dy_table_add_unique(cx, table, dy_table_name(source, i), source->columns[i]))
            return false;
    return true;
}

void dy_table_set_roles(dy_table *table, dy_roles roles) {
    dy_table_set_groups(table, roles.groups);
    dy_table_set_index(table, roles.index);
    dy_table_set_design(table, roles.design);
    table->roles.weight = dy_exchange(table->roles.weight, roles.weight);
    table->roles.filter = dy_exchange(table->roles.filter, roles.filter);
    table->roles.sample = dy_exchange(table->roles.sample, roles.sample);
    table->roles.unit = dy_exchange(table->roles.unit, roles.unit);
    table->roles.time = dy_exchange(table->roles.time, roles.time);
    table->roles.renaming = dy_exchange(table->roles.renaming, roles.renaming);
}

static dy_roles column_roles(const dy_table *table) {
    dy_roles roles = table->roles;
    roles.groups = NULL;
    roles.index = NULL;
    roles.design = NULL;
    return roles;
}

dy_table *dy_table_drop_row_roles(dy_table *table) {
    if (table)
        dy_table_set_roles(table, column_roles(table));
    return table;
}

void dy_table_set_groups(dy_table *table, const dy_groups *groups) {
    table->roles.groups = dy_exchange(table->roles.groups, groups);
}

void dy_table_set_index(dy_table *table, const dy_index *index) {
    table->roles.index = dy_exchange(table->roles.index, index);
}

void dy_table_set_design(dy_table *table, const dy_design *design) {
    table->roles.design = dy_exchange(table->roles.design, design);
}

bool dy_table_set_weight(dy_context *cx, dy_table *table, const char *name) {
    const char *copy = name ? dy_copy_text(cx, name, strlen(name)) : NULL;
    if (name && !copy)
        return false;
    table->roles.weight = dy_exchange(table->roles.weight, copy);
    return true;
}

size_t dy_table_find(const dy_table *table, const char *name) {
    int32_t position = dy_pool_find(table->names, dy_text_of(name));
    return position < 0 ? DY_NO_COLUMN : (size_t)position;
}

const dy_column *dy_table_column(const dy_table *table, const char *name) {
    size_t position = dy_table_find(table, name);
    return position == DY_NO_COLUMN ? NULL : table->columns[position];
}

size_t dy_table_require(dy_context *cx, const dy_table *table, const char *name) {
    size_t position = dy_table_find(table, name);
    if (position != DY_NO_COLUMN)
        return position;
    dy_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < table->count; i++)
        dy_nearest_offer(&nearest, dy_table_name(table, i));
    dy_set_error(cx, DY_INVALID, "there is no column `%s`%s", name, dy_nearest_hint(cx, &nearest));
    return DY_NO_COLUMN;
}

typedef struct {
    const dy_table *from;
    dy_table *to;
    const int32_t *rows;
    dy_route route; /* if one pays */
} take_job;

static bool take_columns(dy_context *cx, void *data, dy_piece piece) {
    const take_job *job = data;
    for (size_t i = piece.start; i < piece.end; i++) {
        const dy_column *column = job->from->columns[i];
        job->to->columns[i] =
            dy_retain(job->route.places ? dy_take_by_route(cx, column, &job->route)
                                        : dy_column_take(cx, column, job->rows, job->to->rows));
        if (!job->to->columns[i])
            return false;
    }
    return true;
}

static bool take_stretch(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const take_job *job = data;
    for (size_t i = 0; i < job->from->count; i++)
        dy_gather(job->from->columns[i], job->rows + piece.start, piece.end - piece.start,
                  (dy_column *)job->to->columns[i], piece.start);
    return true;
}

/* All columns for one stretch of the rows after another, which then stay in cache. */
static bool take_together(dy_context *cx, take_job *job) {
    for (size_t i = 0; i < job->from->count; i++) {
        const dy_column *from = job->from->columns[i];
        dy_column *to = dy_column_like(cx, from, job->to->rows);
        if (!(job->to->columns[i] = dy_retain(to)))
            return false;
        dy_column_set_reasons(to, dy_column_take(cx, from->reasons, job->rows, to->length));
        if (from->reasons && !to->reasons)
            return false;
    }
    return dy_parallel(cx, job->to->rows, DY_PIECE / 8, take_stretch, job);
}

static bool take_all(dy_context *cx, take_job *job) {
    size_t count = job->to->rows, columns = job->from->count;
    if (count <= DY_PIECE) {
        enum { PIECE_CELLS = DY_PIECE / 4, COLUMN_COST = 64 /* of making one, in cells */ };
        return dy_parallel(cx, columns, PIECE_CELLS / (count + COLUMN_COST) + 1, take_columns, job);
    }
    if (!dy_rows_are_scattered(job->rows, count))
        return take_together(cx, job);
    if (dy_route_pays(count, job->from->rows, columns) &&
        !dy_plan_route(cx, job->rows, count, job->from->rows, &job->route))
        return false;
    /* As one piece, so that each column in turn has all the threads. */
    return dy_parallel(cx, columns, columns, take_columns, job);
}

dy_table *dy_table_take(dy_context *cx, const dy_table *table, const int32_t *rows, size_t count) {
    dy_table *result = dy_table_new(cx, count);
    dy_pool *names = dy_pool_copy(cx, table->names);
    const dy_column **columns = dy_alloc_zero(cx, table->count, sizeof *columns);
    if (!result || !names || !columns)
        return NULL;
    result->names = dy_exchange(result->names, names);
    result->columns = dy_retain(columns);
    result->count = result->capacity = table->count;
    dy_table_set_roles(result, column_roles(table));
    dy_scope scope = dy_scope_open(cx);
    bool taken = take_all(cx, &(take_job){.from = table, .to = result, .rows = rows});
    dy_scope_close(cx, scope);
    return taken ? result : NULL;
}

dy_selection *dy_selection_new(dy_context *cx, size_t capacity) {
    return dy_alloc_zero(cx, capacity + 1, sizeof(size_t));
}

dy_selection *dy_selection_others(dy_context *cx, const dy_selection *selection, size_t total) {
    dy_selection *others = dy_selection_new(cx, total);
    bool *chosen = dy_alloc_zero(cx, total, sizeof *chosen);
    if (!others || !chosen)
        return NULL;
    for (size_t i = 0; selection && i < selection->count; i++)
        chosen[selection->positions[i]] = true;
    for (size_t position = 0; position < total; position++)
        if (!chosen[position])
            others->positions[others->count++] = position;
    return others;
}
