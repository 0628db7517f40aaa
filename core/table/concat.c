/* Columns end to end: one type, one pool and one codebook for them all. */
#include "core/table/concat.h"

#include "core/table/block.h"
#include "core/table/builder.h"
#include "core/table/codebook.h"
#include "core/table/convert.h"
#include "core/table/declared.h"
#include "core/table/take.h"

#include <math.h>

typedef struct {
    const dy_column *column; /* of the result's type; NULL for a part that is all missing */
    const int32_t *codes;    /* its codes in the result's pool, from index -1; NULL if the same */
    size_t start;
} part;

typedef struct {
    part *parts; /* and one more, whose start is the total */
    size_t count;
    dy_column *result;
} concat_job;

bool dy_column_is_untyped(const dy_column *column) {
    if (column->type != DY_LOGICAL)
        return false;
    for (size_t row = 0; row < column->length; row++)
        if (!dy_is_missing(column, row))
            return false;
    return true;
}

static void copy_rows(const part *from, dy_column *to, size_t start, size_t end) {
    size_t size = dy_storage_size(to->storage);
    if (!from->column) {
        dy_write_missing(to, start, end - start);
        return;
    }
    if (!from->codes && from->column->storage == to->storage) {
        memcpy((char *)to->data + start * size,
               (const char *)from->column->data + (start - from->start) * size,
               (end - start) * size);
        return;
    }
    if (to->storage == DY_FLOAT64) {
        dy_read_doubles(from->column, start - from->start, end - start, (double *)to->data + start);
        return;
    }
    int64_t wide[DY_BLOCK];
    int32_t codes[DY_BLOCK];
    for (size_t at = start; at < end; at += DY_BLOCK) {
        size_t count = dy_block_size(at, end), row = at - from->start;
        if (!from->codes) {
            dy_write_integers(to, at, count, dy_read_integers(from->column, row, count, wide));
            continue;
        }
        const int32_t *old = dy_read_codes(from->column, row, count, codes);
        for (size_t i = 0; i < count; i++)
            codes[i] = from->codes[old[i]];
        dy_write_codes(to, at, count, codes);
    }
}

static bool concat_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const concat_job *job = data;
    size_t low = 0;
    for (size_t high = job->count; low + 1 < high;) {
        size_t middle = (low + high) / 2;
        if (job->parts[middle].start <= piece.start)
            low = middle;
        else
            high = middle;
    }
    for (size_t at = piece.start; at < piece.end; low++) {
        size_t end = dy_min_size(piece.end, job->parts[low + 1].start);
        if (end > at)
            copy_rows(&job->parts[low], job->result, at, end);
        at = end;
    }
    return true;
}

const dy_column *dy_text_with_own_pool(dy_context *cx, const dy_column *text) {
    dy_builder *builder = dy_builder_new(cx, DY_TEXT);
    for (size_t row = 0; builder && row < text->length; row++)
        if (!dy_append_text(cx, builder, dy_get_text(text, row, NULL)))
            return NULL;
    dy_column *result = builder ? dy_builder_finish(cx, builder) : NULL;
    if (result) {
        dy_column_inherit_label(result, text);
        dy_column_set_codebook(result, text->codebook);
        dy_column_set_reasons(result, text->reasons);
    }
    return result;
}

/* A few rows of a long column still share its whole pool. Where pools must be united, such a part
 * would cost as much as all of that column. */
static bool shed_unused_strings(dy_context *cx, concat_job *job, const dy_pool **first) {
    enum { STRINGS_PER_ROW = 8 }; /* beyond this, adding each row is cheaper than copying a pool */
    bool shared = true;
    for (const part *each = job->parts; each < job->parts + job->count; each++)
        shared &= !each->column || each->column->pool == *first;
    if (shared)
        return true;
    *first = NULL;
    for (part *each = job->parts; each < job->parts + job->count; each++) {
        if (!each->column)
            continue;
        if (each->column->pool->count > STRINGS_PER_ROW * (each->column->length + 1))
            each->column = dy_text_with_own_pool(cx, each->column);
        if (!each->column || !dy_proceed(cx))
            return false;
        *first = *first ? *first : each->column->pool;
    }
    return true;
}

/* One pool for all parts: that of the first, copied only if another part has a different one. */
static const dy_pool *unite_pools(dy_context *cx, concat_job *job, const dy_pool *first) {
    dy_pool *united = NULL;
    const part *last = NULL;
    for (part *each = job->parts; each < job->parts + job->count; each++) {
        const dy_pool *pool = each->column ? each->column->pool : first;
        if (pool == first)
            continue;
        if (last && last->column->pool == pool) {
            each->codes = last->codes;
            continue;
        }
        int32_t *codes = dy_alloc(cx, pool->count + 1, sizeof *codes);
        united = united ? united : dy_pool_copy(cx, first);
        if (!codes || !united || !dy_proceed(cx))
            return NULL;
        *codes++ = -1;
        for (size_t code = 0; code < pool->count; code++)
            if ((codes[code] = dy_pool_add(cx, united, dy_pool_text(pool, code))) < 0)
                return NULL;
        each->codes = codes;
        last = each;
    }
    return united ? united : first;
}

static bool labels_agree(const dy_codebook *a, const dy_codebook *b) {
    for (size_t i = 0; i < b->codes->length; i++) {
        dy_text other = dy_code_label(a, b->codes, i);
        if (other.data && !dy_text_equal(other, dy_get_text(b->labels, i, NULL)))
            return false;
    }
    return true;
}

static const dy_column *concat_pair(dy_context *cx, const dy_column *a, const dy_column *b) {
    if (a->length == 0 || b->length == 0)
        return a->length == 0 ? b : a;
    return dy_column_concat(cx, (const dy_column *[]){a, b}, 2);
}

/* The declared missing codes of both, each once. */
static bool unite_missing_codes(dy_context *cx, const dy_codebook *a, const dy_codebook *b,
                                dy_codebook *united) {
    const dy_column *codes = concat_pair(cx, a->missing_codes, b->missing_codes);
    const dy_column *labels = concat_pair(cx, a->missing_labels, b->missing_labels);
    bool *seen = codes && labels ? dy_alloc_zero(cx, codes->pool->count, sizeof *seen) : NULL;
    int32_t *rows = seen ? dy_alloc(cx, codes->length, sizeof *rows) : NULL;
    if (!rows)
        return false;
    size_t count = 0;
    for (size_t row = 0; row < codes->length; row++) {
        int64_t code = dy_get_integer(codes, row);
        if (code >= 0 && !seen[code]) {
            seen[code] = true;
            rows[count++] = (int32_t)row;
        }
    }
    united->missing_codes = dy_column_take(cx, codes, rows, count);
    united->missing_labels = dy_column_take(cx, labels, rows, count);
    return united->missing_codes && united->missing_labels;
}

static bool unite_codebooks(dy_context *cx, const concat_job *job, bool *contradicting) {
    const dy_codebook *codebook = NULL;
    bool conflict = false;
    for (const part *each = job->parts; each < job->parts + job->count; each++) {
        const dy_codebook *next = each->column ? each->column->codebook : NULL;
        if (!codebook || !next || dy_codebook_equal(codebook, next)) {
            codebook = codebook ? codebook : next;
            continue;
        }
        dy_codebook united = codebook->has_range ? *codebook : *next;
        united.stacked = NULL;
        conflict = conflict || !labels_agree(codebook, next);
        united.codes = conflict ? NULL : concat_pair(cx, codebook->codes, next->codes);
        united.labels = conflict ? NULL : concat_pair(cx, codebook->labels, next->labels);
        if (dy_failed(cx) || !unite_missing_codes(cx, codebook, next, &united))
            return false;
        codebook = dy_codebook_new(cx, &united);
        if (!codebook)
            return false;
    }
    *contradicting = conflict;
    dy_column_set_codebook(job->result, codebook);
    return true;
}

static bool concat_reasons(dy_context *cx, const concat_job *job) {
    const dy_column *some = NULL;
    for (size_t i = 0; i < job->count && !some; i++)
        some = job->parts[i].column ? job->parts[i].column->reasons : NULL;
    if (!some)
        return true;
    const dy_column **reasons = dy_alloc(cx, job->count, sizeof *reasons);
    if (!reasons)
        return false;
    for (size_t i = 0; i < job->count; i++) {
        const part *each = &job->parts[i];
        reasons[i] = each->column && each->column->reasons
                         ? each->column->reasons
                         : dy_column_of_missing(cx, some, each[1].start - each->start);
        if (!reasons[i])
            return false;
    }
    dy_column_set_reasons(job->result, dy_column_concat(cx, reasons, job->count));
    return job->result->reasons != NULL;
}

/* Among text, a labelled code goes by its label. */
static const dy_column *labels_as_text(dy_context *cx, const dy_column *column) {
    dy_builder *builder = dy_builder_new(cx, DY_TEXT);
    char buffer[DY_NUMBER_SIZE];
    for (size_t row = 0; builder && row < column->length; row++) {
        dy_text label = dy_is_missing(column, row) ? (dy_text){0} : dy_value_label(column, row);
        if (!dy_append_text(cx, builder, label.data ? label : dy_get_text(column, row, buffer)) ||
            (row % DY_PIECE == 0 && !dy_proceed(cx)))
            return NULL;
    }
    return builder ? dy_builder_finish(cx, builder) : NULL;
}

/* Casts the parts, and describes the result in `model`. */
static bool prepare_parts(dy_context *cx, const dy_column *const *columns, concat_job *job,
                          dy_column *model) {
    bool typed = false;
    for (size_t i = 0; i < job->count; i++) {
        job->parts[i + 1].start = job->parts[i].start + columns[i]->length;
        model->label = model->label ? model->label : columns[i]->label;
        if (dy_column_is_untyped(columns[i]))
            continue;
        job->parts[i].column = columns[i];
        model->type = typed ? dy_common_type(model->type, columns[i]->type) : columns[i]->type;
        typed = true;
    }
    model->ordered = model->type == DY_FACTOR;
    for (part *each = job->parts; each < job->parts + job->count; each++) {
        if (!each->column)
            continue;
        if (model->type == DY_TEXT && !each->column->pool && dy_has_value_labels(each->column))
            each->column = labels_as_text(cx, each->column);
        /* Integers become doubles as they are copied. */
        else if (each->column->type != DY_INTEGER || model->type != DY_DOUBLE)
            each->column = dy_column_cast(cx, each->column, model->type);
        if (!each->column)
            return false;
        model->storage =
            each->column->storage > model->storage ? each->column->storage : model->storage;
        model->pool = model->pool ? model->pool : each->column->pool;
        model->ordered = model->ordered && each->column->ordered;
        if (each->column->periods_a_year != model->periods_a_year)
            model->periods_a_year = 0;
        model->utc = model->utc || each->column->utc;
    }
    if (!model->pool)
        return true;
    if (model->type == DY_TEXT && !shed_unused_strings(cx, job, &model->pool))
        return false;
    size_t levels = model->pool->count;
    if (!(model->pool = unite_pools(cx, job, model->pool)))
        return false;
    model->ordered = model->ordered && model->pool->count == levels;
    model->storage = dy_storage_for(0, (int64_t)model->pool->count - 1);
    return true;
}

dy_column *dy_column_stack(dy_context *cx, const dy_column *const *parts, size_t count,
                           bool *contradicting) {
    dy_scope scope = dy_scope_open(cx);
    concat_job job = {.parts = dy_alloc_zero(cx, count + 1, sizeof *job.parts), .count = count};
    dy_column model = {.type = DY_LOGICAL, .storage = DY_INT8};
    if (job.parts && prepare_parts(cx, parts, &job, &model))
        job.result = dy_column_like(cx, &model, job.parts[count].start);
    bool ok = job.result && dy_parallel(cx, job.result->length, DY_PIECE, concat_piece, &job) &&
              unite_codebooks(cx, &job, contradicting) && concat_reasons(cx, &job);
    return dy_scope_return(cx, scope, ok ? job.result : NULL);
}

dy_column *dy_column_concat(dy_context *cx, const dy_column *const *parts, size_t count) {
    bool contradicting = false;
    dy_column *result = dy_column_stack(cx, parts, count, &contradicting);
    if (result && contradicting)
        dy_warn(cx, "columns that were put together label the same code differently, so their "
                    "value labels were dropped; as_factor() beforehand keeps them");
    return result;
}

const dy_column *dy_append_fill(dy_context *cx, const dy_column *column, const dy_column *fill) {
    if (!fill || dy_is_missing(fill, 0))
        return column;
    if (dy_type_is_coded(fill->type) && dy_type_is_numeric(column->type))
        return dy_fail_null(cx, "`fill` is text, and the values are numbers");
    bool fits = true;
    if (fill->storage == DY_FLOAT64 && column->type == DY_INTEGER) {
        double value = dy_get_double(fill, 0);
        fits = value == trunc(value) && fabs(value) < 0x1p63;
    }
    const dy_column *parts[] = {column, fits ? dy_column_cast(cx, fill, column->type) : fill};
    if (!parts[1])
        return NULL;
    if (dy_is_missing(parts[1], 0))
        return dy_fail_null(cx, "`fill` is no value for a %s column", dy_type_name(column->type));
    if (column->codebook && dy_type_is_coded(parts[1]->type) == dy_type_is_coded(column->type)) {
        dy_column *coded = dy_column_copy(cx, parts[1]);
        if (coded)
            dy_column_set_codebook(coded, column->codebook);
        if (!(parts[1] = dy_hide_declared(cx, NULL, coded)))
            return NULL;
    }
    dy_column *filled = dy_column_concat(cx, parts, DY_COUNT(parts));
    if (filled)
        dy_column_inherit_label(filled, column);
    return filled;
}
