/* Writing delimited text, with a sidecar where the text alone would read back as something else. */
#include "core/io/delimited/delimited.h"
#include "core/io/delimited/lines.h"
#include "core/io/delimited/sidecar/sidecar.h"
#include "core/io/text/spelling.h"
#include "core/table/block.h"
#include "core/table/concat.h"

#include <math.h>

enum {
    SEARCHED_ROWS = 1000,             /* for a value that shows its column's type */
    PROBED_ROWS = 2 * DY_SAMPLE_ROWS, /* at each end, of which the reader judges fewer */
};

static bool shows_type(const dy_column *column, size_t row) {
    double value = dy_get_double(column, row);
    if (isnan(value))
        return false;
    if (column->type == DY_TEXT)
        return dy_spelling_of(dy_get_text(column, row, NULL)) >= DY_SPELLS_CODE;
    return column->type != DY_DOUBLE || value != trunc(value);
}

/* What only a sidecar can say, whatever the other rows hold. */
static bool has_more_than_values(const dy_column *column) {
    return column->label || column->codebook || column->reasons || column->type == DY_FACTOR ||
           (column->type == DY_TEXT && dy_pool_find(column->pool, dy_text_of("")) >= 0);
}

static bool has_row_that_shows_type(const dy_column *column) {
    size_t rows =
        column->type == DY_TEXT ? dy_min_size(column->length, SEARCHED_ROWS) : column->length;
    for (size_t row = 0; row < rows && column->type != DY_LOGICAL; row++)
        if (shows_type(column, row))
            return true;
    return column->type == DY_LOGICAL;
}

/* Without a sidecar such a row is skipped. */
static bool has_empty_row(const dy_table *table) {
    for (size_t start = 0; table->count > 1 && start < table->rows; start += DY_BLOCK) {
        size_t count = dy_block_size(start, table->rows), column = 0;
        uint8_t filled[DY_BLOCK] = {0}, present[DY_BLOCK];
        for (; memchr(filled, 0, count); column++) {
            if (column == table->count)
                return true;
            dy_read_presence(table->columns[column], start, count, present);
            for (size_t i = 0; i < count; i++)
                filled[i] |= present[i];
        }
    }
    return false;
}

/* Whether the reader finds the names and the decimal point, and takes no row for a title or a note.
 */
static bool layout_reads_back(dy_context *cx, const dy_lines *lines) {
    const dy_table *table = lines->table;
    size_t top = dy_min_size(table->rows, PROBED_ROWS);
    size_t bottom = dy_min_size(table->rows - top, PROBED_ROWS);
    dy_buffer *text = dy_buffer_new(cx);
    if (!text || !dy_format_header(cx, lines, text) || !dy_format_rows(cx, lines, 0, top, text) ||
        !dy_format_rows(cx, lines, table->rows - bottom, table->rows, text))
        return false;
    const dy_source *source = dy_source_of_memory(cx, "", text->data, text->size);
    dy_context quiet = {.monitor = cx->monitor, .owns_progress = true};
    const dy_value *read = source ? dy_read_delimited(&quiet, source, &(dy_read_options){0}) : NULL;
    const dy_table *back = read ? read->table : NULL;
    bool same = back && back->rows == top + bottom && back->count == table->count &&
                dy_detected_of(read)->decimal == '.';
    for (size_t i = 0; same && i < table->count; i++)
        same = strcmp(dy_table_name(table, i), dy_table_name(back, i)) == 0;
    if (dy_failed(&quiet) && quiet.error.status != DY_INVALID)
        cx->error = quiet.error;
    dy_context_close(&quiet);
    return same;
}

/* A file that is being written, from one batch of rows or from several. */
typedef struct {
    char separator;
    bool guards;
    size_t batches, rows, formulas, first_formula;
    dy_checksum written;
    bool needs_sidecar; /* for a reason that no later row can take away */
    /* All retained. */
    dy_output *output;
    const dy_table *schema;
    const dy_table *last; /* the last batch that has rows, or else the first */
    bool *shows_type;     /* for each column */
    dy_buffer *reasons;   /* of reason_run */
} text_file;

/* Why a batch's rows of a column are missing. The sidecar lists that for the whole file. */
typedef struct {
    size_t column, start;
    const dy_column *reasons; /* retained */
} reason_run;

static size_t run_count(const text_file *file) {
    return file->reasons ? file->reasons->size / sizeof(reason_run) : 0;
}

static const reason_run *run_at(const text_file *file, size_t position) {
    return (const reason_run *)(const void *)file->reasons->data + position;
}

static void destroy_file(void *object) {
    text_file *file = object;
    for (size_t i = 0; i < run_count(file); i++)
        dy_release(run_at(file, i)->reasons);
    dy_release(file->reasons);
    dy_release(file->shows_type);
    dy_release(file->last);
    dy_release(file->schema);
    dy_release(file->output);
}

static text_file *begin_file(dy_context *cx, const dy_table *schema, dy_output *output,
                             char separator, bool guards) {
    text_file *file = dy_object(cx, sizeof *file, destroy_file);
    if (file)
        *file = (text_file){.separator = separator,
                            .guards = guards,
                            .first_formula = SIZE_MAX,
                            .output = dy_retain(output),
                            .schema = dy_retain(schema),
                            .shows_type = dy_retain(dy_alloc_zero(cx, schema->count, sizeof(bool))),
                            .reasons = dy_retain(dy_buffer_new(cx))};
    return dy_failed(cx) ? NULL : file;
}

/* Any batch may prove to be the last, whose end the reader searches for notes. */
static bool judge_batch(dy_context *cx, text_file *file, const dy_lines *lines) {
    const dy_table *table = lines->table;
    for (size_t i = 0; i < table->count; i++) {
        const dy_column *column = table->columns[i];
        file->needs_sidecar = file->needs_sidecar || has_more_than_values(column);
        file->shows_type[i] =
            file->shows_type[i] || file->needs_sidecar || has_row_that_shows_type(column);
        reason_run run = {i, file->rows, column->reasons};
        if (run.reasons && dy_buffer_append(cx, file->reasons, &run, sizeof run))
            dy_retain(run.reasons);
    }
    file->needs_sidecar = file->needs_sidecar || table->roles.weight || table->roles.design ||
                          has_empty_row(table) || !layout_reads_back(cx, lines);
    return !dy_failed(cx);
}

/* Rows on their way out. The header and each run of rows leave their size, and perhaps a CRC. */
typedef struct {
    const dy_lines *lines;
    bool with_crc;
    dy_checksum *parts;
} measuring;

static dy_checksum measure(const measuring *job, dy_text text) {
    return job->with_crc ? dy_checksum_of(text) : (dy_checksum){.bytes = text.size};
}

static bool format_and_measure(dy_context *cx, const void *data, size_t start, size_t end,
                               dy_buffer *out) {
    const measuring *job = data;
    size_t before = out->size;
    if (!dy_format_rows(cx, job->lines, start, end, out))
        return false;
    job->parts[1 + start / dy_run_rows(job->lines->table->count)] =
        measure(job, (dy_text){out->data + before, out->size - before});
    return true;
}

static bool may_have_reasons(const dy_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i]->reasons || table->columns[i]->codebook)
            return true;
    return false;
}

static bool write_text(dy_context *cx, text_file *file, const dy_lines *lines) {
    const dy_table *table = lines->table;
    size_t parts = 1 + dy_piece_count(table->rows, dy_run_rows(table->count));
    measuring job = {lines, dy_output_path(file->output) && may_have_reasons(file->schema),
                     dy_alloc(cx, parts, sizeof *job.parts)};
    dy_buffer *header = dy_buffer_new(cx);
    if (!job.parts || !header)
        return false;
    job.parts[0] = file->written;
    if (file->batches == 0) {
        if ((lines->guards && !dy_buffer_append(cx, header, "\xEF\xBB\xBF", 3)) ||
            !dy_format_header(cx, lines, header) ||
            !dy_output_write(cx, file->output, header->data, header->size))
            return false;
        job.parts[0] = measure(&job, (dy_text){header->data, header->size});
    }
    if (!dy_output_rows(cx, file->output, table->rows, table->count, format_and_measure, &job))
        return false;
    file->written = dy_join_checksums(job.parts, parts);
    return true;
}

static bool add_batch(dy_context *cx, void *state, const dy_table *batch) {
    text_file *file = state;
    if (file->batches > 0 && batch->rows == 0)
        return true;
    dy_lines lines = {.table = batch, .separator = file->separator, .guards = file->guards};
    if (!dy_lines_prepare(cx, &lines) || (batch->count > 0 && !write_text(cx, file, &lines)))
        return false;
    file->formulas += atomic_load(&lines.counts->formulas);
    file->first_formula =
        dy_min_size(file->first_formula, atomic_load(&lines.counts->first_formula));
    if (dy_output_path(file->output) && batch->count > 0 && !judge_batch(cx, file, &lines))
        return false;
    file->last = dy_exchange(file->last, batch);
    file->batches++;
    file->rows += batch->rows;
    return true;
}

/* For all of the file's rows; NULL without an error when the column has none. */
static const dy_column *all_reasons(dy_context *cx, const text_file *file, size_t column) {
    const dy_column **parts = dy_alloc(cx, 2 * file->batches, sizeof *parts);
    size_t count = 0, rows = 0;
    for (size_t i = 0; !dy_failed(cx) && i < run_count(file); i++) {
        const reason_run *run = run_at(file, i);
        if (run->column != column)
            continue;
        parts[count++] = dy_column_of_missing(cx, NULL, run->start - rows);
        parts[count++] = run->reasons;
        rows = run->start + run->reasons->length;
    }
    return count > 0 && !dy_failed(cx) ? dy_column_concat(cx, parts, count) : NULL;
}

/* What the sidecar describes. After several batches that is the schema, with the reasons of all the
 * rows; and its whole numbers are wide, so that no list of categories claims to have them all. */
static const dy_table *described_table(dy_context *cx, const text_file *file) {
    if (file->batches == 1)
        return file->last;
    dy_table *table = dy_table_like(cx, file->schema);
    for (size_t i = 0; table && i < file->schema->count; i++) {
        dy_column *column = dy_column_copy(cx, file->schema->columns[i]);
        if (column && column->type == DY_INTEGER)
            column->storage = DY_INT64;
        if (column)
            dy_column_set_reasons(column, all_reasons(cx, file, i));
        if (dy_failed(cx) || !dy_table_add(cx, table, dy_table_name(file->schema, i), column))
            return NULL;
    }
    return table;
}

/* The file's old sidecar is replaced or removed. */
static bool settle_sidecar(dy_context *cx, const text_file *file) {
    dy_sidecar_place place;
    if (!dy_place_sidecar(cx, dy_output_path(file->output), &place))
        return false;
    size_t count = file->schema->count;
    bool needed = count > 0 &&
                  (place.required || file->needs_sidecar || memchr(file->shows_type, false, count));
    if (!place.path) {
        if (needed)
            dy_warn(cx, "types and labels are not saved, as the name of the sidecar is taken");
        return !dy_failed(cx);
    }
    const dy_table *table = needed ? described_table(cx, file) : NULL;
    const dy_buffer *text = table ? dy_sidecar_text(cx, table, file->written) : NULL;
    return !dy_failed(cx) && dy_output_add_companion(cx, file->output, place.path, text);
}

static void warn_of_formulas(dy_context *cx, const text_file *file) {
    size_t count = file->formulas;
    if (count == 0)
        return;
    const char *name = dy_table_name(file->schema, file->first_formula);
    const char *cells = count == 1 ? "cell" : "cells", *where = count == 1 ? "in" : "first in";
    if (file->guards)
        dy_warn(
            cx,
            "put an apostrophe before %zu %s that a spreadsheet would run as a formula (%s `%s`)",
            count, cells, where, name);
    else
        dy_warn(cx,
                "a spreadsheet would run %zu %s as a formula (%s `%s`); the format excel-csv "
                "guards against that",
                count, cells, where, name);
}

static bool end_file(dy_context *cx, void *state) {
    const text_file *file = state;
    warn_of_formulas(cx, file);
    return !dy_output_path(file->output) || settle_sidecar(cx, file);
}

static void *begin_csv(dy_context *cx, const dy_table *schema, dy_output *output) {
    return begin_file(cx, schema, output, ',', false);
}

static void *begin_tsv(dy_context *cx, const dy_table *schema, dy_output *output) {
    return begin_file(cx, schema, output, '\t', false);
}

static void *begin_excel_csv(dy_context *cx, const dy_table *schema, dy_output *output) {
    return begin_file(cx, schema, output, ',', true);
}

const dy_batch_writer dy_csv_batches = {begin_csv, add_batch, end_file};
const dy_batch_writer dy_tsv_batches = {begin_tsv, add_batch, end_file};
const dy_batch_writer dy_excel_csv_batches = {begin_excel_csv, add_batch, end_file};

static bool write_whole(dy_context *cx, text_file *file, const dy_table *table) {
    return file && add_batch(cx, file, table) && end_file(cx, file);
}

bool dy_write_csv(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_whole(cx, begin_csv(cx, table, output), table);
}

bool dy_write_tsv(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_whole(cx, begin_tsv(cx, table, output), table);
}

bool dy_write_excel_csv(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_whole(cx, begin_excel_csv(cx, table, output), table);
}
