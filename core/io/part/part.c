#include "core/io/part/part.h"

#include "core/base/headroom.h"
#include "core/group/design.h"
#include "core/group/roles.h"
#include "core/io/part/kept.h"
#include "core/io/part/wanted.h"
#include "core/table/block.h"
#include "core/table/take.h"

/* Every pointer is retained. */
struct dy_part {
    dy_wanted wanted;
    dy_kept *kept;
    const dy_table *constants;
    dy_buffer *schemas; /* of the files that have ended, for their roles */

    /* Of the file under way. The tables have no rows, and name columns of the file or constants. */
    const dy_table *schema, *kept_columns, *tested_columns;
    const dy_selection *tested;
    const dy_table *row_roles; /* has those that came with a batch, for its rows that were kept */
    size_t file_rows;
};

static size_t file_count(const dy_part *part) {
    return part->schemas ? part->schemas->size / sizeof(dy_table *) : 0;
}

static const dy_table *schema_at(const dy_part *part, size_t file) {
    return ((const dy_table **)(void *)part->schemas->data)[file];
}

static void destroy_part(void *object) {
    dy_part *part = object;
    for (size_t i = 0; i < file_count(part); i++)
        dy_release(schema_at(part, i));
    const void *fields[] = {part->kept,   part->constants,    part->schemas,
                            part->schema, part->kept_columns, part->tested_columns,
                            part->tested, part->row_roles};
    for (size_t i = 0; i < DY_COUNT(fields); i++)
        dy_release(fields[i]);
}

dy_part *dy_part_new(dy_context *cx, const dy_wanted *wanted) {
    dy_part *part = dy_object(cx, sizeof *part, destroy_part);
    if (part)
        *part = (dy_part){.wanted = *wanted,
                          .kept = dy_retain(dy_kept_new(cx, wanted->sample, wanted->seed)),
                          .schemas = dy_retain(dy_buffer_new(cx))};
    return dy_failed(cx) ? NULL : part;
}

void dy_part_set_constants(dy_part *part, const dy_table *constants) {
    part->constants = dy_exchange(part->constants, constants);
}

bool dy_part_needs_types(const dy_part *part) {
    return part->wanted.by_type;
}

bool dy_part_holds_all_rows(const dy_part *part) {
    return !part->wanted.test && part->wanted.sample == 0 && !part->wanted.pour;
}

bool dy_part_admits_lists(const dy_part *part) {
    return part->wanted.admits_lists;
}

const dy_selection *dy_part_tested(const dy_part *part) {
    return part->tested;
}

size_t dy_part_file_rows(const dy_part *part) {
    return part->file_rows;
}

size_t dy_part_passed(const dy_part *part) {
    return part->kept->offered;
}

/* The table's columns, and then the constants whose names the file does not use. */
static const dy_table *with_constants(dy_context *cx, const dy_part *part, const dy_table *table) {
    dy_table *all = dy_table_copy(cx, table);
    for (size_t i = 0; all && part->constants && i < part->constants->count; i++) {
        const char *name = dy_table_name(part->constants, i);
        if (!dy_table_column(part->schema, name) &&
            !dy_table_add(cx, all, name,
                          dy_column_repeat(cx, part->constants->columns[i], table->rows, 1)))
            return NULL;
    }
    return all;
}

/* The file's columns that either table names. */
static const dy_selection *columns_named(dy_context *cx, const dy_table *schema, const dy_table *a,
                                         const dy_table *b) {
    dy_selection *named = dy_selection_new(cx, schema->count);
    for (size_t i = 0; named && i < schema->count; i++)
        if (dy_table_column(a, dy_table_name(schema, i)) ||
            dy_table_column(b, dy_table_name(schema, i)))
            named->positions[named->count++] = i;
    return named;
}

const dy_selection *dy_part_begin(dy_context *cx, dy_part *part, const dy_table *schema,
                                  size_t rows) {
    part->schema = dy_exchange(part->schema, schema);
    part->file_rows = rows;
    const dy_table *all = schema ? with_constants(cx, part, schema) : NULL;
    dy_column_choice choice;
    if (!all || !part->wanted.choose(cx, part->wanted.asker, all, &choice))
        return NULL;
    const dy_table *kept = dy_table_select(cx, all, choice.kept);
    const dy_table *tested = dy_table_select(cx, all, choice.tested);
    if (!kept || !tested)
        return NULL;
    part->kept_columns = dy_exchange(part->kept_columns, kept);
    part->tested_columns = dy_exchange(part->tested_columns, tested);
    part->tested = dy_exchange(part->tested, columns_named(cx, schema, tested, tested));
    return part->tested ? columns_named(cx, schema, kept, tested) : NULL;
}

bool dy_part_may_match(dy_context *cx, dy_part *part, const dy_table *lows, const dy_table *highs) {
    if (!part->wanted.test)
        return true;
    dy_scope scope = dy_scope_open(cx);
    lows = with_constants(cx, part, lows);
    highs = with_constants(cx, part, highs);
    bool may = lows && highs &&
               part->wanted.may_match(cx, part->wanted.asker, part->tested_columns, lows, highs);
    dy_scope_close(cx, scope);
    return may && !dy_failed(cx);
}

/* The model's columns, from the batch or the constants. With `rows`, only those of the batch. */
static const dy_table *arranged(dy_context *cx, const dy_part *part, const dy_table *model,
                                const dy_table *batch, const int32_t *rows, size_t count) {
    dy_table *table = dy_table_new(cx, count);
    for (size_t i = 0; table && i < model->count; i++) {
        const char *name = dy_table_name(model, i);
        const dy_column *column = dy_table_column(batch, name);
        if (!column && dy_table_column(part->schema, name))
            return dy_fail_null(cx, "the file changed while it was being read");
        if (!column)
            column = dy_column_repeat(cx, dy_table_column(part->constants, name), count, 1);
        else if (rows)
            column = dy_column_take(cx, column, rows, count);
        if (!dy_table_add(cx, table, name, column))
            return NULL;
    }
    return table;
}

/* The rows that are kept are a domain of a design, as they would be after fsubset(). */
static bool follow_row_roles(dy_context *cx, dy_part *part, const dy_table *batch,
                             const int32_t *rows, size_t count) {
    if (!batch->roles.design && !batch->roles.groups && !batch->roles.index)
        return true;
    if (part->wanted.sample > 0) {
        dy_warn_of_lost_design(cx, batch, "a random sample");
        return true;
    }
    dy_table *holder = dy_table_new(cx, count);
    if (!holder)
        return false;
    dy_table_set_roles(holder, rows ? dy_roles_take(cx, &batch->roles, rows, count) : batch->roles);
    part->row_roles = dy_exchange(part->row_roles, holder);
    return !dy_failed(cx);
}

const int32_t *dy_part_sift(dy_context *cx, dy_part *part, const dy_table *tested, size_t *count) {
    const dy_column *passes = NULL;
    if (part->wanted.test) {
        const dy_table *rows = arranged(cx, part, part->tested_columns, tested, NULL, tested->rows);
        if (!rows || !(passes = part->wanted.test(cx, part->wanted.asker, rows)))
            return NULL;
    }
    int32_t *rows = dy_alloc(cx, tested->rows, sizeof *rows);
    *count = 0;
    for (size_t start = 0; rows && start < tested->rows; start += DY_BLOCK) {
        int64_t buffer[DY_BLOCK];
        size_t size = dy_block_size(start, tested->rows);
        const int64_t *flags = passes ? dy_read_integers(passes, start, size, buffer) : NULL;
        for (size_t i = 0; i < size; i++) {
            rows[*count] = (int32_t)(start + i);
            *count += !flags || flags[i] == 1;
        }
    }
    bool ok = rows && dy_kept_admit(cx, part->kept, rows, count) &&
              follow_row_roles(cx, part, tested, *count < tested->rows ? rows : NULL, *count);
    return ok ? rows : NULL;
}

/* The schema's roles, with those for the rows that were kept. */
static dy_roles file_roles(const dy_part *part, const dy_table *schema) {
    dy_roles roles = schema->roles,
             by_row = part->row_roles ? part->row_roles->roles : (dy_roles){0};
    roles.design = by_row.design;
    roles.groups = by_row.groups;
    roles.index = by_row.index;
    return roles;
}

/* Without those that name a column which the table lacks. */
static dy_table *with_roles(dy_table *table, dy_roles roles) {
    if (!table)
        return NULL;
    if (roles.weight && !dy_table_column(table, roles.weight))
        roles.weight = NULL;
    if ((roles.unit && !dy_table_column(table, roles.unit)) ||
        (roles.time && !dy_table_column(table, roles.time)))
        roles.unit = roles.time = NULL;
    dy_table_set_roles(table, roles);
    return table;
}

static bool keep_rows(dy_context *cx, dy_part *part, const dy_table *batch, const int32_t *rows,
                      size_t count) {
    const dy_table *table = arranged(cx, part, part->kept_columns, batch, rows, count);
    if (!table || !dy_proceed(cx))
        return false;
    if (!part->wanted.pour)
        return dy_kept_add(cx, part->kept, file_count(part), table);
    table = with_roles(dy_table_copy(cx, table), file_roles(part, part->schema));
    return table && part->wanted.pour(cx, part->wanted.basin, table);
}

bool dy_part_keep(dy_context *cx, dy_part *part, const dy_table *sifted) {
    return sifted && keep_rows(cx, part, sifted, NULL, sifted->rows);
}

bool dy_part_take(dy_context *cx, dy_part *part, const dy_table *batch) {
    if (!batch)
        return false;
    if (!part->wanted.test && part->wanted.sample == 0)
        return follow_row_roles(cx, part, batch, NULL, batch->rows) &&
               dy_part_keep(cx, part, batch);
    size_t count = 0;
    const int32_t *rows = dy_part_sift(cx, part, batch, &count);
    return rows && keep_rows(cx, part, batch, count < batch->rows ? rows : NULL, count);
}

const dy_table *dy_part_end_file(dy_context *cx, dy_part *part, const dy_table *table) {
    dy_table *schema = dy_table_take(cx, table, NULL, 0);
    if (!schema || (!part->schema && !(dy_part_begin(cx, part, schema, table->rows) &&
                                       dy_part_take(cx, part, table))))
        return NULL;
    /* Without columns, so that the pools of a table that was read whole are not held. */
    dy_table *roles = dy_table_new(cx, 0);
    if (!roles || !dy_buffer_append(cx, part->schemas, &roles, sizeof roles))
        return NULL;
    dy_table_set_roles(dy_retain(roles), file_roles(part, schema));
    part->row_roles = dy_exchange(part->row_roles, NULL);
    part->schema = dy_exchange(part->schema, NULL);
    return schema;
}

const dy_table **dy_part_tables(dy_context *cx, dy_part *part) {
    dy_table **tables = dy_kept_finish(cx, part->kept, file_count(part));
    for (size_t i = 0; tables && i < file_count(part); i++)
        with_roles(tables[i], schema_at(part, i)->roles);
    return (const dy_table **)tables;
}

bool dy_table_will_fit(dy_context *cx, double bytes) {
    return dy_memory_admits(cx, bytes, "the table");
}
