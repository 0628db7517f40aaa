#include "core/io/delimited/layout/records.h"

static bool copy_row(dy_context *cx, const dy_scan *scan, dy_record record, dy_row *row) {
    const char *bytes = scan->bytes->data;
    const uint32_t *ends = dy_field_ends(scan) + record.first;
    size_t size = ends[record.width - 1] - ends[-1];
    dy_text *cells = dy_alloc(cx, record.width * sizeof *cells + size, 1);
    if (!cells)
        return false;
    char *text = (char *)(cells + record.width);
    for (size_t i = 0; i < record.width; i++) {
        dy_cell cell = dy_record_cell(scan, record, i);
        memcpy(text, bytes + cell.start, cell.size);
        size = dy_cell_is_quoted(bytes, cell) ? dy_unescape(text, cell.size) : cell.size;
        cells[i] = (dy_text){text, size};
        text += size;
    }
    *row = (dy_row){cells, record.width};
    return true;
}

dy_row *dy_copy_rows(dy_context *cx, const dy_scan *scan, size_t first, size_t count) {
    dy_row *rows = dy_alloc(cx, count, sizeof *rows);
    for (size_t i = 0; rows && i < count; i++)
        if (!copy_row(cx, scan, dy_records(scan)[first + i], &rows[i]))
            return NULL;
    return rows;
}

/* Up to the last field that is not empty, but at least `least`. */
static size_t record_extent(const dy_scan *scan, dy_record record, size_t least) {
    size_t extent = record.width;
    while (extent > least && dy_record_cell(scan, record, extent - 1).size == 0)
        extent--;
    return extent;
}

static bool is_skipped(const dy_layout *layout, const dy_scan *scan, dy_record record) {
    if (layout->width <= 1 || dy_record_cell(scan, record, 0).size > 0)
        return false;
    return layout->described ? record.width == 1 : record_extent(scan, record, 0) == 0;
}

static void judge_last_rows(dy_context *cx, const dy_layout *layout, dy_scan *scan, size_t origin,
                            dy_irregularities *found) {
    size_t total = dy_record_count(scan), count = dy_min_size(total, DY_SAMPLE_ROWS);
    const dy_row *rows = dy_copy_rows(cx, scan, total - count, count);
    size_t dropped = rows ? dy_count_notes(rows, count, layout->width) : 0;
    for (size_t i = dropped; i > 0; i--)
        dy_tally_add(&found->notes, dy_row_extent(rows[count - i]) > 0,
                     origin + dy_records(scan)[total - i].start);
    size_t end = count - dropped, sum = rows ? dy_find_total(rows, end, layout->width) : end;
    if (sum < end)
        dy_tally_add(&found->totals, 1, origin + dy_records(scan)[total - count + sum].start);
    scan->records->size -= dropped * sizeof(dy_record);
}

static void note_odd_width(const dy_layout *layout, const dy_scan *scan, dy_record record,
                           size_t origin, dy_irregularities *found) {
    size_t extent = record_extent(scan, record, layout->width);
    dy_tally_add(&found->short_rows, record.width < layout->width, origin + record.start);
    dy_tally_add(&found->long_rows, extent > layout->header_width, origin + record.start);
    found->widest = dy_max_size(found->widest, extent);
}

size_t dy_select_rows(dy_context *cx, const dy_layout *layout, dy_scan *scan, size_t origin,
                      bool last, size_t limit, dy_irregularities *found) {
    *found = (dy_irregularities){
        .stray_quotes = {scan->stray_quotes.count, origin + scan->stray_quotes.first}};
    if (last && !layout->described)
        judge_last_rows(cx, layout, scan, origin, found);
    dy_record *records = dy_records(scan);
    size_t kept = 0, narrowest = SIZE_MAX, count = dy_record_count(scan);
    for (size_t i = 0; i < count && kept < limit; i++) {
        dy_record record = records[i];
        if (is_skipped(layout, scan, record))
            continue;
        if (record.width != layout->width)
            note_odd_width(layout, scan, record, origin, found);
        narrowest = dy_min_size(narrowest, record.width);
        records[kept++] = record;
    }
    scan->records->size = kept * sizeof *records;
    return narrowest;
}
