/* Hands a chapter's layout to a format, as lines and tables. */
#include "core/report/document.h"

#include "core/report/printable.h"

/* A column is judged by so many rows. Only plain data has more, and that has no marks. */
enum { ROWS_LOOKED_AT = 50000, GAP = 2, WIDEST_TEXT = 45 };

typedef struct {
    dy_context *cx;
    const dy_chapter_writer *writer;
    const dy_section *section;
} visit;

static bool is_drawn_point(int32_t point) {
    return (point >= 0x2500 && point < 0x2600) || (point >= 0x2800 && point < 0x2900);
}

/* Users' own text is never in the styles that graphs have. */
static bool is_drawing(dy_cell cell) {
    bool drawn = false;
    if (cell.style != DY_STYLE_ACCENT && cell.style != DY_STYLE_DIM)
        return false;
    for (size_t at = 0; at < cell.text.size;) {
        int32_t point = dy_utf8_next(cell.text, &at);
        if (point > ' ' && point != 0xB7 && !is_drawn_point(point))
            return false;
        drawn = drawn || is_drawn_point(point);
    }
    return drawn;
}

/* All that follows the last digit, percent sign or bracket. */
static size_t mark_size(dy_text text) {
    size_t size = 0;
    while (size < text.size && !strchr("0123456789%)", text.data[text.size - size - 1]))
        size++;
    return size < text.size ? size : 0;
}

static dy_text printable(dy_context *cx, dy_text text) {
    const char *shown = text.size > 0 ? dy_printable(cx, text, false) : NULL;
    return dy_text_of(shown ? shown : "");
}

static dy_entry entry_at(const visit *v, size_t row, size_t column) {
    dy_cell cell = v->section->cell(v->cx, v->section, row, column);
    dy_entry entry = {.mark = "", .drawing = is_drawing(cell), .columns = 1};
    if (entry.drawing && !v->writer->draws) {
        cell.text.size = 0;
        entry.drawing = false;
    }
    if (!entry.drawing && cell.text.size > 0) {
        cell.indent += strspn(cell.text.data, " ");
        cell.text = dy_text_trim(cell.text);
    }
    if (cell.number.form != DY_NO_NUMBER) {
        size_t size = mark_size(cell.text);
        cell.text.size -= size;
        entry.mark =
            printable(v->cx, dy_text_trim((dy_text){cell.text.data + cell.text.size, size})).data;
    }
    cell.text = printable(v->cx, cell.text);
    cell.note = printable(v->cx, cell.note);
    entry.cell = cell;
    return entry;
}

static bool is_line(const visit *v, size_t row) {
    return v->section->cell(v->cx, v->section, row, 0).align == DY_ALIGN_LINE;
}

static bool visit_line(const visit *v, size_t row, const dy_grid *open) {
    dy_entry line = entry_at(v, row, 0);
    bool empty = line.cell.text.size == 0 && line.cell.note.size == 0;
    return !dy_failed(v->cx) && (empty || v->writer->line(v->writer->state, &line, open));
}

/* A column that has nothing to show below its heading keeps a width of 0. */
static bool measure(const visit *v, dy_grid_column *columns) {
    const dy_section *section = v->section;
    bool has_body = section->rows > section->header;
    for (size_t row = dy_min_size(section->rows, ROWS_LOOKED_AT); row-- > 0;) {
        dy_scope scope = dy_scope_open(v->cx);
        size_t count = is_line(v, row) ? 0 : section->columns;
        for (size_t i = 0; i < count; i++) {
            dy_entry entry = entry_at(v, row, i);
            bool heading = row < section->header;
            bool graph = section->fills && i + 1 == count && columns[i].width == 0;
            if (entry.cell.span || entry.cell.text.size == 0 || (heading && has_body && graph))
                continue;
            size_t width = entry.cell.indent + dy_text_width(entry.cell.text) + strlen(entry.mark);
            columns[i].width = dy_max_size(columns[i].width, dy_min_size(width, WIDEST_TEXT));
            columns[i].body_width = heading ? columns[i].body_width : columns[i].width;
            columns[i].numbers |= (!heading || !has_body) && entry.cell.align != DY_ALIGN_LEFT;
            columns[i].has_marks |= *entry.mark != '\0';
        }
        dy_scope_close(v->cx, scope);
        if (!dy_proceed(v->cx))
            return false;
    }
    return !dy_failed(v->cx);
}

/* `shown` has the section's column for each of the grid's. */
static bool visit_row(const visit *v, const dy_grid *grid, const size_t *shown, size_t row) {
    dy_entry *entries = dy_alloc(v->cx, grid->count, sizeof *entries);
    for (size_t i = 0; entries && i < grid->count;) {
        dy_entry *first = &entries[i];
        *first = entry_at(v, row, shown[i]);
        for (size_t end = shown[i++] + first->cell.span; i < grid->count && shown[i] < end; i++) {
            entries[i] = (dy_entry){.cell.text = dy_text_of(""), .mark = ""};
            first->columns++;
        }
    }
    return !dy_failed(v->cx) && v->writer->row(v->writer->state, grid, row, entries);
}

static bool visit_grid(const visit *v, const dy_grid *grid, const size_t *shown) {
    bool ok = v->writer->open_table(v->writer->state, grid);
    for (size_t row = 0; ok && row < grid->rows; row++) {
        dy_scope scope = dy_scope_open(v->cx);
        ok = dy_proceed(v->cx) &&
             (is_line(v, row) ? visit_line(v, row, grid) : visit_row(v, grid, shown, row));
        dy_scope_close(v->cx, scope);
    }
    return ok && v->writer->close_table(v->writer->state, grid);
}

/* The stub, and as many columns from *next on as the format has room for. */
static dy_grid choose_columns(const visit *v, const dy_grid_column *all, size_t *next,
                              dy_grid_column *columns, size_t *shown) {
    const dy_section *section = v->section;
    dy_grid grid = {.columns = columns, .rows = section->rows, .header = section->header};
    size_t used = 0, i = 0;
    for (; i < section->columns; i++) {
        bool in_stub = i < section->stub,
             is_empty = all[i].width == 0 && section->rows <= ROWS_LOOKED_AT;
        if (is_empty || (!in_stub && i < *next))
            continue;
        used += all[i].width + GAP;
        if (!in_stub && grid.count > grid.stub && v->writer->most_width &&
            used > v->writer->most_width)
            break;
        columns[grid.count] = all[i];
        shown[grid.count++] = i;
        grid.stub += in_stub;
    }
    *next = i;
    return grid;
}

static bool visit_section(const visit *v) {
    const dy_section *section = v->section;
    size_t count = section->columns, next = 0;
    dy_grid_column *all = dy_alloc_zero(v->cx, 2 * count, sizeof *all);
    size_t *shown = dy_alloc(v->cx, count, sizeof *shown);
    bool ok = all && shown && measure(v, all);
    while (ok && next < count) {
        dy_grid grid = choose_columns(v, all, &next, all + count, shown);
        for (size_t row = 0; ok && grid.count == 0 && row < section->rows; row++)
            ok = visit_line(v, row, NULL);
        ok = ok && (grid.count == 0 || visit_grid(v, &grid, shown));
    }
    return ok;
}

bool dy_write_chapter(dy_context *cx, const dy_document *document, const dy_chapter *chapter,
                      const dy_chapter_writer *writer) {
    enum { MOST_VALUES = 100 };
    dy_report_options options = {.display = document->display, .most_values = MOST_VALUES};
    bool ok = true;
    for (size_t page = 0; ok && page < dy_page_count(chapter->value); page++) {
        dy_scope scope = dy_scope_open(cx);
        dy_report *report = dy_report_new(cx, &options);
        ok = report && dy_lay_out(cx, report, chapter->value, page);
        for (size_t i = 0; ok && i < report->count; i++)
            ok = visit_section(&(visit){cx, writer, &report->sections[i]});
        dy_scope_close(cx, scope);
    }
    return ok;
}
