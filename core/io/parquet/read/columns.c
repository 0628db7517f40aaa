/* Reading columns on all cores. A task is one column, so that its strings go straight into one
 * pool. A column that is more than a thread's share of the work is split between row groups, and
 * its parts are put together afterwards. */
#include "core/io/parquet/read/columns.h"

#include "core/base/limits.h"
#include "core/io/losses.h"
#include "core/io/parquet/labels.h"
#include "core/io/parquet/read/leaf.h"
#include "core/io/parquet/read/model.h"
#include "core/io/parquet/read/nested.h"
#include "core/io/part/part.h"
#include "core/table/block.h"
#include "core/table/concat.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t column; /* in the file */
    const pq_stretch *first, *end;
    double cost;
    const dy_column *result; /* retained */
    unsigned changes;
} task;

typedef struct {
    pq_file *file;
    const dy_selection *columns;
    const pq_stretch *stretches;
    size_t stretch_count, rows;
    double *costs; /* of each chosen column */
    task *tasks, **queue;
    size_t task_count;
} plan;

static void release_results(void *object) {
    plan *work = object;
    for (size_t i = 0; i < work->task_count; i++)
        dy_release(work->tasks[i].result);
    dy_release(work->tasks);
}

static bool fail_in(dy_context *cx, const pq_file *file, size_t column, size_t group) {
    if (cx->error.status == DY_INVALID)
        dy_prefix_error(cx, "row group %zu", group + 1);
    return pq_name_column(cx, file, column);
}

static size_t rows_of(const task *part) {
    size_t rows = 0;
    for (const pq_stretch *each = part->first; each < part->end; each++)
        rows += each->rows;
    return rows;
}

static dy_column *read_nested(dy_context *cx, const pq_file *file, task *part) {
    const pq_node *node = file->columns[part->column].node;
    dy_builder *text = dy_builder_new(cx, DY_TEXT);
    for (const pq_stretch *each = part->first; text && each < part->end; each++)
        if (!pq_read_nested(cx, file, node, each->group, each->rows, text, &part->changes)) {
            fail_in(cx, file, part->column, each->group);
            return NULL;
        }
    return text ? dy_builder_finish(cx, text) : NULL;
}

/* The reasons for missing are a chunk of text that the schema does not list. `reasons` is started
 * at the first row group that has one, and filled up to the values' length. */
static bool read_reasons(dy_context *cx, const pq_file *file, const pq_chunk *chunk, size_t rows,
                         const pq_leaf_reader *values, pq_leaf_reader *reasons) {
    static const pq_node text = {
        .meaning = PQ_AS_STRING, .definition = 1, .physical = PQ_BYTES, .type = DY_TEXT};
    dy_text place = pq_find_pair(chunk->pairs, PQ_REASONS_KEY);
    if (place.data && !reasons->column &&
        !pq_start_leaf(cx, reasons, file, &text, values->column->length))
        return false;
    if (!reasons->column)
        return true;
    size_t start = values->filled - (place.data ? rows : 0);
    dy_write_missing(reasons->column, reasons->filled, start - reasons->filled);
    reasons->filled = start;
    if (!place.data)
        return true;
    int64_t size;
    pq_chunk own = {
        .offset = chunk->offset + chunk->stored_bytes, .count = chunk->count, .codec = PQ_SNAPPY};
    if (!dy_parse_integer(place, &size) || (size_t)size > file->data_end - own.offset)
        return dy_fail(cx, "it is damaged: its reasons for missing lie past the data");
    own.stored_bytes = (size_t)size;
    if (!pq_read_chunk(cx, reasons, &own, rows))
        return false;
    for (size_t row = start; row < values->filled; row++)
        if (!dy_is_missing(reasons->column, row) && !dy_is_missing(values->column, row))
            return dy_fail(cx, "it is damaged: a value has a reason for being missing");
    return true;
}

static dy_column *read_flat(dy_context *cx, const pq_file *file, task *part) {
    const pq_column *column = &file->columns[part->column];
    pq_leaf_reader values, reasons = {0};
    if (!pq_start_leaf(cx, &values, file, column->node, rows_of(part)))
        return NULL;
    if (column->model->type == DY_FACTOR &&
        !pq_use_pool(cx, &values, dy_pool_copy(cx, column->model->pool)))
        return NULL;
    for (const pq_stretch *each = part->first; each < part->end; each++) {
        pq_chunk chunk;
        if (!pq_find_chunk(cx, file, column->node, each->group, &chunk) ||
            !pq_read_chunk(cx, &values, &chunk, each->rows) ||
            !read_reasons(cx, file, &chunk, each->rows, &values, &reasons)) {
            fail_in(cx, file, part->column, each->group);
            return NULL;
        }
    }
    part->changes = values.converter.changes;
    values.column->type = column->model->type;
    dy_column_set_reasons(values.column, reasons.column);
    return values.column;
}

static bool run_task(dy_context *cx, void *job, dy_piece piece) {
    const plan *work = job;
    task *part = work->queue[piece.index];
    bool nested = pq_is_nested(work->file->columns[part->column].node);
    part->result = dy_retain((nested ? read_nested : read_flat)(cx, work->file, part));
    return part->result != NULL;
}

/* Settles a column's type, checks what the footer claims of it, and guesses the work it will be. */
static bool prepare_column(dy_context *cx, void *job, dy_piece piece) {
    const double bytes_per_value = 2, text_factor = 2;
    const plan *work = job;
    size_t position = work->columns->positions[piece.index];
    const pq_node *node = work->file->columns[position].node;
    if (!pq_model_of(cx, work->file, position))
        return false;
    double cost = 1;
    for (const pq_node *leaf = node; leaf < node + node->size; leaf++)
        for (size_t i = 0; pq_is_leaf(leaf) && i < work->stretch_count; i++) {
            pq_chunk chunk;
            if (!pq_find_chunk(cx, work->file, leaf, work->stretches[i].group, &chunk))
                return fail_in(cx, work->file, position, work->stretches[i].group);
            cost += (double)chunk.full_bytes * (leaf->type == DY_TEXT ? text_factor : 1) +
                    (double)chunk.count * bytes_per_value;
        }
    work->costs[piece.index] = cost;
    return true;
}

/* By the least that the table can take. Whole numbers are as wide as the last rows need, and text
 * may need only a byte. */
static bool admits_table(dy_context *cx, const plan *work) {
    double row_bytes = 0;
    for (size_t i = 0; i < work->columns->count && !dy_failed(cx); i++) {
        size_t position = work->columns->positions[i];
        const dy_column *model = work->file->columns[position].model, *bounds = NULL;
        dy_scope scope = dy_scope_open(cx);
        if (work->rows > DY_PIECE && (model->type == DY_INTEGER || model->type == DY_DATE))
            bounds = pq_bounds_of(cx, work->file, position,
                                  work->stretches[work->stretch_count - 1].group);
        row_bytes += (double)dy_storage_size((bounds ? bounds : model)->storage);
        dy_scope_close(cx, scope);
    }
    return !dy_failed(cx) && dy_table_will_fit(cx, row_bytes * (double)work->rows);
}

static int compare_costs(const void *left, const void *right) {
    const task *a = *(task *const *)left, *b = *(task *const *)right;
    return a->cost != b->cost ? (a->cost < b->cost ? 1 : -1) : (a > b) - (a < b);
}

/* The longest tasks start first, so that the threads end together. */
static bool make_tasks(dy_context *cx, plan *work) {
    size_t most = work->columns->count + dy_threads(cx), stretches = work->stretch_count;
    work->tasks = dy_retain(dy_alloc(cx, most, sizeof *work->tasks));
    work->queue = dy_alloc(cx, most, sizeof *work->queue);
    if (!work->tasks || !work->queue)
        return false;
    double total = 0;
    for (size_t i = 0; i < work->columns->count; i++)
        total += work->costs[i];
    for (size_t i = 0; i < work->columns->count; i++) {
        size_t shares = (size_t)lround(work->costs[i] / total * (double)dy_threads(cx));
        size_t parts = dy_max_size(1, dy_min_size(shares, stretches));
        for (size_t part = 0; part < parts; part++) {
            task *made = work->queue[work->task_count] = &work->tasks[work->task_count];
            work->task_count++;
            *made = (task){.column = work->columns->positions[i],
                           .first = work->stretches + part * stretches / parts,
                           .end = work->stretches + (part + 1) * stretches / parts,
                           .cost = work->costs[i] / (double)parts};
        }
    }
    qsort(work->queue, work->task_count, sizeof *work->queue, compare_costs);
    return true;
}

static bool note_changes(dy_context *cx, dy_losses *losses, pq_column *column, const char *name) {
    static const struct {
        unsigned change;
        const char *warning;
    } warnings[] = {
        {PQ_LOWEST_LOST, "-9223372036854775808 is too low for an integer, and became missing"},
        {PQ_ROUNDED, "decimals of more than 15 digits were rounded"},
        {PQ_ESCAPED, "bytes that are not UTF-8 text are written as \\xNN"},
        {PQ_MADE_HEX, "binary values that are not text are written as \\x and hexadecimal digits"},
        {PQ_ORDER_LOST, "the file does not give the order of ordered categories, so they are in "
                        "order of appearance"},
    };
    unsigned changes = column->changes & ~column->warned;
    if (changes & PQ_OVERFLOWED)
        return dy_fail(cx, "column `%s`: it is damaged: a number is larger than it declares", name);
    for (size_t i = 0; i < DY_COUNT(warnings); i++)
        if (changes & warnings[i].change &&
            !dy_note_loss(cx, losses, warnings[i].warning, "%s", name))
            return false;
    column->warned |= changes;
    return true;
}

/* The results of a column's tasks as one, with the model's labels. */
static const dy_column *join_parts(dy_context *cx, task *parts, size_t count,
                                   const dy_column *model) {
    const dy_column **results = dy_alloc(cx, count, sizeof *results);
    for (size_t i = 0; results && i < count; i++) {
        results[i] = dy_hold(cx, parts[i].result);
        parts[i].result = dy_exchange(parts[i].result, NULL);
    }
    if (!results || dy_failed(cx))
        return NULL;
    dy_column *whole =
        count > 1 ? dy_column_concat(cx, results, count) : dy_column_copy(cx, results[0]);
    if (whole) {
        whole->ordered = model->ordered;
        dy_column_inherit_label(whole, model);
        dy_column_set_codebook(whole, model->codebook);
    }
    return whole;
}

static dy_table *make_table(dy_context *cx, const plan *work) {
    dy_table *table = dy_table_new(cx, work->rows);
    dy_losses *losses = dy_losses_new(cx);
    if (!table || !losses)
        return NULL;
    for (task *first = work->tasks, *end = first; end < work->tasks + work->task_count;
         first = end) {
        pq_column *column = &work->file->columns[first->column];
        const char *name = dy_pool_text(work->file->names, first->column).data;
        for (; end < work->tasks + work->task_count && end->column == first->column; end++)
            column->changes |= end->changes;
        dy_scope scope = dy_scope_open(cx);
        bool ok = note_changes(cx, losses, column, name) &&
                  dy_table_add(cx, table, name,
                               join_parts(cx, first, (size_t)(end - first), column->model));
        dy_scope_close(cx, scope);
        if (!ok)
            return NULL;
    }
    dy_report_losses(cx, losses);
    return table;
}

static dy_table *follow_plan(dy_context *cx, plan *work) {
    for (size_t i = 0; i < work->stretch_count; i++)
        work->rows += work->stretches[i].rows;
    if (work->rows > DY_MAX_ROWS)
        return dy_fail_null(cx, "%zu rows are more than the limit of %zu", work->rows, DY_MAX_ROWS);
    work->costs = dy_alloc(cx, work->columns->count, sizeof *work->costs);
    bool ok = work->costs && dy_parallel(cx, work->columns->count, 1, prepare_column, work) &&
              admits_table(cx, work) && make_tasks(cx, work) &&
              dy_parallel(cx, work->task_count, 1, run_task, work);
    return ok ? make_table(cx, work) : NULL;
}

dy_table *pq_read_columns(dy_context *cx, pq_file *file, const dy_selection *columns,
                          const pq_stretch *stretches, size_t count) {
    dy_scope scope = dy_scope_open(cx);
    plan *work = dy_object(cx, sizeof *work, release_results);
    if (work)
        *work = (plan){
            .file = file, .columns = columns, .stretches = stretches, .stretch_count = count};
    return dy_scope_return(cx, scope, work ? follow_plan(cx, work) : NULL);
}
