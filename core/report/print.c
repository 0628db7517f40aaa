#include "core/report/print.h"

#include "core/report/glyphs.h"
#include "core/report/layouts/layouts.h"
#include "core/report/printable.h"
#include "core/report/render.h"

/* On a terminal, data longer than LONG_DATA shows END_ROWS of each end, and a summary longer than
 * LONG_SUMMARY ten times as many. Wide sections wrap into at most MOST_PANELS. */
enum {
    LONG_DATA = 60,
    LONG_SUMMARY = 2000,
    END_ROWS = 10,
    MOST_PANELS = 8,
    MOST_ITEMS = 50,
    MOST_VALUES = 20,
};

typedef struct {
    dy_context *cx;
    dy_report_options options;
    dy_buffer *out;
} printer;

static bool print_rows(const printer *to, const dy_section *section, dy_row_range rows,
                       dy_column_range columns) {
    dy_context *cx = to->cx;
    bool ok = true;
    for (size_t row = rows.start; ok && row < rows.end; row++) {
        dy_scope scope = dy_scope_open(cx);
        dy_line line;
        ok = dy_proceed(cx) && dy_section_line(cx, section, row, columns, &line) &&
             dy_append_line(cx, to->out, &line);
        dy_scope_close(cx, scope);
    }
    return ok;
}

static bool print_omission(const printer *to, size_t count, const char *noun) {
    return dy_buffer_printf(to->cx, to->out, "%s %s not shown\n",
                            dy_glyphs(to->options.display.ascii)->ellipsis,
                            dy_counted(to->cx, count, noun));
}

static bool print_section(const printer *to, const dy_section *section, bool summary) {
    dy_context *cx = to->cx;
    dy_row_range head = {0, section->rows}, tail = {section->rows, section->rows};
    size_t kept = summary ? 10 * END_ROWS : END_ROWS, first = section->stub;
    if (to->options.width &&
        section->rows - section->header > (summary ? LONG_SUMMARY : LONG_DATA)) {
        head.end = section->header + kept;
        tail.start = section->rows - kept;
    }
    for (size_t panel = 0; panel == 0 || first < section->columns; panel++) {
        if (panel == MOST_PANELS)
            return print_omission(to, section->columns - first, "column");
        if (tail.start < tail.end)
            dy_section_fit(cx, section, tail, first);
        dy_column_range columns = dy_section_fit(cx, section, head, first);
        if (dy_failed(cx) || (panel > 0 && !dy_buffer_append(cx, to->out, "\n", 1)) ||
            !print_rows(to, section, head, columns) ||
            (head.end < tail.start && !print_omission(to, tail.start - head.end, "row")) ||
            !print_rows(to, section, tail, columns))
            return false;
        first = columns.end;
    }
    return true;
}

static bool print_page(const printer *to, const dy_value *value, size_t page) {
    bool summary = dy_result_is(value, DY_RESULT_PRINTS_WHOLE);
    dy_scope scope = dy_scope_open(to->cx);
    dy_report *report = dy_report_new(to->cx, &to->options);
    bool ok = report && dy_lay_out(to->cx, report, value, page);
    for (size_t i = 0; ok && i < report->count; i++)
        ok = print_section(to, &report->sections[i], summary);
    dy_scope_close(to->cx, scope);
    return ok && !dy_failed(to->cx);
}

static bool print_value(const printer *to, const dy_value *value, const char *path);

/* Each item in full, under its path. */
static bool print_items(const printer *to, const dy_value *list, const char *path) {
    dy_context *cx = to->cx;
    size_t count = to->options.width ? dy_min_size(list->count, MOST_ITEMS) : list->count;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        dy_scope scope = dy_scope_open(cx);
        const char *name = dy_value_name(list, i);
        const char *inner = name && *name ? dy_format(cx, "%s$%s", path, name)
                                          : dy_format(cx, "%s[[%zu]]", path, i + 1);
        ok = inner && (i == 0 || dy_buffer_append(cx, to->out, "\n", 1)) &&
             print_value(to, list->items[i], inner);
        dy_scope_close(cx, scope);
    }
    return ok && (count == list->count || print_omission(to, list->count - count, "item"));
}

static bool print_value(const printer *to, const dy_value *value, const char *path) {
    if (dy_holds_tables(value))
        return print_items(to, value, path);
    const char *title = dy_printable(to->cx, dy_text_of(path), to->options.display.ascii);
    if (!title || (*title && !dy_buffer_printf(to->cx, to->out, "%s\n", title)))
        return false;
    for (size_t page = 0; page < dy_page_count(value); page++)
        if ((page > 0 && !dy_buffer_append(to->cx, to->out, "\n\n", 2)) ||
            !print_page(to, value, page))
            return false;
    return true;
}

bool dy_print(dy_context *cx, const dy_value *value, const dy_print_options *options,
              dy_buffer *out) {
    dy_display_options display = {.digits = options->digits,
                                  .ascii = options->ascii,
                                  .compact = dy_is_narrow(options->width)};
    printer to = {
        cx, {.display = display, .width = options->width, .most_values = MOST_VALUES}, out};
    return print_value(&to, value, "");
}
