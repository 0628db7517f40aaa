/* From a sheet's cells to a table, with titles, header and notes found as in delimited text. */
#include "core/base/headroom.h"
#include "core/base/number.h"
#include "core/base/parallel.h"
#include "core/io/sheets/sheet.h"
#include "core/io/text/header.h"

/* Empty columns between others are kept, as in delimited text, but not more than these in a run. */
enum { WIDEST_GAP = 32 };

typedef struct {
    dy_sheet *sheet;
    const dy_sheet_cell *cells;
    size_t count, width;
    uint16_t *places; /* for each column of the sheet that is in use, its place in the table */
} grid;

static void find_cells(grid *g) {
    g->cells = dy_sheet_cells(g->sheet);
    g->count = dy_sheet_count(g->sheet);
}

static bool place_columns(dy_context *cx, grid *g) {
    bool *used = dy_alloc_zero(cx, DY_SHEET_COLUMNS, sizeof *used);
    g->places = dy_alloc(cx, DY_SHEET_COLUMNS, sizeof *g->places);
    if (!used || !g->places)
        return false;
    for (size_t i = 0; i < g->count; i++)
        used[g->cells[i].column] = true;
    size_t gap = 0, left_out = 0;
    for (size_t column = 0; column < DY_SHEET_COLUMNS; column++) {
        if (!used[column]) {
            gap += g->width > 0;
            continue;
        }
        *(gap > WIDEST_GAP ? &left_out : &g->width) += gap;
        g->places[column] = (uint16_t)g->width++;
        gap = 0;
    }
    if (left_out > 0)
        dy_warn(cx, "left out %zu empty columns; the cells to the right of them may be strays",
                left_out);
    return true;
}

static dy_typed_cell cell_at(const grid *g, size_t position) {
    const dy_sheet_cell *stored = &g->cells[position];
    if (stored->type == DY_TEXT)
        return (dy_typed_cell){.type = DY_TEXT,
                               .text = dy_pool_text(g->sheet->strings, (size_t)stored->whole)};
    return (dy_typed_cell){.type = (dy_type)stored->type, .whole = stored->whole};
}

/* The sheet's rows from `first`, as text. */
static const dy_row *spell_rows(dy_context *cx, const grid *g, size_t first, size_t count) {
    dy_row *rows = dy_alloc(cx, count, sizeof *rows);
    dy_text *texts = dy_alloc(cx, count * g->width, sizeof *texts);
    if (!rows || !texts)
        return NULL;
    for (size_t i = 0; i < count * g->width; i++)
        texts[i] = (dy_text){"", 0};
    for (size_t row = 0; row < count; row++)
        rows[row] = (dy_row){texts + row * g->width, g->width};
    for (size_t i = 0; i < g->count; i++) {
        size_t row = g->cells[i].row - first;
        if (row >= count)
            continue;
        char buffer[DY_NUMBER_SIZE];
        dy_text text = dy_text_trim(dy_cell_text(cell_at(g, i), buffer));
        if (g->cells[i].type != DY_TEXT)
            text.data = dy_copy_text(cx, text.data, text.size);
        if (!text.data)
            return NULL;
        texts[row * g->width + g->places[g->cells[i].column]] = text;
    }
    return rows;
}

/* The row at which the notes below the table start, or the sheet's end. */
static bool find_end(dy_context *cx, const grid *g, size_t body, size_t limit, size_t *end) {
    *end = dy_max_size(body, (size_t)g->cells[g->count - 1].row + 1);
    if (g->sheet->has_more)
        return true;
    size_t count = dy_min_size(*end - body, DY_SAMPLE_ROWS);
    const dy_row *last = spell_rows(cx, g, *end - count, count);
    if (!last)
        return false;
    size_t notes = dy_count_notes(last, count, g->width), kept = count - notes;
    size_t total = dy_find_total(last, kept, g->width), total_row = *end - count + total;
    *end -= notes;
    if (total < kept && total_row - body < limit)
        dy_warn(cx, "row %zu: " DY_TOTAL_WARNING, total_row + 1);
    if (notes > 0)
        dy_warn(cx, "skipped the notes below the table, from row %zu", *end + 1);
    return true;
}

/* Empty rows are skipped, except in a table of one column, where they are missing values. */
static bool gather(dy_context *cx, const grid *g, size_t body, size_t end, size_t limit,
                   dy_cells *columns, size_t *rows) {
    size_t next = body, skipped = 0;
    *rows = 0;
    for (size_t i = 0; i < g->count && g->cells[i].row < end; i++) {
        size_t row = g->cells[i].row;
        if (row < body)
            continue;
        if (row >= next) {
            size_t empty = row - next;
            *rows += g->width == 1 ? empty + 1 : 1;
            skipped += g->width == 1 ? 0 : empty;
            next = row + 1;
        }
        if (i % DY_PIECE == 0 && !dy_proceed(cx))
            return false;
        if (*rows > limit)
            break;
        dy_cells *column = &columns[g->places[g->cells[i].column]];
        if (column->length < *rows && !dy_cells_put(cx, column, *rows - 1, cell_at(g, i)))
            return false;
    }
    *rows = dy_min_size(*rows, limit);
    if (skipped > 0)
        dy_notify(cx, DY_NOTE, "skipped %zu empty row%s", skipped, skipped == 1 ? "" : "s");
    return dy_memory_admits(cx, (double)*rows * (double)g->width, "the table");
}

static const dy_table *make_table(dy_context *cx, grid *g, const dy_read_options *options) {
    find_cells(g);
    if (!place_columns(cx, g))
        return NULL;
    size_t top = g->cells[0].row;
    size_t count = dy_min_size(g->cells[g->count - 1].row + 1 - top, DY_SAMPLE_ROWS);
    const dy_row *sample = spell_rows(cx, g, top, count);
    dy_cells *columns = dy_alloc_zero(cx, g->width, sizeof *columns);
    if (!sample || !columns)
        return NULL;
    dy_header header = dy_find_header(sample, count, options);
    const dy_table *heads = dy_header_columns(cx, sample, header, g->width, options);
    for (size_t i = 0; heads && i < g->width; i++)
        columns[i].as_text = dy_keeps_as_text(options, dy_table_name(heads, i));
    size_t body = top + header.body, end = 0, rows = 0;
    size_t limit = options->row_limit > 0 ? options->row_limit : SIZE_MAX;
    if (!heads || !find_end(cx, g, body, limit, &end) || !dy_fill_merges(cx, g->sheet, body, end))
        return NULL;
    find_cells(g);
    if (!gather(cx, g, body, end, limit, columns, &rows))
        return NULL;
    dy_table *table = dy_table_new(cx, rows);
    for (size_t i = 0; table && i < g->width; i++) {
        const char *name = dy_table_name(heads, i);
        const dy_column *values = dy_cells_finish(cx, &columns[i], rows, name, options);
        dy_column *column = values && dy_proceed(cx) ? dy_column_copy(cx, values) : NULL;
        if (column)
            dy_column_inherit_label(column, heads->columns[i]);
        if (!dy_table_add(cx, table, name, column))
            return NULL;
    }
    return table;
}

static void warn_of_cells(dy_context *cx, const dy_sheet *sheet) {
    if (sheet->early_dates > 0)
        dy_warn(cx,
                "negative numbers in a date format were read as dates before 1900 (%zu of them); "
                "check that they are no codes for missing",
                sheet->early_dates);
    if (sheet->errors > 0)
        dy_warn(cx, "cells with errors such as #N/A are missing (%zu of them)", sheet->errors);
    if (sheet->uncomputed > 0)
        dy_warn(cx,
                "formulas that were never computed are missing (%zu of them); open the file in a "
                "spreadsheet and save it",
                sheet->uncomputed);
}

const dy_table *dy_sheet_table(dy_context *cx, dy_sheet *sheet, const dy_read_options *options) {
    warn_of_cells(cx, sheet);
    return make_table(cx, &(grid){.sheet = sheet}, options);
}
