#include "core/io/delimited/load/wave.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/system.h"
#include "core/io/delimited/load/integers.h"
#include "core/io/part/part.h"

enum {
    OVERHANG_BYTES = 2048, /* read past a piece, for its last record */
    OVERHANG_PER_COLUMN = 16,
    BYTES_PER_TINY_FIELD = 8,
    BYTES_PER_POOLED_STRING = 16,
    UNCHECKED_BYTES = 16 * 1000 * 1000,
    NOTES_BYTES = 32 * 1024, /* the last piece has at least these, to see notes below the table */
};

static dy_chunk *chunks_of(const dy_load_piece *part) {
    return (dy_chunk *)(void *)part->chunks->data;
}

/* NULL where too few fields are tiny numbers for a pass over every byte to pay. */
static const int8_t *parse_tiny_integers(dy_context *cx, const dy_loader *load,
                                         const dy_load_worker *own, size_t rows) {
    dy_text text = {own->scan->bytes->data, own->scan->bytes->size};
    size_t columns = 0;
    for (size_t i = 0; i < dy_loader_width(load); i++)
        columns += dy_loader_column(load, i)->stage == DY_COLUMN_GROWING &&
                   dy_may_be_tiny(&dy_loader_column(load, i)->state);
    if (load->rows == 0 || load->request.options->missing_count > 0 ||
        load->request.layout->all_quoted ||
        columns * rows * BYTES_PER_TINY_FIELD < own->scan->end ||
        !dy_buffer_reserve(cx, own->tiny, text.size))
        return NULL;
    dy_parse_tiny_integers(text, own->scan->separator, (int8_t *)own->tiny->data);
    return (const int8_t *)own->tiny->data;
}

/* A mark that is merely likely is left to inference, which says what it makes of it. */
static char plain_mark(dy_decimal decimal) {
    if (!decimal.mark)
        return '.';
    return decimal.basis == DY_MARK_LIKELY ? '\0' : decimal.mark;
}

static bool parse_rows(dy_context *cx, const dy_loader *load, dy_load_piece *part,
                       const dy_load_worker *own, size_t narrowest) {
    const dy_layout *layout = load->request.layout;
    part->values->size = 0;
    if (!dy_buffer_reserve(cx, own->scratch, part->rows * (sizeof(dy_cell) + sizeof(int64_t))) ||
        !dy_buffer_reserve(cx, part->chunks, dy_loader_width(load) * sizeof(dy_chunk)))
        return false;
    dy_rows rows = {.scan = own->scan,
                    .narrowest = narrowest,
                    .decimal = plain_mark(layout->decimal),
                    .all_quoted = layout->all_quoted,
                    .missing = load->missing,
                    .missing_count = load->request.options->missing_count,
                    .tiny = parse_tiny_integers(cx, load, own, part->rows),
                    .numbers = (int64_t *)(void *)own->scratch->data,
                    .cells = (dy_cell *)(void *)(own->scratch->data + part->rows * sizeof(int64_t)),
                    .out = part->values};
    if (dy_failed(cx))
        return false;
    for (size_t i = 0; i < dy_loader_width(load); i++)
        if (dy_loader_column(load, i)->stage == DY_COLUMN_GROWING &&
            !dy_parse_chunk(cx, &rows, i, &dy_loader_column(load, i)->state, &chunks_of(part)[i]))
            return false;
    return true;
}

static bool parse_piece(dy_context *cx, const dy_loader *load, dy_load_piece *part,
                        const dy_load_worker *own) {
    const dy_source *source = load->request.source;
    if (!dy_read_piece(cx, source, part->stretch, own->scan, &part->bounds))
        return false;
    if (part->bounds.outcome != DY_PIECE_READ)
        return true;
    bool last = part->stretch.stop == source->size && !source->partial;
    part->records = dy_record_count(own->scan);
    size_t narrowest = dy_select_rows(cx, load->request.layout, own->scan, part->bounds.origin,
                                      last, load->row_limit - load->rows, &part->irregular);
    part->rows = dy_record_count(own->scan);
    part->multiline = own->scan->multiline;
    return !dy_failed(cx) && (part->rows == 0 || parse_rows(cx, load, part, own, narrowest));
}

static size_t span_count(const dy_loader *load) {
    return load->spans->size / sizeof(dy_text);
}

static bool touch_or_parse(dy_context *cx, void *job, dy_piece task) {
    const dy_loader *load = job;
    if (task.index >= span_count(load))
        return parse_piece(cx, load, &load->pieces[task.index - span_count(load)],
                           &load->workers[task.thread]);
    dy_touch_span(((const dy_text *)(const void *)load->spans->data)[task.index]);
    return true;
}

static void add_tally(dy_tally *total, dy_tally part) {
    dy_tally_add(total, part.count, part.first);
}

static void accept_piece(dy_loader *load, const dy_load_piece *part) {
    load->offset =
        part->stretch.stop == load->request.source->size ? part->stretch.stop : part->bounds.end;
    if (load->request.source->partial && part->bounds.end < part->stretch.stop)
        load->offset = load->request.source->size;
    load->rows += part->rows;
    load->multiline |= part->multiline;
    add_tally(&load->irregular.short_rows, part->irregular.short_rows);
    add_tally(&load->irregular.long_rows, part->irregular.long_rows);
    add_tally(&load->irregular.totals, part->irregular.totals);
    add_tally(&load->irregular.notes, part->irregular.notes);
    add_tally(&load->irregular.stray_quotes, part->irregular.stray_quotes);
    load->irregular.widest = dy_max_size(load->irregular.widest, part->irregular.widest);
}

/* Checks that each piece starts where the one before it ends. */
static bool join_pieces(dy_context *cx, dy_loader *load) {
    for (size_t i = 0; i < load->wave; i++) {
        dy_load_piece *part = &load->pieces[i];
        if (load->offset >= part->stretch.stop) {
            part->rows = 0;
            continue;
        }
        if (part->bounds.outcome == DY_PIECE_UNSURE || part->bounds.start != load->offset) {
            part->stretch.start = load->offset;
            part->stretch.exact = true;
            if (!parse_piece(cx, load, part, load->workers))
                return false;
        }
        if (part->bounds.outcome == DY_PIECE_NOT_UTF8) {
            load->not_utf8 = true;
            return true;
        }
        accept_piece(load, part);
    }
    return load->rows <= DY_MAX_ROWS || dy_fail(cx, "more rows than the limit of %zu", DY_MAX_ROWS);
}

/* A column that is emptied after each batch grows only to the end of the wave that ends it. */
static size_t expected_length(const dy_loader *load, const dy_growing *column) {
    if (column->use == DY_LOAD_VALUES)
        return load->expected_rows;
    double row_bytes = (double)(load->offset - load->request.layout->body) / (double)load->rows;
    return dy_min_size(load->expected_rows, (size_t)(1.5 * (double)load->batch_bytes / row_bytes));
}

static bool append_chunks(dy_context *cx, void *job, dy_piece task) {
    const dy_loader *load = job;
    for (size_t i = task.start; i < task.end; i++) {
        dy_growing *column = dy_loader_column(load, i);
        for (const dy_load_piece *part = load->pieces; part < load->pieces + load->wave; part++)
            if (column->stage == DY_COLUMN_GROWING && part->rows > 0 &&
                !dy_growing_append(cx, column, &chunks_of(part)[i], part->values->data, part->rows,
                                   expected_length(load, column)))
                return false;
    }
    return true;
}

/* Pieces stop at fixed places, so the last, which is searched for notes, is the same for any number
 * of threads. */
static bool plan_wave(dy_context *cx, dy_loader *load, size_t most) {
    size_t size = load->request.source->size, width = load->request.layout->width;
    size_t start = load->offset, body = load->request.layout->body,
           step = load->request.piece_bytes;
    for (load->wave = 0; load->wave < most && start < size; load->wave++) {
        dy_load_piece *part = &load->pieces[load->wave];
        size_t stop = start + step - (start - body) % step;
        if (stop + dy_min_size(NOTES_BYTES, step) >= size)
            stop = size;
        part->stretch = (dy_stretch){.start = start,
                                     .stop = stop,
                                     .overhang = OVERHANG_BYTES + OVERHANG_PER_COLUMN * width,
                                     .exact = load->wave == 0,
                                     .multiline = load->multiline};
        start = stop;
        if (!part->chunks) {
            part->chunks = dy_buffer_new(cx);
            part->values = dy_buffer_new(cx);
        }
        if (!part->chunks || !part->values)
            return false;
    }
    double share = (double)(start - load->offset) / (double)(load->offset - body + 1);
    load->spans->size = 0;
    for (size_t i = 0; i < dy_loader_width(load) && dy_threads(cx) > 1 && load->wave > 1; i++)
        if (dy_loader_column(load, i)->use == DY_LOAD_VALUES &&
            !dy_growing_forecast(cx, dy_loader_column(load, i), share, load->spans))
            return false;
    return true;
}

/* The least that the values will take, and as much for strings as their number so far suggests. */
static void estimate_size(dy_loader *load) {
    double row_bytes = 0, string_bytes = 0, rows = (double)load->expected_rows / 1.1;
    for (size_t i = 0; i < dy_loader_width(load); i++) {
        const dy_growing *column = dy_loader_column(load, i);
        const dy_dictionary *strings = column->state.dictionary;
        if (column->use != DY_LOAD_VALUES)
            continue;
        bool parsed = !strings && column->stage == DY_COLUMN_GROWING && load->pieces->rows > 0;
        dy_storage storage = parsed ? chunks_of(load->pieces)[i].storage : column->storage;
        row_bytes += (double)dy_storage_size(storage > column->storage ? storage : column->storage);
        if (strings && strings->all_new && column->length > 0)
            string_bytes += (double)(strings->pool->bytes->size +
                                     strings->pool->count * BYTES_PER_POOLED_STRING) /
                            (double)column->length;
    }
    load->least_bytes = rows * row_bytes;
    load->likely_bytes = rows * (row_bytes + string_bytes);
}

/* The first rows may be unlike the others, so only a clear excess is refused before it is met. */
static bool may_fit(dy_context *cx, const dy_loader *load) {
    return load->least_bytes < UNCHECKED_BYTES ||
           load->least_bytes < 1.5 * (double)dy_available_memory() ||
           dy_table_will_fit(cx, load->likely_bytes);
}

bool dy_run_wave(dy_context *cx, dy_loader *load, size_t most) {
    size_t body = load->request.layout->body, total = load->request.source->size - body;
    if (!plan_wave(cx, load, most) ||
        !dy_parallel(cx, span_count(load) + load->wave, 1, touch_or_parse, load) ||
        !join_pieces(cx, load))
        return false;
    if (load->not_utf8)
        return true;
    double left = (double)(body + total - load->offset) / (double)(load->offset - body);
    load->expected_rows = (size_t)((double)load->rows * (1 + 1.1 * left));
    load->expected_rows = dy_min_size(load->expected_rows, load->row_limit);
    const dy_load_piece *piece = load->pieces;
    load->likely_rows = (size_t)((double)piece->records * (double)total /
                                 (double)dy_max_size(1, piece->bounds.end - piece->bounds.start));
    estimate_size(load);
    if (load->wave == 1 && load->pieces->stretch.start == body && !may_fit(cx, load))
        return false;
    size_t count = dy_loader_width(load);
    size_t share = load->wave == 1 ? count : count / (8 * dy_threads(cx));
    return dy_parallel(cx, count, share, append_chunks, load);
}
