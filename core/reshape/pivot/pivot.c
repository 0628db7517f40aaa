/* The entry to all pivots, and the parts that longer.c and wider.c share. */
#include "core/reshape/pivot/parts.h"

#include "core/reshape/size_check.h"
#include "core/table/block.h"
#include "core/table/codebook.h"
#include "core/table/concat.h"

dy_table *dy_pivot_columns(dy_context *cx, const dy_table *data, const dy_selection *selection) {
    return dy_table_drop_row_roles(dy_table_select(cx, data, selection));
}

size_t dy_pivot_row_bytes(const dy_table *data, const dy_selection *selection) {
    size_t bytes = 0;
    for (size_t i = 0; i < selection->count; i++)
        bytes += dy_storage_size(data->columns[selection->positions[i]]->storage);
    return bytes;
}

bool dy_pivot_fits(dy_context *cx, size_t rows, size_t columns, size_t row_bytes,
                   dy_pivot_preview *preview) {
    bool fits = dy_table_fits(cx, "pivot", rows, columns, (double)rows * (double)row_bytes);
    if (!preview)
        return fits;
    preview->rows = rows;
    preview->columns = columns;
    if (!fits)
        preview->refusal = dy_retain(dy_take_refusal(cx));
    return fits || preview->refusal;
}

/* The declared missing codes stay in any case, as the rows' reasons refer to them. */
static bool remember_codebooks(dy_context *cx, const dy_pivot *pivot, const dy_column **parts,
                               bool labels_suit_all, dy_column *stack) {
    dy_table *stacked = dy_table_new(cx, 0);
    for (size_t v = 0; stacked && v < pivot->values->count; v++)
        if (!dy_table_add_unique(cx, stacked,
                                 dy_table_name(pivot->data, pivot->values->positions[v]),
                                 dy_column_like(cx, parts[v], 0)))
            return false;
    dy_codebook shared = *stack->codebook;
    shared.stacked = stacked;
    if (!labels_suit_all) {
        shared.codes = shared.labels = NULL;
        dy_warn(cx, "the stacked columns differ in their value labels, so the values show none "
                    "until a wider pivot parts them again; as_factor() beforehand keeps them");
    }
    dy_column_set_codebook(stack, stacked ? dy_codebook_new(cx, &shared) : NULL);
    return stack->codebook != NULL;
}

dy_column *dy_stack_values(dy_context *cx, const dy_pivot *pivot, const dy_column **parts) {
    size_t count = pivot->values->count;
    bool contradicting = false;
    dy_column *stack = count == 1 ? dy_column_copy(cx, parts[0])
                                  : dy_column_stack(cx, parts, count, &contradicting);
    if (!stack)
        return NULL;
    bool same_label = true, same_codebook = true, all_labelled = true;
    for (size_t i = 0; i < count; i++) {
        same_label = same_label && parts[i]->label && strcmp(parts[i]->label, stack->label) == 0;
        same_codebook = same_codebook && dy_codebook_equal(parts[i]->codebook, stack->codebook);
        all_labelled =
            all_labelled && (dy_has_value_labels(parts[i]) || dy_column_is_untyped(parts[i]));
    }
    bool labels_suit_all = !contradicting && (all_labelled || !dy_has_value_labels(stack));
    if ((!same_label && !dy_column_set_label(cx, stack, NULL)) ||
        (stack->codebook && !same_codebook &&
         !remember_codebooks(cx, pivot, parts, labels_suit_all, stack)))
        return NULL;
    return stack;
}

void dy_restore_codebook(dy_column *column, const char *own_name, const dy_table *names,
                         size_t row) {
    const dy_table *stacked = column->codebook ? column->codebook->stacked : NULL;
    for (size_t i = 0; stacked && i <= names->count; i++) {
        char buffer[DY_NUMBER_SIZE]; /* names such as years may have become numbers */
        const char *text = i == 0 ? own_name : dy_get_text(names->columns[i - 1], row, buffer).data;
        const dy_column *source = text ? dy_table_column(stacked, text) : NULL;
        if (source) {
            bool same_kind = dy_type_is_coded(source->type) == dy_type_is_coded(column->type);
            dy_column_set_codebook(column, same_kind ? source->codebook : NULL);
            return;
        }
    }
}

typedef struct {
    const int32_t *codes;
    const size_t *ends;
    dy_column *column;
    size_t count;
} run_job;

static bool fill_runs_piece(dy_context *cx, void *data, dy_piece piece) {
    (void)cx;
    const run_job *job = data;
    size_t run = 0;
    for (size_t last = job->count - 1; run < last;) {
        size_t middle = (run + last) / 2;
        if (job->ends[middle] <= piece.start)
            run = middle + 1;
        else
            last = middle;
    }
    int32_t codes[DY_BLOCK];
    for (size_t at = piece.start; at < piece.end; run++) {
        size_t end = dy_min_size(job->ends[run], piece.end);
        for (size_t i = 0; i < dy_block_size(at, end); i++)
            codes[i] = job->codes[run];
        for (; at < end; at += dy_block_size(at, end))
            dy_write_codes(job->column, at, dy_block_size(at, end), codes);
    }
    return true;
}

static dy_column *make_runs(dy_context *cx, const dy_pivot *pivot, const size_t *ends,
                            bool labels) {
    size_t count = pivot->values->count;
    dy_pool *pool = dy_pool_new(cx);
    int32_t *codes = dy_alloc(cx, count, sizeof *codes);
    if (!pool || !codes)
        return NULL;
    for (size_t v = 0; v < count; v++) {
        size_t position = pivot->values->positions[v];
        const char *text =
            labels ? pivot->data->columns[position]->label : dy_table_name(pivot->data, position);
        codes[v] = text ? dy_pool_add(cx, pool, dy_text_of(text)) : -1;
        if (text && codes[v] < 0)
            return NULL;
    }
    bool as_text = labels ? pivot->label_as_text : pivot->variable_as_text;
    run_job job = {.codes = codes, .ends = ends, .count = count};
    job.column = dy_column_new_coded(cx, as_text ? DY_TEXT : DY_FACTOR, pool, ends[count - 1]);
    if (!job.column || !dy_parallel(cx, ends[count - 1], DY_PIECE, fill_runs_piece, &job))
        return NULL;
    return job.column;
}

bool dy_add_variable_columns(dy_context *cx, const dy_pivot *pivot, const size_t *ends,
                             dy_table *result) {
    return dy_table_add_unique(cx, result, pivot->variable_name,
                               make_runs(cx, pivot, ends, false)) &&
           (!pivot->label_name ||
            dy_table_add_unique(cx, result, pivot->label_name, make_runs(cx, pivot, ends, true)));
}

static dy_table *run_pivot(dy_context *cx, const dy_pivot *pivot, dy_pivot_preview *preview) {
    if (pivot->values->count == 0)
        return dy_fail_null(cx, "no column is left to take values from");
    dy_scope scope = dy_scope_open(cx);
    dy_table *result = pivot->kind == DY_PIVOT_LONGER ? dy_pivot_longer(cx, pivot, preview)
                                                      : dy_pivot_wider(cx, pivot, preview);
    return dy_scope_return(cx, scope, result);
}

dy_table *dy_make_pivot(dy_context *cx, const dy_pivot *pivot) {
    return run_pivot(cx, pivot, NULL);
}

static void destroy_preview(void *object) {
    dy_pivot_preview *preview = object;
    dy_release(preview->refusal);
    dy_release(preview->head);
}

dy_pivot_preview *dy_pivot_preview_new(dy_context *cx, size_t ids) {
    dy_pivot_preview *preview = dy_object(cx, sizeof *preview, destroy_preview);
    if (preview)
        preview->ids = ids;
    return preview;
}

dy_pivot_preview *dy_preview_pivot(dy_context *cx, const dy_pivot *pivot) {
    dy_pivot_preview *preview = dy_pivot_preview_new(cx, pivot->ids->count);
    if (!preview)
        return NULL;
    preview->head = dy_retain(run_pivot(cx, pivot, preview));
    return preview->head ? preview : NULL;
}

const dy_result_type dy_pivot_preview_result = {0};
