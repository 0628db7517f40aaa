#include "core/io/sheets/sheet.h"

#include "core/io/text/header.h"

#include <stdlib.h>

bool dy_sheet_start(dy_context *cx, dy_sheet *sheet, dy_pool *strings,
                    const dy_read_options *options) {
    /* With a limit, enough rows for the header, and for the last that count to be seen as data. */
    size_t rows =
        options->row_limit > 0 ? options->row_limit + 2 * (size_t)DY_SAMPLE_ROWS : SIZE_MAX;
    *sheet = (dy_sheet){.skip = options->has_skip ? options->skip : 0,
                        .row_limit = rows,
                        .strings = strings,
                        .cells = dy_buffer_new(cx),
                        .merges = dy_buffer_new(cx)};
    return sheet->cells && sheet->merges;
}

bool dy_sheet_put(dy_context *cx, dy_sheet *sheet, size_t row, size_t column, dy_typed_cell cell) {
    if (dy_cell_is_empty(cell))
        return true;
    dy_sheet_cell stored = {.row = (uint32_t)row,
                            .column = (uint16_t)column,
                            .type = (uint8_t)cell.type,
                            .whole = cell.whole};
    if (cell.type == DY_TEXT && (stored.whole = dy_pool_add(cx, sheet->strings, cell.text)) < 0)
        return false;
    return dy_buffer_append(cx, sheet->cells, &stored, sizeof stored);
}

static uint64_t place_of(size_t row, size_t column) {
    return (uint64_t)row << 16 | column;
}

static int compare_cells(const void *left, const void *right) {
    const dy_sheet_cell *a = left, *b = right;
    uint64_t first = place_of(a->row, a->column), second = place_of(b->row, b->column);
    return (first > second) - (first < second);
}

void dy_sheet_sort(dy_sheet *sheet) {
    dy_sheet_cell *cells = dy_sheet_cells(sheet);
    size_t count = dy_sheet_count(sheet), sorted = 1;
    while (sorted < count && compare_cells(cells + sorted - 1, cells + sorted) <= 0)
        sorted++;
    if (sorted < count)
        qsort(cells, count, sizeof *cells, compare_cells);
}

static int compare_merges(const void *left, const void *right) {
    const dy_merge *a = left, *b = right;
    return a->column != b->column ? a->column - b->column : (a->top > b->top) - (a->top < b->top);
}

/* The first cell at that place or after it; NULL when there is none. */
static const dy_sheet_cell *cell_from(const dy_buffer *stored, size_t row, size_t column) {
    const dy_sheet_cell *cells = (const dy_sheet_cell *)(const void *)stored->data;
    size_t count = stored->size / sizeof *cells, low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (place_of(cells[middle].row, cells[middle].column) < place_of(row, column))
            low = middle + 1;
        else
            high = middle;
    }
    return low < count ? cells + low : NULL;
}

static const dy_sheet_cell *cell_at(const dy_buffer *stored, size_t row, size_t column) {
    const dy_sheet_cell *cell = cell_from(stored, row, column);
    return cell && cell->row == row && cell->column == column ? cell : NULL;
}

/* A merged cell is stored once, in its first row, but holds for all its rows. */
static bool repeat_cell(dy_context *cx, const dy_buffer *stored, dy_merge merge, dy_buffer *added) {
    const dy_sheet_cell *top = cell_at(stored, merge.top, merge.column), *next = top;
    while (next && (next = cell_from(stored, next->row + 1, 0)) && next->row <= merge.bottom) {
        dy_sheet_cell copy = *top;
        copy.row = next->row;
        if (!cell_at(stored, copy.row, copy.column) &&
            !dy_buffer_append(cx, added, &copy, sizeof copy))
            return false;
    }
    return dy_proceed(cx);
}

bool dy_fill_merges(dy_context *cx, dy_sheet *sheet, size_t first, size_t end) {
    dy_merge *merges = (dy_merge *)(void *)sheet->merges->data;
    size_t count = sheet->merges->size / sizeof *merges;
    dy_buffer *added = count > 0 ? dy_buffer_new(cx) : NULL;
    if (!added)
        return count == 0;
    qsort(merges, count, sizeof *merges, compare_merges);
    const dy_merge *last = NULL;
    for (const dy_merge *merge = merges; merge < merges + count; merge++) {
        bool overlaps = last && last->column == merge->column && last->bottom >= merge->top;
        if (overlaps || merge->top < first || merge->top >= end)
            continue;
        if (!repeat_cell(cx, sheet->cells, *merge, added))
            return false;
        last = merge;
    }
    if (added->size == 0)
        return true;
    dy_notify(cx, DY_NOTE, "repeated merged cells in the rows that they cover");
    if (!dy_buffer_append(cx, sheet->cells, added->data, added->size))
        return false;
    dy_sheet_sort(sheet);
    return true;
}
