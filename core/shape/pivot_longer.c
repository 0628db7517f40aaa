#include "core/shape/pivot_parts.h"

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

/* Counts the values that a piece of a column has, or lists their rows once there is room. */
static void scan_piece(const longer_job *job, size_t index) {
    const dy_column *column = value_column(job->pivot, index / job->pieces);
    size_t first = index % job->pieces * DY_PIECE;
    size_t end = dy_min_size(first + DY_PIECE, column->length);
    size_t at = job->rows ? job->present[index] : 0;
    uint8_t present[DY_BLOCK];
    int32_t rows[DY_BLOCK];
    for (size_t start = first; start < end && (!job->rows || at < job->count); start += DY_BLOCK) {
        size_t count = dy_block_size(start, end), found = 0;
        dy_read_presence(column, start, count, present);
        for (size_t i = 0; !job->rows && i < count; i++)
            found += present[i];
        for (size_t i = 0; job->rows && i < count; i++) {
            rows[found] = (int32_t)(start + i);
            found += present[i] || !job->pivot->remove_missing;
        }
        if (job->rows)
            memcpy(job->rows + at, rows, dy_min_size(found, job->count - at) * sizeof *rows);
        at += found;
    }
    if (!job->rows)
        job->present[index] = at;
}

static bool scan_pieces(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    for (size_t index = piece.start; index < piece.end; index++)
        scan_piece(data, index);
    return true;
}

static bool scan(dy_context *cx, longer_job *job) {
    size_t together = DY_PIECE / (job->pivot->data->rows + 1) + 1;
    return dy_parallel(cx, job->pivot->values->count * job->pieces, together, scan_pieces, job);
}

/* Sets where each column's rows of the result end, and counts the missing values if need be. */
static bool count_rows(dy_context *cx, longer_job *job, size_t *ends, dy_pivot_preview *preview) {
    const dy_pivot *pivot = job->pivot;
    size_t rows = pivot->data->rows, count = pivot->values->count, total = 0, present = 0;
    bool scanned = pivot->remove_missing || preview;
    if (scanned && (!(job->present = dy_alloc(cx, count * job->pieces, sizeof *job->present)) ||
                    !scan(cx, job)))
        return false;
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
        if (job->rows && ends[v] - start < parts[v]->length &&
            !(parts[v] = dy_column_take(cx, parts[v], job->rows + start, ends[v] - start)))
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
    if (job.count < count * pivot->data->rows &&
        (!(job.rows = dy_alloc(cx, job.count, sizeof *job.rows)) || !scan(cx, &job)))
        return NULL;
    dy_table *result = make_ids(cx, &job, ids);
    return result && dy_add_variable_columns(cx, pivot, ends, result) &&
                   dy_table_add_unique(cx, result, pivot->value_name, make_values(cx, &job, ends))
               ? result
               : NULL;
}
