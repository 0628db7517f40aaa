/* Reading a whole file, or just the columns and row groups that a part of it needs. */
#include "core/io/delimited/sidecar/design.h"
#include "core/io/parquet/labels.h"
#include "core/io/parquet/parquet.h"
#include "core/io/parquet/read/columns.h"
#include "core/io/parquet/read/model.h"
#include "core/io/part/part.h"
#include "core/table/take.h"

/* Short row groups are read together, up to about this size. */
enum { BATCH_ROWS = 1 << 19, BATCH_CELLS = 1 << 23 };

typedef struct {
    pq_file *file;
    pq_stretch *stretches;
    size_t count, rows;
    dy_part *part;
    const dy_selection *needed, *tested, *untested;
} reading;

static bool list_stretches(dy_context *cx, reading *in, size_t row_limit) {
    const pq_file *file = in->file;
    size_t limit = row_limit ? row_limit : SIZE_MAX;
    in->stretches = dy_alloc(cx, file->group_count, sizeof *in->stretches);
    for (size_t group = 0; in->stretches && group < file->group_count; group++) {
        size_t rows = dy_min_size(file->group_rows[group], limit - in->rows);
        if (rows > 0)
            in->stretches[in->count++] = (pq_stretch){group, rows};
        in->rows += rows;
    }
    return in->stretches != NULL;
}

static bool may_match(dy_context *cx, const reading *in, size_t group) {
    dy_scope scope = dy_scope_open(cx);
    dy_table *lows = dy_table_new(cx, 1), *highs = dy_table_new(cx, 1);
    for (size_t i = 0; i < in->tested->count && !dy_failed(cx); i++) {
        size_t position = in->tested->positions[i];
        const char *name = dy_pool_text(in->file->names, position).data;
        const dy_column *bounds = pq_bounds_of(cx, in->file, position, group);
        if (bounds && dy_table_add(cx, lows, name, dy_column_slice(cx, bounds, 0, 1)))
            dy_table_add(cx, highs, name, dy_column_slice(cx, bounds, 1, 1));
    }
    bool may = !dy_failed(cx) && dy_part_may_match(cx, in->part, lows, highs);
    dy_scope_close(cx, scope);
    return may;
}

static bool drop_groups_by_statistics(dy_context *cx, reading *in) {
    size_t kept = 0;
    for (size_t i = 0; i < in->count && !dy_failed(cx) && dy_proceed(cx); i++)
        if (may_match(cx, in, in->stretches[i].group))
            in->stretches[kept++] = in->stretches[i];
    in->count = kept;
    return !dy_failed(cx);
}

/* The columns that the condition does not test are read only if some row is wanted. */
static bool read_batch(dy_context *cx, const reading *in, const pq_stretch *first, size_t count) {
    size_t wanted = 0;
    dy_table *batch = pq_read_columns(cx, in->file, in->tested, first, count);
    const int32_t *rows = batch ? dy_part_sift(cx, in->part, batch, &wanted) : NULL;
    if (!rows || wanted == 0)
        return rows != NULL;
    const dy_table *others = pq_read_columns(cx, in->file, in->untested, first, count);
    return others && dy_table_add_all(cx, batch, others) &&
           dy_part_keep(cx, in->part,
                        wanted < batch->rows ? dy_table_take(cx, batch, rows, wanted) : batch);
}

static bool read_batches(dy_context *cx, const reading *in) {
    size_t enough = dy_min_size(BATCH_ROWS, BATCH_CELLS / (in->needed->count + 1));
    bool owned = cx->owns_progress, ok = true;
    for (size_t first = 0, end = 0; ok && first < in->count; first = end) {
        size_t rows = in->stretches[end++].rows;
        while (end < in->count && rows + in->stretches[end].rows <= enough)
            rows += in->stretches[end++].rows;
        dy_progress(cx, first, in->count);
        cx->owns_progress = true;
        dy_scope scope = dy_scope_open(cx);
        ok = read_batch(cx, in, in->stretches + first, end - first);
        dy_scope_close(cx, scope);
        cx->owns_progress = owned;
    }
    return ok;
}

/* Both selections are ascending. */
static const dy_selection *without(dy_context *cx, const dy_selection *all,
                                   const dy_selection *some) {
    dy_selection *rest = dy_selection_new(cx, all->count);
    for (size_t i = 0, passed = 0; rest && i < all->count; i++)
        if (passed < some->count && some->positions[passed] == all->positions[i])
            passed++;
        else
            rest->positions[rest->count++] = all->positions[i];
    return rest;
}

static bool read_part(dy_context *cx, reading *in, const dy_table *schema) {
    in->needed = dy_part_begin(cx, in->part, schema, in->rows);
    if (!in->needed)
        return false;
    if (dy_part_holds_all_rows(in->part))
        return dy_part_take(cx, in->part,
                            pq_read_columns(cx, in->file, in->needed, in->stretches, in->count));
    for (size_t i = 0; i < in->needed->count; i++)
        if (!pq_gather_levels(cx, in->file, in->needed->positions[i]))
            return false;
    in->tested = dy_part_tested(in->part);
    in->untested = without(cx, in->needed, in->tested);
    /* A first batch of no rows gives the result its columns, and has the condition checked, even if
     * every row group is passed over. */
    return in->untested &&
           dy_part_take(cx, in->part,
                        pq_read_columns(cx, in->file, in->needed, in->stretches, 0)) &&
           drop_groups_by_statistics(cx, in) && read_batches(cx, in);
}

const dy_value *dy_read_parquet(dy_context *cx, const dy_source *source,
                                const dy_read_options *options) {
    reading in = {.file = pq_open(cx, source), .part = options->part};
    const dy_selection *all = in.file ? dy_selection_others(cx, NULL, in.file->names->count) : NULL;
    if (!all || !list_stretches(cx, &in, options->row_limit))
        return NULL;
    dy_table *table = pq_read_columns(cx, in.file, all, in.stretches, in.part ? 0 : in.count);
    const dy_sidecar *sidecar = in.file->sidecar;
    if (!table || !pq_apply_roles(cx, sidecar, in.file->pairs, table))
        return NULL;
    /* The first rows are no sample, and nobody would take them for one. */
    if (sidecar && in.rows == in.file->rows && !dy_sidecar_apply_design(cx, sidecar, table))
        return NULL;
    if (in.part && !read_part(cx, &in, table))
        return NULL;
    return dy_value_of_table(cx, table);
}
