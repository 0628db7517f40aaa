#include "core/report/render.h"

#include "core/report/extent.h"
#include "core/report/printable.h"

enum {
    GAP = 2,
    SAMPLE_ROWS = 150,
    NARROWEST_CUT = 10,    /* no text is cut shorter to make room */
    WIDEST_PADDING = 1000, /* one huge field must not pad every other line to its length */
};

static size_t screen_width(const dy_section *section) {
    return section->options.width ? section->options.width : SIZE_MAX / 2;
}

static bool takes_line(dy_context *cx, const dy_section *section, size_t row) {
    return section->cell(cx, section, row, 0).align == DY_ALIGN_LINE;
}

static void measure_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    struct dy_extent *extent = &section->extents[column];
    dy_scope scope = dy_scope_open(cx);
    if (!takes_line(cx, section, row)) {
        dy_cell cell = section->cell(cx, section, row, column);
        size_t limit = dy_min_size(screen_width(section), WIDEST_PADDING);
        size_t width = cell.span
                           ? 0
                           : cell.indent + dy_text_width_within(cell.text, limit,
                                                                section->options.display.ascii);
        bool number = row >= section->header && cell.align == DY_ALIGN_RIGHT;
        size_t *widest = number ? &extent->number : &extent->text;
        if (cell.align == DY_ALIGN_POINT && cell.tail <= width) {
            extent->whole = dy_max_size(extent->whole, width - cell.tail);
            extent->tail = dy_max_size(extent->tail, cell.tail);
        } else {
            *widest = dy_max_size(*widest, width);
        }
    }
    dy_scope_close(cx, scope);
}

static void measure_column(dy_context *cx, const dy_section *section, dy_row_range rows,
                           size_t column) {
    struct dy_extent *extent = &section->extents[column];
    bool whole = section->rows <= SAMPLE_ROWS + section->header;
    if (!extent->sampled) {
        size_t body = section->rows - section->header, count = dy_min_size(body, SAMPLE_ROWS);
        for (size_t row = 0; row < section->header; row++)
            measure_cell(cx, section, row, column);
        for (size_t i = 0; i < count; i++)
            measure_cell(cx, section, section->rows - 1 - i * body / count, column);
        extent->sampled = !dy_failed(cx);
    }
    for (size_t row = rows.start; row < rows.end && !whole && !dy_failed(cx); row++)
        if (row < extent->start || row >= extent->end)
            measure_cell(cx, section, row, column);
    extent->start = rows.start;
    extent->end = dy_failed(cx) ? rows.start : rows.end;
}

/* With texts cut to `limit`. Those of the stub, which name the rows, may be twice as long, but
 * leave half of the screen to the rest. */
static size_t column_width(const dy_section *section, size_t column, size_t limit) {
    const struct dy_extent *extent = &section->extents[column];
    if (section->fills && column + 1 == section->columns)
        limit = SIZE_MAX;
    else if (section->stub > 0 && column < section->stub && section->columns > section->stub)
        limit = dy_min_size(2 * limit, dy_max_size(screen_width(section) / 2 / section->stub, 6));
    size_t numbers = dy_max_size(extent->number, extent->whole + extent->tail);
    return dy_max_size(numbers, dy_min_size(extent->text, limit));
}

/* The widest that a text may be. If cutting the longest lets all the columns fit, they are cut just
 * so far; otherwise none takes more than its share of the screen. */
static size_t text_limit(const dy_section *section) {
    size_t screen = screen_width(section), usual = dy_max_size(screen / 4, NARROWEST_CUT);
    if (section->options.width == 0)
        return screen;
    if (section->columns * GAP > screen)
        return usual;
    size_t rigid = section->columns - section->fills;
    for (size_t limit = screen; limit >= NARROWEST_CUT; limit--) {
        size_t total =
            section->fills ? dy_min_size(section->extents[rigid].text, NARROWEST_CUT) + GAP : 0;
        for (size_t column = 0; column < rigid; column++)
            total += column_width(section, column, limit) + GAP;
        if (total <= screen + GAP)
            return limit;
    }
    return usual;
}

/* Measures the stub, and all the columns if they might fit. Gives the room beside the stub. */
static size_t prepare(dy_context *cx, const dy_section *section, dy_row_range rows, size_t *limit) {
    size_t screen = screen_width(section), used = 0;
    size_t count = section->columns * GAP > screen ? section->stub : section->columns;
    for (size_t column = 0; column < count; column++) {
        if (column < section->stub)
            measure_column(cx, section, rows, column);
        else if (!section->extents[column].sampled)
            measure_column(cx, section, (dy_row_range){0}, column);
    }
    *limit = text_limit(section);
    for (size_t column = 0; column < section->stub; column++)
        used += column_width(section, column, *limit) + GAP;
    return screen > used ? screen - used : 0;
}

/* Takes a column's width out of *room, if it fits. */
static bool admit(dy_context *cx, const dy_section *section, dy_row_range rows, size_t column,
                  size_t limit, size_t *room) {
    measure_column(cx, section, rows, column);
    size_t width = column_width(section, column, limit);
    bool fits = width <= *room || (section->fills && column + 1 == section->columns);
    *room -= dy_min_size(*room, width + GAP);
    return fits;
}

dy_column_range dy_section_fit(dy_context *cx, const dy_section *section, dy_row_range rows,
                               size_t first) {
    size_t limit;
    size_t room = prepare(cx, section, rows, &limit);
    first = dy_min_size(dy_max_size(first, section->stub), section->columns);
    size_t end = first;
    for (; end < section->columns; end++)
        if (!admit(cx, section, rows, end, limit, &room) && end > first)
            break;
    return (dy_column_range){first, end};
}

dy_column_range dy_section_fit_before(dy_context *cx, const dy_section *section, dy_row_range rows,
                                      size_t end) {
    size_t limit, first = end;
    size_t room = prepare(cx, section, rows, &limit);
    if (section->fills && end == section->columns && first > section->stub)
        first--;
    for (size_t last = first; first > section->stub; first--)
        if (!admit(cx, section, rows, first - 1, limit, &room) && first < last)
            break;
    return (dy_column_range){first, end};
}

/* Adds the cell's text to the line, within the span's cell_x and cell_width. */
static bool place(dy_context *cx, const dy_section *section, dy_cell cell, dy_span span,
                  dy_line *line) {
    size_t indent = dy_min_size(cell.indent, span.cell_width);
    size_t room = section->options.width ? span.cell_width - indent : SIZE_MAX;
    span.text = dy_clip(cx, cell.text, room, section->options.display.ascii);
    if (!span.text)
        return false;
    span.cut = room < SIZE_MAX &&
               dy_text_width_within(cell.text, room + 1, section->options.display.ascii) > room;
    span.style = cell.style;
    span.width = dy_text_width(dy_text_of(span.text));
    size_t spare = span.cell_width - dy_min_size(span.cell_width, span.width);
    size_t tail = section->extents[span.column].tail;
    if (cell.align == DY_ALIGN_POINT)
        indent = spare - dy_min_size(spare, tail - dy_min_size(tail, cell.tail));
    span.x = span.cell_x + (cell.align == DY_ALIGN_RIGHT ? spare : indent);
    line->spans[line->count++] = span;
    return true;
}

static bool place_across(dy_context *cx, const dy_section *section, dy_cell cell, dy_line *line) {
    size_t screen = screen_width(section);
    if (!place(cx, section, cell, (dy_span){.cell_width = screen}, line))
        return false;
    size_t x = line->spans[0].x + line->spans[0].width + (cell.text.size ? GAP : 0);
    if (cell.note.size == 0 || x >= screen)
        return true;
    dy_cell note = {.text = cell.note, .style = DY_STYLE_DIM};
    return place(cx, section, note, (dy_span){.cell_x = x, .cell_width = screen - x}, line);
}

bool dy_section_line(dy_context *cx, const dy_section *section, size_t row, dy_column_range columns,
                     dy_line *line) {
    size_t count = section->stub + columns.end - columns.first;
    *line = (dy_line){.spans = dy_alloc(cx, count + 2, sizeof(dy_span))};
    dy_cell lead = section->cell(cx, section, row, 0);
    if (!line->spans || dy_failed(cx))
        return false;
    if (lead.align == DY_ALIGN_LINE)
        return place_across(cx, section, lead, line);
    size_t screen = screen_width(section), limit = text_limit(section), x = 0;
    for (size_t i = 0; i < count && x < screen; i++) {
        size_t column = i < section->stub ? i : columns.first + i - section->stub;
        dy_cell cell = column == 0 ? lead : section->cell(cx, section, row, column);
        size_t width = column_width(section, column, limit);
        size_t end =
            dy_min_size(column + cell.span, i < section->stub ? section->stub : columns.end);
        for (size_t next = column + 1; next < end; next++, i++)
            width += GAP + column_width(section, next, limit);
        width = dy_min_size(width, screen - x);
        dy_span span = {.column = column, .cell_x = x, .cell_width = width};
        if (dy_failed(cx) || !place(cx, section, cell, span, line))
            return false;
        width = dy_max_size(width, line->spans[line->count - 1].width);
        x += width + (width ? GAP : 0);
    }
    return true;
}

bool dy_append_line(dy_context *cx, dy_buffer *out, const dy_line *line) {
    size_t x = 0;
    for (size_t i = 0; i < line->count; i++) {
        const dy_span *span = &line->spans[i];
        size_t size = strlen(span->text), padding = span->x - dy_min_size(x, span->x);
        while (i + 1 == line->count && size > 0 && span->text[size - 1] == ' ')
            size--;
        if (size == 0)
            continue;
        char *at = dy_buffer_extend(cx, out, padding + size);
        if (!at)
            return false;
        memset(at, ' ', padding);
        memcpy(at + padding, span->text, size);
        x += padding + span->width;
    }
    return dy_buffer_append(cx, out, "\n", 1);
}
