/* A longer pivot stacks the columns of values and repeats the ids. Only if rows are left out, for
 * their missing values or for a preview, are the rows that remain listed and taken. */
#include "core/reshape/pivot/parts.h"

#include "core/table/take.h"

typedef struct {
    const dy_pivot *pivot;
    size_t pieces;   /* of each column of values */
    size_t *present; /* by column, then by piece: first a count, then where those rows go */
    int32_t *rows;   /* of the data, for each row of the result; NULL when all are kept in turn */
    size_t count;    /* rows of the result that are made */
} longer_job;

static const dy_column *value_column(const dy_pivot *pivot, size_t v) {
    return pivot->data->columns[pivot->values->positions[v]];
}

/* One piece of one column, by its index in `present`. */
typedef struct {
    const dy_column *column;
    size_t start, end;
} stretch;

static stretch stretch_at(const longer_job *job, size_t index) {
    const dy_column *column = value_column(job->pivot, index / job->pieces);
    size_t start = index % job->pieces * DY_PIECE;
    return (stretch){column, start, dy_min_size(start + DY_PIECE, column->length)};
}

static size_t count_present(stretch part) {
    size_t found = 0;
    uint8_t present[DY_BLOCK];
    for (size_t start = part.start; start < part.end; start += DY_BLOCK) {
        size_t count = dy_block_size(start, part.end);
        dy_read_presence(part.column, start, count, present);
        for (size_t i = 0; i < count; i++)
            found += present[i];
    }
    return found;
}

/* Writes the rows that are kept from `at` on, as far as the result goes. */
static void list_rows(const longer_job *job, stretch part, size_t at) {
    uint8_t kept[DY_BLOCK];
    int32_t rows[DY_BLOCK];
    for (size_t start = part.start; start < part.end && at < job->count; start += DY_BLOCK) {
        size_t count = dy_block_size(start, part.end), found = 0;
        if (job->pivot->remove_missing)
            dy_read_presence(part.column, start, count, kept);
        else
            memset(kept, 1, count);
        for (size_t i = 0; i < count; i++) {
            rows[found] = (int32_t)(start + i);
            found += kept[i];
        }
        memcpy(job->rows + at, rows, dy_min_size(found, job->count - at) * sizeof *rows);
        at += found;
    }
}

static bool count_stretches(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const longer_job *job = data;
    for (size_t index = piece.start; index < piece.end; index++)
        job->present[index] = count_present(stretch_at(job, index));
    return true;
}

static bool list_stretches(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const longer_job *job = data;
    for (size_t index = piece.start; index < piece.end; index++)
        list_rows(job, stretch_at(job, index), job->present[index]);
    return true;
}

static bool scan(dy_context *cx, longer_job *job, dy_piece_function run) {
    size_t together = DY_PIECE / (job->pivot->data->rows + 1) + 1;
    return dy_parallel(cx, job->pivot->values->count * job->pieces, together, run, job);
}

/* Sets where each column's rows of the result end, and counts the missing values if need be. */
static bool count_rows(dy_context *cx, longer_job *job, size_t *ends, dy_pivot_preview *preview) {
    const dy_pivot *pivot = job->pivot;
    size_t rows = pivot->data->rows, count = pivot->values->count, total = 0, present = 0;
    bool scanned = pivot->remove_missing || preview;
    if (scanned) {
        job->present = dy_alloc(cx, count * job->pieces, sizeof *job->present);
        if (!job->present || !scan(cx, job, count_stretches))
            return false;
    }
    for (size_t v = 0; v < count; v++) {
        for (size_t piece = 0; scanned && piece < job->pieces; piece++) {
            size_t *entry = &job->present[v * job->pieces + piece], found = *entry;
            *entry = pivot->remove_missing ? present : total + piece * DY_PIECE;
            present += found;
        }
        ends[v] = total = pivot->remove_missing ? present : total + rows;
    }
    if (preview) {
        preview->cells = total;
        preview->empty = total - present;
        preview->rows_removed = rows * count - total;
        preview->most = total > 0;
    }
    job->count = total;
    return true;
}

static bool warn_of_repeated_ids(dy_context *cx, const dy_table *ids) {
    size_t distinct = dy_min_size(ids->rows, 1);
    if (ids->count > 0 && !dy_distinct_rows(cx, ids->columns, ids->count, &distinct))
        return false;
    if (distinct < ids->rows)
        dy_warn(cx,
                "duplicated id values detected: %zu rows have only %zu distinct ids, so a wider "
                "pivot could not undo this one",
                ids->rows, distinct);
    return true;
}

static dy_column *make_values(dy_context *cx, const longer_job *job, const size_t *ends) {
    size_t count = job->pivot->values->count;
    const dy_column **parts = dy_alloc(cx, count, sizeof *parts);
    for (size_t v = 0, start = 0; parts && v < count; start = ends[v++]) {
        parts[v] = value_column(job->pivot, v);
        if (job->rows && ends[v] - start < parts[v]->length)
            parts[v] = dy_column_take(cx, parts[v], job->rows + start, ends[v] - start);
        if (!parts[v])
            return NULL;
    }
    return parts ? dy_stack_values(cx, job->pivot, parts) : NULL;
}

static dy_table *make_ids(dy_context *cx, const longer_job *job, const dy_table *ids) {
    size_t times = job->pivot->values->count;
    dy_table *result = dy_table_new(cx, job->count);
    for (size_t i = 0; result && i < ids->count; i++) {
        const dy_column *id = ids->columns[i];
        if (job->rows)
            id = dy_column_take(cx, id, job->rows, job->count);
        else if (times > 1)
            id = dy_column_repeat(cx, id, 1, times);
        if (!dy_table_add(cx, result, dy_table_name(ids, i), id))
            return NULL;
    }
    return result;
}

static size_t row_bytes(const dy_pivot *pivot) {
    size_t widest = 0;
    for (size_t v = 0; v < pivot->values->count; v++)
        widest = dy_max_size(widest, dy_storage_size(value_column(pivot, v)->storage));
    return dy_pivot_row_bytes(pivot->data, pivot->ids) + widest + 1 + (pivot->label_name != NULL) +
           (pivot->remove_missing ? sizeof(int32_t) + widest : 0);
}

dy_table *dy_pivot_longer(dy_context *cx, const dy_pivot *pivot, dy_pivot_preview *preview) {
    size_t count = pivot->values->count, *ends = dy_alloc(cx, count, sizeof *ends);
    longer_job job = {.pivot = pivot, .pieces = dy_piece_count(pivot->data->rows, DY_PIECE)};
    const dy_table *ids = dy_pivot_columns(cx, pivot->data, pivot->ids);
    if (!ends || !ids || !count_rows(cx, &job, ends, preview) ||
        !dy_pivot_fits(cx, job.count, ids->count + 2 + (pivot->label_name != NULL),
                       row_bytes(pivot), preview) ||
        (pivot->check_duplicates && !warn_of_repeated_ids(cx, ids)))
        return NULL;
    for (size_t v = 0; preview && v < count; v++)
        job.count = ends[v] = dy_min_size(ends[v], DY_PIVOT_HEAD_ROWS);
    if (job.count < count * pivot->data->rows) {
        job.rows = dy_alloc(cx, job.count, sizeof *job.rows);
        if (!job.rows || !scan(cx, &job, list_stretches))
            return NULL;
    }
    dy_table *result = make_ids(cx, &job, ids);
    if (!result || !dy_add_variable_columns(cx, pivot, ends, result) ||
        !dy_table_add_unique(cx, result, pivot->value_name, make_values(cx, &job, ends)))
        return NULL;
    return result;
}
