/* The file is read in passes, each of many waves. A column that turns out to need another kind of
 * parsing is dropped, and read in another pass.
 *
 * To read in bounded memory, the first passes keep only a digest of each column, which settles how
 * it is parsed. A last pass then hands over the rows in batches. */
#include "core/io/delimited/load/load.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/io/delimited/load/wave.h"
#include "core/io/part/part.h"

enum {
    PIECE_BYTES = 256 * 1024,
    PIECE_BYTES_PER_COLUMN = 128, /* so that a piece of a wide table still has many rows */
    PIECES_PER_THREAD = 16,
    PIECES_PER_BATCH = 32,
    WAVES_PER_BATCH = 2,
    SMALL_FILE_BYTES = 8 * 1024 * 1024, /* below this, the first touch of the buffers counts most */
    SMALL_FILE_SHARE = 4,               /* so pieces and waves are that much smaller */
    LARGEST_WAVE = 256,
    ONE_THREAD_BYTES = 2 * 1024 * 1024, /* below this, a second costs what it saves */
};

static bool add_columns(dy_context *cx, dy_loader *load, size_t count) {
    if (count > DY_MAX_COLUMNS)
        return dy_fail(cx, "%zu columns are more than the limit of %zu", count, DY_MAX_COLUMNS);
    while (dy_loader_width(load) < count) {
        size_t position = dy_loader_width(load);
        dy_growing *column = dy_growing_new(cx);
        if (!column || !dy_buffer_append(cx, load->columns, &column, sizeof column))
            return false;
        dy_column_hint hint = position < load->request.hint_count
                                  ? load->request.hints[position]
                                  : (dy_column_hint){.use = load->request.use_of_others};
        column->use = hint.use;
        load->in_batches |= hint.use == DY_LOAD_DIGEST;
        column->keeps_strings = hint.keeps_strings;
        column->stage = hint.use == DY_LOAD_NOTHING ? DY_COLUMN_WHOLE : DY_COLUMN_WANTED;
        column->state = (dy_column_state){hint.as_text ? DY_AS_TEXT : DY_AS_NUMBERS,
                                          hint.real ? DY_FLOAT64 : DY_INT8, hint.na_is_text, NULL};
        column->na_settled = hint.na_is_text;
    }
    return true;
}

static size_t count_at_stage(const dy_loader *load, unsigned stage) {
    size_t count = 0;
    for (size_t i = 0; i < dy_loader_width(load); i++)
        count += dy_loader_column(load, i)->stage == stage;
    return count;
}

static size_t count_wanted_values(const dy_loader *load) {
    size_t count = 0;
    for (size_t i = 0; i < dy_loader_width(load); i++)
        count += dy_loader_column(load, i)->stage == DY_COLUMN_WANTED &&
                 dy_loader_column(load, i)->use == DY_LOAD_VALUES;
    return count;
}

static void review_columns(const dy_loader *load, dy_moment moment) {
    for (size_t i = 0; i < dy_loader_width(load); i++)
        dy_growing_review(dy_loader_column(load, i), moment);
}

static void rewind_rows(dy_loader *load) {
    load->offset = load->batch_start = load->request.layout->body;
    load->rows = 0;
    load->irregular = (dy_irregularities){0};
}

static bool start_pass(dy_context *cx, dy_loader *load) {
    rewind_rows(load);
    for (size_t i = 0; i < dy_loader_width(load); i++)
        if (dy_loader_column(load, i)->stage != DY_COLUMN_WHOLE &&
            !dy_growing_start(cx, dy_loader_column(load, i)))
            return false;
    return true;
}

static bool has_rows_left(const dy_loader *load) {
    return load->offset < load->request.source->size && load->rows < load->row_limit;
}

/* Waves start small, so that the first piece can settle how each column is parsed, and so that most
 * strings are known before many threads look for them. */
static bool next_wave(dy_context *cx, dy_loader *load) {
    bool first = load->offset == load->request.layout->body, owned = cx->owns_progress;
    size_t most = first ? 1 : dy_min_size(2 * load->wave, load->largest_wave);
    /* A wave's values are held twice over, so with many threads it would outgrow a batch. */
    if (load->in_batches)
        most = dy_min_size(most, PIECES_PER_BATCH / WAVES_PER_BATCH);
    cx->owns_progress = true;
    bool ok = dy_run_wave(cx, load, most);
    cx->owns_progress = owned;
    if (ok && !owned)
        dy_progress(cx, load->offset, load->request.source->size);
    return ok;
}

static bool ends_batch(dy_loader *load) {
    if (load->offset - load->batch_start < load->batch_bytes)
        return false;
    load->batch_start = load->offset;
    return true;
}

static bool digest_columns(dy_context *cx, void *job, dy_piece task) {
    for (size_t i = task.start; i < task.end; i++) {
        dy_growing *column = dy_loader_column(job, i);
        if (column->use == DY_LOAD_DIGEST && column->stage == DY_COLUMN_GROWING &&
            !dy_growing_digest(cx, column))
            return false;
    }
    return true;
}

static bool digest_batch(dy_context *cx, dy_loader *load) {
    size_t count = dy_loader_width(load);
    bool owned = cx->owns_progress;
    cx->owns_progress = true;
    bool ok = dy_parallel(cx, count, 1 + count / (8 * dy_threads(cx)), digest_columns, load);
    cx->owns_progress = owned;
    return ok;
}

/* A stray quote in a column that is not wanted could swallow rows unseen. */
static void watch_skipped_columns(const dy_loader *load) {
    for (size_t i = 0; i < dy_loader_width(load); i++) {
        dy_growing *column = dy_loader_column(load, i);
        if (column->use == DY_LOAD_NOTHING) {
            column->use = DY_LOAD_DIGEST;
            column->stage = DY_COLUMN_WANTED;
        }
    }
}

static bool run_pass(dy_context *cx, dy_loader *load) {
    if (!start_pass(cx, load))
        return false;
    while (has_rows_left(load)) {
        bool first = load->offset == load->request.layout->body;
        if (!next_wave(cx, load) || load->not_utf8)
            return load->not_utf8;
        review_columns(load, first ? DY_AFTER_FIRST_PIECE : DY_MIDWAY);
        if (load->multiline && !load->request.layout->described)
            watch_skipped_columns(load);
        if (!add_columns(cx, load, load->irregular.widest) ||
            !dy_table_will_fit(cx, (double)count_wanted_values(load) * (double)load->rows))
            return false;
        if (first && count_at_stage(load, DY_COLUMN_WANTED) > 0)
            return true;
        if (ends_batch(load) && !digest_batch(cx, load))
            return false;
    }
    review_columns(load, DY_AT_THE_END);
    return true;
}

static bool set_up(dy_context *cx, dy_loader *load) {
    const dy_read_options *options = load->request.options;
    const dy_layout *layout = load->request.layout;
    size_t share = load->request.source->size < SMALL_FILE_BYTES ? SMALL_FILE_SHARE : 1;
    bool alone = options->row_limit > 0 ||
                 (load->request.piece_bytes == 0 && load->request.source->size < ONE_THREAD_BYTES);
    if (load->request.piece_bytes == 0)
        load->request.piece_bytes =
            dy_max_size(PIECE_BYTES / share, PIECE_BYTES_PER_COLUMN * layout->width);
    load->batch_bytes = PIECES_PER_BATCH * load->request.piece_bytes;
    load->row_limit = options->row_limit ? options->row_limit : SIZE_MAX;
    load->largest_wave =
        alone ? 1 : dy_min_size(LARGEST_WAVE, PIECES_PER_THREAD / share * dy_threads(cx));
    load->multiline = layout->multiline;
    load->columns = dy_buffer_new(cx);
    load->spans = dy_buffer_new(cx);
    load->missing = dy_alloc(cx, options->missing_count, sizeof *load->missing);
    load->workers = dy_alloc(cx, dy_threads(cx), sizeof *load->workers);
    load->pieces = dy_alloc_zero(cx, load->largest_wave, sizeof *load->pieces);
    if (!load->columns || !load->spans || !load->missing || !load->workers || !load->pieces)
        return false;
    for (size_t i = 0; i < options->missing_count; i++)
        load->missing[i] = dy_text_of(options->missing[i]);
    for (size_t i = 0; i < dy_threads(cx); i++)
        load->workers[i] = (dy_load_worker){dy_scan_new(cx, layout->separator), dy_buffer_new(cx),
                                            dy_buffer_new(cx)};
    return !dy_failed(cx) && add_columns(cx, load, layout->width);
}

static bool fail_for_change(dy_context *cx) {
    return dy_fail(cx, "the file changed while it was being read");
}

static bool finish_columns(dy_context *cx, const dy_loader *load, dy_loaded *loaded) {
    loaded->count = dy_loader_width(load);
    loaded->columns = dy_alloc_zero(cx, loaded->count, sizeof *loaded->columns);
    for (size_t i = 0; loaded->columns && i < loaded->count; i++) {
        dy_growing *column = dy_loader_column(load, i);
        if (column->use == DY_LOAD_NOTHING)
            continue;
        if (column->emptied + column->length != load->rows)
            return fail_for_change(cx);
        loaded->columns[i] = column->use == DY_LOAD_VALUES ? dy_growing_finish(cx, column)
                                                           : dy_growing_finish_digest(cx, column);
        if (!loaded->columns[i])
            return false;
    }
    return loaded->columns != NULL;
}

/* Once the memory is free again, an error that says only "out of memory" can give both sizes. */
static void explain_lack_of_memory(dy_context *cx, dy_scope scope, double bytes) {
    dy_error error = cx->error;
    dy_scope_close(cx, scope);
    dy_clear_error(cx);
    if (dy_table_will_fit(cx, bytes))
        cx->error = error;
}

bool dy_load(dy_context *cx, const dy_load_request *request, dy_loaded *loaded) {
    dy_scope scope = dy_scope_open(cx);
    dy_loader *load = dy_alloc(cx, 1, sizeof *load);
    if (!load)
        return false;
    *load = (dy_loader){.request = *request};
    /* Even without a column to load, one pass counts the rows. */
    bool ok = set_up(cx, load) && run_pass(cx, load);
    while (ok && !load->not_utf8 && count_at_stage(load, DY_COLUMN_WHOLE) < dy_loader_width(load))
        ok = run_pass(cx, load);
    *loaded =
        (dy_loaded){.not_utf8 = load->not_utf8,
                    .multiline = load->multiline,
                    .rows = load->rows,
                    .likely_rows = load->rows < load->row_limit ? load->rows : load->likely_rows,
                    .irregular = load->irregular,
                    .loader = load};
    if (cx->error.status == DY_NO_MEMORY)
        explain_lack_of_memory(cx, scope, load->likely_bytes);
    return ok && (loaded->not_utf8 || finish_columns(cx, load, loaded));
}

void dy_describe_digest(const dy_loaded *loaded, size_t column, dy_inference *how) {
    const dy_growing *digest = dy_loader_column(loaded->loader, column);
    if (digest->use != DY_LOAD_DIGEST)
        return;
    how->rows_by_string = (const size_t *)(const void *)digest->rows_by_string->data;
    how->other_rows = digest->other_rows;
}

bool dy_is_many_batches(const dy_source *source, size_t piece_bytes) {
    return source->size > 2 * PIECES_PER_BATCH * (piece_bytes ? piece_bytes : PIECE_BYTES);
}

static bool hand_over(dy_context *cx, const dy_loader *load, const dy_selection *wanted,
                      size_t rows, dy_batch_handler *handle, void *job) {
    dy_scope scope = dy_scope_open(cx);
    const dy_column **columns = dy_alloc(cx, wanted->count, sizeof *columns);
    for (size_t i = 0; columns && i < wanted->count; i++) {
        dy_growing *column = dy_loader_column(load, wanted->positions[i]);
        if (column->length != rows)
            return fail_for_change(cx);
        if (!(columns[i] = dy_growing_finish(cx, column)) || !dy_growing_next_batch(cx, column))
            return false;
    }
    bool owned = cx->owns_progress;
    cx->owns_progress = true;
    bool ok = columns && handle(cx, job, columns, rows);
    cx->owns_progress = owned;
    dy_scope_close(cx, scope);
    return ok;
}

bool dy_load_batches(dy_context *cx, const dy_loaded *loaded, const dy_selection *columns,
                     dy_batch_handler *handle, void *job) {
    dy_loader *load = loaded->loader;
    rewind_rows(load);
    for (size_t i = 0; i < columns->count; i++)
        if (!dy_growing_next_batch(cx, dy_loader_column(load, columns->positions[i])))
            return false;
    size_t handed = 0;
    while (has_rows_left(load)) {
        if (!next_wave(cx, load))
            return false;
        if (load->not_utf8 || load->rows > loaded->rows)
            return fail_for_change(cx);
        if (!has_rows_left(load) || !ends_batch(load))
            continue;
        if (!hand_over(cx, load, columns, load->rows - handed, handle, job))
            return false;
        handed = load->rows;
    }
    return load->rows == loaded->rows
               ? hand_over(cx, load, columns, load->rows - handed, handle, job)
               : fail_for_change(cx);
}
