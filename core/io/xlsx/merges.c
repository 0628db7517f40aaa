/* A merged cell is stored once, in its first row, but holds for all its rows. */
#include "core/io/xlsx/workbook.h"

#include <stdlib.h>

static uint64_t place_of(size_t row, size_t column) {
    return (uint64_t)row << 16 | column;
}

static int compare_cells(const void *left, const void *right) {
    const dy_sheet_cell *a = left, *b = right;
    uint64_t first = place_of(a->row, a->column), second = place_of(b->row, b->column);
    return (first > second) - (first < second);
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
    qsort(sheet->cells->data, sheet->cells->size / sizeof(dy_sheet_cell), sizeof(dy_sheet_cell),
          compare_cells);
    return true;
}
