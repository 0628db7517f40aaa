/* Writing delimited text, with a sidecar where the text alone would read back as something else. */
#include "core/io/delimited/delimited.h"
#include "core/io/delimited/lines.h"
#include "core/io/delimited/sidecar/sidecar.h"
#include "core/io/text/spelling.h"
#include "core/table/block.h"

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

static bool describes_itself(const dy_column *column) {
    if (column->label || column->codebook || column->reasons || column->type == DY_FACTOR ||
        (column->type == DY_TEXT && dy_pool_find(column->pool, dy_text_of("")) >= 0))
        return false;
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

static bool needs_sidecar(dy_context *cx, const dy_lines *lines) {
    const dy_table *table = lines->table;
    for (size_t i = 0; i < table->count; i++)
        if (!describes_itself(table->columns[i]))
            return true;
    return table->roles.weight || table->roles.design || has_empty_row(table) ||
           !layout_reads_back(cx, lines);
}

/* The file's old sidecar is replaced or removed. */
static bool settle_sidecar(dy_context *cx, const dy_lines *lines, dy_output *output,
                           dy_checksum written) {
    dy_sidecar_place place;
    if (!dy_place_sidecar(cx, dy_output_path(output), &place))
        return false;
    bool needed = lines->table->count > 0 && (place.required || needs_sidecar(cx, lines));
    if (!place.path) {
        if (needed)
            dy_warn(cx, "types and labels are not saved, as the name of the sidecar is taken");
        return !dy_failed(cx);
    }
    const dy_buffer *text = needed ? dy_sidecar_text(cx, lines->table, written) : NULL;
    return !dy_failed(cx) && dy_output_add_companion(cx, output, place.path, text);
}

static void warn_of_formulas(dy_context *cx, const dy_lines *lines) {
    size_t count = atomic_load(&lines->counts->formulas);
    if (count == 0)
        return;
    const char *name = dy_table_name(lines->table, atomic_load(&lines->counts->first_formula));
    const char *cells = count == 1 ? "cell" : "cells", *where = count == 1 ? "in" : "first in";
    if (lines->guards)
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

static bool has_reasons(const dy_table *table) {
    for (size_t i = 0; i < table->count; i++)
        if (table->columns[i]->reasons)
            return true;
    return false;
}

static bool write_text(dy_context *cx, const dy_lines *lines, dy_output *output,
                       dy_checksum *written) {
    const dy_table *table = lines->table;
    size_t parts = 1 + dy_piece_count(table->rows, dy_run_rows(table->count));
    measuring job = {lines, dy_output_path(output) && has_reasons(table),
                     dy_alloc(cx, parts, sizeof *job.parts)};
    dy_buffer *header = dy_buffer_new(cx);
    if (!job.parts || !header ||
        (lines->guards && !dy_buffer_append(cx, header, "\xEF\xBB\xBF", 3)) ||
        !dy_format_header(cx, lines, header) ||
        !dy_output_write(cx, output, header->data, header->size) ||
        !dy_output_rows(cx, output, table->rows, table->count, format_and_measure, &job))
        return false;
    job.parts[0] = measure(&job, (dy_text){header->data, header->size});
    *written = dy_join_checksums(job.parts, parts);
    return true;
}

static bool write_lines(dy_context *cx, dy_lines lines, dy_output *output) {
    dy_checksum written = {0};
    if (!dy_lines_prepare(cx, &lines) ||
        (lines.table->count > 0 && !write_text(cx, &lines, output, &written)))
        return false;
    warn_of_formulas(cx, &lines);
    return !dy_output_path(output) || settle_sidecar(cx, &lines, output, written);
}

bool dy_write_csv(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_lines(cx, (dy_lines){.table = table, .separator = ','}, output);
}

bool dy_write_tsv(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_lines(cx, (dy_lines){.table = table, .separator = '\t'}, output);
}

bool dy_write_excel_csv(dy_context *cx, const dy_table *table, dy_output *output) {
    return write_lines(cx, (dy_lines){.table = table, .separator = ',', .guards = true}, output);
}
