#include "core/report/report.h"

#include "core/report/extent.h"
#include "core/report/printable.h"

static void destroy_report(void *object) {
    dy_report *report = object;
    for (size_t i = 0; i < report->count; i++) {
        dy_release(report->sections[i].source);
        dy_release(report->sections[i].extents);
    }
    dy_release(report->sections);
}

dy_report *dy_report_new(dy_context *cx, const dy_report_options *options) {
    dy_report *report = dy_object(cx, sizeof *report, destroy_report);
    if (report)
        report->options = *options;
    return report;
}

static bool make_room(dy_context *cx, dy_report *report) {
    if (report->count < report->capacity)
        return true;
    size_t capacity = 2 * report->capacity + 8;
    dy_section *sections = dy_alloc(cx, capacity, sizeof *sections);
    if (!sections)
        return false;
    if (report->count > 0)
        memcpy(sections, report->sections, report->count * sizeof *sections);
    dy_release(report->sections);
    report->sections = dy_retain(sections);
    report->capacity = capacity;
    return true;
}

bool dy_report_add(dy_context *cx, dy_report *report, const dy_section *section) {
    if (section->rows == 0 || section->columns == 0)
        return true;
    struct dy_extent *extents = dy_alloc_zero(cx, section->columns, sizeof *extents);
    if (!extents || !make_room(cx, report))
        return false;
    dy_section *added = &report->sections[report->count++];
    *added = *section;
    added->options = report->options;
    added->first_line = report->lines;
    added->extents = dy_retain(extents);
    dy_retain(added->source);
    report->lines += section->rows;
    return true;
}

typedef struct {
    dy_cell cell;
    char bytes[];
} stored_line;

static dy_cell stored_cell(dy_context *cx, const dy_section *section, size_t row, size_t column) {
    (void)cx, (void)row, (void)column;
    return ((const stored_line *)section->source)->cell;
}

bool dy_report_add_line(dy_context *cx, dy_report *report, dy_style style, const char *text,
                        const char *note) {
    if (!text)
        return false;
    note = note ? note : "";
    stored_line *line = dy_alloc(cx, sizeof *line + strlen(text) + strlen(note) + 2, 1);
    if (!line)
        return false;
    char *note_bytes = stpcpy(line->bytes, text) + 1;
    stpcpy(note_bytes, note);
    line->cell = dy_text_cell(line->bytes, style, DY_ALIGN_LINE);
    line->cell.note = dy_text_of(note_bytes);
    dy_section section = {
        .rows = 1, .columns = 1, .cell = stored_cell, .source = line, .cursor = DY_CURSOR_NONE};
    return dy_report_add(cx, report, &section);
}

bool dy_report_add_paragraph(dy_context *cx, dy_report *report, dy_style style, const char *text) {
    enum { MOST_LINES = 12 };
    if (!text || report->options.width == 0)
        return dy_report_add_line(cx, report, style, text, NULL);
    size_t count;
    const char **lines = dy_wrap(cx, dy_text_of(text), report->options.width, MOST_LINES,
                                 report->options.display.ascii, &count);
    for (size_t i = 0; lines && i < count; i++)
        if (!dy_report_add_line(cx, report, style, lines[i], NULL))
            return false;
    return lines != NULL;
}

const dy_section *dy_report_section(const dy_report *report, size_t line) {
    size_t low = 0, high = report->count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (report->sections[middle].first_line <= line)
            low = middle;
        else
            high = middle;
    }
    return &report->sections[low];
}

bool dy_report_is_stop(dy_context *cx, const dy_report *report, size_t line) {
    const dy_section *section = dy_report_section(report, line);
    size_t row = line - section->first_line;
    if (section->cursor == DY_CURSOR_NONE || row < section->header)
        return false;
    dy_scope scope = dy_scope_open(cx);
    bool stop = section->cell(cx, section, row, 0).align != DY_ALIGN_LINE;
    dy_scope_close(cx, scope);
    return stop;
}

static bool find_in_line(dy_context *cx, const dy_report *report, dy_pattern *pattern,
                         dy_place *place) {
    const dy_section *section = dy_report_section(report, place->line);
    for (place->column = 0; place->column < section->columns; place->column++) {
        dy_cell cell = section->cell(cx, section, place->line - section->first_line, place->column);
        if (dy_is_found(cx, pattern, cell.text) || dy_is_found(cx, pattern, cell.note))
            return true;
        if (cell.align == DY_ALIGN_LINE)
            break;
    }
    return false;
}

bool dy_report_find(dy_context *cx, const dy_report *report, dy_pattern *pattern, int direction,
                    dy_place *place) {
    for (size_t i = 0; i < report->lines && !dy_failed(cx) && dy_proceed(cx); i++) {
        dy_scope scope = dy_scope_open(cx);
        bool found = find_in_line(cx, report, pattern, place);
        dy_scope_close(cx, scope);
        if (found)
            return true;
        place->line = (place->line + (direction < 0 ? report->lines - 1 : 1)) % report->lines;
    }
    return false;
}
